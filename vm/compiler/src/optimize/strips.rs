//! Runs a counted loop in *strips*: runs of turns with no poll, and with no bounds check on the counter.
//!
//! A loop is *counted* if each turn adds the same stride to an `int`, and ends by comparing that with a limit. Its
//! [restart block](super::loops) tests the counter's guards for the first turn of a strip. It then works out how far
//! the counter may go before the loop's own test or one of those guards could fail, and before a poll is due. Up to
//! there, a turn tests only that one end:
//!
//! ```text
//! restart:  poll; check a[i]; end = min(n, a.length, i + 1000)
//! header:   a[i] = 0; i++
//!           if i < end, go to header
//!           if i < n, go to restart
//! ```
//!
//! An index that does leave its array fails in the first turn of a strip, after all turns before it have run.

use atoll_classfile::bytecode::Operator;
use atoll_classfile::descriptor::BasicType;
use atoll_core::class::code::Speculation;

use super::loops::Loop;
use super::unroll::unroll;
use super::vectorize::vectorize;
use crate::graph::{BlockId, Comparison, End, Graph, Node, Op, Test, Type, Value};
use crate::options::{Optimization, Options};

/// About how many nodes a strip runs.
const STRIP_NODES: usize = 8192;
const MIN_STRIP_TURNS: usize = 8;
/// The turns of any wide loop divide this.
const MAX_WIDE_TURNS: usize = 64;

#[derive(Clone, Copy)]
pub struct Counter {
    /// The header's parameter, and its values in a strip's first turn and in the next turn.
    pub current: Value,
    pub first: Value,
    pub next: Value,
    /// What each turn adds. Unless it is a constant, a guard sees to it that it is positive.
    pub stride: Value,
    pub is_rising: bool,
}

/// A comparison of an invariant `bound` with an `index`, which is the counter plus something invariant.
#[derive(Clone, Copy)]
struct Constraint {
    test: Test,
    comparison: Comparison,
    index: Value,
    bound: Value,
    is_index_left: bool,
}

/// Returns false, having changed nothing, if the loop is not counted.
pub fn cut_into_strips(graph: &mut Graph, found: &Loop, options: &Options) -> bool {
    // The turn's last test leads to the latch, which only jumps back.
    let ([latch], [.., last, _]) = (&found.latches[..], &found.spine[..]) else { return false };
    let (latch, last) = (*latch, *last);
    let End::Branch(condition, targets) = graph[last].end else { return false };
    if !graph[latch].nodes.is_empty() || !targets.contains(&latch) || targets.iter().all(|&next| found.contains(next)) {
        return false;
    }
    let goes_on = Test { condition, holds: targets[0] == latch };

    let ranges = graph[found.entry_state].assumption(Speculation::Ranges);
    let counters = (0..graph[found.header].parameters.len()).filter_map(|index| find_counter(graph, found, index));
    let mut tested = counters.filter_map(|counter| Some((counter, constraint(graph, found, counter, goes_on)?)));
    let Some((counter, limit)) = tested.next() else { return false };
    // Even without other guards, a strip needs those that keep its counter from overflowing.
    if ranges.has_failed() && graph[found.entry_state].assumption(Speculation::Hoisting).has_failed() {
        return false;
    }

    let mut strip = Strip { graph, found, counter, rooms: Vec::new() };
    strip.limit_by(limit);
    strip.guard_overflow();
    if !ranges.has_failed() {
        strip.remove_guards();
    }
    let turns = (STRIP_NODES / found.nodes(strip.graph).count().max(1)).max(MIN_STRIP_TURNS);
    // A wide loop then leaves the original one just one turn.
    let end = strip.find_end(if turns > MAX_WIDE_TURNS { turns.next_multiple_of(MAX_WIDE_TURNS) + 1 } else { turns });

    // The latch now ends a strip, and a new edge goes on within one.
    let arguments = graph[latch].end.inputs().to_vec();
    let is_cold = graph[latch].is_cold;
    let [again, strip_ended] = [(); 2].map(|()| graph.add_block(Some(last), is_cold));
    graph[again].end = End::Jump(found.header, arguments.clone());
    graph[latch].end = End::Jump(found.preheader, arguments);
    graph[strip_ended].end = std::mem::take(&mut graph[last].end);
    let is_within = comes_before(graph, last, counter, [counter.next, end]);
    graph[last].end = End::Branch(is_within, [again, strip_ended]);

    if last == found.header && found.blocks.len() == 2 {
        let is_vectorized = options.has(Optimization::Vectors) && vectorize(graph, found, counter, end);
        if !is_vectorized && options.has(Optimization::Unrolling) {
            unroll(graph, found, counter, end);
        }
    }
    true
}

/// Whether the counter passes `left` before `right`.
pub fn comes_before(graph: &mut Graph, block: BlockId, counter: Counter, [left, right]: [Value; 2]) -> Value {
    let operands = if counter.is_rising { [left, right] } else { [right, left] };
    graph.append(block, Node::new(Op::Compare(Comparison::Less), Type::Condition, &operands))
}

fn find_counter(graph: &Graph, found: &Loop, index: usize) -> Option<Counter> {
    let current = graph[found.header].parameters[index];
    let first = graph[found.preheader].end.inputs()[index];
    let next = graph[found.latches[0]].end.inputs()[index];
    let stride = match graph[next].inputs[..] {
        _ if graph[next].op != Op::Binary(Operator::Add) || graph[next].ty != Type::Int => return None,
        [left, stride] | [stride, left] if left == current && found.is_invariant(graph, stride) => stride,
        _ => return None,
    };
    let is_rising = graph.number(stride).is_none_or(|stride| stride > 0);
    Some(Counter { current, first, next, stride, is_rising })
}

/// Whether `value` is the counter plus something invariant.
pub fn follows_counter(graph: &Graph, found: &Loop, counter: Counter, value: Value) -> bool {
    let follows = |value| follows_counter(graph, found, counter, value);
    match (graph[value].op, &graph[value].inputs[..]) {
        _ if found.is_invariant(graph, value) => false,
        (Op::Binary(Operator::Add | Operator::Sub), &[left, right]) if found.is_invariant(graph, right) => {
            follows(left)
        }
        (Op::Binary(Operator::Add), &[left, right]) if found.is_invariant(graph, left) => follows(right),
        _ => value == counter.current,
    }
}

fn constraint(graph: &Graph, found: &Loop, counter: Counter, test: Test) -> Option<Constraint> {
    let Node { op: Op::Compare(comparison), ref inputs, .. } = graph[test.condition] else { return None };
    let is_index_left = found.is_invariant(graph, inputs[1]);
    let (index, bound) = if is_index_left { (inputs[0], inputs[1]) } else { (inputs[1], inputs[0]) };
    let is_range = match comparison {
        Comparison::Less => true,
        Comparison::Below => test.holds && is_index_left,
        Comparison::Equal => !test.holds,
        Comparison::Float(..) => false,
    };
    (is_range && found.is_invariant(graph, bound) && follows_counter(graph, found, counter, index))
        .then_some(Constraint { test, comparison, index, bound, is_index_left })
}

/// Adds to the restart block what finds a strip's end. It reckons in `long`s, which no `int`s can overflow.
struct Strip<'a> {
    graph: &'a mut Graph,
    found: &'a Loop,
    counter: Counter,
    /// Each is a distance from the counter's first value. A turn whose counter is nearer than all of them is in the
    /// strip.
    rooms: Vec<Value>,
}

impl Strip<'_> {
    fn add(&mut self, op: Op, ty: Type, inputs: &[Value]) -> Value {
        self.graph.append(self.found.preheader, Node::new(op, ty, inputs))
    }

    fn long(&mut self, number: impl Into<i64>) -> Value {
        self.graph.constant(Type::Long, number.into() as u64)
    }

    fn widen(&mut self, int: Value) -> Value {
        self.add(Op::Convert(BasicType::Long), Type::Long, &[int])
    }

    fn calculate(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        self.add(Op::Binary(operator), Type::Long, &[left, right])
    }

    fn is_less(&mut self, left: Value, right: Value) -> Value {
        self.add(Op::Compare(Comparison::Less), Type::Condition, &[left, right])
    }

    /// What `value` is in a strip's first turn. It depends on nothing that varies but the counter.
    fn in_first_turn(&mut self, value: Value) -> Value {
        if value == self.counter.current {
            return self.counter.first;
        }
        if self.found.is_invariant(self.graph, value) {
            return value;
        }
        let node = self.graph[value].clone();
        let inputs: Vec<_> = node.inputs.iter().map(|&input| self.in_first_turn(input)).collect();
        self.add(node.op, node.ty, &inputs)
    }

    /// How far the counter has to go to get from `from` to `to`.
    fn distance(&mut self, from: Value, to: Value) -> Value {
        if self.counter.is_rising {
            self.calculate(Operator::Sub, to, from)
        } else {
            self.calculate(Operator::Sub, from, to)
        }
    }

    /// The first number that lies past all `int`s, in the counter's direction.
    fn past_all_ints(&mut self) -> Value {
        self.long(if self.counter.is_rising { i64::from(i32::MAX) + 1 } else { i64::from(i32::MIN) - 1 })
    }

    /// How far the counter can go before `constraint` fails, given that it holds in the first turn.
    fn room(&mut self, constraint: Constraint) -> Value {
        let Constraint { test, comparison, index, bound, is_index_left } = constraint;
        let is_rising = self.counter.is_rising;
        let bound = self.widen(bound);
        let is_upper_bound = is_index_left == test.holds;

        let first_to_fail = match comparison {
            Comparison::Below if !is_rising => self.long(-1),
            Comparison::Less if is_upper_bound != is_rising => self.past_all_ints(),
            // The bound itself still passes.
            Comparison::Less if !test.holds => {
                let step = self.long(if is_rising { 1 } else { -1 });
                self.calculate(Operator::Add, bound, step)
            }
            _ => bound,
        };
        let first_index = self.in_first_turn(index);
        let first_index = self.widen(first_index);
        self.distance(first_index, first_to_fail)
    }

    /// The loop's own test decides on the turn after its own, so that turn may lie one stride further.
    fn limit_by(&mut self, limit: Constraint) {
        let mut room = self.room(limit);
        // The test is not known to hold in the first turn. If it does not, the strip has no other.
        let is_bounded = limit.comparison == Comparison::Equal
            || (limit.comparison == Comparison::Less
                && (limit.is_index_left == limit.test.holds) == self.counter.is_rising);
        if !is_bounded {
            let condition = self.in_first_turn(limit.test.condition);
            let zero = self.long(0);
            let [then, otherwise] = if limit.test.holds { [room, zero] } else { [zero, room] };
            room = self.add(Op::Select, Type::Long, &[condition, then, otherwise]);
        }
        let stride = self.stride_length();
        let room = self.calculate(Operator::Add, room, stride);
        self.rooms.push(room);
    }

    fn stride_length(&mut self) -> Value {
        let zero = self.long(0);
        let stride = self.widen(self.counter.stride);
        self.distance(zero, stride)
    }

    /// Sees to it that adding the stride overflows in no turn of the strip.
    fn guard_overflow(&mut self) {
        let zero = self.long(0);
        let stride = self.stride_length();
        let first = self.widen(self.counter.first);
        let past = self.past_all_ints();
        let room = self.distance(first, past);
        let room = self.calculate(Operator::Sub, room, stride);
        self.rooms.push(room);

        // The first thing to give up is the guards on the counter, and then all hoisting and the strips.
        let state = self.found.entry_state;
        let ranges = self.graph[state].assumption(Speculation::Ranges);
        let assumption = if ranges.has_failed() { self.graph[state].assumption(Speculation::Hoisting) } else { ranges };
        for positive in [stride, room] {
            let is_positive = self.is_less(zero, positive);
            self.graph.append(self.found.preheader, Node::guard(Test::that(is_positive), state, Some(assumption)));
        }
    }

    /// Moves each guard on the counter that every turn passes to the restart block.
    fn remove_guards(&mut self) {
        let state = self.found.entry_state;
        let ranges = self.graph[state].assumption(Speculation::Ranges);
        for &block in &self.found.spine {
            for value in std::mem::take(&mut self.graph[block].nodes) {
                let node = &self.graph[value];
                let constraint = match node.op {
                    Op::Guard(holds) => {
                        constraint(self.graph, self.found, self.counter, Test { condition: node.inputs[0], holds })
                    }
                    _ => None,
                };
                let Some(constraint) = constraint.filter(|found| found.comparison != Comparison::Equal) else {
                    self.graph.place(block, value);
                    continue;
                };

                let condition = self.in_first_turn(constraint.test.condition);
                let test = Test { condition, ..constraint.test };
                self.graph.append(self.found.preheader, Node::guard(test, state, Some(ranges)));
                let room = self.room(constraint);
                self.rooms.push(room);
            }
        }
    }

    /// The counter's value at which the strip ends, after at most `turns`.
    fn find_end(&mut self, turns: usize) -> Value {
        let turns = self.long(turns as i64);
        let stride = self.stride_length();
        let mut least = self.calculate(Operator::Mul, stride, turns);
        for room in std::mem::take(&mut self.rooms) {
            let is_less = self.is_less(room, least);
            least = self.add(Op::Select, Type::Long, &[is_less, room, least]);
        }
        let zero = self.long(0);
        let is_negative = self.is_less(least, zero);
        let least = self.add(Op::Select, Type::Long, &[is_negative, zero, least]);

        // The counter does not overflow on its way there, so an `int`'s arithmetic will do.
        let least = self.add(Op::Convert(BasicType::Int), Type::Int, &[least]);
        let operator = if self.counter.is_rising { Operator::Add } else { Operator::Sub };
        self.add(Op::Binary(operator), Type::Int, &[self.counter.first, least])
    }
}
