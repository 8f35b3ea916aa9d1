//! What happens in the unusual cases of an instruction.
//!
//! An instruction is parsed as its usual case, behind tests of what that assumes. At first each test is a guard. A
//! guard need not resume at its own instruction: if nothing has been written since an earlier one, the interpreter can
//! safely repeat all that came after that. So the guards between two writes share the frame state of the first, and
//! with that the code that saves it:
//!
//! ```text
//! x = a.f;    // guards a; makes state 1, which resumes here
//! b.g = x;    // guards b with state 1, and then writes
//! y = c[i];   // guards c and i; makes state 2, since the store must not be repeated
//! ```
//!
//! Once a guard has failed a few times, its instruction's tests lead to a *slow path* instead: the interpreter runs the
//! one instruction, and the compiled code goes on.

use atoll_core::class::code::{Assumption, Reads, Speculation};

use super::{Activation, Ended, Parsed, Parser, Path};
use crate::graph::{FrameState, Inputs, Node, Op, StateId, Test, Type};
use crate::optimize::simplify::Decision;

impl Parser<'_> {
    /// The frames before the running instruction, with the innermost one's registers up to `end`.
    pub(super) fn frame_state_below(&mut self, end: usize) -> StateId {
        let active = self.activations.last().expect("a method is being parsed");
        let &Activation { code, first, caller, position, .. } = active;
        let live = active.flow.live[position];

        let mut state =
            FrameState { caller, code, position, first, registers: Default::default(), objects: Vec::new() };
        let mut references = code.stack_maps.references(position).peekable();
        for (register, value) in self.path.registers.iter().enumerate().take(end) {
            let is_reference = references.next_if_eq(&register).is_some();
            let value = match value {
                Some(value) if live.contains(register) => *value,
                _ if is_reference => self.graph.floating(Op::Dead, Type::Reference),
                _ => continue,
            };
            state.registers.push((first + register as u16, value));
        }
        self.graph.add_state(state)
    }

    pub(super) fn frame_state(&mut self) -> StateId {
        self.frame_state_below(usize::MAX)
    }

    /// Where a guard of the running instruction resumes. The instruction must have had no effect yet.
    pub(super) fn exit_state(&mut self) -> StateId {
        let state = self.path.exit.unwrap_or_else(|| self.frame_state());
        *self.path.exit.insert(state)
    }

    /// Makes the next guard take a new frame state. It must follow every effect that the interpreter may not repeat.
    pub(super) fn end_shared_exit(&mut self) {
        self.path.exit = None;
    }

    pub(super) fn assumption(&self, speculation: Speculation) -> Assumption {
        Assumption { code: self.active().code, position: self.active().position, speculation }
    }

    /// Whether an earlier version of compiled code has often met an unusual case at the running instruction.
    pub(super) fn is_unusual(&self) -> bool {
        self.assumption(Speculation::UsualCase).has_failed()
    }

    /// Goes on only if `test` holds, as it does in the running instruction's usual case.
    pub(super) fn require(&mut self, test: Test) {
        self.speculate(test, Some(self.assumption(Speculation::UsualCase)));
    }

    /// Goes on only if `test` holds, as `assumption` or else the profile says that it will.
    pub(super) fn speculate(&mut self, test: Test, assumption: Option<Assumption>) {
        if let Decision::Known(true) = self.decide(test) {
            return;
        }
        if self.slow_paths.is_some() {
            let failed = self.split(test, [false, true]);
            self.slow_paths.get_or_insert_default().push(failed);
        } else {
            let state = self.exit_state();
            self.place(Node::guard(test, state, assumption));
        }
    }

    pub(super) fn decide(&self, test: Test) -> Decision {
        self.simplifier.decide(&self.graph, self.path.at.block, test)
    }

    /// Ends the path by leaving for the interpreter. If that is a deoptimisation, it may resume earlier.
    pub(super) fn exit(&mut self, is_deoptimization: bool) -> Parsed {
        let state = if is_deoptimization { self.exit_state() } else { self.frame_state() };
        self.graph[self.path.at.block].is_cold |= self.graph[self.path.at.block].nodes.is_empty();
        self.place(Node::new(Op::Exit(is_deoptimization), Type::Void, &[]).with_state(state));
        Err(Ended)
    }

    /// An instruction that has never run is left out, with all that only it leads to.
    pub(super) fn unresolved(&mut self) -> Parsed {
        if self.form().reads != Reads::Tested {
            return self.exit(true);
        }

        // A type test stays unresolved while it meets only null, so it may well have run.
        let is_null = self.is_null(self.operand(self.instruction().b));
        self.speculate(is_null, None);
        let zero = self.graph.constant(Type::of(self.form().result), 0);
        self.produce(zero);
        Ok(())
    }

    /// The values that the running instruction reads.
    pub(super) fn operands(&self) -> Inputs {
        let registers = self.form().operands(self.instruction());
        registers.filter_map(|register| self.path.registers[usize::from(register)]).collect()
    }

    /// Has the interpreter run the instruction.
    pub(super) fn interpret(&mut self) {
        let state = self.frame_state();
        let result =
            self.place(Node::new(Op::Interpret, Type::of(self.form().result), &self.operands()).with_state(state));
        self.end_shared_exit();
        self.produce(result);
    }

    /// Runs `fast_path` with its tests leading to slow paths, and returns those.
    pub(super) fn collect_slow_paths(&mut self, fast_path: impl FnOnce(&mut Self)) -> Vec<Path> {
        let outer = self.slow_paths.replace(Vec::new());
        fast_path(self);
        std::mem::replace(&mut self.slow_paths, outer).unwrap_or_default()
    }

    /// Parses the instruction with `fast_path`, and with `slow_path` for when a test of that fails.
    pub(super) fn with_fallback(&mut self, fast_path: impl FnOnce(&mut Self), slow_path: impl FnOnce(&mut Self)) {
        let failed = self.collect_slow_paths(fast_path);
        if failed.is_empty() {
            return;
        }
        let fast = self.path.clone();
        self.join(failed);
        slow_path(self);
        self.join(vec![fast, self.path.clone()]);
    }

    /// Parses the instruction with `fast_path`, and has the interpreter run it if a test of that fails.
    pub(super) fn with_slow_path(&mut self, fast_path: impl FnOnce(&mut Self)) {
        self.with_fallback(fast_path, Self::interpret);
    }

    /// Parses the instruction with `fast_path`. Its tests are guards, unless those have failed before.
    pub(super) fn guarded(&mut self, fast_path: impl FnOnce(&mut Self)) {
        if self.is_unusual() { self.with_slow_path(fast_path) } else { fast_path(self) }
    }
}
