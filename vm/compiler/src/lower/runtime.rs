//! Guards, calls, and calls of the VM. For each, the frames must be as the interpreter would have them.
//!
//! An *exit* is cold code that saves a frame state and leaves it to the interpreter. Guards that follow each other with
//! the same state share one, and tell it which of them has failed.

use std::mem::offset_of;
use std::sync::atomic::AtomicU32;

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_core::class::code::{
    Entry, FrameLayout, Guard, RuntimeCall, RuntimeTask, VirtualField, VirtualObject, VirtualValue,
};
use atoll_core::class::{Method, MethodRef};
use atoll_core::interpreter::compiled::{self, Env};
use atoll_core::isolate::requests;
use atoll_core::stack::Frame;
use atoll_jit::{self as jit, Region};

use super::Lowering;
use super::frames::SharedExit;
use crate::graph::{Op, StateId, Type, Value, Variable};

/// What an exit is told if no guard has failed.
const NO_GUARD: u64 = u32::MAX as u64;
/// Code of the quick tier asks for the full tier after each so many calls and turns. That is then about as urgent as a
/// method for which the interpreter has asked once.
const PROMOTION_COUNT: u32 = 5000;

impl Lowering<'_> {
    fn state_of(&self, value: Value) -> StateId {
        self.graph[value].state.expect("the operation has a frame state")
    }

    /// Saves `state`, and records it with `task`. Returns the index of the record.
    fn save_for_runtime(&mut self, state: StateId, task: RuntimeTask) -> usize {
        let graph = self.graph;
        let mut registers: Vec<_> = graph.registers(state).collect();
        let objects = self.describe_objects(state, &mut registers);
        self.save(registers.into_iter());

        let layout = |frame: &crate::graph::FrameState| FrameLayout {
            code: frame.code,
            position: frame.position,
            first_register: frame.first.into(),
        };
        let mut frames: Box<[_]> = graph.frames(state).map(layout).collect();
        frames.reverse();
        let call = RuntimeCall { target: self.job.target, task, frames, objects, guards: Vec::new() };
        self.attachments.runtime_calls.push(Box::new(call));
        self.attachments.runtime_calls.len() - 1
    }

    /// The virtual objects of `state`. Their fields are added to its `registers`, above all frames.
    fn describe_objects(&self, state: StateId, registers: &mut Vec<(u16, Value)>) -> Box<[VirtualObject]> {
        let frame = &self.graph[state];
        let mut spill = frame.first + frame.code.registers as u16;
        let mut objects = Vec::new();
        for listed in &frame.objects {
            let Op::Virtual(class, making) = self.graph[listed.object].op else { unreachable!("it is virtual") };
            let mut fields = Vec::new();
            for &(member, value) in listed.fields.iter().filter(|&&(_, value)| self.graph.bits(value) != Some(0)) {
                let value = match frame.objects.iter().position(|other| other.object == value) {
                    Some(index) => VirtualValue::Object(index),
                    None => {
                        registers.push((spill, value));
                        spill += 1;
                        VirtualValue::Spilled(spill - 1)
                    }
                };
                fields.push(VirtualField { offset: member.offset, basic: member.basic, value });
            }

            let holders = self.graph.registers(state).filter(|&(_, value)| value == listed.object);
            let registers = holders.map(|(register, _)| register).collect();
            objects.push(VirtualObject { class: class.0, making, registers, fields: fields.into() });
        }
        objects.into()
    }

    fn address_of_call(&mut self, index: usize) -> jit::Value {
        self.address_of(&raw const *self.attachments.runtime_calls[index])
    }

    /// Makes a cold block that ends the function with the result of `helper(env, frame, arguments..)`.
    fn returning_block(
        &mut self,
        helper: *const (),
        arguments: impl FnOnce(&mut Self, jit::Block) -> Vec<jit::Value>,
    ) -> jit::Block {
        let block = self.out.cold_block();
        self.out_of_line(block, |this| {
            let mut all_arguments = vec![this.env, this.frame];
            all_arguments.extend(arguments(this, block));
            let result = this.call_helper(helper, &all_arguments);
            this.out.give(result);
        });
        block
    }

    /// Lowers `body` into `block`, without effect on what is known of the frames.
    pub(super) fn out_of_line<T>(&mut self, block: jit::Block, body: impl FnOnce(&mut Self) -> T) -> T {
        let here = self.out.current();
        let frames = self.frames.clone();
        self.out.enter(block);
        let result = body(self);
        self.out.enter(here);
        self.frames = frames;
        result
    }

    /// Ends the block by leaving for the interpreter with the runtime call at `index`.
    fn leave(&mut self, index: usize, guard: jit::Value) {
        let block = self.exit_block.unwrap_or_else(|| {
            self.returning_block(compiled::exit_to_interpreter as _, |this, block| {
                vec![this.registers, this.out.parameter(block, Kind::Long), this.out.parameter(block, Kind::Long)]
            })
        });
        self.exit_block = Some(block);
        let call = self.address_of_call(index);
        self.out.jump(block, &[call, guard]);
    }

    /// The exit for `state`, which takes the index of a guard.
    fn shared_exit(&mut self, state: StateId) -> SharedExit {
        if let Some(exit) = self.frames.exit.filter(|exit| exit.state == state) {
            return exit;
        }
        let block = self.out.cold_block();
        let guard = self.out.parameter(block, Kind::Long);
        let call = self.out_of_line(block, |this| {
            let call = this.save_for_runtime(state, RuntimeTask::Deoptimize);
            this.leave(call, guard);
            call
        });
        *self.frames.exit.insert(SharedExit { state, block, call })
    }

    /// Ends the block by deoptimising on behalf of the node `value`.
    fn deoptimize(&mut self, value: Value, exit: SharedExit) {
        let guards = &mut self.attachments.runtime_calls[exit.call].guards;
        guards.push(Guard::new(self.graph[value].assumption));
        let index = self.out.word(guards.len() as u64 - 1);
        self.out.jump(exit.block, &[index]);
    }

    /// A block that deoptimises on behalf of the node `value`.
    pub(super) fn failure_block(&mut self, value: Value) -> jit::Block {
        let exit = self.shared_exit(self.state_of(value));
        let here = self.out.current();
        let block = self.out.cold_block();
        self.out.enter(block);
        self.deoptimize(value, exit);
        self.out.enter(here);
        block
    }

    pub(super) fn guard(&mut self, value: Value, holds: bool) {
        let condition = self.graph[value].inputs[0];
        let failure = self.failure_block(value);
        let next = self.continuation(value);
        self.branch_on(condition, if holds { [next, failure] } else { [failure, next] });
        self.out.enter(next);

        // The guard after an access of native memory may repeat that only if it has done nothing.
        let is_about_fault = |&input: &Value| matches!(self.graph[input].op, Op::Load(Variable::HasFaulted, _));
        if self.job.options.forces_exits && !self.graph[condition].inputs.iter().any(is_about_fault) {
            self.exit_at_random(self.state_of(value));
        }
    }

    /// Leaves for the interpreter about one time in 32, by a linear congruential generator.
    fn exit_at_random(&mut self, state: StateId) {
        let counter = self.new_counter(self.attachments.counters.len() as u32);
        let counter = Region::Vm.at(self.address_of(counter), 0);
        let random = self.out.load(BasicType::Int, counter);
        let random = self.out.with(Operator::Mul, random, 1_103_515_245);
        let random = self.out.with(Operator::Add, random, 12_345);
        self.out.store(BasicType::Int, counter, random);

        let top_bits = self.out.with(Operator::Ushr, random, 27);
        let is_due = self.out.is(Condition::Eq, top_bits, 0);
        let exit = self.shared_exit(state);
        let no_guard = self.out.word(NO_GUARD);
        self.out.forbid(is_due, exit.block, &[no_guard]);
    }

    fn new_counter(&mut self, count: u32) -> *mut u32 {
        let counter = Box::new(AtomicU32::new(count));
        let address = counter.as_ptr();
        self.attachments.counters.push(counter);
        address
    }

    /// All isolates count in one word without a lock. A lost update only puts the promotion off.
    pub(super) fn count(&mut self, value: Value) {
        let countdown = self.countdown.unwrap_or_else(|| self.new_counter(PROMOTION_COUNT));
        self.countdown = Some(countdown);
        let countdown = Region::Vm.at(self.address_of(countdown), 0);
        let count = self.out.load(BasicType::Int, countdown);
        let count = self.out.with(Operator::Sub, count, 1);
        self.out.store(BasicType::Int, countdown, count);

        let promote = self.out.cold_block();
        let is_due = self.out.is(Condition::Le, count, 0);
        self.out.forbid(is_due, promote, &[]);
        self.out_of_line(promote, |this| {
            let count = this.out.int(PROMOTION_COUNT as i32);
            this.out.store(BasicType::Int, countdown, count);
            let call = this.save_for_runtime(this.state_of(value), RuntimeTask::Promote);
            let no_guard = this.out.word(NO_GUARD);
            this.leave(call, no_guard);
        });
    }

    pub(super) fn exit(&mut self, value: Value, is_deoptimization: bool) {
        if is_deoptimization {
            let exit = self.shared_exit(self.state_of(value));
            return self.deoptimize(value, exit);
        }
        let call = self.save_for_runtime(self.state_of(value), RuntimeTask::ResumeInterpreter);
        let no_guard = self.out.word(NO_GUARD);
        self.leave(call, no_guard);
    }

    /// Goes on only if the last callee or helper has left the status `Done`. If it has thrown, or has left frames to
    /// the interpreter, the function ends.
    fn check_status(&mut self) {
        let block = self.exit_after_call_block.unwrap_or_else(|| {
            self.returning_block(compiled::exit_after_call as _, |this, _| vec![this.address_of(this.job.target)])
        });
        self.exit_after_call_block = Some(block);
        let status = self.load_env(offset_of!(Env, status));
        self.out.forbid(status, block, &[]);
    }

    /// Has the VM do `task` in the frame state of the node `value`, and goes on if it may.
    pub(super) fn call_runtime(&mut self, value: Value, task: RuntimeTask) {
        let call = self.save_for_runtime(self.state_of(value), task);
        if let (RuntimeTask::Allocate, Some(on_heap)) = (task, self.job.on_heap) {
            self.attachments.runtime_calls[call].guards.push(Guard::new(Some(on_heap)));
        }
        let call = self.address_of_call(call);
        self.call_helper_rarely(compiled::call_runtime as _, [self.frame, self.registers, call]);
        self.check_status();
    }

    /// What the VM has left as the result of the instruction that the node `value` stands for.
    pub(super) fn runtime_result(&mut self, value: Value) -> jit::Value {
        self.load_register(self.graph[self.state_of(value)].result_register(), self.graph[value].ty)
    }

    pub(super) fn interpret(&mut self, value: Value) -> Option<jit::Value> {
        self.call_runtime(value, RuntimeTask::InterpretInstruction);
        self.frames.forget_after(self.graph, value);
        (self.graph[value].ty != Type::Void).then(|| self.runtime_result(value))
    }

    /// What other threads ask of this one at a branch.
    pub(super) fn requests_at_branches(&mut self) -> jit::Value {
        let requests = self.requests();
        self.out.with(Operator::And, requests, requests::AT_BRANCHES.into())
    }

    pub(super) fn poll(&mut self, value: Value) {
        let requests = self.requests_at_branches();
        let slow = self.out.cold_block();
        let next = self.continuation(value);
        self.out.branch(requests, slow, next);
        self.out_of_line(slow, |this| {
            this.call_runtime(value, RuntimeTask::Poll);
            this.out.jump(next, &[]);
        });
        self.out.enter(next);
        self.frames.forget_after(self.graph, value);
    }

    /// Calls a [`Method`] through its [`Entry`], whether it is compiled or not.
    pub(super) fn call(&mut self, value: Value) -> Option<jit::Value> {
        let (graph, state) = (self.graph, self.state_of(value));
        let method = self.value(graph[value].inputs[0]);
        self.save(graph.registers(state));
        self.write_frames(state);

        let entry_index = usize::from(self.job.target.variant.is_no_heap);
        let entry_offset = offset_of!(Method, entries) + entry_index * size_of::<Entry>();
        let entry = self.out.load_word(Region::Vm.at(method, entry_offset as i32));
        let frame = self.out.with(Operator::Sub, self.frame, (graph.frames(state).count() * size_of::<Frame>()) as i64);
        let registers = self.address_of_register(graph[state].result_register());
        let word = self.out.call(entry, &[self.env, frame, registers, method]);
        self.check_status();

        self.frames.forget_after(graph, value);
        (graph[value].ty != Type::Void).then(|| self.out.of_word(word, graph[value].ty.kind()))
    }

    pub(super) fn shortcut(&mut self, value: Value, method: MethodRef, first: u16) -> jit::Value {
        let graph = self.graph;
        let registers = method.arguments().map(|(register, _)| first + register);
        self.save(registers.zip(graph[value].inputs.iter().copied()));

        let code = method.code.get().expect("a method's shortcut is found in its code");
        let arguments = [self.env, self.address_of(code), self.address_of_register(first)];
        let is_served = self.call_helper(compiled::take_shortcut as _, &arguments);
        self.frames.forget_after(graph, value);
        is_served
    }

    pub(super) fn handle_target(&mut self, value: Value) -> jit::Value {
        let graph = self.graph;
        let frame = &graph[self.state_of(value)];
        let first = frame.result_register();
        self.save(frame.registers.iter().copied().filter(|&(register, _)| register >= first));

        let (code, position) = (self.address_of(frame.code), self.out.word(frame.position as u64));
        let registers = self.address_of_register(first);
        let method = self.call_helper(compiled::find_handle_target as _, &[self.env, code, position, registers]);
        self.frames.forget_after(graph, value);
        method
    }
}
