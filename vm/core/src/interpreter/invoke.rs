//! Calls in full: selection with its errors, first calls, overflow, and method handles.

use atoll_memory_areas::Ref;

use super::slow::{has_loaded, object_in};
use super::{code_of, handle_requests};
use crate::class::code::{Instruction, Op};
use crate::class::{ClassRef, MethodRef, Polymorphic};
use crate::thread::{Result, Thread, Value};
use crate::{java, link};

/// Selects the method of the running call, and pushes its frame.
pub(super) fn invoke_method(thread: &mut Thread, call: &Instruction) -> Result<()> {
    let method = match call.op() {
        Op::InvokeStatic => {
            if !has_loaded(thread, call.method().class())? {
                return Ok(());
            }
            link::initialize(thread, call.method().class())?;
            call.method()
        }
        Op::InvokeDirect => {
            object_in(thread, call.a)?;
            call.method()
        }
        Op::InvokeInterface => thread.select(thread.stack.reference(call.a), call.method())?,
        _ => {
            let receiver = object_in(thread, call.a)?;
            let Some(&selected) = thread.class_of(receiver).vtable.get(call.x() as usize) else {
                return Err(thread.throw(java::IncompatibleClassChangeError, "the receiver has the wrong class"));
            };
            selected
        }
    };
    enter_method(thread, method, call.a)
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
pub(super) fn invoke_linked(thread: &mut Thread, call: &Instruction) -> Result<()> {
    let (invoker, appendix) = link::link_call(thread, call.x() as u32)?;
    let method = link::method_of_member(thread, invoker)?;
    // The appendix is in no stack map, but its constant slot keeps it alive.
    thread.stack.set(call.a + call.b, appendix.to_register());
    check_fit(thread, method, call, call.b, !appendix.is_null())?;
    enter_method(thread, method, call.a)
}

/// Checks that `method` can take the running call's first `slots` registers and give its result. The library
/// has chosen it by data that `Unsafe` can change.
fn check_fit(thread: &mut Thread, method: MethodRef, call: &Instruction, slots: u16, has_appendix: bool) -> Result<()> {
    if fits(thread, method, call, slots, has_appendix)? {
        return Ok(());
    }
    Err(thread.throw(java::InternalError, format!("{method} does not fit its handle's call")))
}

fn fits(thread: &mut Thread, method: MethodRef, call: &Instruction, slots: u16, has_appendix: bool) -> Result<bool> {
    let frame = thread.stack.running();
    let is_reference =
        |register| (has_appendix && register == call.a + slots) || frame.holds_reference(frame.position(), register);
    let references = method.references();

    if method.argument_slots != slots + u16::from(has_appendix) {
        return Ok(false);
    }
    // The caller must not take a scalar result for a reference.
    if !references.has_result && frame.holds_reference(frame.position() + 1, call.a) {
        return Ok(false);
    }
    let receiver_fits = method.is_static() || (is_reference(call.a) && may_pass(thread, call.a, method.class()));
    if !receiver_fits {
        return Ok(false);
    }

    for (offset, descriptor, known) in &references.parameters {
        let register = call.a.saturating_add(*offset);
        if !is_reference(register) {
            return Ok(false);
        }
        if *descriptor == "Ljava/lang/Object;" || thread.stack.reference(register).is_null() {
            continue;
        }
        let declared = link::declared_type(thread, method.class(), descriptor, known)?;
        if !may_pass(thread, register, declared) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether the reference in `register` will do for a `class`. As for the verifier, any will for an interface.
fn may_pass(thread: &Thread, register: u16, class: ClassRef) -> bool {
    let argument = thread.stack.reference(register);
    argument.is_null() || class.is_interface() || thread.is_instance(argument, class)
}

/// One of the primitives that method handles are built from. `invokeBasic` runs the code of the handle that is its
/// first argument; the others run the member name that is their last.
pub(super) fn invoke_polymorphic(thread: &mut Thread, call: &Instruction) -> Result<()> {
    let mut primitive = Polymorphic::ALL[call.x() as usize];
    let mut slots = call.b;

    // When the library interprets a lambda form, it calls these primitives themselves through member names.
    let method = loop {
        let member = if primitive == Polymorphic::InvokeBasic {
            entry_of_handle(thread, call.a, slots)?
        } else {
            slots = slots.checked_sub(1).ok_or_else(|| link::throw_unbound(thread))?;
            reference_argument(thread, call.a + slots)?
        };
        let method = link::method_of_member(thread, member)?;
        match method.polymorphic {
            // Each turn uses an argument up, so the loop ends.
            Some(next) if next != Polymorphic::Linked && primitive != Polymorphic::InvokeBasic => primitive = next,
            _ => break method,
        }
    };

    check_fit(thread, method, call, slots, false)?;
    if primitive == Polymorphic::LinkToVirtual {
        let selected = thread.select(thread.stack.reference(call.a), method)?;
        return enter_method(thread, selected, call.a);
    }
    if !method.is_static() {
        object_in(thread, call.a)?;
    }
    enter_method(thread, method, call.a)
}

/// The member name of the code that runs the method handle in the first of `slots` registers.
fn entry_of_handle(thread: &mut Thread, first: u16, slots: u16) -> Result<Ref> {
    let handle = reference_argument(thread, first)?;
    let handle = thread.non_null(handle)?;
    if slots == 0 || !thread.is_instance(handle, thread.vm.known.method_handle) {
        return Err(link::throw_unbound(thread));
    }
    let form = thread.reference_at(handle, thread.vm.known.handle_form);
    Ok(thread.reference_at(form, thread.vm.known.form_entry))
}

/// An argument of the running call that must be a reference, whatever the call's descriptor says.
fn reference_argument(thread: &mut Thread, register: u16) -> Result<Ref> {
    let frame = thread.stack.running();
    if !frame.holds_reference(frame.position(), register) {
        return Err(link::throw_unbound(thread));
    }
    Ok(thread.stack.reference(register))
}
