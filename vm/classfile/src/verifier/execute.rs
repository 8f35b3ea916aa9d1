//! What each instruction requires of a frame and does to it. Its operands have been checked already.

use smallvec::SmallVec;

use super::frame::Frame;
use super::types::Type;
use super::{Strategy, Verifier};
use crate::bytecode::{Instruction, Kind};
use crate::descriptor::BasicType;
use crate::error::{Result, ensure_verify, verify_error};

impl Verifier<'_, '_> {
    pub(super) fn execute(&mut self, frame: &mut Frame, instruction: Instruction<'_>) -> Result<()> {
        use Instruction::*;
        const INT: Type = Type::Int;
        self.charge(instruction)?;
        match instruction {
            Nop | Goto(_) => Ok(()),
            ConstNull => self.push(frame, Type::Null),
            ConstInt(_) => self.push(frame, INT),
            ConstLong(_) => self.push(frame, Type::Long),
            ConstFloat(_) => self.push(frame, Type::Float),
            ConstDouble(_) => self.push(frame, Type::Double),
            Ldc(index) | Ldc2(index) => {
                let constant = self.constant_type(index)?;
                self.push(frame, constant)
            }

            Load(kind, local) => {
                let value = self.load(frame, kind, local)?;
                self.push(frame, value)
            }
            Increment(local, _) => {
                self.load(frame, Kind::Int, local)?;
                Ok(())
            }
            Store(kind, local) => {
                let value = match kind {
                    Kind::Reference if frame.stack.last() == Some(&Type::ReturnAddress) => frame.pop_slot()?,
                    Kind::Reference => self.pop_reference(frame)?,
                    _ => self.pop(frame, Type::of(kind))?,
                };
                self.store(frame, local.into(), value)
            }
            Stack(op) => self.shuffle(frame, op),

            Arithmetic(operator, kind) => {
                let right = if operator.is_shift() { INT } else { Type::of(kind) };
                self.apply(frame, &[Type::of(kind), right], Some(Type::of(kind)))
            }
            Negate(kind) => self.apply(frame, &[Type::of(kind)], Some(Type::of(kind))),
            Convert(from, to) => self.apply(frame, &[Type::of(from)], to.kind().map(Type::of)),
            Compare(kind, _) => self.apply(frame, &[Type::of(kind); 2], Some(INT)),

            If(..) | Switch(_) => self.apply(frame, &[INT], None),
            IfICmp(..) => self.apply(frame, &[INT; 2], None),
            IfNull(..) => {
                self.pop_reference(frame)?;
                Ok(())
            }
            IfACmp(..) => {
                self.pop_identity(frame)?;
                self.pop_identity(frame)
            }
            MonitorEnter | MonitorExit => self.pop_identity(frame),
            Jsr(_) | Ret(_) if self.strategy == Strategy::Check => Err(verify_error!("Bad instruction: jsr or ret")),
            Jsr(_) => self.push(frame, Type::ReturnAddress),
            // The blocks that inference runs on were built by following this address.
            Ret(_) => Ok(()),
            Return(kind) => self.return_value(frame, kind),
            Throw => self.apply(frame, &[Type::THROWABLE], None),

            GetStatic(index) => self.get_field(frame, index, false),
            GetField(index) => self.get_field(frame, index, true),
            PutStatic(index) => self.put_field(frame, index, false),
            PutField(index) => self.put_field(frame, index, true),
            Invoke(kind, index) => self.invoke(frame, kind, index),

            New(_) => {
                // Constructing this object must not seem to construct an earlier one from the same instruction.
                let object = Type::Uninitialized(self.bci as u16);
                self.replace(frame, object, Type::Top)?;
                self.push(frame, object)
            }
            CheckCast(index) => {
                let class = self.class_type(index)?;
                self.apply(frame, &[Type::OBJECT], Some(class))
            }
            InstanceOf(_) => self.apply(frame, &[Type::OBJECT], Some(INT)),

            NewArray(element) => self.new_array(frame, &format!("[{}", element.letter()), 1),
            ANewArray(index) => match self.class_operand(index)? {
                array if array.starts_with('[') => self.new_array(frame, &format!("[{array}"), 1),
                class => self.new_array(frame, &format!("[L{class};"), 1),
            },
            MultiANewArray(index, lengths) => self.new_array(frame, self.class_operand(index)?, lengths),
            ArrayLength => {
                self.pop_array(frame, None)?;
                self.push(frame, INT)
            }
            ArrayLoad(element) => self.array_load(frame, element),
            ArrayStore(element) => {
                // Whether a reference suits the array is checked when it is stored.
                self.apply(frame, &[INT, element.kind().map_or(Type::Top, Type::of)], None)?;
                self.pop_array(frame, Some(element))?;
                Ok(())
            }
        }
    }

    /// Pops `operands`, the last one first, and pushes the result.
    pub(super) fn apply(&mut self, frame: &mut Frame, operands: &[Type], result: Option<Type>) -> Result<()> {
        for &operand in operands.iter().rev() {
            self.pop(frame, operand)?;
        }
        if let Some(result) = result {
            self.push(frame, result)?;
        }
        Ok(())
    }

    fn load(&self, frame: &Frame, kind: Kind, local: u16) -> Result<Type> {
        let found = frame.local(local.into());
        let suits = match kind {
            Kind::Reference => found.is_initialized() || found.is_uninitialized(),
            _ => found == Type::of(kind),
        };
        ensure_verify!(suits, "Bad local variable type: local {local} holds {}", self.types.describe(found));
        Ok(found)
    }

    /// Pops an object that is only compared or locked. With stack maps, it need not be initialised.
    fn pop_identity(&mut self, frame: &mut Frame) -> Result<()> {
        match self.strategy {
            Strategy::Check => self.pop_reference(frame)?,
            Strategy::Infer => self.pop(frame, Type::OBJECT)?,
        };
        Ok(())
    }

    fn return_value(&mut self, frame: &mut Frame, kind: Option<Kind>) -> Result<()> {
        ensure_verify!(kind == self.descriptor.return_type().kind(), "Wrong return instruction for the method's type");
        ensure_verify!(!frame.this_uninitialized, "Constructor must call super() or this() before return");
        if kind.is_some() {
            let result = self.types.of_descriptor(self.descriptor.return_descriptor())?;
            self.pop(frame, result)?;
        }
        Ok(())
    }

    fn new_array(&mut self, frame: &mut Frame, descriptor: &str, lengths: u8) -> Result<()> {
        let array = self.types.reference(descriptor)?;
        self.apply(frame, &[Type::Int; 256][..lengths.into()], Some(array))
    }

    /// Pops null or an array, of the given element type if there is one.
    fn pop_array(&mut self, frame: &mut Frame, element: Option<BasicType>) -> Result<Type> {
        let array = frame.pop_slot()?;
        // `baload` and `bastore` serve boolean arrays too.
        let suits = |found: BasicType| {
            element.is_none_or(|element| element == found || (element, found) == (BasicType::Byte, BasicType::Boolean))
        };
        let names = self.types.alternatives(array)?;
        if array.is_initialized() && names.iter().all(|&name| self.types.element_type(name).is_some_and(suits)) {
            return Ok(array);
        }

        let expected = match element {
            Some(element) => format!("an array of {element:?}").to_lowercase(),
            None => "an array".to_owned(),
        };
        Err(self.bad_operand(array, &expected))
    }

    fn array_load(&mut self, frame: &mut Frame, element: BasicType) -> Result<()> {
        self.pop(frame, Type::Int)?;
        let array = self.pop_array(frame, Some(element))?;
        if element != BasicType::Reference {
            return self.apply(frame, &[], element.kind().map(Type::of));
        }
        let mut components = SmallVec::new();
        for name in self.types.alternatives(array)? {
            components.extend(self.types.component(name)?);
        }
        let component = self.types.union(components)?;
        self.push(frame, component)
    }
}

/// Whether the locals after an instruction can differ from those before, other than by a constructor call.
pub(super) fn changes_locals(instruction: Instruction<'_>) -> bool {
    matches!(instruction, Instruction::Store(..) | Instruction::New(_))
}
