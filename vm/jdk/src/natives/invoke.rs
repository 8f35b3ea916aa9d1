//! `MethodHandleNatives`: ties the library's `MemberName`s to the VM's members.

use atoll_classfile::descriptor::BasicType;
use atoll_classfile::{HandleKind, access};
use atoll_core::class::{ClassRef, FieldRef, MethodRef, Polymorphic, Unselectable};
use atoll_core::object::{call, offset_of};
use atoll_core::thread::{Result, Thread};
use atoll_core::{interpreter, link};
use atoll_memory_areas::Ref;

use super::Registry;
use super::reflect::is_trusted_final;
use super::reflect::members::{reflected_field, reflected_method};
use crate::conventions::is_caller_sensitive;
use crate::java;

/// The flags of a `MemberName`, above its modifiers.
const IS_METHOD: u32 = 1 << 16;
const IS_CONSTRUCTOR: u32 = 1 << 17;
const IS_FIELD: u32 = 1 << 18;
const CALLER_SENSITIVE: u32 = 1 << 20;
const TRUSTED_FINAL: u32 = 1 << 21;
/// The member's [`HandleKind`] is in four bits of the flags.
const KIND_SHIFT: u32 = 24;
const KIND_MASK: u32 = 0xf;

pub fn register(registry: &mut Registry) {
    let offset = |thread: &mut Thread, member: Ref| link::field_of_member(thread, member).map(offset_of);
    let set_target =
        |thread: &mut Thread, site: Ref, target: Ref| thread.set_field(site, java::CallSite::target, target);
    registry
        .class("java/lang/invoke/MethodHandleNatives")
        // No compiled code depends on a call site's target.
        .nothing(&["registerNatives", "clearCallSiteContext"])
        .add("init", init)
        .add("expand", expand)
        .add("resolve", resolve)
        .add("objectFieldOffset", offset)
        .add("staticFieldOffset", offset)
        .add("staticFieldBase", |thread: &mut Thread, member: Ref| {
            let field = link::field_of_member(thread, member)?;
            link::mirror_of(thread, field.class())
        })
        .add("getMemberVMInfo", member_info)
        // With assertions on, the library compares its constants with those that the VM names here.
        .constant("getNamedCon", 0)
        .add("setCallSiteTargetNormal", set_target)
        .add("setCallSiteTargetVolatile", set_target);

    for name in ["invoke", "invokeExact"] {
        registry.class("java/lang/invoke/MethodHandle").add_raw::<Ref>(name, move |thread| {
            let message = format!("MethodHandle.{name} cannot be invoked reflectively");
            Err(thread.throw(java::UnsupportedOperationException, message))
        });
    }
}

/// Makes `member` stand for the member of `class` that has `key`.
fn bind_member(thread: &mut Thread, member: Ref, class: ClassRef, key: u64, flags: u32) -> Result<()> {
    let mirror = link::mirror_of(thread, class)?;
    thread.set_field(member, java::MemberName::vmHolder, mirror)?;
    thread.set_field(member, java::MemberName::vmKey, key)?;
    thread.set_field(member, java::MemberName::clazz, mirror)?;
    thread.set_field(member, java::MemberName::flags, flags)
}

/// Makes `member` stand for `method`, which the receiver may override if the call `is_virtual`.
pub fn bind_method(thread: &mut Thread, member: Ref, method: MethodRef, is_virtual: bool) -> Result<()> {
    let kind = if method.is_static() {
        HandleKind::InvokeStatic
    } else if !is_virtual || method.is_statically_bound() {
        HandleKind::InvokeSpecial
    } else if method.class().is_interface() {
        HandleKind::InvokeInterface
    } else {
        HandleKind::InvokeVirtual
    };

    // `invokeBasic` and the `linkTo` methods have the member name's own type, and collect no variable arguments.
    let is_intrinsic = method.polymorphic.is_some_and(|role| role != Polymorphic::Linked);
    let modifiers = if is_intrinsic { method.flags & !access::VARARGS } else { method.flags };

    let mut flags = u32::from(modifiers) | (kind as u32) << KIND_SHIFT;
    flags |= if method.is_constructor() { IS_CONSTRUCTOR } else { IS_METHOD };
    if is_caller_sensitive(method) {
        flags |= CALLER_SENSITIVE;
    }
    bind_member(thread, member, method.class(), link::key_of_method(method), flags)
}

fn bind_field(thread: &mut Thread, member: Ref, field: FieldRef, is_setter: bool) -> Result<()> {
    let kind = match (is_setter, field.is_static()) {
        (false, false) => HandleKind::GetField,
        (false, true) => HandleKind::GetStatic,
        (true, false) => HandleKind::PutField,
        (true, true) => HandleKind::PutStatic,
    };
    let mut flags = u32::from(field.flags) | IS_FIELD | (kind as u32) << KIND_SHIFT;
    if is_trusted_final(field) {
        flags |= TRUSTED_FINAL;
    }
    bind_member(thread, member, field.class(), link::key_of_field(field), flags)
}

/// The descriptor for a `MemberName`'s type, which is a `MethodType`, a `Class` or already a descriptor.
fn descriptor_of_type(thread: &mut Thread, member_type: Ref) -> Result<String> {
    thread.non_null(member_type)?;
    let class = thread.class_of(member_type);
    if class == thread.vm.known.string {
        return Ok(thread.text(member_type));
    }
    if class == thread.vm.known.class {
        return Ok(link::class_in(thread, member_type)?.descriptor());
    }

    let parameters = thread.field(member_type, java::MethodType::ptypes)?;
    let result = thread.field(member_type, java::MethodType::rtype)?;
    let mut descriptor = String::from("(");
    for parameter in thread.references(parameters) {
        descriptor += &link::class_in(thread, parameter)?.descriptor();
    }
    descriptor.push(')');
    descriptor += &link::class_in(thread, result)?.descriptor();
    Ok(descriptor)
}

/// Makes `member` stand for what a `Field`, a `Method` or a `Constructor` stands for.
fn init(thread: &mut Thread, member: Ref, reflected: Ref) -> Result<()> {
    if thread.class_of(reflected).is(java::ReflectedField) {
        let field = reflected_field(thread, reflected)?;
        return bind_field(thread, member, field, false);
    }

    let method = reflected_method(thread, reflected)?;
    // A signature-polymorphic method stays unresolved, as the library expects.
    if method.polymorphic.is_some() {
        return Ok(());
    }
    bind_method(thread, member, method, true)
}

/// Fills in the name and type of a member that a stack walk has bound.
fn expand(thread: &mut Thread, member: Ref) -> Result<()> {
    let method = link::method_of_member(thread, member)?;
    for (field, text) in [(java::MemberName::name, method.name), (java::MemberName::r#type, method.descriptor)] {
        if thread.field(member, field)?.is_null() {
            let string = thread.intern_str(text)?;
            thread.set_field(member, field, string)?;
        }
    }
    Ok(())
}

/// An array of a `Long` and a target: a field's offset and its class, or a method's index and the member itself.
/// The index is -1 unless the call is virtual.
fn member_info(thread: &mut Thread, member: Ref) -> Result<Ref> {
    let flags = thread.field(member, java::MemberName::flags)?;
    let is_virtual = matches!(
        HandleKind::from_number((flags >> KIND_SHIFT) as u8),
        Some(HandleKind::InvokeVirtual | HandleKind::InvokeInterface)
    );
    let (index, target) = if flags & IS_FIELD != 0 {
        let field = link::field_of_member(thread, member)?;
        (offset_of(field), link::mirror_of(thread, field.class())?)
    } else if is_virtual {
        (link::method_of_member(thread, member)?.index.into(), member)
    } else {
        (-1, member)
    };
    let index = thread.boxed(index as u64, BasicType::Long)?;
    thread.new_object_array(&[index, target])
}

/// The library checks access itself, once it knows what was found.
fn resolve(
    thread: &mut Thread,
    member: Ref,
    caller: Option<Ref>,
    _lookup_mode: i32,
    is_speculative: bool,
) -> Result<Ref> {
    let is_bound = !thread.reference_at(member, thread.vm.known.member_holder).is_null();
    if is_bound {
        return Ok(member);
    }
    let resolved = resolve_member(thread, member, caller);
    match thread.catch(resolved)? {
        Ok(()) => Ok(member),
        Err(_) if is_speculative => Ok(Ref::NULL),
        Err(error) => Err(thread.throw_object(error)),
    }
}

fn resolve_member(thread: &mut Thread, member: Ref, caller: Option<Ref>) -> Result<()> {
    let mirror = thread.field(member, java::MemberName::clazz)?;
    let class = link::class_in(thread, mirror)?;
    let caller = match caller {
        Some(caller) => link::class_in(thread, caller)?,
        None => class,
    };
    let name = thread.text_field(member, java::MemberName::name)?;
    let member_type = thread.field(member, java::MemberName::r#type)?;
    let descriptor = descriptor_of_type(thread, member_type)?;
    let flags = thread.field(member, java::MemberName::flags)?;
    let Some(kind) = HandleKind::from_number(((flags >> KIND_SHIFT) & KIND_MASK) as u8) else {
        return Err(link::throw_unbound(thread));
    };
    link::verify(thread, class)?;

    if flags & IS_FIELD != 0 {
        let field = class.find_field(&name, &descriptor).ok_or_else(|| thread.throw(java::NoSuchFieldError, &name))?;
        let is_setter = matches!(kind, HandleKind::PutField | HandleKind::PutStatic);
        return bind_field(thread, member, field, is_setter);
    }

    let mut method = link::find_method(thread, class, &name, &descriptor)?;
    link::check_static(thread, method, kind == HandleKind::InvokeStatic)?;
    if kind == HandleKind::InvokeSpecial {
        method = interpreter::select_special(thread, caller, class, method)?;
        if method.has(access::ABSTRACT) {
            return Err(call::throw_unselectable(thread, class, method, Unselectable::Abstract));
        }
    }
    let is_virtual = matches!(kind, HandleKind::InvokeVirtual | HandleKind::InvokeInterface);
    bind_method(thread, member, method, is_virtual)?;

    // An interface's method that a class has inherited is a virtual method of that class.
    if kind == HandleKind::InvokeVirtual && method.class().is_interface() && !class.is_interface() {
        let mirror = link::mirror_of(thread, class)?;
        let flags = thread.field(member, java::MemberName::flags)?;
        let flags = (flags & !(KIND_MASK << KIND_SHIFT)) | (kind as u32) << KIND_SHIFT;
        thread.set_field(member, java::MemberName::clazz, mirror)?;
        thread.set_field(member, java::MemberName::flags, flags)?;
    }
    Ok(())
}
