//! Arithmetic, conversions and comparisons.

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::BasicType;
use atoll_core::class::code;
use atoll_jit::Unary;

use super::Parser;
use crate::graph::{Comparison, Op, Test, Type, Value};

impl Parser<'_> {
    pub(super) fn calculate(&mut self, op: code::Op) {
        use code::Op::*;
        let instruction = self.instruction();
        let ty = Type::of(self.form().result);
        let left = self.operand(instruction.b);
        let result = match (op.as_arithmetic(), op) {
            (Some((operator, _, true)), _) => {
                let right = self.graph.constant(if operator.is_shift() { Type::Int } else { ty }, instruction.x());
                self.binary(operator, left, right)
            }
            (Some((operator, _, false)), _) => {
                let right = self.operand(instruction.c);
                if matches!(operator, Operator::Div | Operator::Rem) && ty.is_integer() {
                    let is_zero = self.is(right, 0);
                    self.require(!is_zero);
                }
                self.binary(operator, left, right)
            }
            (_, LongCompare) => self.add(Op::Order(0), ty, &[left, self.operand(instruction.c)]),
            (_, FloatCompare | DoubleCompare) => {
                self.add(Op::Order(instruction.x() as i32), ty, &[left, self.operand(instruction.c)])
            }
            (_, IntNeg | LongNeg | FloatNeg | DoubleNeg) => self.add(Op::Unary(Unary::Negate), ty, &[left]),
            (_, IntToByte) => self.convert(left, BasicType::Byte),
            (_, IntToChar) => self.convert(left, BasicType::Char),
            (_, IntToShort) => self.convert(left, BasicType::Short),
            _ => self.convert(left, ty.basic()),
        };
        self.produce(result);
    }

    pub(super) fn binary(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        self.add(Op::Binary(operator), self.graph[left].ty, &[left, right])
    }

    /// As [`Self::binary`], with a constant on the right.
    pub(super) fn with(&mut self, operator: Operator, left: Value, right: i64) -> Value {
        let right =
            self.graph.constant(if operator.is_shift() { Type::Int } else { self.graph[left].ty }, right as u64);
        self.binary(operator, left, right)
    }

    pub(super) fn convert(&mut self, value: Value, to: BasicType) -> Value {
        self.add(Op::Convert(to), Type::of(to.kind()), &[value])
    }

    pub(super) fn test(&mut self, op: Op, inputs: &[Value]) -> Test {
        Test::that(self.add(op, Type::Condition, inputs))
    }

    /// Whether `left` stands in that relation to `right`. A three-way comparison against zero becomes one test.
    pub(super) fn compare(&mut self, left: Value, condition: Condition, right: Value) -> Test {
        if let Op::Order(unordered) = self.graph[left].op
            && self.graph.bits(right) == Some(0)
        {
            let [left, right] = [0, 1].map(|index| self.graph[left].inputs[index]);
            if !self.graph[left].ty.is_integer() {
                return self.test(Op::Compare(Comparison::Float(condition, unordered)), &[left, right]);
            }
            return self.compare(left, condition, right);
        }

        let (comparison, operands, holds) = match condition {
            Condition::Eq => (Comparison::Equal, [left, right], true),
            Condition::Ne => (Comparison::Equal, [left, right], false),
            Condition::Lt => (Comparison::Less, [left, right], true),
            Condition::Ge => (Comparison::Less, [left, right], false),
            Condition::Gt => (Comparison::Less, [right, left], true),
            Condition::Le => (Comparison::Less, [right, left], false),
        };
        Test { holds, ..self.test(Op::Compare(comparison), &operands) }
    }

    /// Whether `value` equals a constant.
    pub(super) fn is(&mut self, value: Value, number: i64) -> Test {
        let constant = self.graph.constant(self.graph[value].ty, number as u64);
        self.compare(value, Condition::Eq, constant)
    }

    pub(super) fn is_null(&mut self, object: Value) -> Test {
        self.is(object, 0)
    }

    pub(super) fn is_below(&mut self, left: Value, right: Value) -> Test {
        self.test(Op::Compare(Comparison::Below), &[left, right])
    }

    pub(super) fn select(&mut self, test: Test, then: Value, otherwise: Value) -> Value {
        let [then, otherwise] = if test.holds { [then, otherwise] } else { [otherwise, then] };
        self.add(Op::Select, self.graph[then].ty, &[test.condition, then, otherwise])
    }

    /// The `boolean` that says whether `test` holds.
    pub(super) fn boolean(&mut self, test: Test) -> Value {
        let [yes, no] = [1, 0].map(|number| self.int(number));
        self.select(test, yes, no)
    }
}
