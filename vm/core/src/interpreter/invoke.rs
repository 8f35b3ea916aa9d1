//! Calls in full: selection with its errors, first calls, overflow, and method handles.

use atoll_memory_areas::Ref;

use super::slow::{has_loaded, object_in};
use super::{code_of, handle_requests};
use crate::class::code::{Instruction, Op};
use crate::class::{ClassRef, MethodRef, Polymorphic};
use crate::thread::{Result, Thread, Value};
use crate::{java, link};

pub(super) fn invoke_method(thread: &mut Thread, it: &Instruction) -> Result<()> {
    let method = match it.op() {
        Op::InvokeStatic if !has_loaded(thread, it.method().class())? => return Ok(()),
        Op::InvokeStatic => link::initialize(thread, it.method().class()).map(|()| it.method())?,
        Op::InvokeDirect => object_in(thread, it.a).map(|_| it.method())?,
        Op::InvokeInterface => thread.select(thread.stack.reference(it.a), it.method())?,
        _ => {
            let receiver = object_in(thread, it.a)?;
            let selected = thread.class_of(receiver).vtable.get(it.x() as usize).copied();
            selected
                .ok_or_else(|| thread.throw(java::IncompatibleClassChangeError, "the receiver has the wrong class"))?
        }
    };
    enter_method(thread, method, it.a)
}

/// Pushes a frame for `method`, whose arguments lie in the registers from `first` on.
fn enter_method(thread: &mut Thread, method: MethodRef, first: u16) -> Result<()> {
    let code = code_of(thread, method)?;
    if thread.stack.push_call(code, first).is_err() {
        return Err(thread.throw_stack_overflow());
    }
    handle_requests(thread)
}

/// An `invokedynamic`, `invokeExact` or the like, which the library has linked to an invoker.
pub(super) fn invoke_linked(thread: &mut Thread, it: &Instruction) -> Result<()> {
    let (invoker, appendix) = link::link_call(thread, it.x() as u32)?;
    let method = link::method_of_member(thread, invoker)?;
    // The appendix is in no stack map, but its constant slot keeps it alive.
    thread.stack.set(it.a + it.b, appendix.to_register());
    check_fit(thread, method, it, it.b, !appendix.is_null())?;
    enter_method(thread, method, it.a)
}

/// Checks that `method` can take the running call's first `slots` registers and give its result. The library
/// has chosen it by data that `Unsafe` can change.
fn check_fit(thread: &mut Thread, method: MethodRef, it: &Instruction, slots: u16, has_appendix: bool) -> Result<()> {
    let frame = thread.stack.running();
    let is_reference =
        |register| (has_appendix && register == it.a + slots) || frame.holds_reference(frame.position(), register);
    let references = method.references();
    let mut fits = method.argument_slots == slots + u16::from(has_appendix)
        && (references.has_result || !frame.holds_reference(frame.position() + 1, it.a))
        && (method.is_static() || (is_reference(it.a) && may_pass(thread, it.a, method.class())));
    for (offset, descriptor, known) in &references.parameters {
        let register = it.a.saturating_add(*offset);
        fits = fits
            && is_reference(register)
            && (*descriptor == "Ljava/lang/Object;"
                || thread.stack.reference(register).is_null()
                || link::declared_type(thread, method.class(), descriptor, known)
                    .map(|class| may_pass(thread, register, class))?);
    }
    if fits {
        Ok(())
    } else {
        Err(thread.throw(java::InternalError, format!("{method} does not fit its handle's call")))
    }
}

fn may_pass(thread: &Thread, register: u16, class: ClassRef) -> bool {
    let argument = thread.stack.reference(register);
    argument.is_null() || class.is_interface() || thread.is_instance(argument, class)
}

pub(super) fn invoke_polymorphic(thread: &mut Thread, it: &Instruction) -> Result<()> {
    let mut primitive = Polymorphic::ALL[it.x() as usize];
    let mut slots = it.b;
    // When the library interprets a lambda form, it calls these primitives themselves through member names.
    let method = loop {
        let member = if primitive == Polymorphic::InvokeBasic {
            entry_of_handle(thread, it.a, slots)?
        } else {
            slots = slots.checked_sub(1).ok_or_else(|| link::throw_unbound(thread))?;
            reference_argument(thread, it.a + slots)?
        };
        let method = link::method_of_member(thread, member)?;
        match method.polymorphic {
            // Each turn uses an argument up, so the loop ends.
            Some(next) if next != Polymorphic::Linked && primitive != Polymorphic::InvokeBasic => primitive = next,
            _ => break method,
        }
    };

    check_fit(thread, method, it, slots, false)?;
    if primitive == Polymorphic::LinkToVirtual {
        let selected = thread.select(thread.stack.reference(it.a), method)?;
        return enter_method(thread, selected, it.a);
    }
    if !method.is_static() {
        object_in(thread, it.a)?;
    }
    enter_method(thread, method, it.a)
}

/// The member name of the code that runs the method handle in the first of `slots` registers.
fn entry_of_handle(thread: &mut Thread, first: u16, slots: u16) -> Result<Ref> {
    let handle = reference_argument(thread, first).and_then(|handle| thread.non_null(handle))?;
    if slots == 0 || !thread.is_instance(handle, thread.vm.known.method_handle) {
        return Err(link::throw_unbound(thread));
    }
    Ok(thread.reference_at(thread.reference_at(handle, thread.vm.known.handle_form), thread.vm.known.form_entry))
}

/// An argument of the running call that must be a reference, whatever the call's descriptor says.
fn reference_argument(thread: &mut Thread, register: u16) -> Result<Ref> {
    let frame = thread.stack.running();
    if !frame.holds_reference(frame.position(), register) {
        return Err(link::throw_unbound(thread));
    }
    Ok(thread.stack.reference(register))
}
