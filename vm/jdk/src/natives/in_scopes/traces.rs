//! Printing a scoped exception from outside its scope, as the handler of an uncaught one does.
//!
//! Printing keeps a set of the exceptions that it has seen, which may not refer to a scoped one. And it cannot move into
//! the scope, which may be full, and from where the stream might be unable to grow. So a copy is printed.

use std::collections::HashMap;

use atoll_core::interpreter;
use atoll_core::object::backtrace;
use atoll_core::thread::{Result, Thread, Value};
use atoll_memory_areas::{Kind, Ref};

use crate::java;
use crate::natives::Registry;

pub fn register(registry: &mut Registry) {
    registry.replace(java::Throwable::printStackTraceTo, print_stack_trace);
}

fn print_stack_trace(thread: &mut Thread, this: Ref, _stream: Ref) -> Result<()> {
    if this.kind() == Kind::Scoped && !thread.scopes.visible().any(|area| area == thread.area_for(this)) {
        let copy = copy_throwable(thread, this, &mut HashMap::new())?;
        thread.stack.set(0, copy.to_register());
    }
    interpreter::call_original(thread)?;
    Ok(())
}

/// `copies` has those that were made so far, since causes may form a cycle.
fn copy_throwable(thread: &mut Thread, original: Ref, copies: &mut HashMap<Ref, Ref>) -> Result<Ref> {
    if original.kind() != Kind::Scoped {
        return Ok(original);
    }
    if let Some(&copy) = copies.get(&original) {
        return Ok(copy);
    }
    thread.check_native_stack()?;

    let description = thread.call_virtual(original, java::Throwable::toString, ())?;
    let copy = thread.construct(java::ThrowableCopy::new, (description,))?;
    copies.insert(original, copy);

    // That is the trace as the VM has recorded it, even if the program has set another.
    let trace = backtrace::locations(thread, original);
    backtrace::set_trace(thread, copy, &trace, false)?;

    let cause = thread.call_virtual(original, java::Throwable::getCause, ())?;
    let cause = copy_throwable(thread, cause, copies)?;
    thread.set_field(copy, java::Throwable::cause, cause)?;

    // The list is read in place, since `getSuppressed` would put its elements in an array.
    let Some(list) = thread.field(original, java::Throwable::suppressedExceptions)?.non_null() else { return Ok(copy) };
    for index in 0..thread.call_virtual(list, java::List::size, ())? {
        let suppressed = thread.call_virtual(list, java::List::get, (index,))?;
        let suppressed = copy_throwable(thread, suppressed, copies)?;
        thread.call_virtual(copy, java::Throwable::addSuppressed, (suppressed,))?;
    }
    Ok(copy)
}
