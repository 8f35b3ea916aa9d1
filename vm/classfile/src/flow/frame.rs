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
    /// The offset that the `jsr` jumps to.
    pub subroutine: u32,
    /// The offset after the `jsr`.
    pub resume: u32,
}

/// The slots that hold return addresses, from the lowest. A run is cloned once for each context it is reached in.
pub(super) type Context = Vec<(usize, ReturnAddress)>;

#[derive(Clone, Copy)]
enum Slot {
    /// A primitive, or nothing that can be used.
    Other,
    Reference,
    Return(ReturnAddress),
}

#[derive(Clone)]
pub(super) struct Frame {
    max_locals: usize,
    max_stack: usize,
    /// The number of slots on the operand stack.
    pub depth: usize,
    /// Holds no slot above the top of the stack.
    pub references: SlotSet,
    pub context: Context,
}

impl Frame {
    pub fn on_entry(method: Method<'_>, code: Code<'_>) -> Result<Self> {
        let max_locals = code.max_locals().into();
        let max_stack = code.max_stack().into();
        let mut references = SlotSet::default();
        let mut used = 0;
        let receiver = (!method.is_static()).then_some(BasicType::Reference);
        let parameters = method_type(Some(method.descriptor()))?.parameters().map(BasicType::of);
        for parameter in receiver.into_iter().chain(parameters) {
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
            // These move slots as they are, return addresses among them.
            Store(kind, local) => self.store(kind, local)?,
            Stack(op) => self.shuffle(op.shuffle())?,
            Jsr(subroutine) => self.call(ReturnAddress { subroutine, resume: next })?,
            Ret(local) => return Ok(Some(self.ret(local)?)),

            Load(kind, local) => {
                self.local(local, kind)?;
                self.apply_stack_effect(class, instruction)?;
            }
            Increment(local, _) => {
                self.local(local, Kind::Int)?;
                self.apply_stack_effect(class, instruction)?;
            }
            _ => self.apply_stack_effect(class, instruction)?,
        }
        Ok(None)
    }

    /// Pops an instruction's operands and pushes its result.
    #[inline]
    fn apply_stack_effect(&mut self, class: &ClassFile, instruction: Instruction<'_>) -> Result<()> {
        let (popped, pushed) = stack_effect(class, instruction)?;
        for _ in 0..popped {
            self.pop_slot()?;
        }
        for _ in 0..pushed.map_or(0, Kind::slots) {
            self.push_slot(if pushed == Some(Kind::Reference) { Slot::Reference } else { Slot::Other })?;
        }
        Ok(())
    }

    /// The first slot of a local, after checking that the frame has room for a value of `kind` there.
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
        for &position in pattern {
            self.push_slot(top_first[count - 1 - position])?;
        }
        Ok(())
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

    /// Reads a slot and clears it to [`Slot::Other`].
    fn take(&mut self, slot: usize) -> Slot {
        if self.references.contains(slot) {
            self.references.set(slot, false);
            return Slot::Reference;
        }
        match self.context.binary_search_by_key(&slot, |&(holder, _)| holder) {
            Ok(position) => {
                let (_, address) = self.context.remove(position);
                Slot::Return(address)
            }
            Err(_) => Slot::Other,
        }
    }

    /// Writes a slot that is clear.
    fn put(&mut self, slot: usize, value: Slot) -> Result<()> {
        match value {
            Slot::Other => {}
            Slot::Reference => self.references.set(slot, true),
            Slot::Return(address) => {
                ensure_verify!(self.context.len() < MAX_RETURN_ADDRESSES, "Subroutines nest too deeply");
                let position = self.context.partition_point(|&(holder, _)| holder < slot);
                self.context.insert(position, (slot, address));
            }
        }
        Ok(())
    }
}
