//! Runs most turns of a [strip](super::strips) on vectors, if a turn only computes on the elements at its counter.
//!
//! All arrays must have elements of one size, so that each vector has a lane for each of the same turns. Besides the
//! counter, a turn may hand on only *reductions*: sums and the like, which are kept for each lane and combined at the
//! end. Those of floating-point numbers would round differently, and so are left alone.
//!
//! Lanes do not interfere if a store and another access have the same index. If the indices differ, the vectors are
//! used only if the arrays do.

use atoll_classfile::bytecode::Operator;
use atoll_classfile::descriptor::BasicType;
use atoll_core::class::scalar_bytes;
use atoll_jit::Unary;
use foldhash::{HashMap, HashSet};

use super::loops::Loop;
use super::strips::{Counter, follows_counter};
use super::unroll::WideLoop;
use crate::graph::{BlockId, Comparison, Graph, Layout, Node, Op, Type, Value, Variable};

const VECTOR_BYTES: u32 = 16;
/// How many vectors of each array one run of the wide loop takes.
const VECTORS: u32 = 4;

/// What has been found out about a loop that can run on vectors.
struct Plan {
    lane: BasicType,
    /// The nodes that become vectors.
    vectors: HashSet<Value>,
    /// Each reduction's index among the header's parameters, and its operator.
    reductions: Vec<(usize, Operator)>,
    /// The pairs of arrays that have to differ.
    distinct: Vec<[Value; 2]>,
}

/// Returns whether the loop has got a wide one. It is one block, which goes on while the counter is less than `end`.
pub fn vectorize(graph: &mut Graph, found: &Loop, counter: Counter, mut end: Value) -> bool {
    let Some(plan) = plan(graph, found, counter) else { return false };
    for arrays in &plan.distinct {
        let is_same = graph.append(found.preheader, Node::new(Op::Compare(Comparison::Equal), Type::Condition, arrays));
        end = graph.append(found.preheader, Node::new(Op::Select, Type::Int, &[is_same, counter.first, end]));
    }

    let lanes = VECTOR_BYTES / scalar_bytes(plan.lane);
    let wide = WideLoop::open(graph, found, counter, end, (lanes * VECTORS).into());
    let mut writer = Writer { graph, found, plan: &plan, wide: &wide, counter, copies: HashMap::default() };
    let (next, totals) = writer.write_body(lanes);

    let mut arguments = next[..graph[found.header].parameters.len()].to_vec();
    wide.close(graph, next, |graph, done| {
        for (&(index, operator), total) in plan.reductions.iter().zip(totals) {
            let ty = graph[arguments[index]].ty;
            for lane in 0..lanes {
                let part = graph.append(done, Node::new(Op::Lane(lane as u8), ty, &[total]));
                arguments[index] = graph.append(done, Node::new(Op::Binary(operator), ty, &[arguments[index], part]));
            }
        }
        arguments
    });
    true
}

/// Lanes of either sign are alike, since only their own bits are computed.
fn lane_of(basic: BasicType) -> BasicType {
    if basic == BasicType::Char { BasicType::Short } else { basic }
}

fn plan(graph: &Graph, found: &Loop, counter: Counter) -> Option<Plan> {
    let nodes = &graph[found.header].nodes;
    let accesses: Vec<&Node> = nodes.iter().map(|&value| &graph[value]).filter(|node| !node.op.is_pure()).collect();
    let (_, basic) = accesses.first()?.op.variable()?;
    let lane = lane_of(basic);
    if graph.number(counter.stride) != Some(1) || lane == BasicType::Reference {
        return None;
    }

    let mut plan = Plan { lane, vectors: HashSet::default(), reductions: Vec::new(), distinct: Vec::new() };
    let mut roots = Vec::new();
    for &access in &accesses {
        let (variable, basic) = access.op.variable()?;
        let is_at_counter = variable == Variable::Element(Layout::Contiguous)
            && found.is_invariant(graph, access.inputs[0])
            && follows_counter(graph, found, counter, access.inputs[1]);
        if !is_at_counter || lane_of(basic) != lane {
            return None;
        }
        if access.op.is_store() {
            roots.push(access.inputs[2]);
            let others = accesses.iter().filter(|other| other.inputs.get(1) != Some(&access.inputs[1]));
            plan.distinct.extend(others.filter_map(|other| Some([access.inputs[0], *other.inputs.first()?])));
        }
    }
    if plan.distinct.iter().any(|[left, right]| left == right) {
        return None;
    }

    let next = graph[found.latches[0]].end.inputs();
    for (index, &parameter) in graph[found.header].parameters.iter().enumerate() {
        if parameter != counter.current {
            let (operator, term) = reduction(graph, parameter, next[index], lane)?;
            plan.reductions.push((index, operator));
            roots.push(term);
        }
    }

    // A parameter is no vector, so nothing that is one can depend on a reduction's running value.
    while let Some(value) = roots.pop() {
        if found.is_invariant(graph, value) || !plan.vectors.insert(value) {
            continue;
        }
        let is_counter = value == counter.current && lane == BasicType::Int;
        if !is_counter {
            roots.extend(vector_inputs(graph, found, value, lane)?);
        }
    }
    Some(plan)
}

/// The operator and the other operand, if `next` combines `parameter` with something in a way that may be regrouped.
fn reduction(graph: &Graph, parameter: Value, next: Value, lane: BasicType) -> Option<(Operator, Value)> {
    let Node { op: Op::Binary(operator @ (Operator::Add | Operator::Or | Operator::Xor)), ty, ref inputs, .. } =
        graph[next]
    else {
        return None;
    };
    match inputs[..] {
        [own, term] | [term, own] if own == parameter && ty.is_integer() && ty.basic() == lane => {
            Some((operator, term))
        }
        _ => None,
    }
}

/// The inputs that must be vectors for `value` to be one. `None` if it cannot be.
fn vector_inputs<'a>(graph: &'a Graph, found: &Loop, value: Value, lane: BasicType) -> Option<&'a [Value]> {
    use Operator::*;
    let node = &graph[value];
    if node.ty != Type::of(lane.kind()) {
        return None;
    }
    // In a narrow lane, the low bits of the result must depend only on the low bits of the operands.
    let is_narrow = node.ty.basic() != lane;
    let count = match node.op {
        Op::Load(..) => 0,
        Op::Binary(Add | Sub | And | Or | Xor) => 2,
        Op::Binary(Mul) if lane != BasicType::Byte => 2,
        Op::Binary(Div) if !node.ty.is_integer() => 2,
        Op::Binary(Shl | Shr | Ushr) if !is_narrow && found.is_invariant(graph, node.inputs[1]) => 1,
        Op::Unary(Unary::Negate | Unary::SquareRoot) => 1,
        Op::Convert(to) if is_narrow && lane_of(to) == lane => 1,
        _ => return None,
    };
    Some(&node.inputs[..count])
}

struct Writer<'a> {
    graph: &'a mut Graph,
    found: &'a Loop,
    plan: &'a Plan,
    wide: &'a WideLoop,
    counter: Counter,
    /// The vector of each node, for the turns that are being written.
    copies: HashMap<Value, Value>,
}

impl Writer<'_> {
    fn add(&mut self, block: BlockId, op: Op, inputs: &[Value]) -> Value {
        self.graph.append(block, Node::new(op, Type::Vector(self.plan.lane), inputs))
    }

    /// Returns the body's parameters for its next run, and the vectors of the reductions among them.
    fn write_body(&mut self, lanes: u32) -> (Vec<Value>, Vec<Value>) {
        let WideLoop { body, entry, counter_index, .. } = *self.wide;
        let mut next = self.graph[body].parameters.clone();
        let current = next[counter_index];

        let mut totals = Vec::new();
        for _ in &self.plan.reductions {
            let zero = self.graph.constant(Type::of(self.plan.lane.kind()), 0);
            let zeros = self.add(entry, Op::Splat, &[zero]);
            self.graph[entry].end.arguments_mut().push(zeros);
            totals.push(self.graph.add_parameter(body, Type::Vector(self.plan.lane)));
        }

        for vector in 0..VECTORS {
            self.write_turns(current, vector * lanes);
            for (total, &(index, operator)) in totals.iter_mut().zip(&self.plan.reductions) {
                let parameter = self.graph[self.found.header].parameters[index];
                let combined = &self.graph[self.graph[self.found.latches[0]].end.inputs()[index]];
                let term = combined.inputs[usize::from(combined.inputs[0] == parameter)];
                let term = self.vector(term);
                *total = self.add(body, Op::Binary(operator), &[*total, term]);
            }
        }

        let turns = self.graph.constant(Type::Int, (lanes * VECTORS).into());
        next[counter_index] =
            self.graph.append(body, Node::new(Op::Binary(Operator::Add), Type::Int, &[current, turns]));
        next.extend(&totals);
        (next, totals)
    }

    /// Writes one vector's turns, which begin `skipped` turns after the one whose counter is `current`.
    fn write_turns(&mut self, current: Value, skipped: u32) {
        let body = self.wide.body;
        let distance = (skipped * scalar_bytes(self.plan.lane)) as u8;
        self.copies.clear();
        if self.plan.vectors.contains(&self.counter.current) {
            let skipped = self.graph.constant(Type::Int, skipped.into());
            let [skipped, numbers] = [self.vector(skipped), self.add(self.wide.entry, Op::LaneNumbers, &[])];
            let steps = self.add(self.wide.entry, Op::Binary(Operator::Add), &[skipped, numbers]);
            let first = self.add(body, Op::Splat, &[current]);
            let counters = self.add(body, Op::Binary(Operator::Add), &[first, steps]);
            self.copies.insert(self.counter.current, counters);
        }

        for value in self.graph[self.found.header].nodes.clone() {
            let Node { op, inputs, .. } = self.graph[value].clone();
            let copy = match op {
                Op::Store(..) => {
                    let inputs = [inputs[0], self.index(inputs[1], current), self.vector(inputs[2])];
                    self.graph.append(body, Node::new(Op::StoreVector(distance), Type::Void, &inputs))
                }
                _ if !self.plan.vectors.contains(&value) => continue,
                Op::Load(..) => {
                    let index = self.index(inputs[1], current);
                    self.add(body, Op::LoadVector(distance), &[inputs[0], index])
                }
                Op::Convert(_) => self.vector(inputs[0]),
                Op::Binary(operator) if operator.is_shift() => {
                    let shifted = self.vector(inputs[0]);
                    self.add(body, op, &[shifted, inputs[1]])
                }
                _ => {
                    let inputs: Vec<_> = inputs.iter().map(|&input| self.vector(input)).collect();
                    self.add(body, op, &inputs)
                }
            };
            self.copies.insert(value, copy);
        }
    }

    fn vector(&mut self, value: Value) -> Value {
        match self.copies.get(&value) {
            Some(&vector) => vector,
            None => self.add(self.wide.entry, Op::Splat, &[value]),
        }
    }

    /// What `index` is in the turn whose counter is `current`.
    fn index(&mut self, index: Value, current: Value) -> Value {
        if index == self.counter.current {
            return current;
        }
        if self.found.is_invariant(self.graph, index) {
            return index;
        }
        let Node { op, ty, inputs, .. } = self.graph[index].clone();
        let inputs: Vec<_> = inputs.iter().map(|&input| self.index(input, current)).collect();
        self.graph.append(self.wide.body, Node::new(op, ty, &inputs))
    }
}
