//! Java's constants, arithmetic, conversions and comparisons.

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::{BasicType, Kind};
use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::immediates::{Ieee32, Ieee64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value, types};

use super::{Builder, type_of};

/// An operation whose result has its operand's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the variants are named after Java's operators and methods")]
pub enum Unary {
    Negate,
    SquareRoot,
    LeadingZeros,
    TrailingZeros,
    BitCount,
    ReverseBytes,
}

/// One of the functions of Java's library that the processor has an instruction for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the variants are named after Java's methods")]
pub enum Math {
    Floor,
    Ceil,
    Rint,
    Abs,
    /// Of floating-point numbers.
    Min,
    /// Of floating-point numbers.
    Max,
    MultiplyHigh,
    RotateLeft,
}

/// Java's `%` on the bits of two doubles. Cranelift has no instruction for it, so compiled code calls this.
extern "C" fn double_remainder(left: u64, right: u64) -> u64 {
    (f64::from_bits(left) % f64::from_bits(right)).to_bits()
}

impl Builder {
    /// A constant, from its bits.
    pub fn constant(&mut self, kind: Kind, bits: u64) -> Value {
        let mut cursor = self.cursor();
        match kind {
            Kind::Int => cursor.ins().iconst(types::I32, i64::from(bits as u32)),
            Kind::Long | Kind::Reference => cursor.ins().iconst(types::I64, bits as i64),
            Kind::Float => cursor.ins().f32const(Ieee32::with_bits(bits as u32)),
            Kind::Double => cursor.ins().f64const(Ieee64::with_bits(bits)),
        }
    }

    /// An `int` constant.
    pub fn int(&mut self, value: i32) -> Value {
        self.constant(Kind::Int, value as u64)
    }

    /// A constant word.
    pub fn word(&mut self, value: u64) -> Value {
        self.constant(Kind::Long, value)
    }

    /// An integer constant of the type of `other`.
    pub fn like(&mut self, other: Value, value: i64) -> Value {
        self.constant(if self.type_of(other) == types::I32 { Kind::Int } else { Kind::Long }, value as u64)
    }

    /// `left operator right`. An integer divisor must not be zero.
    pub fn binary(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        if self.type_of(left).lane_type().is_float() {
            return self.float_binary(operator, left, right);
        }
        let mut cursor = self.cursor();
        match operator {
            Operator::Add => cursor.ins().iadd(left, right),
            Operator::Sub => cursor.ins().isub(left, right),
            Operator::Mul => cursor.ins().imul(left, right),
            Operator::Div => self.quotient(left, right),
            Operator::Rem => cursor.ins().srem(left, right),
            Operator::Shl => cursor.ins().ishl(left, right),
            Operator::Shr => cursor.ins().sshr(left, right),
            Operator::Ushr => cursor.ins().ushr(left, right),
            Operator::And => cursor.ins().band(left, right),
            Operator::Or => cursor.ins().bor(left, right),
            Operator::Xor => cursor.ins().bxor(left, right),
        }
    }

    /// As [`Self::binary`], with an integer constant on the right.
    pub fn with(&mut self, operator: Operator, left: Value, right: i64) -> Value {
        match operator {
            Operator::Div if right != 0 => self.quotient_by_constant(left, right),
            Operator::Rem if right != 0 => {
                let quotient = self.quotient_by_constant(left, right);
                let multiple = self.with(Operator::Mul, quotient, right);
                self.binary(Operator::Sub, left, multiple)
            }
            Operator::Mul if right > 0 && right.count_ones() == 1 => {
                self.with(Operator::Shl, left, right.ilog2().into())
            }
            _ => {
                let constant = self.like(left, right);
                self.binary(operator, left, constant)
            }
        }
    }

    /// Divides without a division, by the method of Granlund and Montgomery.
    fn quotient_by_constant(&mut self, dividend: Value, divisor: i64) -> Value {
        let width = i64::from(self.type_of(dividend).bits());
        let magnitude = divisor.unsigned_abs();
        let shift = i64::from(magnitude.next_power_of_two().ilog2());
        // All ones for a negative dividend, whose quotient has to be rounded up.
        let sign = self.with(Operator::Shr, dividend, width - 1);

        let quotient = if magnitude == 1 {
            dividend
        } else if magnitude.is_power_of_two() {
            let bias = self.with(Operator::Ushr, sign, width - shift);
            let biased = self.binary(Operator::Add, dividend, bias);
            self.with(Operator::Shr, biased, shift)
        } else {
            // It has as many bits as the dividend, and the top one is set.
            let reciprocal = ((1_u128 << (width + shift - 1)) / u128::from(magnitude) + 1) as i64;
            let floor = if width == 32 {
                let wide = self.convert(dividend, BasicType::Long);
                let product = self.with(Operator::Mul, wide, reciprocal);
                let floor = self.with(Operator::Shr, product, width + shift - 1);
                self.convert(floor, BasicType::Int)
            } else {
                // Read with its sign, the reciprocal is too small by 2^64, for which adding the dividend makes up.
                let reciprocal = self.like(dividend, reciprocal);
                let high = self.math(Math::MultiplyHigh, &[dividend, reciprocal]);
                let high = self.binary(Operator::Add, high, dividend);
                self.with(Operator::Shr, high, shift - 1)
            };
            self.binary(Operator::Sub, floor, sign)
        };
        if divisor < 0 { self.unary(Unary::Negate, quotient) } else { quotient }
    }

    /// Integer division. The machine traps on `MIN / -1`, so `left / -1` is computed as `-left / 1`.
    fn quotient(&mut self, left: Value, right: Value) -> Value {
        let is_minus_one = self.is(Condition::Eq, right, -1);
        let one = self.like(right, 1);
        let negated = self.unary(Unary::Negate, left);
        let dividend = self.select(is_minus_one, negated, left);
        let divisor = self.select(is_minus_one, one, right);
        self.cursor().ins().sdiv(dividend, divisor)
    }

    fn float_binary(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        let mut cursor = self.cursor();
        match operator {
            Operator::Add => cursor.ins().fadd(left, right),
            Operator::Sub => cursor.ins().fsub(left, right),
            Operator::Mul => cursor.ins().fmul(left, right),
            Operator::Div => cursor.ins().fdiv(left, right),
            // Java has no other operator for floating-point numbers.
            _ => self.float_remainder(left, right),
        }
    }

    /// A remainder is exact, so that of two floats can be computed on their doubles.
    fn float_remainder(&mut self, left: Value, right: Value) -> Value {
        let result_type = if self.type_of(left) == types::F32 { BasicType::Float } else { BasicType::Double };
        let operands = [left, right].map(|operand| {
            let double = self.convert(operand, BasicType::Double);
            self.to_word(double)
        });

        let callee = self.word(double_remainder as *const () as u64);
        let bits = self.call(callee, &operands);
        let double = self.reinterpret(bits, Kind::Double);
        self.convert(double, result_type)
    }

    /// One of the [`Unary`] operations.
    pub fn unary(&mut self, operation: Unary, value: Value) -> Value {
        let is_float = self.type_of(value).lane_type().is_float();
        let mut cursor = self.cursor();
        match operation {
            Unary::Negate if is_float => cursor.ins().fneg(value),
            Unary::Negate => cursor.ins().ineg(value),
            Unary::SquareRoot => cursor.ins().sqrt(value),
            Unary::LeadingZeros => cursor.ins().clz(value),
            Unary::TrailingZeros => cursor.ins().ctz(value),
            Unary::BitCount => cursor.ins().popcnt(value),
            Unary::ReverseBytes => cursor.ins().bswap(value),
        }
    }

    /// `function` of its one or two `operands`.
    pub fn math(&mut self, function: Math, operands: &[Value]) -> Value {
        let is_float = self.type_of(operands[0]).is_float();
        let mut cursor = self.cursor();
        match function {
            Math::Floor => cursor.ins().floor(operands[0]),
            Math::Ceil => cursor.ins().ceil(operands[0]),
            Math::Rint => cursor.ins().nearest(operands[0]),
            Math::Abs if is_float => cursor.ins().fabs(operands[0]),
            Math::Abs => cursor.ins().iabs(operands[0]),
            Math::Min => cursor.ins().fmin(operands[0], operands[1]),
            Math::Max => cursor.ins().fmax(operands[0], operands[1]),
            Math::RotateLeft => cursor.ins().rotl(operands[0], operands[1]),
            Math::MultiplyHigh => cursor.ins().smulhi(operands[0], operands[1]),
        }
    }

    /// A cast between numbers. Only an `int` goes to a smaller integer, and the result is an `int` again.
    pub fn convert(&mut self, value: Value, to: BasicType) -> Value {
        let from = self.type_of(value);
        let target = to.kind().map_or(types::I32, type_of);
        let widens = from.bits() < target.bits();
        let mut cursor = self.cursor();
        match to {
            BasicType::Byte => self.narrow(value, types::I8, true),
            BasicType::Short => self.narrow(value, types::I16, true),
            BasicType::Char => self.narrow(value, types::I16, false),
            _ if from == target => value,
            _ => match (from.is_float(), target.is_float()) {
                (false, false) if widens => cursor.ins().sextend(target, value),
                (false, false) => cursor.ins().ireduce(target, value),
                (false, true) => cursor.ins().fcvt_from_sint(target, value),
                (true, false) => cursor.ins().fcvt_to_sint_sat(target, value),
                (true, true) if widens => cursor.ins().fpromote(target, value),
                (true, true) => cursor.ins().fdemote(target, value),
            },
        }
    }

    fn narrow(&mut self, value: Value, to: Type, is_signed: bool) -> Value {
        let mut cursor = self.cursor();
        let narrow = cursor.ins().ireduce(to, value);
        if is_signed { cursor.ins().sextend(types::I32, narrow) } else { cursor.ins().uextend(types::I32, narrow) }
    }

    /// The same bits as another kind of the same width.
    pub fn reinterpret(&mut self, value: Value, kind: Kind) -> Value {
        self.cursor().ins().bitcast(type_of(kind), MemFlagsData::new(), value)
    }

    /// The bits of any value, with zeros above them.
    pub fn to_word(&mut self, value: Value) -> Value {
        match self.type_of(value) {
            types::I64 => value,
            types::F64 => self.reinterpret(value, Kind::Long),
            types::F32 => {
                let bits = self.reinterpret(value, Kind::Int);
                self.to_word(bits)
            }
            _ => self.cursor().ins().uextend(types::I64, value),
        }
    }

    /// The inverse of [`Self::to_word`].
    pub fn of_word(&mut self, word: Value, kind: Kind) -> Value {
        let bits = if type_of(kind).bits() == 32 { self.convert(word, BasicType::Int) } else { word };
        if type_of(kind).is_float() { self.reinterpret(bits, kind) } else { bits }
    }

    /// Compares two integers with their signs. The result serves as a condition.
    pub fn test(&mut self, condition: Condition, left: Value, right: Value) -> Value {
        let code = match condition {
            Condition::Eq => IntCC::Equal,
            Condition::Ne => IntCC::NotEqual,
            Condition::Lt => IntCC::SignedLessThan,
            Condition::Ge => IntCC::SignedGreaterThanOrEqual,
            Condition::Gt => IntCC::SignedGreaterThan,
            Condition::Le => IntCC::SignedLessThanOrEqual,
        };
        self.cursor().ins().icmp(code, left, right)
    }

    /// As [`Self::test`], with a constant on the right.
    pub fn is(&mut self, condition: Condition, left: Value, right: i64) -> Value {
        let right = self.like(left, right);
        self.test(condition, left, right)
    }

    /// Whether one integer is less than another, without signs.
    pub fn is_below(&mut self, left: Value, right: Value) -> Value {
        self.cursor().ins().icmp(IntCC::UnsignedLessThan, left, right)
    }

    /// Whether [`Self::compare`] would give a result that meets `condition` against zero.
    pub fn test_order(&mut self, condition: Condition, left: Value, right: Value, unordered: i32) -> Value {
        if !self.type_of(left).is_float() {
            return self.test(condition, left, right);
        }

        // Cranelift's plain orderings are false for NaN. Where NaN must meet the condition, the code is the complement
        // of the opposite ordering.
        let nan_is_greater = unordered > 0;
        let code = match (condition, nan_is_greater) {
            (Condition::Eq, _) => FloatCC::Equal,
            (Condition::Ne, _) => FloatCC::NotEqual,
            (Condition::Lt, true) => FloatCC::LessThan,
            (Condition::Le, true) => FloatCC::LessThanOrEqual,
            (Condition::Gt, false) => FloatCC::GreaterThan,
            (Condition::Ge, false) => FloatCC::GreaterThanOrEqual,
            (Condition::Lt, false) => FloatCC::GreaterThanOrEqual.complement(),
            (Condition::Le, false) => FloatCC::GreaterThan.complement(),
            (Condition::Gt, true) => FloatCC::LessThanOrEqual.complement(),
            (Condition::Ge, true) => FloatCC::LessThan.complement(),
        };
        self.cursor().ins().fcmp(code, left, right)
    }

    /// -1, 0 or 1 as `left` is less, equal or greater, and `unordered` if one is NaN.
    pub fn compare(&mut self, left: Value, right: Value, unordered: i32) -> Value {
        let [greater, less] = [Condition::Gt, Condition::Lt].map(|condition| {
            let holds = self.test_order(condition, left, right, unordered);
            self.cursor().ins().uextend(types::I32, holds)
        });
        self.cursor().ins().isub(greater, less)
    }

    /// `then` if `condition` is not zero.
    pub fn select(&mut self, condition: Value, then: Value, otherwise: Value) -> Value {
        self.cursor().ins().select(condition, then, otherwise)
    }
}
