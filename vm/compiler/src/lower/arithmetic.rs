//! Arithmetic, conversions and comparisons.

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_core::class::code::Op;
use atoll_jit::Unary;

use super::state::{Slot, Source, basic_type};
use super::{Lowered, Lowering};

impl Lowering<'_> {
    pub(super) fn calculate(&mut self, op: Op) {
        let instruction = self.instruction();
        let left = self.operand(instruction.b);
        let result = match (op.as_arithmetic(), op) {
            // The flag says whether the right operand is an immediate.
            (Some((operator, Kind::Int, true)), _) => self.out.with(operator, left, (instruction.x() as i32).into()),
            (Some((operator, _, true)), _) => self.out.with(operator, left, instruction.x() as i64),
            (Some((operator, kind, false)), _) => {
                let right = self.operand(instruction.c);
                if matches!((operator, kind), (Operator::Div | Operator::Rem, Kind::Int | Kind::Long)) {
                    let is_nonzero = self.out.is(Condition::Ne, right, 0);
                    self.guard(is_nonzero);
                }
                self.out.binary(operator, left, right)
            }
            (_, Op::IntNeg | Op::LongNeg | Op::FloatNeg | Op::DoubleNeg) => self.out.unary(Unary::Negate, left),
            (_, Op::IntToByte) => self.out.convert(left, BasicType::Byte),
            (_, Op::IntToChar) => self.out.convert(left, BasicType::Char),
            (_, Op::IntToShort) => self.out.convert(left, BasicType::Short),
            _ => self.out.convert(left, self.form().result.map_or(BasicType::Int, basic_type)),
        };
        self.produce(Source::Value(result));
    }

    /// A three-way comparison. If only the next instruction's branch uses its result, the two become one test.
    pub(super) fn compare(&mut self, op: Op) -> Lowered {
        let instruction = self.instruction();
        let left = self.operand(instruction.b);
        let right = self.operand(instruction.c);
        // The result if an operand is NaN.
        let unordered = if op == Op::LongCompare { 0 } else { instruction.x() as i32 };

        let Some(condition) = self.fused_condition() else {
            let order = self.out.compare(left, right, unordered);
            self.produce(Source::Value(order));
            return Ok(());
        };

        self.assign(instruction.a, Slot::DEAD);
        self.active_mut().position += 1;
        let holds = self.out.test_order(condition, left, right, unordered);
        let [taken, not_taken] = self.split(holds);
        self.finish_branch(taken, not_taken)
    }
}
