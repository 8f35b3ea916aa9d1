//! The constraints on an instruction that do not depend on the frame: its locals, its constants and its position.

use super::types::Type;
use super::{Verifier, method_descriptor};
use crate::bytecode::{Instruction, InvokeKind, Kind, instructions, opcode};
use crate::descriptor::{self, MAX_DIMENSIONS};
use crate::error::{Result, ensure_format, ensure_verify, verify_error};
use crate::{Constant, MemberRef};

/// A method's instructions, all with legal operands, whether they are reachable or not.
pub(super) struct Listing<'a> {
    pub instructions: Vec<(u32, Instruction<'a>)>,
    /// For each offset, whether an instruction starts there.
    starts: Vec<bool>,
}

impl Listing<'_> {
    pub fn is_start(&self, bci: usize) -> bool {
        self.starts.get(bci) == Some(&true)
    }

    /// Whether a range of instructions can end at `bci`.
    pub fn is_end(&self, bci: usize) -> bool {
        bci == self.starts.len() || self.is_start(bci)
    }
}

impl<'a> Verifier<'_, 'a> {
    /// Decodes the method, and checks its exception table and the operands of every instruction.
    pub(super) fn listing(&mut self) -> Result<Listing<'a>> {
        let instructions = instructions(self.code.bytes()).collect::<Result<Vec<_>>>()?;
        let mut listing = Listing { instructions, starts: vec![false; self.code.bytes().len()] };
        for &(bci, _) in &listing.instructions {
            listing.starts[bci as usize] = true;
        }

        for row in self.code.handlers() {
            let [start, end, handler] = [row.start, row.end, row.handler].map(usize::from);
            let aligned = listing.is_start(start) && listing.is_end(end) && listing.is_start(handler);
            ensure_format!(aligned, "Exception table entry {start}..{end} to {handler} points inside an instruction");
            self.bci = row.handler.into();
            let caught = self.caught_type(row.catch_type)?;
            ensure_verify!(self.is_assignable(caught, Type::THROWABLE)?, "Catch type is not a subclass of Throwable");
        }

        for &(bci, instruction) in &listing.instructions {
            self.check_operands(bci as usize, instruction).map_err(|error| error.at(bci))?;
        }
        Ok(listing)
    }

    pub(super) fn caught_type(&mut self, catch_type: u16) -> Result<Type> {
        if catch_type == 0 { Ok(Type::THROWABLE) } else { self.class_type(catch_type) }
    }

    fn check_operands(&mut self, bci: usize, instruction: Instruction<'_>) -> Result<()> {
        use Instruction::*;
        self.charge(instruction)?;
        match instruction {
            Load(kind, local) | Store(kind, local) => self.check_local(local, kind)?,
            Increment(local, _) | Ret(local) => self.check_local(local, Kind::Int)?,
            Ldc(index) => ensure_verify!(!self.constant_type(index)?.is_wide(), "Constant {index} needs ldc2_w"),
            Ldc2(index) => ensure_verify!(self.constant_type(index)?.is_wide(), "Constant {index} needs ldc"),
            GetStatic(index) | PutStatic(index) => _ = self.field(index)?,
            GetField(index) | PutField(index) => {
                ensure_verify!(!self.field(index)?.class.starts_with('['), "Reference to a field of an array");
            }
            Invoke(kind, index) => {
                let callee = self.callee(kind, index)?;
                let constructs = kind == InvokeKind::Special && callee.name == "<init>";
                ensure_verify!(constructs || !callee.name.starts_with('<'), "Illegal call to {}", callee.name);
                if kind == InvokeKind::Interface {
                    let slots = 1 + method_descriptor(callee.descriptor)?.parameter_slots();
                    let count_operand = usize::from(self.code.bytes()[bci + 3]);
                    ensure_verify!(slots == count_operand, "Wrong argument count in invokeinterface");
                }
            }
            New(index) => ensure_verify!(self.dimensions(index)? == 0, "Illegal use of new on an array class"),
            ANewArray(index) => {
                ensure_verify!(self.dimensions(index)? < MAX_DIMENSIONS, "Array with too many dimensions")
            }
            MultiANewArray(index, lengths) => {
                ensure_verify!(self.dimensions(index)? >= lengths.into(), "Illegal dimension count in multianewarray");
            }
            CheckCast(index) | InstanceOf(index) => _ = self.class_operand(index)?,
            Switch(_) if self.class.version().major < 51 => {
                let padding = &self.code.bytes()[bci + 1..(bci + 1).next_multiple_of(4)];
                ensure_verify!(padding.iter().all(|&byte| byte == 0), "Nonzero padding in a switch");
            }
            _ => {}
        }
        Ok(())
    }

    /// Pays for looking at an instruction and the names it refers to.
    pub(super) fn charge(&mut self, instruction: Instruction<'_>) -> Result<()> {
        self.budget.spend(8 + instruction.pool_index().map_or(0, |index| self.class.text_length(index)))
    }

    fn check_local(&self, local: u16, kind: Kind) -> Result<()> {
        let fits = usize::from(local) + kind.slots() <= self.code.max_locals().into();
        ensure_verify!(fits, "Illegal local variable number {local}");
        Ok(())
    }

    pub(super) fn class_operand(&self, index: u16) -> Result<&'a str> {
        self.class.class_name(index).ok_or_else(|| verify_error!("Constant {index} is not a class"))
    }

    pub(super) fn class_type(&mut self, index: u16) -> Result<Type> {
        self.types.reference(self.class_operand(index)?)
    }

    fn dimensions(&self, index: u16) -> Result<usize> {
        self.class_operand(index).map(descriptor::dimensions)
    }

    /// The operand of the instruction that starts at `bci`, if that is a `new`.
    pub(super) fn new_operand(&self, bci: u16) -> Option<u16> {
        match *self.code.bytes().get(bci.into()..)? {
            [opcode::NEW, high, low, ..] => Some(u16::from_be_bytes([high, low])),
            _ => None,
        }
    }

    pub(super) fn constant_type(&mut self, index: u16) -> Result<Type> {
        match self.class.constant(index) {
            Some(Constant::Integer(_)) => Ok(Type::Int),
            Some(Constant::Float(_)) => Ok(Type::Float),
            Some(Constant::Long(_)) => Ok(Type::Long),
            Some(Constant::Double(_)) => Ok(Type::Double),
            Some(Constant::String(_)) => self.types.reference("java/lang/String"),
            Some(Constant::Class(_)) if self.class.version().major >= 49 => self.types.reference("java/lang/Class"),
            Some(Constant::MethodHandle { .. }) => self.types.reference("java/lang/invoke/MethodHandle"),
            Some(Constant::MethodType(_)) => self.types.reference("java/lang/invoke/MethodType"),
            Some(Constant::Dynamic(constant)) => self.types.of_descriptor(constant.descriptor),
            _ => Err(verify_error!("Constant {index} cannot be loaded")),
        }
    }

    pub(super) fn field(&self, index: u16) -> Result<MemberRef<'a>> {
        match self.class.constant(index) {
            Some(Constant::Field(field)) => Ok(field),
            _ => Err(verify_error!("Constant {index} is not a field")),
        }
    }

    /// What a call names. A call site has no class.
    pub(super) fn callee(&self, kind: InvokeKind, index: u16) -> Result<MemberRef<'a>> {
        use InvokeKind::*;
        match (kind, self.class.constant(index)) {
            (Virtual | Special | Static, Some(Constant::Method(method)))
            | (Interface, Some(Constant::InterfaceMethod(method))) => Ok(method),
            (Special | Static, Some(Constant::InterfaceMethod(method))) if self.class.version().major >= 52 => {
                Ok(method)
            }
            (Dynamic, Some(Constant::InvokeDynamic(site))) => {
                Ok(MemberRef { class_index: 0, class: "", name: site.name, descriptor: site.descriptor })
            }
            _ => Err(verify_error!("Constant {index} does not suit this kind of call")),
        }
    }
}
