//! Unrolling: runs most turns of a [strip](super::strips) several at a time.
//!
//! A *wide loop* goes between the restart block and the header. It leaves at least one turn to the original loop, which
//! therefore stays the only way out.

use atoll_classfile::bytecode::Operator;
use atoll_classfile::descriptor::BasicType;
use foldhash::HashMap;

use super::loops::Loop;
use super::strips::{Counter, comes_before};
use crate::graph::{BlockId, End, Graph, Node, Op, Type, Value};

/// A loop is unrolled only if a turn has at most this many nodes.
const MAX_NODES: usize = 24;
const TURNS: i64 = 4;

/// The loop is one block, which goes on while the counter comes before `end`.
pub fn unroll(graph: &mut Graph, found: &Loop, counter: Counter, end: Value) {
    let nodes = &graph[found.header].nodes;
    let is_plain = nodes.iter().all(|&value| !matches!(graph[value].op, Op::StoreReference { .. }));
    if nodes.len() > MAX_NODES || !is_plain || graph.bits(counter.stride).is_none() {
        return;
    }
    let wide = WideLoop::open(graph, found, counter, end, TURNS);
    let mut values = graph[wide.body].parameters.clone();
    for _ in 0..TURNS {
        values = copy_turn(graph, found, wide.body, &values);
    }
    wide.close(graph, values.clone(), |_, _| values);
}

pub struct WideLoop {
    /// The block that runs several turns. Its parameters are like the header's.
    pub body: BlockId,
    /// Where the wide loop is entered from, and where the ways to the original loop meet.
    pub entry: BlockId,
    exit: BlockId,
    counter: Counter,
    pub counter_index: usize,
    /// It goes on while the counter comes before this.
    end: Value,
}

impl WideLoop {
    /// Makes the blocks of a loop that runs `turns` at a time.
    pub fn open(graph: &mut Graph, found: &Loop, counter: Counter, end: Value, turns: i64) -> Self {
        let restart = found.preheader;
        let is_cold = graph[restart].is_cold;
        let [entry, bypass, body, exit] = [(); 4].map(|()| graph.add_block(Some(restart), is_cold));
        let parameters = graph[found.header].parameters.clone();
        for &parameter in &parameters {
            graph.add_parameter(body, graph[parameter].ty);
            graph.add_parameter(exit, graph[parameter].ty);
        }

        // As a `long`, the wide loop's end cannot overflow. If the loop is entered, it lies within the strip.
        let span = graph.number(counter.stride).unwrap_or_default() * turns;
        let span = graph.constant(Type::Long, span as u64);
        let [first, end] = [counter.first, end]
            .map(|int| graph.append(restart, Node::new(Op::Convert(BasicType::Long), Type::Long, &[int])));
        let end = graph.append(restart, Node::new(Op::Binary(Operator::Sub), Type::Long, &[end, span]));
        let has_room = comes_before(graph, restart, counter, [first, end]);
        let end = graph.append(entry, Node::new(Op::Convert(BasicType::Int), Type::Int, &[end]));

        let arguments = graph[restart].end.inputs().to_vec();
        graph[restart].end = End::Branch(has_room, [entry, bypass]);
        graph[entry].end = End::Jump(body, arguments.clone());
        graph[bypass].end = End::Jump(exit, arguments);
        graph[exit].end = End::Jump(found.header, graph[exit].parameters.clone());

        let counter_index = parameters.iter().position(|&parameter| parameter == counter.current).unwrap_or_default();
        Self { body, entry, exit, counter, counter_index, end }
    }

    /// Ends the body, whose parameters are `next` in its next run. `finish` gives the original loop's arguments, and
    /// may add to the block that leads there.
    pub fn close(self, graph: &mut Graph, next: Vec<Value>, finish: impl FnOnce(&mut Graph, BlockId) -> Vec<Value>) {
        let is_cold = graph[self.body].is_cold;
        let [again, done] = [(); 2].map(|()| graph.add_block(Some(self.body), is_cold));
        let goes_on = comes_before(graph, self.body, self.counter, [next[self.counter_index], self.end]);
        graph[self.body].end = End::Branch(goes_on, [again, done]);
        graph[again].end = End::Jump(self.body, next);
        graph[done].end = End::Jump(self.exit, finish(graph, done));
    }
}

/// Adds a turn to `block`, with `arguments` for the header's parameters. Returns those of the turn after it.
fn copy_turn(graph: &mut Graph, found: &Loop, block: BlockId, arguments: &[Value]) -> Vec<Value> {
    let parameters = graph[found.header].parameters.iter().copied();
    let mut copies: HashMap<Value, Value> = parameters.zip(arguments.iter().copied()).collect();
    let mut states = HashMap::default();

    for value in graph[found.header].nodes.clone() {
        let copy_of = |value: Value| copies.get(&value).copied().unwrap_or(value);
        let mut node = graph[value].clone();
        node.inputs = node.inputs.iter().copied().map(copy_of).collect();
        node.state = node.state.map(|state| *states.entry(state).or_insert_with(|| graph.map_state(state, &copy_of)));
        let copy = graph.append(block, node);
        copies.insert(value, copy);
    }
    let next = graph[found.latches[0]].end.inputs();
    next.iter().map(|value| copies.get(value).copied().unwrap_or(*value)).collect()
}
