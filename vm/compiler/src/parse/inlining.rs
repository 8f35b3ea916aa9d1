//! Which calls are inlined, and how.
//!
//! A trivial method is inlined at any site, and a small one at a hot site, each until its budget of nodes is spent. A
//! method's size counts only the instructions that have run, since the rest is not parsed. The code of a handle that
//! has a [sample](super::samples) mostly folds away, so it has limits of its own.

use std::rc::Rc;

use atoll_core::class::MethodRef;
use atoll_core::class::code::{Code, MAX_FRAMES, Op};
use atoll_core::interpreter::compiled::MAX_REGISTERS;

use super::{Parser, Path};
use crate::flow::{Flow, is_compilable, warm_size};
use crate::job::Tier;
use crate::options::Optimization;

/// The most instructions of a method, and the most nodes that the function may have had before it.
#[derive(Clone, Copy)]
struct Limits {
    size: usize,
    budget: usize,
}

/// Such a method is hardly more code than its call.
const TRIVIAL: Limits = Limits { size: 8, budget: 1500 };
const SMALL: Limits = Limits { size: 60, budget: 250 };
/// A call in a loop also keeps the loop from hoisting loads.
const IN_LOOP: Limits = Limits { size: 60, budget: 700 };
const HANDLE: Limits = Limits { size: 150, budget: 1500 };

/// A site is hot once it has been called this often.
const HOT_CALLS: u32 = 200;
/// The most instructions of an inlined method, those that have never run included.
const MAX_TOTAL_SIZE: usize = 500;
/// The most frames of a method that calls itself directly, in its own function. A caller gets one frame of it: the
/// recursion spends its time in that function anyway, and further frames would only repeat its code in every caller.
const MAX_DIRECT_RECURSION: usize = 4;
/// The same for a virtual recursion, each level of which multiplies the code by its receivers.
const MAX_VIRTUAL_RECURSION: usize = 3;

impl Parser<'_> {
    /// The code of `method` and its flow, if the running call is to inline it.
    pub(super) fn inlinable(&mut self, method: MethodRef) -> Option<(&'static Code, Rc<Flow>)> {
        let code = method.code.get()?;
        let is_eligible = is_compilable(code) && code.shortcut.is_none() && code.instructions.len() <= MAX_TOTAL_SIZE;
        if !is_eligible || !self.job.options.has(Optimization::Inlining) {
            return None;
        }

        // The prologue checks for no more room on the Java stack than this.
        let call = self.instruction();
        let registers = usize::from(self.active().first + call.a) + code.registers;
        if self.activations.len() >= MAX_FRAMES || registers > MAX_REGISTERS {
            return None;
        }

        let recursion = self.activations.iter().filter(|active| active.code.method == method).count();
        let max_recursion = match call.op() {
            Op::InvokeStatic | Op::InvokeDirect if method == self.job.target.code.method => MAX_DIRECT_RECURSION,
            Op::InvokeStatic | Op::InvokeDirect => 1,
            _ => MAX_VIRTUAL_RECURSION,
        };
        let Limits { size, budget } = self.limits(method);
        if recursion >= max_recursion || self.size > budget || warm_size(code, size) > size {
            return None;
        }
        let flow = self.flows.entry(code).or_insert_with(|| Flow::new(code, 0).map(Rc::new));
        Some((code, Rc::clone(flow.as_ref()?)))
    }

    fn limits(&self, method: MethodRef) -> Limits {
        if self.graph[self.path.at.block].is_cold || self.job.tier == Tier::Quick {
            return TRIVIAL;
        }
        let call = self.instruction();
        let is_of_handle = matches!(call.op(), Op::InvokeLinked | Op::InvokePolymorphic);
        let is_handle_code = method.class().conventions().has_stable_fields(method.class());
        if is_handle_code && (is_of_handle || self.arguments(method).iter().any(|&value| self.is_sampled_handle(value)))
        {
            return HANDLE;
        }

        // The calls of handles are not counted.
        let is_hot =
            is_of_handle || self.active().code.profile.site(call).is_some_and(|site| site.count() >= HOT_CALLS);
        let is_in_loop = self.activations.iter().any(|active| active.flow.shape.innermost[active.block].is_some());
        let limits = if is_in_loop { IN_LOOP } else { SMALL };
        if is_hot && self.size <= limits.budget { limits } else { TRIVIAL }
    }

    /// Parses `code` in place of the running call, and returns the paths on which it returns.
    pub(super) fn inline(&mut self, code: &'static Code, flow: Rc<Flow>) -> Vec<Path> {
        let arguments = usize::from(self.instruction().a);
        let first = self.active().first + self.instruction().a;
        let caller = self.frame_state_below(arguments);

        // The callee's registers begin at its arguments, and it overwrites all above them.
        let mut own = self.path.registers.clone();
        self.path.registers = own[arguments..][..code.method.argument_slots.into()].to_vec();
        self.path.registers.resize(code.registers, None);
        own[arguments..].fill(None);
        self.learn_arguments(code.method);

        let has_result = self.form().result.is_some();
        let mut paths = Vec::new();
        for (mut path, result) in self.parse_method(code, flow, first, Some(caller)) {
            path.registers.clone_from(&own);
            path.registers[arguments] = if has_result { result } else { None };
            paths.push(path);
        }
        paths
    }
}
