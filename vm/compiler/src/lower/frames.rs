//! Guards, deoptimisation and calls into the VM. For each, the frames must be as the interpreter would have them.
//!
//! A *guard* tests what the usual case of an instruction assumes, such as that a reference is not null. An *exit* is
//! cold code that saves the live registers and leaves the frames to the interpreter. A guard that fails jumps to an
//! exit, and so deoptimises.
//!
//! An exit need not resume at the guard's own instruction. If nothing has been written since an earlier exit, the
//! interpreter can safely repeat all that came after that one. So the guards between two writes share the exit of the
//! first:
//!
//! ```text
//! x = a.f;    // guards a; makes exit 1, which resumes here
//! b.g = x;    // guards b with exit 1, and then writes
//! y = c[i];   // guards c and i; makes exit 2, since the store must not be repeated
//! ```
//!
//! The interpreter notes in the profile at which instruction it then meets the unusual case. When the method is
//! compiled again, that instruction's guards lead to a *slow path* instead: the interpreter runs the one instruction,
//! and the compiled code goes on.

use std::mem::offset_of;

use atoll_classfile::bytecode::Operator;
use atoll_classfile::descriptor::Kind;
use atoll_core::class::code::{FrameState, Op, Reads, RuntimeCall, RuntimeTask};
use atoll_core::interpreter::compiled::{self, Env};
use atoll_core::stack::Frame;
use atoll_jit::{Block, Region, Value};

use super::state::{Edge, Slot, Source};
use super::{Activation, Ended, Lowered, Lowering, OnGuardFailure};

impl Lowering<'_> {
    /// As [`Self::prune`], and gives null to each dead register in which the collector expects a reference.
    pub(super) fn prune_for_collector(&mut self) {
        self.prune();
        let &Activation { code, first, position, .. } = self.active();
        for register in code.stack_maps.references(position) {
            let slot = &mut self.state.slots[first + register];
            if slot.source == Source::Dead && !slot.is_saved {
                *slot = Slot::new(Source::Constant(0), Kind::Reference);
            }
        }
    }

    /// Writes a register's value to the frame, unless it is there or dead.
    pub(super) fn save_slot(&mut self, index: usize) {
        let Slot { source, is_saved, .. } = self.state.slots[index];
        if !is_saved && source != Source::Dead {
            let value = self.value_at(index);
            self.out.store_word(self.home(index), value);
            self.state.slots[index].is_saved = true;
            self.end_shared_exit();
        }
    }

    /// Brings the registers of all frames up to date.
    pub(super) fn save(&mut self) {
        self.prune_for_collector();
        for index in 0..self.state.slots.len() {
            self.save_slot(index);
        }
        self.end_shared_exit();
    }

    /// Writes the frames themselves, for a call. A helper gets a [`RuntimeCall`] instead, which makes less code.
    pub(super) fn write_frames(&mut self) {
        let depth = self.activations.len();
        for level in self.state.frames_complete..depth {
            let Activation { code, first, position, .. } = self.activations[level];
            // Frames grow downwards from the outermost.
            let frame_offset = -((level * size_of::<Frame>()) as i32);
            let [code_at, ip_at, registers_at] =
                Frame::OFFSETS.map(|offset| Region::Stack.at(self.frame, frame_offset + offset as i32));
            if level >= self.state.frames_begun {
                let code = self.address_of(code);
                let registers = self.registers_from(first);
                self.out.store_word(code_at, code);
                self.out.store_word(registers_at, registers);
            }
            let ip = self.address_of(&code.instructions[position]);
            self.out.store_word(ip_at, ip);
        }

        // The innermost frame will move on to another instruction, while its callers stay in their calls.
        self.state.frames_begun = depth;
        self.state.frames_complete = depth - 1;
    }

    /// The address of the register at `index` among the outermost frame's.
    pub(super) fn registers_from(&mut self, index: usize) -> Value {
        self.out.with(Operator::Add, self.registers, (index * size_of::<u64>()) as i64)
    }

    /// Records the present frames with `task`, and returns the record's address.
    fn record_runtime_call(&mut self, task: RuntimeTask) -> Value {
        let frames = self
            .activations
            .iter()
            .map(|active| FrameState { code: active.code, position: active.position, first_register: active.first })
            .collect();
        let call = Box::new(RuntimeCall { target: self.job.target, task, frames });
        let address = self.address_of(&*call);
        self.attachments.runtime_calls.push(call);
        address
    }

    /// Makes a cold block that ends the function with the result of `helper(env, frame, arguments..)`.
    fn returning_block(&mut self, helper: *const (), arguments: impl FnOnce(&mut Self, Block) -> Vec<Value>) -> Block {
        let here = self.out.current();
        let block = self.out.cold_block();

        self.out.enter(block);
        let mut all_arguments = vec![self.env, self.frame];
        all_arguments.extend(arguments(self, block));
        let result = self.call_helper(helper, &all_arguments);
        self.out.give(result);

        self.out.enter(here);
        block
    }

    /// The block that ends the function if a callee or a helper has thrown, or has left frames to the interpreter.
    pub(super) fn exit_after_call(&mut self) -> Block {
        if let Some(block) = self.exit_after_call_block {
            return block;
        }
        let block =
            self.returning_block(compiled::exit_after_call as _, |this, _| vec![this.address_of(this.job.target)]);
        self.exit_after_call_block = Some(block);
        block
    }

    /// Goes on only if the last callee or helper has left the status `Done`.
    pub(super) fn check_status(&mut self) {
        let status = self.load_env(offset_of!(Env, status));
        let exit = self.exit_after_call();
        self.out.forbid(status, exit, &[]);
    }

    /// Ends the block by leaving for the interpreter at the running instruction.
    pub(super) fn exit_to_interpreter(&mut self, task: RuntimeTask) -> Lowered {
        self.save();
        let block = self.exit_block();
        let call = self.record_runtime_call(task);
        self.out.jump(block, &[call]);
        Err(Ended)
    }

    /// The block in which all exits end. Its parameter is the address of a [`RuntimeCall`].
    fn exit_block(&mut self) -> Block {
        if let Some(block) = self.exit_block {
            return block;
        }
        let arguments = |this: &mut Self, block| vec![this.registers, this.out.parameter(block, Kind::Long)];
        let block = self.returning_block(compiled::exit_to_interpreter as _, arguments);
        self.exit_block = Some(block);
        block
    }

    /// Lowers `body` into the cold `block`, without effect on the state.
    fn out_of_line(&mut self, block: Block, body: impl FnOnce(&mut Self)) {
        let here = self.fork(self.out.current());
        self.out.enter(block);
        body(self);
        self.resume(here);
    }

    /// Where a failed guard of the running instruction leads. The instruction must have had no effect yet.
    pub(super) fn guard_failure(&mut self) -> Block {
        if let OnGuardFailure::SlowPath(slow_path) = &mut self.on_guard_failure {
            return *slow_path.get_or_insert_with(|| self.out.cold_block());
        }
        if let Some(exit) = self.state.exit {
            return exit;
        }

        let exit = self.out.cold_block();
        self.out_of_line(exit, |this| {
            let _ = this.exit_to_interpreter(RuntimeTask::Deoptimize);
        });
        self.state.exit = Some(exit);
        exit
    }

    /// Makes the next guard take a new exit. It must follow every effect that the interpreter may not repeat.
    pub(super) fn end_shared_exit(&mut self) {
        self.state.exit = None;
    }

    /// Goes on only if `condition` is not zero.
    pub(super) fn guard(&mut self, condition: Value) {
        let failure = self.guard_failure();
        self.out.require(condition, failure);
    }

    /// Has the VM do `task`, and goes on if it may.
    fn call_runtime(&mut self, task: RuntimeTask) {
        self.save();
        let call = self.record_runtime_call(task);
        self.call_helper_rarely(compiled::call_runtime as _, [self.frame, self.registers, call]);
        self.check_status();
    }

    /// Has `task` done if `condition` is not zero.
    pub(super) fn call_runtime_if(&mut self, condition: Value, task: RuntimeTask) {
        let block = self.out.cold_block();
        let next = self.out.block();
        self.out.branch(condition, block, next);
        self.out_of_line(block, |this| {
            this.call_runtime(task);
            this.out.jump(next, &[]);
        });
        self.out.enter(next);
        self.end_shared_exit();
    }

    /// Has the interpreter run the instruction.
    pub(super) fn interpret_instruction(&mut self) {
        self.call_runtime(RuntimeTask::InterpretInstruction);
        self.after_call(Source::Frame);
    }

    /// Sets the result. A callee has also overwritten its arguments, and all above them.
    pub(super) fn after_call(&mut self, result: Source) {
        if self.form().reads == Reads::Arguments {
            let first = self.index(self.instruction().a);
            self.state.slots[first..].fill(Slot::DEAD);
        }
        self.produce(result);
    }

    /// Lowers the instruction with `fast_path`, whose guards lead to a slow path that has the interpreter run it.
    pub(super) fn with_slow_path(&mut self, fast_path: impl FnOnce(&mut Self)) {
        let state_before = self.state.clone();
        self.on_guard_failure = OnGuardFailure::SlowPath(None);
        fast_path(self);

        // A fast path without guards needs no slow one.
        let on_failure = std::mem::replace(&mut self.on_guard_failure, OnGuardFailure::Deoptimize);
        let OnGuardFailure::SlowPath(Some(block)) = on_failure else { return };
        let fast = self.suspend();

        self.resume(Edge { block, state: state_before });
        self.interpret_instruction();
        let slow = self.suspend();
        self.join(vec![fast, slow]);
    }

    /// Whether an earlier version of compiled code has met an unusual case at the running instruction.
    pub(super) fn has_deoptimized(&self) -> bool {
        self.active().code.profile.has_deoptimized(self.active().position)
    }

    /// Lowers the instruction with `fast_path`. Its guards deoptimise, or take a slow path if they have failed before.
    pub(super) fn guarded(&mut self, op: Op, fast_path: fn(&mut Self, Op)) {
        if self.has_deoptimized() {
            self.with_slow_path(|this| fast_path(this, op));
        } else {
            fast_path(self, op);
        }
    }
}
