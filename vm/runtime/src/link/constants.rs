//! Constants and call sites that are objects. The library's `java.lang.invoke` links them, and each
//! isolate keeps the results in an array for each class.

use atoll_classfile::descriptor::{BasicType, MethodDescriptor};
use atoll_classfile::{Constant, DynamicRef, HandleKind};
use atoll_memory_areas::Ref;

use super::call_sites::resolve_type;
use super::mirror::mirror_of;
use super::resolve::{
    CALL_SITE_KEYS, check_static, member_ref, pool_index, resolve_class, resolve_method, resolving, throw_bad_constant,
};
use crate::class::ClassRef;
use crate::jdk::java;
use crate::loaders::slots::Slot;
use crate::thread::{Result, Thread, Value};

fn constant_array(thread: &mut Thread, host: ClassRef) -> Result<Ref> {
    if Slot::Constants.get(&thread.range, host.id).is_null() {
        let mirror = mirror_of(thread, host)?;
        let array = thread
            .lastingly(|thread| thread.new_array(thread.vm.known.object, host.constant_slots().count() as usize))?;
        if Slot::Constants.get(&thread.range, host.id).is_null() {
            thread.set_reference_at(mirror, thread.vm.known.class_constants, array)?;
            Slot::Constants.set(&thread.range, host.id, array);
        }
    }
    Ok(Slot::Constants.get(&thread.range, host.id))
}

/// The value of any loadable constant, as a register.
pub fn load_constant(thread: &mut Thread, host: ClassRef, index: u16) -> Result<u64> {
    Ok(constant_value(thread, host, index)?.0)
}

fn constant_value(thread: &mut Thread, host: ClassRef, index: u16) -> Result<(u64, BasicType)> {
    let reference = |object: Ref| (object.to_register(), BasicType::Reference);
    match host.file().and_then(|file| file.constant(index)) {
        Some(Constant::Integer(value)) => Ok((value.to_register(), BasicType::Int)),
        Some(Constant::Float(value)) => Ok((value.to_register(), BasicType::Float)),
        Some(Constant::Long(value)) => Ok((value.to_register(), BasicType::Long)),
        Some(Constant::Double(value)) => Ok((value.to_register(), BasicType::Double)),
        Some(Constant::Class(_)) => {
            resolve_class(thread, host, index).and_then(|class| mirror_of(thread, class)).map(reference)
        }
        Some(constant @ Constant::Dynamic(dynamic)) if BasicType::of(dynamic.descriptor) != BasicType::Reference => {
            let object = cached_constant(thread, host, index, constant)?;
            let basic = BasicType::of(dynamic.descriptor);
            thread
                .unboxed(object, basic)
                .map(|bits| (bits, basic))
                .ok_or_else(|| throw_bad_constant(thread, host, index))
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

fn cached_constant(thread: &mut Thread, host: ClassRef, index: u16, constant: Constant<'static>) -> Result<Ref> {
    let constants = constant_array(thread, host)?;
    let slot = host.constant_slots().of_constant(index) as i32;
    if thread.get_element(constants, slot)?.is_null() {
        let made = thread.lastingly(|thread| {
            resolving(thread, host, index.into(), |thread| make_constant(thread, host, index, constant))
        })?;
        // The first thread to finish wins. The array itself stands for null.
        if thread.get_element(constants, slot)?.is_null() {
            thread.set_element(constants, slot, made.non_null().unwrap_or(constants))?;
        }
    }
    thread.get_element(constants, slot).map(|object| if object == constants { Ref::NULL } else { object })
}

fn make_constant(thread: &mut Thread, host: ClassRef, index: u16, constant: Constant<'static>) -> Result<Ref> {
    match (constant, host.file()) {
        (Constant::String(text), Some(file)) => thread.intern(&file.utf16(text).into_iter().collect()),
        (Constant::MethodType(descriptor), _) => make_method_type(thread, host, descriptor),
        (Constant::MethodHandle { kind, reference }, _) => make_method_handle(thread, host, kind, reference),
        (Constant::Dynamic(dynamic), _) => run_bootstrap(thread, host, index, dynamic, None),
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
    thread.call_static(java::MethodHandleNatives::findMethodHandleType, (result, parameters))
}

/// The arguments that the library takes to link a member: caller, kind, class, name and type.
fn member_arguments(
    thread: &mut Thread,
    host: ClassRef,
    kind: HandleKind,
    index: u16,
) -> Result<(Ref, i32, Ref, Ref, Ref)> {
    let (named, member) = member_ref(thread, host, index)?;
    Ok((
        mirror_of(thread, host)?,
        kind as i32,
        mirror_of(thread, named)?,
        thread.intern_str(member.name)?,
        make_method_type(thread, host, member.descriptor)?,
    ))
}

fn make_method_handle(thread: &mut Thread, host: ClassRef, kind: HandleKind, index: u16) -> Result<Ref> {
    // The library would turn some of a method's linkage errors into others, and miss some.
    if kind as u8 >= HandleKind::InvokeVirtual as u8 {
        let (_, method) = resolve_method(thread, host, index)?;
        check_static(thread, method, kind == HandleKind::InvokeStatic)?;
    } else {
        // A missing field is reported before its type is looked for.
        let (named, field) = member_ref(thread, host, index)?;
        if named.find_field(field.name, field.descriptor).is_none() {
            return Err(thread.throw(java::NoSuchFieldError, field.name));
        }
    }
    let arguments = member_arguments(thread, host, kind, index)?;
    thread.call_static(java::MethodHandleNatives::linkMethodHandleConstant, arguments)
}

/// Has the library run a bootstrap method: for a call site if there is a box for its `appendix`.
fn run_bootstrap(
    thread: &mut Thread,
    host: ClassRef,
    index: u16,
    dynamic: DynamicRef<'_>,
    appendix: Option<Ref>,
) -> Result<Ref> {
    thread.check_native_stack()?;
    let method = host
        .file()
        .map(|file| file.bootstrap_method(dynamic.bootstrap))
        .ok_or_else(|| throw_bad_constant(thread, host, index))?;
    let object = |thread: &mut Thread, index| {
        constant_value(thread, host, index).and_then(|(bits, basic)| thread.boxed(bits, basic))
    };
    let caller = mirror_of(thread, host)?;
    let handle = object(thread, method.handle)?;
    let name = thread.intern_str(dynamic.name)?;
    let kind = make_method_type(thread, host, dynamic.descriptor)?;
    let statics = thread.array_from(thread.vm.known.object, method.arguments(), object)?;
    let index = i32::from(index);
    match appendix {
        Some(appendix) => thread.call_static(
            java::MethodHandleNatives::linkCallSite,
            (caller, index, handle, name, kind, statics, appendix),
        ),
        None => thread
            .call_static(java::MethodHandleNatives::linkDynamicConstant, (caller, index, handle, name, kind, statics)),
    }
}

/// The invoker and the appendix of the running call, whose constant slots start at `slot`.
pub fn link_call(thread: &mut Thread, slot: u32) -> Result<(Ref, Ref)> {
    let host = thread.stack.running().method().class();
    let constants = constant_array(thread, host)?;
    let first = slot as i32;
    if thread.get_element(constants, first)?.is_null() {
        let index = pool_index(thread)?;
        let link = |thread: &mut Thread| {
            resolving(thread, host, CALL_SITE_KEYS + slot, |thread| ask_for_invoker(thread, host, index))
        };
        let (invoker, appendix) = thread.lastingly(link)?;
        if thread.get_element(constants, first)?.is_null() {
            thread.set_element(constants, first + 1, appendix)?;
            thread.set_element(constants, first, invoker)?;
        }
    }
    Ok((thread.get_element(constants, first)?, thread.get_element(constants, first + 1)?))
}

fn ask_for_invoker(thread: &mut Thread, host: ClassRef, index: u16) -> Result<(Ref, Ref)> {
    let appendix = thread.new_object_array(&[Ref::NULL])?;
    let invoker = if let Some(Constant::InvokeDynamic(dynamic)) = host.file().and_then(|file| file.constant(index)) {
        run_bootstrap(thread, host, index, dynamic, Some(appendix))?
    } else {
        let (caller, kind, class, name, method_type) =
            member_arguments(thread, host, HandleKind::InvokeVirtual, index)?;
        thread.call_static(java::MethodHandleNatives::linkMethod, (caller, kind, class, name, method_type, appendix))?
    };
    Ok((invoker, thread.get_element(appendix, 0)?))
}
