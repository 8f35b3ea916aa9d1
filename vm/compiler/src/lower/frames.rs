//! The ways from compiled code into the VM, for all of which the frames must be as the interpreter would have them.
//!
//! A failed guard *exits*: the interpreter takes the frames over. Where that has happened often, it makes a
//! *detour* instead, in which the interpreter runs the one instruction.

use std::mem::offset_of;

use atoll_classfile::bytecode::Operator;
use atoll_classfile::descriptor::Kind;
use atoll_core::class::code::{Op, Point, Reads, Task};
use atoll_core::interpreter::compiled::{
    Env, {self},
};
use atoll_core::stack::Frame;
use atoll_jit::{Block, Region, Value};

use super::state::{Slot, Source};
use super::{Ended, Lowered, Lowering};

impl Lowering<'_> {
    /// As [`Self::prune`], and gives null to each dead register in which the collector expects a reference.
    pub(super) fn tidy(&mut self) {
        self.prune();
        let (code, first, position) = (self.active().code, self.active().first, self.active().position);
        for register in code.stack_maps.references(position) {
            let slot = &mut self.state.slots[first + register];
            if slot.source == Source::Dead && !slot.is_saved {
                *slot = Slot::new(Source::Constant(0), Kind::Reference);
            }
        }
    }

    pub(super) fn save_slot(&mut self, index: usize) {
        let Slot { source, is_saved, .. } = self.state.slots[index];
        if !is_saved && source != Source::Dead {
            let value = self.value_at(index);
            self.out.store_word(self.home(index), value);
            self.state.slots[index].is_saved = true;
            self.state.exit = None;
        }
    }

    /// Brings the registers of all frames up to date.
    pub(super) fn save(&mut self) {
        self.tidy();
        (0..self.state.slots.len()).for_each(|index| self.save_slot(index));
        self.state.exit = None;
    }

    /// Writes the frames themselves, for a call. A helper gets a [`Point`] instead, which makes less code.
    pub(super) fn write_frames(&mut self) {
        let depth = self.activations.len();
        for level in self.state.frames_complete..depth {
            let active = &self.activations[level];
            let (code, first, position) = (active.code, active.first, active.position);
            let [code_at, ip_at, registers_at] = Frame::OFFSETS
                .map(|offset| Region::Stack.at(self.frame, offset as i32 - (level * size_of::<Frame>()) as i32));
            if level >= self.state.frames_begun {
                let (code, registers) = (self.address_of(code), self.registers_from(first));
                self.out.store_word(code_at, code);
                self.out.store_word(registers_at, registers);
            }
            let ip = self.address_of(&code.instructions[position]);
            self.out.store_word(ip_at, ip);
        }
        (self.state.frames_begun, self.state.frames_complete) = (depth, depth - 1);
    }

    pub(super) fn registers_from(&mut self, index: usize) -> Value {
        self.out.with(Operator::Add, self.registers, (index * size_of::<u64>()) as i64)
    }

    fn point(&mut self, task: Task) -> Value {
        let frames = self.activations.iter().map(|active| (active.code, active.position, active.first)).collect();
        let point = Box::new(Point { target: self.job.target, task, frames });
        let address = self.address_of(&*point);
        self.attachments.points.push(point);
        address
    }

    /// A block that returns what `helper` does, given `env`, the frame and further arguments.
    fn ending(&mut self, helper: *const (), arguments: impl FnOnce(&mut Self, Block) -> Vec<Value>) -> Block {
        let (here, block) = (self.out.current(), self.out.cold_block());
        self.out.enter(block);
        let arguments = [vec![self.env, self.frame], arguments(self, block)].concat();
        let result = self.call_helper(helper, &arguments);
        self.out.give(result);
        self.out.enter(here);
        block
    }

    /// Where the function ends if a callee or a helper is not done.
    pub(super) fn abandon(&mut self) -> Block {
        let arguments = |this: &mut Self, _| vec![this.address_of(this.job.target)];
        let block = self.abandon.unwrap_or_else(|| self.ending(compiled::abandon as _, arguments));
        *self.abandon.insert(block)
    }

    pub(super) fn check_status(&mut self) {
        let (status, abandon) = (self.reading(offset_of!(Env, status)), self.abandon());
        self.out.forbid(status, abandon, &[]);
    }

    /// Ends the block by leaving for the interpreter at the running instruction.
    pub(super) fn leave(&mut self, task: Task) -> Lowered {
        self.save();
        let arguments = |this: &mut Self, block| vec![this.registers, this.out.parameter(block, Kind::Long)];
        let block = self.exit.unwrap_or_else(|| self.ending(compiled::exit as _, arguments));
        self.exit = Some(block);
        let point = self.point(task);
        self.out.jump(block, &[point]);
        Err(Ended)
    }

    /// Lowers `body` into the cold `block`, without effect on the state.
    fn aside(&mut self, block: Block, body: impl FnOnce(&mut Self)) {
        let here = self.fork(self.out.current());
        self.out.enter(block);
        body(self);
        self.resume(here);
    }

    /// Where a failed guard of the running instruction leads, which has done nothing yet.
    pub(super) fn escape(&mut self) -> Block {
        if let Some(detour) = &mut self.detour {
            return *detour.get_or_insert_with(|| self.out.cold_block());
        }
        let block = self.state.exit.unwrap_or_else(|| {
            let block = self.out.cold_block();
            self.aside(block, |this| drop(this.leave(Task::Exit)));
            block
        });
        *self.state.exit.insert(block)
    }

    pub(super) fn guard(&mut self, condition: Value) {
        let escape = self.escape();
        self.out.require(condition, escape);
    }

    fn help(&mut self, task: Task) {
        self.save();
        let point = self.point(task);
        self.call_helper_rarely(compiled::help as _, [self.frame, self.registers, point]);
        self.check_status();
    }

    /// Has `task` done if `condition` is not zero.
    pub(super) fn help_if(&mut self, condition: Value, task: Task) {
        let (block, next) = (self.out.cold_block(), self.out.block());
        self.out.branch(condition, block, next);
        self.aside(block, |this| {
            this.help(task);
            this.out.jump(next, &[]);
        });
        self.out.enter(next);
        self.state.exit = None;
    }

    /// Has the interpreter run the instruction.
    pub(super) fn step(&mut self) {
        self.help(Task::Step);
        self.after_call(Source::Frame);
    }

    /// Sets the result. A callee has also overwritten its arguments, and all above them.
    pub(super) fn after_call(&mut self, result: Source) {
        if self.form().reads == Reads::Arguments {
            let first = self.index(self.it().a);
            self.state.slots[first..].fill(Slot::DEAD);
        }
        self.produce(result);
    }

    /// Lowers the instruction with `usual`, whose guards lead to a detour.
    pub(super) fn attempt(&mut self, usual: impl FnOnce(&mut Self)) {
        let mut before = self.fork(self.out.current());
        self.detour = Some(None);
        usual(self);
        if let Some(Some(block)) = self.detour.take() {
            let usual = self.suspend();
            before.block = block;
            self.resume(before);
            self.step();
            let unusual = self.suspend();
            self.join(vec![usual, unusual]);
        }
    }

    pub(super) fn has_deoptimized(&self) -> bool {
        self.active().code.profile.has_deoptimized(self.active().position)
    }

    /// Lowers the instruction with `usual`, whose guards exit unless they are known to fail.
    pub(super) fn guarded(&mut self, op: Op, usual: fn(&mut Self, Op)) {
        if self.has_deoptimized() { self.attempt(|this| usual(this, op)) } else { usual(self, op) }
    }
}
