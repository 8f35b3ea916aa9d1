//! Resolves the symbolic references of a class's constant pool.

use atoll_classfile::bytecode::{Instruction as Bytecode, decode};
use atoll_classfile::{Constant, MemberRef, access};
use atoll_memory_areas::Ref;

use super::access::{Member, check_class_access, check_member_access};
use super::constraints::constrain;
use super::divergence::may_bind;
use super::load::{resolve_descriptor, resolve_name};
use super::loaders::loader_of;
use crate::binding::LibraryClass;
use crate::class::{AtomicRef, Class, ClassRef, FieldRef, MethodRef, describe_method};
use crate::java;
use crate::loaders::{Failure, Summary};
use crate::object::throw;
use crate::thread::{Result, Thread, Thrown};

/// Keeps the failures of call sites apart from those of pool entries.
pub(super) const CALL_SITE_KEYS: u32 = 1 << 16;

/// The bytecode that the running instruction was translated from.
pub fn running_bytecode(thread: &mut Thread) -> Result<Bytecode<'static>> {
    let frame = thread.stack.running();
    let bytes = frame.method().info().code().map_or(&[][..], |code| code.bytes());
    decode(bytes, frame.bci()).map(|(bytecode, _)| bytecode).map_err(|error| throw::class_error(thread, &error))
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

/// Runs a resolution that, once it has failed with a `LinkageError`, must always fail the same way.
pub(super) fn resolving<T>(
    thread: &mut Thread,
    host: ClassRef,
    key: u32,
    resolve: impl FnOnce(&mut Thread) -> Result<T>,
) -> Result<T> {
    repeat_failure(thread, host, key)?;
    let resolved = resolve(thread);
    // Another thread may have failed while a loader ran for this one, and the first outcome holds for both.
    let resolved = thread.catch(resolved)?;
    repeat_failure(thread, host, key)?;
    resolved.map_err(|error| {
        if thread.class_of(error).descends_from(java::LinkageError) {
            // A throwable without a cause has itself there.
            let cause =
                thread.reference_at(error, thread.vm.known.throwable_cause).non_null().filter(|&cause| cause != error);
            // As on HotSpot, a pool entry repeats the cause, and a call site does not.
            let cause = cause.filter(|_| key < CALL_SITE_KEYS);
            let failure = Failure { error: summarize(thread, error), cause: cause.map(|it| summarize(thread, it)) };
            thread.state.loaders_mut().notes.entry(host.id).or_default().failures.insert(key, failure);
        }
        thread.throw_object(error)
    })
}

fn repeat_failure(thread: &mut Thread, host: ClassRef, key: u32) -> Result<()> {
    match thread.state.loaders().notes.get(&host.id).and_then(|notes| notes.failures.get(&key)).cloned() {
        Some(first) => Err(throw_again(thread, &first)),
        None => Ok(()),
    }
}

/// An exception's message, and the nearest of its classes that can be made again from that alone.
fn summarize(thread: &mut Thread, exception: Ref) -> Summary {
    let mut classes = thread.class_of(exception).lineage().filter(|it| thread.vm.boot.domain.can_hold(it));
    let class = classes.find(|it| it.declared_method("<init>", "(Ljava/lang/String;)V").is_some());
    let message = thread.reference_at(exception, thread.vm.known.throwable_message).non_null();
    Summary {
        class: class.map_or(java::Throwable, |class| LibraryClass::new(class.name)),
        message: message.map(|message| thread.text(message)),
    }
}

pub(super) fn throw_again(thread: &mut Thread, failure: &Failure) -> Thrown {
    let remake = |thread: &mut Thread, summary: &Summary| {
        let message = summary.message.as_deref().map(|message| thread.new_string(message)).transpose()?;
        let class = thread.initialized(summary.class)?;
        let constructor = find_method(thread, class, "<init>", "(Ljava/lang/String;)V")?;
        let exception = thread.allocate(class)?;
        thread.call::<()>(constructor, Some(exception), (message,))?;
        Ok(exception)
    };
    thread.throw_made(|thread| {
        let error = remake(thread, &failure.error)?;
        if let Some(cause) = &failure.cause {
            let cause = remake(thread, cause)?;
            thread.set_reference_at(error, thread.vm.known.throwable_cause, cause)?;
        }
        Ok(error)
    })
}

pub fn resolve_class(thread: &mut Thread, host: ClassRef, index: u16) -> Result<ClassRef> {
    let Some((file, name)) = host.file().and_then(|file| Some((file, file.class_name(index)?))) else {
        return Err(throw_bad_constant(thread, host, index));
    };
    // No loader knows a hidden class, so a class's own name always means itself.
    if name == file.name() {
        return Ok(host);
    }
    resolving(thread, host, index.into(), |thread| {
        let class = load_for_resolution(thread, host, name)?;
        check_class_access(thread, host, class).map(|()| class)
    })
}

/// A failure to load comes too late to count if the loader has meanwhile given the class to another thread.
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
    let member =
        host.file().and_then(|file| file.member_ref(index)).ok_or_else(|| throw_bad_constant(thread, host, index))?;
    Ok((resolve_class(thread, host, member.class_index)?, member))
}

/// The class that a field reference names, and the field.
pub fn resolve_field(thread: &mut Thread, host: ClassRef, index: u16) -> Result<(ClassRef, FieldRef)> {
    let (named, MemberRef { name, descriptor, .. }) = member_ref(thread, host, index)?;
    let field = named.find_field(name, descriptor).ok_or_else(|| thread.throw(java::NoSuchFieldError, name))?;
    let member = Member { named, declaring: field.class(), flags: field.flags };
    check_member_access(thread, host, &member, || format!("field {}.{name}", field.class()))?;
    constrain(thread, (host, field.class()), name, descriptor).map(|()| (named, field))
}

/// The class that a method reference names, and the method.
pub fn resolve_method(thread: &mut Thread, host: ClassRef, index: u16) -> Result<(ClassRef, MethodRef)> {
    let (named, MemberRef { name, descriptor, .. }) = member_ref(thread, host, index)?;
    let expects_interface =
        matches!(host.file().and_then(|file| file.constant(index)), Some(Constant::InterfaceMethod(_)));
    if named.is_interface() != expects_interface {
        let (found, expected) = if expects_interface { ("class", "interface") } else { ("interface", "class") };
        return Err(thread
            .throw(java::IncompatibleClassChangeError, format!("Found {found} {named}, but {expected} was expected")));
    }
    let method = find_method(thread, named, name, descriptor)?;
    // An array's `clone` is public.
    let flags = method.flags | if named.component().is_some() && name == "clone" { access::PUBLIC } else { 0 };
    check_member_access(thread, host, &Member { named, declaring: method.class(), flags }, || {
        format!("method {method}")
    })?;
    if method.polymorphic.is_none() {
        constrain(thread, (host, method.class()), name, descriptor)?;
    }
    Ok((named, method))
}

/// The method that `class` has or inherits. Constructors are not inherited.
pub fn find_method(thread: &mut Thread, class: ClassRef, name: &str, descriptor: &str) -> Result<MethodRef> {
    let method =
        class.find_method(name, descriptor).filter(|method| !method.is_constructor() || method.class() == class);
    method.ok_or_else(|| thread.throw(java::NoSuchMethodError, describe_method(&class.to_string(), name, descriptor)))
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
    loader_of(thread, host).and_then(|loader| resolve_name(thread, loader, name))
}

/// The class of a field descriptor in `host`.
pub fn type_in(thread: &mut Thread, host: ClassRef, descriptor: &str) -> Result<ClassRef> {
    loader_of(thread, host).and_then(|loader| resolve_descriptor(thread, loader, descriptor))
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
    if let Some(class) = known.get() {
        return Ok(class);
    }
    let class = type_in(thread, host, descriptor)?;
    // Only the boot loader's classes are the same in an isolate that has diverged.
    if !host.owner.is_shared || (thread.vm.boot.domain.can_hold(class) && may_bind(host, class)) {
        known.set(Some(class));
    }
    Ok(class)
}
