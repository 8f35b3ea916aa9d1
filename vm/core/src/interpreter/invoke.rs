//! Calls in full: selection with its errors, first calls, and overflow.

use super::slow::{has_loaded, object_in};
use super::{code_of, handle_requests};
use crate::class::MethodRef;
use crate::class::code::{Instruction, Op};
use crate::thread::{Result, Thread};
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
pub(super) fn enter_method(thread: &mut Thread, method: MethodRef, first: u16) -> Result<()> {
    let code = code_of(thread, method)?;
    if thread.stack.push_call(code, first).is_err() {
        return Err(thread.throw_stack_overflow());
    }
    handle_requests(thread)
}
