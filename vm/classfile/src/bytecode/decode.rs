//! From bytes to [`Instruction`]s.
//!
//! A decoded instruction lies wholly within the code, and so do its targets. Whether a target starts an instruction,
//! and whether a local or a pool index is right, is for the caller to check.

use super::opcode::*;
use super::{Condition, Instruction, InvokeKind, Kind, Operator, StackOp, Switch};
use crate::descriptor::BasicType;
use crate::error::{Result, verify_error};
use crate::reader::{Reader, Truncated};

// Each family of opcodes runs through one of these lists.
const KINDS: [Kind; 5] = [Kind::Int, Kind::Long, Kind::Float, Kind::Double, Kind::Reference];
const ELEMENTS: [BasicType; 8] = {
    use BasicType::*;
    [Int, Long, Float, Double, Reference, Byte, Char, Short]
};
const NEW_ARRAY_ELEMENTS: [BasicType; 8] = {
    use BasicType::*;
    [Boolean, Char, Float, Double, Byte, Short, Int, Long]
};
const CONVERSION_RESULTS: [BasicType; 12] = {
    use BasicType::*;
    [Long, Float, Double, Int, Float, Double, Int, Long, Double, Int, Long, Float]
};
const CONDITIONS: [Condition; 6] = {
    use Condition::*;
    [Eq, Ne, Lt, Ge, Gt, Le]
};
const STACK_OPS: [StackOp; 9] = {
    use StackOp::*;
    [Pop, Pop2, Dup, DupX1, DupX2, Dup2, Dup2X1, Dup2X2, Swap]
};
const NUMERIC: [Operator; 5] = [Operator::Add, Operator::Sub, Operator::Mul, Operator::Div, Operator::Rem];
const BITWISE: [Operator; 6] =
    [Operator::Shl, Operator::Shr, Operator::Ushr, Operator::And, Operator::Or, Operator::Xor];

/// Decodes the instruction at `bci`, and gives the offset of the next one too. Malformed code is a `VerifyError`.
pub fn decode(code: &[u8], bci: u32) -> Result<(Instruction<'_>, u32)> {
    let mut decoder = Decoder { input: Reader::new(code), bci, code_length: code.len() };
    match decoder.instruction() {
        Ok(instruction) => Ok((instruction, decoder.input.position() as u32)),
        Err(Malformed(reason)) => Err(verify_error!("{reason}").at(bci)),
    }
}

/// Decodes a method's code from its start.
pub fn instructions(code: &[u8]) -> Instructions<'_> {
    Instructions { code, bci: 0 }
}

/// Yields each instruction after its offset, and ends at the first error.
#[derive(Clone, Debug)]
pub struct Instructions<'a> {
    code: &'a [u8],
    bci: u32,
}

impl<'a> Iterator for Instructions<'a> {
    type Item = Result<(u32, Instruction<'a>)>;

    fn next(&mut self) -> Option<Self::Item> {
        let bci = self.bci;
        if bci as usize >= self.code.len() {
            return None;
        }
        match decode(self.code, bci) {
            Ok((instruction, next)) => {
                self.bci = next;
                Some(Ok((bci, instruction)))
            }
            Err(error) => {
                // An offset past any code ends the iteration.
                self.bci = u32::MAX;
                Some(Err(error))
            }
        }
    }
}

struct Malformed(&'static str);

impl From<Truncated> for Malformed {
    fn from(_: Truncated) -> Self {
        Self("Code ends in the middle of an instruction")
    }
}

fn require(condition: bool, otherwise: &'static str) -> Result<(), Malformed> {
    if condition { Ok(()) } else { Err(Malformed(otherwise)) }
}

struct Decoder<'a> {
    input: Reader<'a>,
    bci: u32,
    code_length: usize,
}

impl<'a> Decoder<'a> {
    fn instruction(&mut self) -> Result<Instruction<'a>, Malformed> {
        use Instruction::*;
        let input = &mut self.input;
        input.take(self.bci as usize)?;
        let opcode = input.u8()?;
        // The position of the opcode in the family that starts at `first`.
        let after = |first: u8| usize::from(opcode - first);
        Ok(match opcode {
            NOP => Nop,
            ACONST_NULL => ConstNull,
            ICONST_M1..=ICONST_5 => ConstInt(i32::from(opcode) - i32::from(ICONST_0)),
            LCONST_0 | LCONST_1 => ConstLong((opcode - LCONST_0).into()),
            FCONST_0..=FCONST_2 => ConstFloat((opcode - FCONST_0).into()),
            DCONST_0 | DCONST_1 => ConstDouble((opcode - DCONST_0).into()),
            BIPUSH => ConstInt((input.u8()? as i8).into()),
            SIPUSH => ConstInt((input.u16()? as i16).into()),
            LDC => Ldc(input.u8()?.into()),
            LDC_W => Ldc(input.u16()?),
            LDC2_W => Ldc2(input.u16()?),
            ILOAD..=ALOAD => Load(KINDS[after(ILOAD)], input.u8()?.into()),
            ILOAD_0..=ALOAD_3 => Load(KINDS[after(ILOAD_0) / 4], after(ILOAD_0) as u16 % 4),
            IALOAD..=SALOAD => ArrayLoad(ELEMENTS[after(IALOAD)]),
            ISTORE..=ASTORE => Store(KINDS[after(ISTORE)], input.u8()?.into()),
            ISTORE_0..=ASTORE_3 => Store(KINDS[after(ISTORE_0) / 4], after(ISTORE_0) as u16 % 4),
            IASTORE..=SASTORE => ArrayStore(ELEMENTS[after(IASTORE)]),
            POP..=SWAP => Stack(STACK_OPS[after(POP)]),
            IADD..=DREM => Arithmetic(NUMERIC[after(IADD) / 4], KINDS[after(IADD) % 4]),
            INEG..=DNEG => Negate(KINDS[after(INEG)]),
            ISHL..=LXOR => Arithmetic(BITWISE[after(ISHL) / 2], KINDS[after(ISHL) % 2]),
            IINC => Increment(input.u8()?.into(), (input.u8()? as i8).into()),
            I2L..=D2F => Convert(KINDS[after(I2L) / 3], CONVERSION_RESULTS[after(I2L)]),
            I2B => Convert(Kind::Int, BasicType::Byte),
            I2C => Convert(Kind::Int, BasicType::Char),
            I2S => Convert(Kind::Int, BasicType::Short),
            LCMP => Compare(Kind::Long, 0),
            FCMPL => Compare(Kind::Float, -1),
            FCMPG => Compare(Kind::Float, 1),
            DCMPL => Compare(Kind::Double, -1),
            DCMPG => Compare(Kind::Double, 1),
            IFEQ..=IFLE => If(CONDITIONS[after(IFEQ)], self.near_target()?),
            IF_ICMPEQ..=IF_ICMPLE => IfICmp(CONDITIONS[after(IF_ICMPEQ)], self.near_target()?),
            IF_ACMPEQ | IF_ACMPNE => IfACmp(CONDITIONS[after(IF_ACMPEQ)], self.near_target()?),
            IFNULL | IFNONNULL => IfNull(CONDITIONS[after(IFNULL)], self.near_target()?),
            GOTO => Goto(self.near_target()?),
            GOTO_W => Goto(self.far_target()?),
            JSR => Jsr(self.near_target()?),
            JSR_W => Jsr(self.far_target()?),
            RET => Ret(input.u8()?.into()),
            TABLESWITCH | LOOKUPSWITCH => Switch(self.switch(opcode)?),
            IRETURN..=ARETURN => Return(Some(KINDS[after(IRETURN)])),
            RETURN => Return(None),
            GETSTATIC => GetStatic(input.u16()?),
            PUTSTATIC => PutStatic(input.u16()?),
            GETFIELD => GetField(input.u16()?),
            PUTFIELD => PutField(input.u16()?),
            INVOKEVIRTUAL => Invoke(InvokeKind::Virtual, input.u16()?),
            INVOKESPECIAL => Invoke(InvokeKind::Special, input.u16()?),
            INVOKESTATIC => Invoke(InvokeKind::Static, input.u16()?),
            INVOKEINTERFACE => {
                let index = input.u16()?;
                // The verifier compares the argument count with the descriptor.
                let [_count, zero] = input.array()?;
                require(zero == 0, "The last operand byte of invokeinterface must be zero")?;
                Invoke(InvokeKind::Interface, index)
            }
            INVOKEDYNAMIC => {
                let index = input.u16()?;
                let zero = input.u16()?;
                require(zero == 0, "The last two operand bytes of invokedynamic must be zero")?;
                Invoke(InvokeKind::Dynamic, index)
            }
            NEW => New(input.u16()?),
            NEWARRAY => {
                // The type codes start at 4, for `boolean`.
                let element = NEW_ARRAY_ELEMENTS.get(usize::from(input.u8()?.wrapping_sub(4)));
                NewArray(*element.ok_or(Malformed("Illegal primitive array type"))?)
            }
            ANEWARRAY => ANewArray(input.u16()?),
            MULTIANEWARRAY => {
                let index = input.u16()?;
                let dimensions = input.u8()?;
                require(dimensions > 0, "Illegal dimension count in multianewarray")?;
                MultiANewArray(index, dimensions)
            }
            ARRAYLENGTH => ArrayLength,
            ATHROW => Throw,
            CHECKCAST => CheckCast(input.u16()?),
            INSTANCEOF => InstanceOf(input.u16()?),
            MONITORENTER => MonitorEnter,
            MONITOREXIT => MonitorExit,
            WIDE => match input.u8()? {
                load @ ILOAD..=ALOAD => Load(KINDS[usize::from(load - ILOAD)], input.u16()?),
                store @ ISTORE..=ASTORE => Store(KINDS[usize::from(store - ISTORE)], input.u16()?),
                IINC => Increment(input.u16()?, input.u16()? as i16),
                RET => Ret(input.u16()?),
                _ => return Err(Malformed("Bad wide instruction")),
            },
            _ => return Err(Malformed("Bad instruction")),
        })
    }

    fn near_target(&mut self) -> Result<u32, Malformed> {
        let offset = self.input.u16()? as i16;
        self.checked_target(self.bci.wrapping_add_signed(offset.into()))
    }

    fn far_target(&mut self) -> Result<u32, Malformed> {
        let offset = self.input.i32()?;
        self.checked_target(self.bci.wrapping_add_signed(offset))
    }

    fn checked_target(&self, target: u32) -> Result<u32, Malformed> {
        require((target as usize) < self.code_length, "Branch target outside the code")?;
        Ok(target)
    }

    fn switch(&mut self, opcode: u8) -> Result<Switch<'a>, Malformed> {
        // Padding aligns the operands to four bytes from the start of the code.
        self.input.take(3 - self.bci as usize % 4)?;
        let default = self.far_target()?;
        let (low, word_count) = if opcode == TABLESWITCH {
            let low = self.input.i32()?;
            let high = self.input.i32()?;
            require(low <= high, "The low key of tableswitch is above its high key")?;
            (Some(low), (high.abs_diff(low) as usize).saturating_add(1))
        } else {
            let pair_count = self.input.u32()? as usize;
            (None, pair_count.saturating_mul(2))
        };
        let (words, _) = self.input.take(word_count.saturating_mul(4))?.as_chunks();

        let switch = Switch { bci: self.bci, default, low, words };
        require(switch.cases().is_sorted_by(|a, b| a.0 < b.0), "The keys of lookupswitch do not rise")?;
        for (_, target) in switch.cases() {
            self.checked_target(target)?;
        }
        Ok(switch)
    }
}
