//! The native threads that Java threads run on, and the sizes of their two stacks.

use std::io;
use std::rc::Rc;

use atoll_os::{MapBudget, THREAD_MAPPINGS, threads};

use super::Stack;

/// Java frames are not on the native stack, but each call from the VM into Java code is.
const NATIVE_STACK_BYTES: usize = 8 << 20;
/// What is kept free for the VM's own calls, and for making the `StackOverflowError`.
const NATIVE_STACK_RESERVE: usize = 1 << 20;
/// A `Thread` may ask for a stack, within these sizes.
const STACK_BYTES: std::ops::RangeInclusive<u64> = 64 << 10..=1 << 30;

/// The Java stack for a new native thread, with both charged to `budget`.
pub fn new_stack(bytes: u64, budget: &MapBudget, is_service: bool) -> io::Result<Rc<Stack>> {
    let bytes = bytes.clamp(*STACK_BYTES.start(), *STACK_BYTES.end());
    let charge = || if is_service { budget.charge_service(THREAD_MAPPINGS) } else { budget.charge(THREAD_MAPPINGS) };
    Stack::new(bytes as usize, charge).map(Rc::new)
}

pub fn spawn_native(body: impl FnOnce() + Send + 'static) -> io::Result<()> {
    threads::spawn(c"java", NATIVE_STACK_BYTES, body)
}

/// The native stack address below which no Java code is entered, for a native thread that has just begun.
pub fn native_stack_limit() -> usize {
    native_stack_position().saturating_sub(NATIVE_STACK_BYTES - NATIVE_STACK_RESERVE)
}

/// Roughly the stack pointer: the address of a local variable.
#[inline(always)]
pub fn native_stack_position() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(&marker).addr()
}
