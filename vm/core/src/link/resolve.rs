//! Resolves the symbolic references of a class's constant pool (JVMS 5.4.3).
//!
//! The *host* is the class whose pool has the reference. Its loader gives the class that the reference names, the
//! member is looked up there, and then access and loader constraints are checked.

use atoll_classfile::bytecode::{Instruction as Bytecode, decode};
use atoll_classfile::{Constant, MemberRef, access};

use super::access::{Member, check_class_access, check_member_access};
use super::constraints::constrain;
use super::divergence::may_bind;
use super::failures::resolving;
use super::load::{resolve_descriptor, resolve_name};
use super::loaders::loader_of;
use crate::class::{AtomicRef, Class, ClassRef, FieldRef, MethodRef, describe_method};
use crate::java;
use crate::object::throw;
use crate::thread::{Result, Thread, Thrown};

/// The bytecode that the running instruction was translated from.
pub fn running_bytecode(thread: &mut Thread) -> Result<Bytecode<'static>> {
    let frame = thread.stack.running();
    let bytes = frame.method().info().code().map_or(&[][..], |code| code.bytes());
    let (bytecode, _) = decode(bytes, frame.bci()).map_err(|error| throw::class_error(thread, &error))?;
    Ok(bytecode)
}

/// The pool index of the running `ldc` or call.
pub fn pool_index(thread: &mut Thread) -> Result<u16> {
    match running_bytecode(thread)? {
        Bytecode::Ldc(index) | Bytecode::Ldc2(index) | Bytecode::Invoke(_, index) => Ok(index),
        _ => Err(thread.throw(java::InternalError, "the instruction names no constant")),
    }
}

pub fn throw_bad_constant(thread: &mut Thread, host: ClassRef, index: u16) -> Thrown {
    thread.throw(java::ClassFormatError, format!("Constant {index} of {host} is of the wrong kind"))
}

/// The class that the pool entry at `index` names, which `host` must have access to.
pub fn resolve_class(thread: &mut Thread, host: ClassRef, index: u16) -> Result<ClassRef> {
    let Some(file) = host.file() else { return Err(throw_bad_constant(thread, host, index)) };
    let Some(name) = file.class_name(index) else { return Err(throw_bad_constant(thread, host, index)) };

    // No loader knows a hidden class, so a class's own name always means itself.
    if name == file.name() {
        return Ok(host);
    }
    resolving(thread, host, index.into(), |thread| {
        let class = load_for_resolution(thread, host, name)?;
        check_class_access(thread, host, class)?;
        Ok(class)
    })
}

/// The class that `host`'s loader gives for `name`. A `LinkageError` is dropped if the loader has meanwhile given the
/// class to another thread, since the first outcome holds for both.
fn load_for_resolution(thread: &mut Thread, host: ClassRef, name: &str) -> Result<ClassRef> {
    let loader = loader_of(thread, host)?;
    let loaded = resolve_name(thread, loader, name);
    let error = match thread.catch(loaded)? {
        Ok(class) => return Ok(class),
        Err(error) => error,
    };
    match thread.state.loaders()[loader].classes.get(name) {
        Some(&class) if thread.class_of(error).descends_from(java::LinkageError) => Ok(class),
        _ => Err(thread.throw_object(error)),
    }
}

/// The class that a field or method reference names, and the reference.
pub(super) fn member_ref(thread: &mut Thread, host: ClassRef, index: u16) -> Result<(ClassRef, MemberRef<'static>)> {
    let Some(member) = host.file().and_then(|file| file.member_ref(index)) else {
        return Err(throw_bad_constant(thread, host, index));
    };
    let named = resolve_class(thread, host, member.class_index)?;
    Ok((named, member))
}

/// The class that a field reference names, and the field.
pub fn resolve_field(thread: &mut Thread, host: ClassRef, index: u16) -> Result<(ClassRef, FieldRef)> {
    let (named, MemberRef { name, descriptor, .. }) = member_ref(thread, host, index)?;
    let field = named.find_field(name, descriptor).ok_or_else(|| thread.throw(java::NoSuchFieldError, name))?;
    let member = Member { named, declaring: field.class(), flags: field.flags };
    check_member_access(thread, host, &member, || format!("field {}.{name}", field.class()))?;
    constrain(thread, (host, field.class()), name, descriptor)?;
    Ok((named, field))
}

/// The class that a method reference names, and the method.
pub fn resolve_method(thread: &mut Thread, host: ClassRef, index: u16) -> Result<(ClassRef, MethodRef)> {
    let (named, MemberRef { name, descriptor, .. }) = member_ref(thread, host, index)?;
    let expects_interface =
        matches!(host.file().and_then(|file| file.constant(index)), Some(Constant::InterfaceMethod(_)));
    if named.is_interface() != expects_interface {
        let (found, expected) = if expects_interface { ("class", "interface") } else { ("interface", "class") };
        let message = format!("Found {found} {named}, but {expected} was expected");
        return Err(thread.throw(java::IncompatibleClassChangeError, message));
    }
    let method = find_method(thread, named, name, descriptor)?;

    let mut member = Member { named, declaring: method.class(), flags: method.flags };
    // An array's `clone` is public.
    if named.component().is_some() && name == "clone" {
        member.flags |= access::PUBLIC;
    }
    check_member_access(thread, host, &member, || format!("method {method}"))?;

    if method.polymorphic.is_none() {
        constrain(thread, (host, method.class()), name, descriptor)?;
    }
    Ok((named, method))
}

/// The method that `class` has or inherits. Constructors are not inherited.
pub fn find_method(thread: &mut Thread, class: ClassRef, name: &str, descriptor: &str) -> Result<MethodRef> {
    match class.find_method(name, descriptor) {
        Some(method) if !method.is_constructor() || method.class() == class => Ok(method),
        _ => Err(thread.throw(java::NoSuchMethodError, describe_method(&class.to_string(), name, descriptor))),
    }
}

/// Checks that `method` is static exactly if its use `wants_static`.
pub fn check_static(thread: &mut Thread, method: MethodRef, wants_static: bool) -> Result<()> {
    if method.is_static() == wants_static {
        return Ok(());
    }
    let expected = if wants_static { "Expected static method" } else { "Expecting non-static method" };
    Err(thread.throw(java::IncompatibleClassChangeError, format!("{expected} {method}")))
}

/// The class that `host`'s loader gives for `name`.
pub fn resolve_from(thread: &mut Thread, host: ClassRef, name: &str) -> Result<ClassRef> {
    let loader = loader_of(thread, host)?;
    resolve_name(thread, loader, name)
}

/// The class of a field descriptor in `host`.
pub fn type_in(thread: &mut Thread, host: ClassRef, descriptor: &str) -> Result<ClassRef> {
    let loader = loader_of(thread, host)?;
    resolve_descriptor(thread, loader, descriptor)
}

/// The class of a reference field's values.
pub fn field_type(thread: &mut Thread, field: FieldRef) -> Result<ClassRef> {
    declared_type(thread, field.class(), field.descriptor, &field.declared_type)
}

/// The class that a member of `host` names. It is kept in `known` if it is the same in every isolate.
#[inline]
pub fn declared_type(
    thread: &mut Thread,
    host: ClassRef,
    descriptor: &str,
    known: &AtomicRef<Class>,
) -> Result<ClassRef> {
    // In an isolate that has diverged, the name may mean another class than it does to shared code.
    if let Some(class) = known.get()
        && thread.state.loaders().divergences == 0
    {
        return Ok(class);
    }
    let class = type_in(thread, host, descriptor)?;
    // An isolate that has an instance of such a class has that class for the name, even if it has never asked for it.
    let is_near = std::ptr::eq(class.owner, host.owner) || thread.vm.boot.domain.can_hold(class);
    if !host.owner.is_shared || (is_near && may_bind(host, class)) {
        known.set(Some(class));
    }
    Ok(class)
}
