//! `MethodHandleNatives`: ties the library's `MemberName`s to the VM's members.

use atoll_classfile::{HandleKind, access};
use atoll_core::class::{ClassRef, FieldRef, MethodRef, Polymorphic, Unselectable};
use atoll_core::object::call;
use atoll_core::thread::{Result, Thread};
use atoll_core::{interpreter, link};
use atoll_memory_areas::Ref;

use super::Registry;
use super::reflect::is_trusted_final;
use super::reflect::members::{reflected_field, reflected_method};
use super::unsafe_access::offset_of;
use crate::conventions::is_caller_sensitive;
use crate::java;

/// The flags of a `MemberName`, above its modifiers.
const IS_METHOD: u32 = 1 << 16;
const IS_CONSTRUCTOR: u32 = 1 << 17;
const IS_FIELD: u32 = 1 << 18;
const CALLER_SENSITIVE: u32 = 1 << 20;
const TRUSTED_FINAL: u32 = 1 << 21;
const KIND_SHIFT: u32 = 24;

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
            link::field_of_member(thread, member).and_then(|it| link::mirror_of(thread, it.class()))
        })
        .add("getMemberVMInfo", member_info)
        // With assertions on, the library compares its constants with those that the VM names here.
        .constant("getNamedCon", 0)
        .add("setCallSiteTargetNormal", set_target)
        .add("setCallSiteTargetVolatile", set_target);
    for name in ["invoke", "invokeExact"] {
        registry.class("java/lang/invoke/MethodHandle").add_raw::<Ref>(name, move |thread| {
            Err(thread.throw(
                java::UnsupportedOperationException,
                format!("MethodHandle.{name} cannot be invoked reflectively"),
            ))
        });
    }
}

fn bind_member(thread: &mut Thread, member: Ref, class: ClassRef, index: i32, flags: u32) -> Result<()> {
    let mirror = link::mirror_of(thread, class)?;
    thread.set_field(member, java::MemberName::vmHolder, mirror)?;
    thread.set_field(member, java::MemberName::vmIndex, index)?;
    thread.set_field(member, java::MemberName::clazz, mirror)?;
    thread.set_field(member, java::MemberName::flags, flags)
}

/// Makes `member` stand for `method`, which the receiver may override if the call `is_virtual`.
pub fn bind_method(thread: &mut Thread, member: Ref, method: MethodRef, is_virtual: bool) -> Result<()> {
    let kind = match method {
        _ if method.is_static() => HandleKind::InvokeStatic,
        _ if !is_virtual || method.is_statically_bound() => HandleKind::InvokeSpecial,
        _ if method.class().is_interface() => HandleKind::InvokeInterface,
        _ => HandleKind::InvokeVirtual,
    };
    let sort = if method.is_constructor() { IS_CONSTRUCTOR } else { IS_METHOD };
    let sensitivity = if is_caller_sensitive(method) { CALLER_SENSITIVE } else { 0 };
    // `invokeBasic` or a linker has the member name's own type, and collects no arguments.
    let is_primitive = method.polymorphic.is_some_and(|it| it != Polymorphic::Linked);
    let flags = if is_primitive { method.flags & !access::VARARGS } else { method.flags };
    bind_member(
        thread,
        member,
        method.class(),
        i32::from(method.index) + 1,
        u32::from(flags) | sort | sensitivity | (kind as u32) << KIND_SHIFT,
    )
}

fn bind_field(thread: &mut Thread, member: Ref, field: FieldRef, is_setter: bool) -> Result<()> {
    let kind = HandleKind::GetField as u32 + u32::from(field.is_static()) + 2 * u32::from(is_setter);
    let trust = if is_trusted_final(field) { TRUSTED_FINAL } else { 0 };
    bind_member(
        thread,
        member,
        field.class(),
        -1 - i32::from(field.index),
        u32::from(field.flags) | IS_FIELD | trust | kind << KIND_SHIFT,
    )
}

/// The descriptor for a `MemberName`'s type, which is a `MethodType`, a `Class` or already a descriptor.
fn descriptor_of_type(thread: &mut Thread, kind: Ref) -> Result<String> {
    let class = thread.non_null(kind).map(|kind| thread.class_of(kind))?;
    if class == thread.vm.known.string {
        return Ok(thread.text(kind));
    }
    if class == thread.vm.known.class {
        return link::class_in(thread, kind).map(|class| class.descriptor());
    }
    let parameters = thread.field(kind, java::MethodType::ptypes)?;
    let result = thread.field(kind, java::MethodType::rtype)?;
    let parameters =
        thread.references(parameters).into_iter().map(|it| link::class_in(thread, it).map(|class| class.descriptor()));
    Ok(format!("({}){}", parameters.collect::<Result<String>>()?, link::class_in(thread, result)?.descriptor()))
}

fn init(thread: &mut Thread, member: Ref, reflected: Ref) -> Result<()> {
    if thread.class_of(reflected).is(java::ReflectedField) {
        return reflected_field(thread, reflected).and_then(|field| bind_field(thread, member, field, false));
    }
    // A signature-polymorphic method stays unresolved, as the library expects.
    let method = reflected_method(thread, reflected)?;
    if method.polymorphic.is_some() { Ok(()) } else { bind_method(thread, member, method, true) }
}

/// Fills in the name and type of a member that a stack walk has bound.
fn expand(thread: &mut Thread, member: Ref) -> Result<()> {
    let method = link::method_of_member(thread, member)?;
    for (field, text) in [(java::MemberName::name, method.name), (java::MemberName::r#type, method.descriptor)] {
        if thread.field(member, field)?.is_null() {
            thread.intern_str(text).and_then(|text| thread.set_field(member, field, text))?;
        }
    }
    Ok(())
}

fn member_info(thread: &mut Thread, member: Ref) -> Result<Ref> {
    let flags = thread.field(member, java::MemberName::flags)?;
    let is_virtual = matches!(
        HandleKind::from_number((flags >> KIND_SHIFT) as u8),
        Some(HandleKind::InvokeVirtual | HandleKind::InvokeInterface)
    );
    let (index, target) = if flags & IS_FIELD != 0 {
        let field = link::field_of_member(thread, member)?;
        (offset_of(field), link::mirror_of(thread, field.class())?)
    } else {
        (if is_virtual { link::method_of_member(thread, member)?.index.into() } else { -1 }, member)
    };
    let index = thread.boxed(index as u64, atoll_classfile::descriptor::BasicType::Long)?;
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
    if !thread.reference_at(member, thread.vm.known.member_holder).is_null() {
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
    let class = thread.field(member, java::MemberName::clazz).and_then(|it| link::class_in(thread, it))?;
    let caller = caller.map(|it| link::class_in(thread, it)).transpose()?;
    let name = thread.text_field(member, java::MemberName::name)?;
    let descriptor =
        thread.field(member, java::MemberName::r#type).and_then(|kind| descriptor_of_type(thread, kind))?;
    let flags = thread.field(member, java::MemberName::flags)?;
    let kind = HandleKind::from_number((flags >> KIND_SHIFT) as u8 & 0xf).ok_or_else(|| link::throw_unbound(thread))?;
    link::verify(thread, class)?;
    if flags & IS_FIELD != 0 {
        let field = class.find_field(&name, &descriptor).ok_or_else(|| thread.throw(java::NoSuchFieldError, &name))?;
        return bind_field(thread, member, field, matches!(kind, HandleKind::PutField | HandleKind::PutStatic));
    }
    let mut method = link::find_method(thread, class, &name, &descriptor)?;
    link::check_static(thread, method, kind == HandleKind::InvokeStatic)?;
    if kind == HandleKind::InvokeSpecial {
        method = interpreter::select_special(thread, caller.unwrap_or(class), class, method)?;
        if method.has(access::ABSTRACT) {
            return Err(call::throw_unselectable(thread, class, method, Unselectable::Abstract));
        }
    }
    bind_method(thread, member, method, matches!(kind, HandleKind::InvokeVirtual | HandleKind::InvokeInterface))?;
    // An interface's method that a class has inherited is a virtual method of that class.
    if kind == HandleKind::InvokeVirtual && method.class().is_interface() && !class.is_interface() {
        let mirror = link::mirror_of(thread, class)?;
        let flags = thread.field(member, java::MemberName::flags)?;
        thread.set_field(member, java::MemberName::clazz, mirror)?;
        thread.set_field(
            member,
            java::MemberName::flags,
            flags & !(0xf << KIND_SHIFT) | (kind as u32) << KIND_SHIFT,
        )?;
    }
    Ok(())
}
