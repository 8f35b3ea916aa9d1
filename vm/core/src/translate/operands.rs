//! The operand stack during translation.
//!
//! Loading a local or a constant emits nothing: the stack remembers where the value is, and the
//! instruction that consumes it names that register. A value is *settled*, which is to say moved to its slot's own
//! register, only for a call, at the end of a block, or before its local is overwritten. Storing to a local emits
//! nothing either if the last instruction made the value: that one's result is redirected. So `iload 1; iload 2; iadd;
//! istore 3` becomes the one instruction `r3 = r1 + r2`.

use atoll_classfile::bytecode::StackOp;
use atoll_classfile::descriptor::Kind;

use super::emitter::{Draft, Emitter};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// In the slot's own register.
    Own,
    /// In a local, or in a slot further down.
    Register(u16),
    Constant(u64, Kind),
    /// The second slot of a `long` or `double`, which holds nothing.
    Padding,
}

#[derive(Clone, Copy)]
struct Slot {
    source: Source,
    is_reference: bool,
}

pub struct Operands {
    pub out: Emitter,
    /// The register of the lowest slot.
    base: u16,
    slots: Vec<Slot>,
    /// The last instruction, if it made the top value and could put it elsewhere.
    producer: Option<usize>,
}

impl Operands {
    pub fn new(out: Emitter, base: u16) -> Self {
        Self { out, base, slots: Vec::new(), producer: None }
    }

    /// Starts a block whose stack is in its own registers, with references where the emitter says.
    pub fn reset(&mut self, depth: u16) {
        let references = &self.out.references;
        let is_reference = |register: u16| references[usize::from(register) / 64] >> (register % 64) & 1 != 0;
        self.slots = (self.base..self.base + depth)
            .map(|register| Slot { source: Source::Own, is_reference: is_reference(register) })
            .collect();
        self.producer = None;
    }

    /// The register of the slot that is `depth` slots down; 1 is the top.
    pub fn register_at(&self, depth: usize) -> u16 {
        self.base + (self.slots.len() - depth) as u16
    }

    fn push_slot(&mut self, slot: Slot) {
        // Until it is settled, the slot's own register holds nothing that the collector may read.
        self.out.set_reference(self.register_at(0), slot.is_reference && slot.source == Source::Own);
        self.slots.push(slot);
        self.producer = None;
    }

    fn push(&mut self, source: Source, kind: Kind) {
        self.push_slot(Slot { source, is_reference: kind == Kind::Reference });
        if kind.slots() == 2 {
            self.push_slot(Slot { source: Source::Padding, is_reference: false });
        }
    }

    pub fn push_local(&mut self, local: u16, kind: Kind) {
        self.push(Source::Register(local), kind);
    }

    pub fn push_constant(&mut self, bits: u64, kind: Kind) {
        self.push(Source::Constant(bits, kind), kind);
    }

    pub fn pop(&mut self, slots: usize) {
        for _ in 0..slots {
            self.slots.pop();
            self.out.set_reference(self.register_at(0), false);
        }
        self.producer = None;
    }

    pub fn constant_at(&self, depth: usize) -> Option<u64> {
        match self.slots[self.slots.len() - depth].source {
            Source::Constant(bits, _) => Some(bits),
            _ => None,
        }
    }

    /// A register that holds the value `depth` slots down.
    pub fn read(&mut self, depth: usize) -> u16 {
        if let Source::Register(register) = self.slots[self.slots.len() - depth].source {
            return register;
        }
        self.settle(self.slots.len() - depth);
        self.register_at(depth)
    }

    /// Moves a value to its slot's own register.
    fn settle(&mut self, position: usize) {
        let Slot { source, is_reference } = self.slots[position];
        let register = self.base + position as u16;
        match source {
            Source::Own | Source::Padding => return,
            Source::Register(from) => self.out.emit(Draft::copy(register, from)),
            Source::Constant(bits, kind) => self.out.emit(Draft::constant(register, bits, kind)),
        }
        self.slots[position].source = Source::Own;
        self.out.set_reference(register, is_reference);
        self.producer = None;
    }

    /// Moves the top `count` slots to their own registers.
    pub fn settle_top(&mut self, count: usize) {
        for position in self.slots.len() - count..self.slots.len() {
            self.settle(position);
        }
    }

    /// Moves all but the top `kept` slots to their own registers, as the next block expects.
    pub fn settle_under(&mut self, kept: usize) {
        for position in 0..self.slots.len() - kept {
            self.settle(position);
        }
    }

    /// Emits an instruction that consumes `slots` slots. Its stack map still has them.
    pub fn consume(&mut self, draft: Draft, slots: usize) {
        self.out.emit(draft);
        self.pop(slots);
    }

    /// As [`Self::consume`], for an instruction whose result goes to any register `a`.
    pub fn produce(&mut self, draft: Draft, slots: usize, kind: Kind) {
        self.call(draft, slots, Some(kind));
        self.producer = Some(self.out.drafts.len() - 1);
    }

    /// As [`Self::consume`], for an instruction whose result replaces its first operand.
    pub fn call(&mut self, draft: Draft, slots: usize, result: Option<Kind>) {
        self.consume(Draft { a: self.register_at(slots), ..draft }.giving(result), slots);
        if let Some(kind) = result {
            self.push(Source::Own, kind);
        }
    }

    /// Saves the stack's copies of a local that is about to change.
    pub fn detach(&mut self, local: u16) {
        for position in 0..self.slots.len() {
            if self.slots[position].source == Source::Register(local) {
                self.settle(position);
            }
        }
    }

    /// Pops the top value into `local`.
    pub fn store_local(&mut self, local: u16, kind: Kind) {
        if self.slots[self.slots.len() - kind.slots()].source == Source::Register(local) {
            return self.pop(kind.slots());
        }
        for overwritten in local..local + kind.slots() as u16 {
            self.detach(overwritten);
        }

        // `astore` also takes return addresses, so the slot knows better than the kind.
        let Slot { source, is_reference } = self.slots[self.slots.len() - kind.slots()];
        match (source, self.producer) {
            (Source::Own, Some(producer)) if producer + 1 == self.out.drafts.len() => {
                self.out.drafts[producer].a = local
            }
            (Source::Constant(bits, kind), _) => self.out.emit(Draft::constant(local, bits, kind)),
            _ => {
                let from = self.read(kind.slots());
                self.out.emit(Draft::copy(local, from));
            }
        }

        self.pop(kind.slots());
        self.out.set_reference(local, is_reference);
        if kind.slots() == 2 {
            self.out.set_reference(local + 1, false);
        }
    }

    pub fn shuffle(&mut self, operation: StackOp) {
        match operation {
            StackOp::Pop => self.pop(1),
            StackOp::Pop2 => self.pop(2),
            StackOp::Dup => self.duplicate(1),
            StackOp::Dup2 => self.duplicate(2),
            StackOp::DupX1 => self.tuck(1, 2),
            StackOp::DupX2 => self.tuck(1, 3),
            StackOp::Dup2X1 => self.tuck(2, 3),
            StackOp::Dup2X2 => self.tuck(2, 4),
            StackOp::Swap => {
                self.tuck(1, 2);
                self.pop(1);
            }
        }
    }

    /// Pushes a copy of the top `count` slots, which only refers to where the originals are.
    fn duplicate(&mut self, count: usize) {
        for _ in 0..count {
            let slot = self.slots[self.slots.len() - count];
            let source =
                if slot.source == Source::Own { Source::Register(self.register_at(count)) } else { slot.source };
            self.push_slot(Slot { source, ..slot });
        }
    }

    /// Puts a copy of the top `count` slots under the top `depth`.
    fn tuck(&mut self, count: usize, depth: usize) {
        let first = self.slots.len() - depth;
        let bottom = self.register_at(depth);

        // A copy must not refer to a register that is about to be overwritten.
        for position in first..self.slots.len() {
            if matches!(self.slots[position].source, Source::Register(register) if register >= bottom) {
                self.settle(position);
            }
        }

        // The values that are in their own registers move up by `count`, the highest first. Then the top ones are
        // copied from their new places into the gap. Any other value stays where it is.
        let moved = self.slots[first..].to_vec();
        let top = &moved[depth - count..];
        for (index, slot) in moved.iter().enumerate().rev() {
            if slot.source == Source::Own {
                self.out.emit(Draft::copy(bottom + (index + count) as u16, bottom + index as u16));
            }
        }
        for (index, slot) in top.iter().enumerate() {
            if slot.source == Source::Own {
                self.out.emit(Draft::copy(bottom + index as u16, bottom + (depth + index) as u16));
            }
        }

        self.pop(depth);
        for &slot in top.iter().chain(&moved) {
            self.push_slot(slot);
        }
    }
}
