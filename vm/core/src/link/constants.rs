//! Constants and call sites that are objects. The library's `java.lang.invoke` links them, and each isolate keeps the
//! results in an array for each class, at the class's [constant slots](crate::class::Class::constant_slots).
//!
//! Making an object lets other threads run, so several may make the same one. Each tests the slot again before it
//! stores, and the first to finish wins.

use atoll_classfile::descriptor::{BasicType, MethodDescriptor};
use atoll_classfile::{Constant, DynamicRef, HandleKind};
use atoll_memory_areas::Ref;

use super::call_sites::resolve_type;
use super::failures::{CALL_SITE_KEYS, resolving};
use super::mirror::mirror_of;
use super::resolve::{check_static, member_ref, pool_index, resolve_class, resolve_method, throw_bad_constant};
use crate::class::ClassRef;
use crate::java;
use crate::library::{Bootstrap, Invoker, MemberReference};
use crate::loaders::slots::Slot;
use crate::thread::{Result, Thread, Value};

/// The array of `host`'s resolved constants, which is made on first use. The mirror keeps it alive.
fn constant_array(thread: &mut Thread, host: ClassRef) -> Result<Ref> {
    if Slot::Constants.get(&thread.range, host.id).is_null() {
        let mirror = mirror_of(thread, host)?;
        let array = thread.in_lasting_area(|thread| {
            thread.new_array(thread.vm.known.object, host.constant_slots().count() as usize)
        })?;
        if Slot::Constants.get(&thread.range, host.id).is_null() {
            thread.set_reference_at(mirror, thread.vm.known.class_constants, array)?;
            Slot::Constants.set(&thread.range, host.id, array);
        }
    }
    Ok(Slot::Constants.get(&thread.range, host.id))
}

/// The value of any loadable constant, as a register.
pub fn load_constant(thread: &mut Thread, host: ClassRef, index: u16) -> Result<u64> {
    let (bits, _) = constant_value(thread, host, index)?;
    Ok(bits)
}

fn constant_value(thread: &mut Thread, host: ClassRef, index: u16) -> Result<(u64, BasicType)> {
    let reference = |object: Ref| (object.to_register(), BasicType::Reference);
    match host.file().and_then(|file| file.constant(index)) {
        Some(Constant::Integer(value)) => Ok((value.to_register(), BasicType::Int)),
        Some(Constant::Float(value)) => Ok((value.to_register(), BasicType::Float)),
        Some(Constant::Long(value)) => Ok((value.to_register(), BasicType::Long)),
        Some(Constant::Double(value)) => Ok((value.to_register(), BasicType::Double)),
        Some(Constant::Class(_)) => {
            let class = resolve_class(thread, host, index)?;
            mirror_of(thread, class).map(reference)
        }
        Some(constant @ Constant::Dynamic(dynamic)) if BasicType::of(dynamic.descriptor) != BasicType::Reference => {
            let boxed = cached_constant(thread, host, index, constant)?;
            let basic = BasicType::of(dynamic.descriptor);
            match thread.unboxed(boxed, basic) {
                Some(bits) => Ok((bits, basic)),
                None => Err(throw_bad_constant(thread, host, index)),
            }
        }
        Some(
            constant @ (Constant::String(_)
            | Constant::MethodType(_)
            | Constant::MethodHandle { .. }
            | Constant::Dynamic(_)),
        ) => cached_constant(thread, host, index, constant).map(reference),
        _ => Err(throw_bad_constant(thread, host, index)),
    }
}

/// The object of a constant, which is made on first use. A null slot is one that is not resolved yet, so a dynamic
/// constant whose value is null is stored as the array itself.
fn cached_constant(thread: &mut Thread, host: ClassRef, index: u16, constant: Constant<'static>) -> Result<Ref> {
    let constants = constant_array(thread, host)?;
    let slot = host.constant_slots().of_constant(index) as i32;
    if thread.get_element(constants, slot)?.is_null() {
        let made = thread.in_lasting_area(|thread| {
            resolving(thread, host, index.into(), |thread| make_constant(thread, host, index, constant))
        })?;
        if thread.get_element(constants, slot)?.is_null() {
            thread.set_element(constants, slot, made.non_null().unwrap_or(constants))?;
        }
    }

    let object = thread.get_element(constants, slot)?;
    Ok(if object == constants { Ref::NULL } else { object })
}

fn make_constant(thread: &mut Thread, host: ClassRef, index: u16, constant: Constant<'static>) -> Result<Ref> {
    match (constant, host.file()) {
        (Constant::String(text), Some(file)) => thread.intern(&file.utf16(text).into_iter().collect()),
        (Constant::MethodType(descriptor), _) => make_method_type(thread, host, descriptor),
        (Constant::MethodHandle { kind, reference }, _) => make_method_handle(thread, host, kind, reference),
        (Constant::Dynamic(dynamic), _) => {
            let bootstrap = resolve_bootstrap(thread, host, index, dynamic)?;
            thread.vm.services.dynamic_constant(thread, bootstrap)
        }
        _ => Err(throw_bad_constant(thread, host, index)),
    }
}

/// The `MethodType` of a method descriptor, or the `Class` of a field descriptor.
fn make_method_type(thread: &mut Thread, host: ClassRef, descriptor: &str) -> Result<Ref> {
    let mirror = |thread: &mut Thread, descriptor| {
        let class = resolve_type(thread, host, descriptor)?;
        mirror_of(thread, class)
    };
    let Some(signature) = MethodDescriptor::parse(descriptor) else { return mirror(thread, descriptor) };
    let parameters = thread.array_from(thread.vm.known.class, signature.parameters(), mirror)?;
    let result = mirror(thread, signature.return_descriptor())?;
    thread.vm.services.method_type(thread, result, parameters)
}

fn member_reference(thread: &mut Thread, host: ClassRef, kind: HandleKind, index: u16) -> Result<MemberReference> {
    let (named, member) = member_ref(thread, host, index)?;
    Ok(MemberReference {
        caller: mirror_of(thread, host)?,
        kind: kind as i32,
        class: mirror_of(thread, named)?,
        name: thread.intern_str(member.name)?,
        member_type: make_method_type(thread, host, member.descriptor)?,
    })
}

fn make_method_handle(thread: &mut Thread, host: ClassRef, kind: HandleKind, index: u16) -> Result<Ref> {
    let is_of_method = kind as u8 >= HandleKind::InvokeVirtual as u8;
    if is_of_method {
        // The library would turn some of a method's linkage errors into others, and miss some.
        let (_, method) = resolve_method(thread, host, index)?;
        check_static(thread, method, kind == HandleKind::InvokeStatic)?;
    } else {
        // A missing field is reported before its type is looked for.
        let (named, field) = member_ref(thread, host, index)?;
        if named.find_field(field.name, field.descriptor).is_none() {
            return Err(thread.throw(java::NoSuchFieldError, field.name));
        }
    }

    let member = member_reference(thread, host, kind, index)?;
    thread.vm.services.method_handle(thread, member)
}

/// Resolves the bootstrap method and the arguments of a call site or a dynamic constant.
fn resolve_bootstrap(thread: &mut Thread, host: ClassRef, index: u16, dynamic: DynamicRef<'_>) -> Result<Bootstrap> {
    // A dynamic constant may be among its own arguments.
    thread.check_native_stack()?;
    let Some(file) = host.file() else { return Err(throw_bad_constant(thread, host, index)) };
    let method = file.bootstrap_method(dynamic.bootstrap);
    let boxed_constant = |thread: &mut Thread, index| {
        let (bits, basic) = constant_value(thread, host, index)?;
        thread.boxed(bits, basic)
    };

    Ok(Bootstrap {
        caller: mirror_of(thread, host)?,
        index,
        handle: boxed_constant(thread, method.handle)?,
        name: thread.intern_str(dynamic.name)?,
        site_type: make_method_type(thread, host, dynamic.descriptor)?,
        static_arguments: thread.array_from(thread.vm.known.object, method.arguments(), boxed_constant)?,
    })
}

/// The invoker and the appendix of the running call, whose constant slots start at `slot`.
pub fn link_call(thread: &mut Thread, slot: u32) -> Result<(Ref, Ref)> {
    let host = thread.stack.running().method().class();
    let constants = constant_array(thread, host)?;
    let member_slot = slot as i32;
    let appendix_slot = member_slot + 1;

    if thread.get_element(constants, member_slot)?.is_null() {
        let index = pool_index(thread)?;
        let Invoker { member, appendix } = thread.in_lasting_area(|thread| {
            resolving(thread, host, CALL_SITE_KEYS + slot, |thread| ask_for_invoker(thread, host, index))
        })?;
        if thread.get_element(constants, member_slot)?.is_null() {
            // The member marks the call as linked, so it is stored last.
            thread.set_element(constants, appendix_slot, appendix)?;
            thread.set_element(constants, member_slot, member)?;
        }
    }

    let member = thread.get_element(constants, member_slot)?;
    let appendix = thread.get_element(constants, appendix_slot)?;
    Ok((member, appendix))
}

/// Has the library link an `invokedynamic`, or a call of a signature-polymorphic method.
fn ask_for_invoker(thread: &mut Thread, host: ClassRef, index: u16) -> Result<Invoker> {
    if let Some(Constant::InvokeDynamic(dynamic)) = host.file().and_then(|file| file.constant(index)) {
        let bootstrap = resolve_bootstrap(thread, host, index, dynamic)?;
        thread.vm.services.link_call_site(thread, bootstrap)
    } else {
        let member = member_reference(thread, host, HandleKind::InvokeVirtual, index)?;
        thread.vm.services.link_polymorphic_call(thread, member)
    }
}
