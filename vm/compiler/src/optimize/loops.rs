//! Prepares each loop for [hoisting](super::hoist) and [strips](super::strips), and moves its poll.
//!
//! The parser puts a poll at the start of each turn. At a poll, other threads may change any variable, so nothing that
//! reads one could be hoisted. A loop that has no other safepoint is therefore given a *restart* block, to which it
//! returns whenever it has to poll:
//!
//! ```text
//! restart:  poll; what has been hoisted
//! header:   the rest of a turn
//! latch:    if a thread is waiting, go to restart, and else to header
//! ```
//!
//! No other thread runs between a hoisted load and its uses, so the program cannot tell the difference.

use atoll_classfile::descriptor::BasicType;

use super::{carry, hoist, strips};
use crate::graph::{BlockId, Comparison, End, Graph, Node, Op, StateId, Type, Value, Variable};
use crate::options::{Optimization, Options};
use crate::shape::Shape;

pub struct Loop {
    /// The block whose jump enters it.
    pub preheader: BlockId,
    pub header: BlockId,
    pub blocks: Vec<BlockId>,
    pub latches: Vec<BlockId>,
    /// The blocks that every whole turn passes, in that order.
    pub spine: Vec<BlockId>,
    /// The frames at the end of the preheader.
    pub entry_state: StateId,
    /// Whether the preheader is a restart block.
    pub restarts: bool,
    is_member: Vec<bool>,
}

impl Loop {
    fn new(graph: &mut Graph, shape: &Shape, index: usize) -> Self {
        let found = &shape.loops[index];
        let header = BlockId::at(found.header);
        let entry = shape.predecessors[found.header].iter().find(|from| !found.latches.contains(from));
        let preheader = BlockId::at(*entry.expect("a loop is entered"));
        let latches: Vec<_> = found.latches.iter().copied().map(BlockId::at).collect();

        let mut is_member = vec![false; graph.block_count()];
        for &block in &found.blocks {
            is_member[block] = true;
        }
        let last = graph.common_dominator(latches.iter().copied()).expect("a loop has a latch");
        let mut spine: Vec<_> = graph.dominators(last).take_while(|block| is_member[block.index()]).collect();
        spine.reverse();

        let turn_state = graph[graph[header].nodes[0]].state.expect("a turn begins with a poll");
        let arguments = graph[preheader].end.inputs().to_vec();
        let entry_state = substitute(graph, turn_state, header, &arguments);
        let blocks = found.blocks.iter().copied().map(BlockId::at).collect();
        Self { preheader, header, blocks, latches, spine, entry_state, restarts: false, is_member }
    }

    pub fn contains(&self, block: BlockId) -> bool {
        self.is_member.get(block.index()) == Some(&true)
    }

    /// Whether `value` is computed before the loop.
    pub fn is_invariant(&self, graph: &Graph, value: Value) -> bool {
        graph[value].block.is_none_or(|block| !self.contains(block))
    }

    pub fn nodes<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = &'a Node> {
        self.blocks.iter().flat_map(|&block| &graph[block].nodes).map(|&value| &graph[value])
    }

    /// Puts a restart block before the header, and moves the poll there.
    fn add_restart(&mut self, graph: &mut Graph) {
        let restart = graph.add_block(Some(self.preheader), graph[self.header].is_cold);
        let parameters = graph[self.header].parameters.clone();
        let parameters: Vec<_> = parameters.iter().map(|&own| graph.add_parameter(restart, graph[own].ty)).collect();

        let poll = graph[self.header].nodes.remove(0);
        let turn_state = graph[poll].state.expect("a poll has a frame state");
        self.entry_state = substitute(graph, turn_state, self.header, &parameters);
        graph[poll].state = Some(self.entry_state);
        graph.place(restart, poll);

        let arguments = graph[self.preheader].end.inputs().to_vec();
        graph[self.preheader].end = End::Jump(restart, arguments);
        graph[restart].end = End::Jump(self.header, parameters);
        self.preheader = restart;
        self.restarts = true;
    }

    /// Has each turn end by looking for requests. Returns the blocks that go on to the header if there is none.
    fn restart_on_request(&self, graph: &mut Graph) -> Vec<BlockId> {
        let mut back_edges = Vec::new();
        for &latch in &self.latches {
            let arguments = graph[latch].end.inputs().to_vec();
            let [again, restart] = [(self.header, false), (self.preheader, true)].map(|(target, is_cold)| {
                let edge = graph.add_block(Some(latch), is_cold || graph[latch].is_cold);
                graph[edge].end = End::Jump(target, arguments.clone());
                edge
            });

            let requests = graph.append(latch, Node::new(Op::Load(Variable::Requests, BasicType::Int), Type::Int, &[]));
            let zero = graph.constant(Type::Int, 0);
            let is_quiet =
                graph.append(latch, Node::new(Op::Compare(Comparison::Equal), Type::Condition, &[requests, zero]));
            graph[latch].end = End::Branch(is_quiet, [again, restart]);
            back_edges.push(again);
        }
        back_edges
    }
}

/// `state` with `arguments` in place of the parameters of `header`.
fn substitute(graph: &mut Graph, state: StateId, header: BlockId, arguments: &[Value]) -> StateId {
    let parameters = graph[header].parameters.clone();
    let replace =
        |value| parameters.iter().position(|&parameter| parameter == value).map_or(value, |index| arguments[index]);
    graph.map_state(state, &replace)
}

/// `is_first_version` says whether the function has had no setback. Returns whether there is any loop.
pub fn optimize_loops(graph: &mut Graph, options: &Options, is_first_version: bool) -> bool {
    let shape = graph.shape();

    // Only innermost loops get new blocks, of which the others would not know. So they come last.
    let mut order: Vec<usize> = (0..shape.loops.len()).collect();
    order.sort_by_key(|&index| shape.loops[index].is_innermost);
    for index in order {
        let mut found = Loop::new(graph, &shape, index);
        let poll = graph[found.header].nodes[0];
        if shape.loops[index].is_innermost && found.nodes(graph).skip(1).all(|node| !node.op.clobbers_memory()) {
            found.add_restart(graph);
        } else if found.spine.iter().flat_map(|&block| &graph[block].nodes).any(|&value| graph[value].op == Op::Call) {
            // Each call polls.
            graph[poll].op = Op::LoopState;
        }

        let mut overwritten = Vec::new();
        if options.has(Optimization::Hoisting) {
            overwritten = hoist::hoist(graph, &found, is_first_version);
        }
        if found.restarts && !(options.has(Optimization::Strips) && strips::cut_into_strips(graph, &found, options)) {
            let back_edges = found.restart_on_request(graph);
            for load in overwritten {
                carry::carry(graph, &found, load, &back_edges);
            }
        }
    }
    !shape.loops.is_empty()
}
