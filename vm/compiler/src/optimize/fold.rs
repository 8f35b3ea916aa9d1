//! Constant folding, and algebraic identities that look no further than a node's inputs.

use atoll_classfile::bytecode::Operator;
use atoll_classfile::descriptor::BasicType;
use atoll_jit::{Math, Unary};

use crate::graph::{Comparison, Graph, Node, Op, Test, Type, Value};

/// Another value that equals the pure node `value`, if there is a simpler one. It may also rewrite the node itself.
pub fn fold(graph: &mut Graph, value: Value) -> Option<Value> {
    let Node { op, ty, ref inputs, .. } = graph[value];
    let inputs = inputs.clone();
    if let Some(bits) = evaluate(graph, &graph[value], |input| graph.bits(input)) {
        return Some(graph.constant(ty, bits));
    }

    match op {
        Op::Binary(operator) if ty.is_integer() => fold_binary(graph, value, operator),
        Op::Convert(to) => fold_conversion(graph, inputs[0], to),
        Op::Reinterpret if graph[inputs[0]].op == Op::Reinterpret => Some(graph[inputs[0]].inputs[0]),
        Op::Select if inputs[1] == inputs[2] => Some(inputs[1]),
        Op::Select => graph.bits(inputs[0]).map(|holds| if holds != 0 { inputs[1] } else { inputs[2] }),
        Op::Length if matches!(graph[inputs[0]].op, Op::NewArray(_)) => Some(graph[inputs[0]].inputs[0]),
        Op::Compare(comparison @ (Comparison::Equal | Comparison::Less | Comparison::Below)) => {
            if inputs[0] == inputs[1] {
                return Some(graph.constant(ty, (comparison == Comparison::Equal).into()));
            }
            if comparison == Comparison::Equal {
                put_constant_right(graph, value);
            }
            None
        }
        _ => None,
    }
}

/// The result of an operation on integers, if `bits_of` knows all its inputs.
pub fn evaluate(graph: &Graph, node: &Node, bits_of: impl Fn(Value) -> Option<u64>) -> Option<u64> {
    let number = |index: usize| {
        let input = *node.inputs.get(index)?;
        match graph[input].ty {
            Type::Int => Some(i64::from(bits_of(input)? as i32)),
            Type::Long | Type::Reference => Some(bits_of(input)? as i64),
            _ => None,
        }
    };
    let left = number(0)?;
    let result = match node.op {
        Op::Binary(operator) => calculate(operator, node.ty, left, number(1)?)?,
        Op::Unary(Unary::Negate) => left.wrapping_neg(),
        Op::Convert(BasicType::Boolean) => (left as u8).into(),
        Op::Convert(BasicType::Byte) => (left as i8).into(),
        Op::Convert(BasicType::Char) => (left as u16).into(),
        Op::Convert(BasicType::Short) => (left as i16).into(),
        Op::Convert(BasicType::Int | BasicType::Long) => left,
        Op::Convert(BasicType::Double) => (left as f64).to_bits() as i64,
        Op::Order(_) => left.cmp(&number(1)?) as i64,
        Op::Compare(Comparison::Equal) => (left == number(1)?).into(),
        Op::Compare(Comparison::Less) => (left < number(1)?).into(),
        // Extending the sign of two `int`s keeps their order without signs.
        Op::Compare(Comparison::Below) => ((left as u64) < number(1)? as u64).into(),
        _ => return None,
    };
    Some(if node.ty == Type::Int { (result as u32).into() } else { result as u64 })
}

/// Of an `int`'s result, only the low half counts. `None` for a division by zero.
fn calculate(operator: Operator, ty: Type, left: i64, right: i64) -> Option<i64> {
    let is_int = ty == Type::Int;
    let count = right as u32 & if is_int { 31 } else { 63 };
    Some(match operator {
        Operator::Add => left.wrapping_add(right),
        Operator::Sub => left.wrapping_sub(right),
        Operator::Mul => left.wrapping_mul(right),
        Operator::Div | Operator::Rem if right == 0 => return None,
        Operator::Div => left.wrapping_div(right),
        Operator::Rem => left.wrapping_rem(right),
        Operator::Shl => left << count,
        Operator::Shr => left >> count,
        Operator::Ushr if is_int => (left as u32 >> count).into(),
        Operator::Ushr => (left as u64 >> count) as i64,
        Operator::And => left & right,
        Operator::Or => left | right,
        Operator::Xor => left ^ right,
    })
}

fn put_constant_right(graph: &mut Graph, value: Value) {
    if graph.bits(graph[value].inputs[0]).is_some() {
        graph[value].inputs.swap(0, 1);
    }
}

fn fold_binary(graph: &mut Graph, value: Value, operator: Operator) -> Option<Value> {
    use Operator::*;
    if matches!(operator, Add | Mul | And | Or | Xor) {
        put_constant_right(graph, value);
    }
    let [left, right] = [0, 1].map(|index| graph[value].inputs[index]);
    if operator == Or
        && let Some([high, _]) = [[left, right], [right, left]].into_iter().find(|&halves| is_rotation(graph, halves))
    {
        graph[value].op = Op::Math(Math::RotateLeft);
        graph[value].inputs = graph[high].inputs.clone();
        return None;
    }
    let number = graph.number(right)?;
    match (operator, number) {
        (Add | Sub | Or | Xor | Shl | Shr | Ushr, 0) | (Mul | Div, 1) | (And, -1) => Some(left),
        (Mul | And, 0) => Some(right),
        // A rotation is found only in counts that are within the width.
        (Shl | Shr | Ushr, _) => {
            let mask = if graph[value].ty == Type::Int { 31 } else { 63 };
            graph[value].inputs[1] = graph.constant(Type::Int, (number & mask) as u64);
            None
        }
        (Add, _) => fold_sum(graph, value, left, number),
        (Sub, _) => fold_sum(graph, value, left, number.wrapping_neg()),
        _ => None,
    }
}

/// Whether the two are the high and the low half of one rotation.
fn is_rotation(graph: &Graph, [high, low]: [Value; 2]) -> bool {
    let width = if graph[high].ty == Type::Int { 32 } else { 64 };
    let count = |shift: Value| graph.number(graph[shift].inputs[1]).filter(|count| (1..width).contains(count));
    graph[high].op == Op::Binary(Operator::Shl)
        && graph[low].op == Op::Binary(Operator::Ushr)
        && graph[high].inputs[0] == graph[low].inputs[0]
        && count(high).zip(count(low)).is_some_and(|(high, low)| high + low == width)
}

/// Makes `value` the sum of one value and one constant, which is the form in which loops look for their counters.
fn fold_sum(graph: &mut Graph, value: Value, mut left: Value, mut addend: i64) -> Option<Value> {
    if graph[left].op == Op::Binary(Operator::Add)
        && let Some(earlier) = graph.number(graph[left].inputs[1])
    {
        addend = addend.wrapping_add(earlier);
        left = graph[left].inputs[0];
    }
    let addend = graph.constant(graph[value].ty, addend as u64);
    if graph.bits(addend) == Some(0) {
        return Some(left);
    }
    graph[value].op = Op::Binary(Operator::Add);
    graph[value].inputs = [left, addend][..].into();
    None
}

fn fold_conversion(graph: &Graph, input: Value, to: BasicType) -> Option<Value> {
    let node = &graph[input];
    match node.op {
        Op::Load(_, from) | Op::Convert(from) if from == to => Some(input),
        Op::Convert(BasicType::Long) if to == BasicType::Int && graph[node.inputs[0]].ty == Type::Int => {
            Some(node.inputs[0])
        }
        _ if node.ty.basic() == to => Some(input),
        _ => None,
    }
}

/// Sees through a test of a number that only stands for a condition, as the result of `instanceof` does.
pub fn fold_test(graph: &Graph, test: Test) -> Test {
    let node = &graph[test.condition];
    if node.op == Op::Compare(Comparison::Equal)
        && graph[node.inputs[0]].op == Op::Select
        && let [condition, then, otherwise] = graph[node.inputs[0]].inputs[..]
        && graph.bits(then).is_some()
        && graph.bits(otherwise).is_some()
        && then != otherwise
        && [then, otherwise].contains(&node.inputs[1])
    {
        return fold_test(graph, Test { condition, holds: test.holds == (node.inputs[1] == then) });
    }
    test
}
