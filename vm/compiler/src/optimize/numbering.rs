//! Value numbering: a pure node is computed once on each path, and a condition is tested once.
//!
//! What is noted in a block holds for the rest of it, and in all blocks that it dominates.

use foldhash::HashMap;
use smallvec::SmallVec;

use crate::graph::{BlockId, Graph, Inputs, Op, Test, Type, Value};

#[derive(Default)]
pub struct Numbering {
    nodes: HashMap<(Op, Type, Inputs), SmallVec<[Value; 2]>>,
    outcomes: HashMap<Value, SmallVec<[(BlockId, bool); 2]>>,
}

impl Numbering {
    /// An equal node that is at hand in `block`. If there is none, `value` is to be put there, and is noted.
    pub fn find_or_add(&mut self, graph: &Graph, block: BlockId, value: Value) -> Option<Value> {
        let node = &graph[value];
        let equals = self.nodes.entry((node.op, node.ty, node.inputs.clone())).or_default();
        let is_at_hand = |&other: &Value| graph[other].block.is_some_and(|home| graph.dominates(home, block));
        let found = equals.iter().copied().rfind(is_at_hand);
        if found.is_none() {
            equals.push(value);
        }
        found
    }

    pub fn assume(&mut self, block: BlockId, test: Test) {
        self.outcomes.entry(test.condition).or_default().push((block, test.holds));
    }

    pub fn outcome(&self, graph: &Graph, block: BlockId, condition: Value) -> Option<bool> {
        let mut outcomes = self.outcomes.get(&condition)?.iter();
        outcomes.rfind(|&&(home, _)| graph.dominates(home, block)).map(|&(_, holds)| holds)
    }
}
