//! What each instruction does to the shape of a frame: its stack depth, references and return addresses.

use smallvec::SmallVec;

use super::SlotSet;
use crate::bytecode::effect::{method_type, stack_effect};
use crate::bytecode::{Instruction, Kind};
use crate::descriptor::BasicType;
use crate::error::{Result, ensure_verify, verify_error};
use crate::{ClassFile, Code, Method};

/// The most return addresses in one frame, which bounds how deeply subroutines nest.
const MAX_RETURN_ADDRESSES: usize = 64;

/// What a `jsr` pushes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ReturnAddress {
    pub subroutine: u32,
    pub resume: u32,
}

/// The slots that hold return addresses, from the lowest. A run is cloned once for each context it is reached in.
pub(super) type Context = Vec<(usize, ReturnAddress)>;

#[derive(Clone, Copy)]
enum Slot {
    Plain,
    Reference,
    Return(ReturnAddress),
}

#[derive(Clone)]
pub(super) struct Frame {
    max_locals: usize,
    max_stack: usize,
    pub depth: usize,
    /// Holds no slot above the top of the stack.
    pub references: SlotSet,
    pub context: Context,
}

impl Frame {
    pub fn on_entry(method: Method<'_>, code: Code<'_>) -> Result<Self> {
        let (max_locals, max_stack) = (code.max_locals().into(), code.max_stack().into());
        let mut references = SlotSet::default();
        let mut used = 0;
        let receiver = (!method.is_static()).then_some(BasicType::Reference);
        for parameter in
            receiver.into_iter().chain(method_type(Some(method.descriptor()))?.parameters().map(BasicType::of))
        {
            references.set(used, parameter == BasicType::Reference);
            used += parameter.slots();
        }
        ensure_verify!(used <= max_locals, "Arguments do not fit into the locals");
        Ok(Self { max_locals, max_stack, depth: 0, references, context: Context::new() })
    }

    /// The steps that copying, merging or pruning the frame takes.
    pub fn cost(&self) -> usize {
        8 + self.references.word_count() + self.context.len().pow(2)
    }

    /// Forgets what `other` disagrees with.
    pub fn intersect(&mut self, other: &Self) {
        self.references.intersect(&other.references);
        self.context.retain(|entry| other.context.contains(entry));
    }

    /// Leaves only a thrown exception on the stack.
    pub fn catch(&mut self) -> Result<()> {
        self.depth = 0;
        self.references.truncate(self.max_locals);
        self.context.retain(|&(slot, _)| slot < self.max_locals);
        self.push_slot(Slot::Reference)
    }

    /// Applies an instruction that ends at `next`. For a `ret`, gives the offset it returns to.
    pub fn execute(&mut self, class: &ClassFile, instruction: Instruction<'_>, next: u32) -> Result<Option<u32>> {
        use Instruction::*;
        match instruction {
            Load(kind, local) => _ = self.local(local, kind)?,
            Increment(local, _) => _ = self.local(local, Kind::Int)?,
            // These move slots as they are, return addresses among them.
            Store(kind, local) => return self.store(kind, local).map(|()| None),
            Stack(op) => return self.shuffle(op.shuffle()).map(|()| None),
            Jsr(subroutine) => return self.call(ReturnAddress { subroutine, resume: next }).map(|()| None),
            Ret(local) => return self.ret(local).map(Some),
            _ => {}
        }
        let (popped, pushed) = stack_effect(class, instruction)?;
        for _ in 0..popped {
            self.pop_slot()?;
        }
        for _ in 0..pushed.map_or(0, Kind::slots) {
            self.push_slot(if pushed == Some(Kind::Reference) { Slot::Reference } else { Slot::Plain })?;
        }
        Ok(None)
    }

    fn local(&self, local: u16, kind: Kind) -> Result<usize> {
        ensure_verify!(usize::from(local) + kind.slots() <= self.max_locals, "Illegal local variable number {local}");
        Ok(local.into())
    }

    fn store(&mut self, kind: Kind, local: u16) -> Result<()> {
        let first = self.local(local, kind)?;
        for slot in (first..first + kind.slots()).rev() {
            let value = self.pop_slot()?;
            self.take(slot);
            self.put(slot, value)?;
        }
        Ok(())
    }

    fn shuffle(&mut self, (count, pattern): (usize, &[usize])) -> Result<()> {
        let top_first = (0..count).map(|_| self.pop_slot()).collect::<Result<SmallVec<[Slot; 4]>>>()?;
        pattern.iter().try_for_each(|&position| self.push_slot(top_first[count - 1 - position]))
    }

    fn call(&mut self, address: ReturnAddress) -> Result<()> {
        let active = self.context.iter().any(|(_, pending)| pending.subroutine == address.subroutine);
        ensure_verify!(!active, "Recursive call to a subroutine");
        self.push_slot(Slot::Return(address))
    }

    fn ret(&mut self, local: u16) -> Result<u32> {
        let Slot::Return(address) = self.take(self.local(local, Kind::Int)?) else {
            return Err(verify_error!("Local {local} does not hold a return address"));
        };
        // An address is good for one return only.
        self.context.retain(|&(_, other)| other != address);
        Ok(address.resume)
    }

    fn pop_slot(&mut self) -> Result<Slot> {
        ensure_verify!(self.depth > 0, "Operand stack underflow");
        self.depth -= 1;
        Ok(self.take(self.max_locals + self.depth))
    }

    fn push_slot(&mut self, value: Slot) -> Result<()> {
        ensure_verify!(self.depth < self.max_stack, "Operand stack overflow");
        self.depth += 1;
        self.put(self.max_locals + self.depth - 1, value)
    }

    /// Reads a slot and leaves it plain.
    fn take(&mut self, slot: usize) -> Slot {
        if self.references.contains(slot) {
            self.references.set(slot, false);
            return Slot::Reference;
        }
        let position = self.context.binary_search_by_key(&slot, |entry| entry.0);
        position.map_or(Slot::Plain, |position| Slot::Return(self.context.remove(position).1))
    }

    /// Writes a slot that is plain.
    fn put(&mut self, slot: usize, value: Slot) -> Result<()> {
        match value {
            Slot::Plain => {}
            Slot::Reference => self.references.set(slot, true),
            Slot::Return(address) => {
                ensure_verify!(self.context.len() < MAX_RETURN_ADDRESSES, "Subroutines nest too deeply");
                self.context.insert(self.context.partition_point(|entry| entry.0 < slot), (slot, address));
            }
        }
        Ok(())
    }
}
