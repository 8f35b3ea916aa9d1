//! What each instruction does to the shape of a frame: its stack depth, references and return addresses.

use smallvec::SmallVec;

use super::SlotSet;
use crate::bytecode::{Instruction, Kind};
use crate::descriptor::{BasicType, MethodDescriptor};
use crate::error::{Result, ensure_verify, verify_error};
use crate::{ClassFile, Code, Constant, Method};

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
        let field = |index| {
            let kind = class.descriptor_at(index).and_then(|descriptor| BasicType::of(descriptor).kind());
            kind.ok_or_else(|| verify_error!("Constant {index} is not a field"))
        };
        let (popped, pushed) = match instruction {
            Nop | Goto(_) | Return(None) => (0, None),
            ConstNull | New(_) => (0, Some(Kind::Reference)),
            ConstInt(_) => (0, Some(Kind::Int)),
            ConstLong(_) => (0, Some(Kind::Long)),
            ConstFloat(_) => (0, Some(Kind::Float)),
            ConstDouble(_) => (0, Some(Kind::Double)),
            Ldc(index) => (0, Some(constant_kind(class, index, 1)?)),
            Ldc2(index) => (0, Some(constant_kind(class, index, 2)?)),
            Load(kind, local) => self.local(local, kind).map(|_| (0, Some(kind)))?,
            Increment(local, _) => self.local(local, Kind::Int).map(|_| (0, None))?,
            Store(kind, local) => self.store(kind, local).map(|()| (0, None))?,
            ArrayLoad(element) => (2, element.kind()),
            ArrayStore(element) => (2 + element.slots(), None),
            Stack(op) => self.shuffle(op.shuffle()).map(|()| (0, None))?,
            Arithmetic(operator, kind) if operator.is_shift() => (kind.slots() + 1, Some(kind)),
            Arithmetic(_, kind) => (2 * kind.slots(), Some(kind)),
            Negate(kind) => (kind.slots(), Some(kind)),
            Convert(from, to) => (from.slots(), to.kind()),
            Compare(kind, _) => (2 * kind.slots(), Some(Kind::Int)),
            If(..) | IfNull(..) | Switch(_) | Throw | MonitorEnter | MonitorExit => (1, None),
            IfICmp(..) | IfACmp(..) => (2, None),
            Jsr(subroutine) => self.call(ReturnAddress { subroutine, resume: next }).map(|()| (0, None))?,
            Ret(local) => return self.ret(local).map(Some),
            Return(Some(kind)) => (kind.slots(), None),
            GetStatic(index) => (0, Some(field(index)?)),
            PutStatic(index) => (field(index)?.slots(), None),
            GetField(index) => (1, Some(field(index)?)),
            PutField(index) => (1 + field(index)?.slots(), None),
            Invoke(kind, index) => {
                let callee = method_type(class.descriptor_at(index))?;
                (usize::from(kind.has_receiver()) + callee.parameter_slots(), callee.return_type().kind())
            }
            NewArray(_) | ANewArray(_) | CheckCast(_) => (1, Some(Kind::Reference)),
            MultiANewArray(_, dimensions) => (dimensions.into(), Some(Kind::Reference)),
            ArrayLength | InstanceOf(_) => (1, Some(Kind::Int)),
        };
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

fn method_type(descriptor: Option<&str>) -> Result<MethodDescriptor<'_>> {
    descriptor.and_then(MethodDescriptor::parse).ok_or_else(|| verify_error!("Expected a method descriptor"))
}

fn constant_kind(class: &ClassFile, index: u16, slots: usize) -> Result<Kind> {
    use Constant::*;
    let kind = match class.constant(index) {
        Some(Integer(_)) => Some(Kind::Int),
        Some(Float(_)) => Some(Kind::Float),
        Some(Long(_)) => Some(Kind::Long),
        Some(Double(_)) => Some(Kind::Double),
        Some(Class(_) | String(_) | MethodHandle { .. } | MethodType(_)) => Some(Kind::Reference),
        Some(Dynamic(constant)) => BasicType::of(constant.descriptor).kind(),
        _ => None,
    };
    kind.filter(|kind| kind.slots() == slots).ok_or_else(|| verify_error!("Constant {index} cannot be loaded this way"))
}
