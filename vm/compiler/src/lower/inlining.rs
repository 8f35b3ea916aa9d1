//! Which calls are inlined, and how.
//!
//! A trivial method is inlined at any site, and a small one at a hot site, each until its budget is spent. A method's
//! size counts only the instructions that have been able to run, since the rest is not lowered.

use std::rc::Rc;

use atoll_core::class::MethodRef;
use atoll_core::class::code::{Code, MAX_FRAMES, Op};
use atoll_core::interpreter::compiled::MAX_REGISTERS;

use super::state::Slot;
use super::{Lowered, Lowering};
use crate::flow::{Flow, is_compilable, warm_size};

/// A method of up to this many instructions is hardly more code than its call.
const TRIVIAL_SIZE: usize = 8;
/// One of up to this many is inlined at a hot site.
const SMALL_SIZE: usize = 50;
/// A site is hot once it has been called this often.
const HOT_CALLS: u32 = 200;
/// The most instructions of an inlined method, those that have never run included.
const MAX_TOTAL_SIZE: usize = 10 * SMALL_SIZE;
/// Once this many instructions are inlined into one function, only trivial methods are.
const SMALL_BUDGET: usize = 200;
/// The most instructions that are inlined into one function.
const BUDGET: usize = 600;
/// The most frames of one method in a function, if it calls itself directly.
const MAX_DIRECT_RECURSION: usize = 5;
/// The same for a virtual recursion, each level of which multiplies the code by its receivers.
const MAX_VIRTUAL_RECURSION: usize = 3;

impl Lowering<'_> {
    /// The code of `method` and its size, if the running call is to inline it.
    pub(super) fn inlinable(&self, method: MethodRef) -> Option<(&'static Code, usize)> {
        let code = method.code.get()?;
        if !is_compilable(code) || code.shortcut.is_some() {
            return None;
        }
        let call = self.instruction();

        let is_hot = self.active().code.profile.site(call).is_some_and(|site| site.count() >= HOT_CALLS);
        let max_size = if is_hot && self.inlined < SMALL_BUDGET { SMALL_SIZE } else { TRIVIAL_SIZE };
        let size = warm_size(code, max_size);
        if size > max_size || self.inlined + size > BUDGET || code.instructions.len() > MAX_TOTAL_SIZE {
            return None;
        }

        // The prologue checks for no more room on the Java stack than this.
        if self.activations.len() >= MAX_FRAMES || self.index(call.a) + code.registers > MAX_REGISTERS {
            return None;
        }

        let recursion = self.activations.iter().filter(|active| active.code.method == method).count();
        let max_recursion = match call.op() {
            Op::InvokeStatic | Op::InvokeDirect => MAX_DIRECT_RECURSION,
            _ => MAX_VIRTUAL_RECURSION,
        };
        (recursion < max_recursion).then_some((code, size))
    }

    /// Lowers `code` in place of the running call.
    pub(super) fn inline(&mut self, code: &'static Code) -> Lowered {
        let first = self.index(self.instruction().a);
        let argument_slots = usize::from(self.instruction().b);
        let caller_slots = self.state.slots.len();
        let caller_depth = self.activations.len();

        // The callee's registers begin at its arguments, and the rest of them start dead.
        self.prune_for_collector();
        self.state.slots.truncate(first + argument_slots);
        self.state.slots.resize(first + code.registers, Slot::DEAD);

        let flow = Rc::clone(self.flows.entry(code).or_insert_with(|| Rc::new(Flow::of_method(code))));
        let returns = self.lower_method(code, &[flow], first);
        self.join_any(returns)?;

        // The callee's frame is gone, and its caller's moves on from the call.
        self.state.slots.resize(caller_slots, Slot::DEAD);
        self.state.frames_begun = self.state.frames_begun.min(caller_depth);
        self.state.frames_complete = self.state.frames_complete.min(caller_depth - 1);
        Ok(())
    }
}
