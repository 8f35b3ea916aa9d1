//! The optimiser's form of a function: a control-flow graph in SSA form.
//!
//! A [`Block`] has parameters, a list of [`Node`]s, and an [`End`]. A node is one [`Op`] on the [`Value`]s of others.
//! It checks nothing itself: a *guard* before it tests what it assumes, such as that a reference is not null. A guard
//! that fails *deoptimises*: it writes the interpreter's frames as its [`FrameState`] describes them, and leaves the
//! rest to the interpreter.
//!
//! Two invariants keep passes simple. Only a jump leads to a block with several predecessors, so there is always a
//! block in which to put what belongs to one edge. And each loop is entered by one jump, to its header.

mod op;
mod print;
mod state;

use std::ops::{Index, IndexMut};

use atoll_core::class::code::Assumption;
use foldhash::HashMap;
use smallvec::SmallVec;

pub use self::op::{Comparison, Layout, Named, Null, Op, Type, Variable};
pub use self::state::{FrameState, Member, ObjectState};
use crate::shape::{Edges, Shape};

/// A node, and its result.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct BlockId(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct StateId(u32);

pub type Inputs = SmallVec<[Value; 4]>;

#[derive(Clone)]
pub struct Node {
    pub op: Op,
    pub ty: Type,
    pub inputs: Inputs,
    pub state: Option<StateId>,
    /// What is given up if it deoptimises often. Without any, it rests on the profile alone.
    pub assumption: Option<Assumption>,
    /// `None` for a constant and the like, and for a node that has no place yet.
    pub block: Option<BlockId>,
}

#[derive(Default)]
pub struct Block {
    pub parameters: Vec<Value>,
    pub nodes: Vec<Value>,
    pub end: End,
    /// Whether it is seldom run.
    pub is_cold: bool,
    /// The nearest block through which all paths to it lead, and how many such blocks there are.
    dominator: Option<BlockId>,
    depth: u32,
}

#[derive(Clone, Default)]
pub enum End {
    /// Its last node is an exit, or it is still being built.
    #[default]
    Nothing,
    Jump(BlockId, Vec<Value>),
    /// To the first block if the condition holds.
    Branch(Value, [BlockId; 2]),
    /// The cases are in the order of their keys, and the last block is for all others.
    Switch(Value, Vec<(i32, BlockId)>, BlockId),
    Return(Option<Value>),
}

/// That a condition has an outcome.
#[derive(Clone, Copy)]
pub struct Test {
    pub condition: Value,
    pub holds: bool,
}

#[derive(Default)]
pub struct Graph {
    nodes: Vec<Node>,
    /// The first is the entry.
    blocks: Vec<Block>,
    states: Vec<FrameState>,
    floating: HashMap<(Op, Type), Value>,
}

macro_rules! numbered {
    ($($id:ident: $item:ty, $list:ident;)*) => {$(
        impl $id {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$id> for Graph {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$list[id.index()]
            }
        }

        impl IndexMut<$id> for Graph {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$list[id.index()]
            }
        }
    )*};
}

numbered! {
    Value: Node, nodes;
    BlockId: Block, blocks;
    StateId: FrameState, states;
}

impl BlockId {
    pub const ENTRY: Self = Self(0);

    /// The block that a [`Shape`] knows by this number.
    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }
}

impl Node {
    pub fn new(op: Op, ty: Type, inputs: &[Value]) -> Self {
        Self { op, ty, inputs: inputs.into(), state: None, assumption: None, block: None }
    }

    pub fn guard(test: Test, state: StateId, assumption: Option<Assumption>) -> Self {
        Self { assumption, ..Self::new(Op::Guard(test.holds), Type::Void, &[test.condition]).with_state(state) }
    }

    pub fn with_state(self, state: StateId) -> Self {
        Self { state: Some(state), ..self }
    }
}

impl Test {
    pub fn that(condition: Value) -> Self {
        Self { condition, holds: true }
    }
}

impl std::ops::Not for Test {
    type Output = Self;

    fn not(self) -> Self {
        Self { holds: !self.holds, ..self }
    }
}

impl End {
    pub fn successors(&self) -> SmallVec<[BlockId; 2]> {
        match self {
            Self::Nothing | Self::Return(_) => SmallVec::new(),
            Self::Jump(target, _) => [*target][..].into(),
            Self::Branch(_, targets) => (*targets).into(),
            Self::Switch(_, cases, default) => {
                let mut targets: SmallVec<_> = cases.iter().map(|&(_, target)| target).chain([*default]).collect();
                targets.sort_unstable_by_key(|target: &BlockId| target.0);
                targets.dedup();
                targets
            }
        }
    }

    pub fn inputs(&self) -> &[Value] {
        match self {
            Self::Nothing => &[],
            Self::Jump(_, arguments) => arguments,
            Self::Branch(value, _) | Self::Switch(value, ..) => std::slice::from_ref(value),
            Self::Return(value) => value.as_slice(),
        }
    }

    pub fn inputs_mut(&mut self) -> &mut [Value] {
        match self {
            Self::Nothing => &mut [],
            Self::Jump(_, arguments) => arguments,
            Self::Branch(value, _) | Self::Switch(value, ..) => std::slice::from_mut(value),
            Self::Return(value) => value.as_mut_slice(),
        }
    }

    /// The arguments of an edge to a block with several predecessors.
    pub fn arguments_mut(&mut self) -> &mut Vec<Value> {
        match self {
            Self::Jump(_, arguments) => arguments,
            _ => unreachable!("only a jump leads to a block with parameters"),
        }
    }
}

impl Graph {
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn block_count(&self) -> usize {
        self.blocks.len()
    }

    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// Adds a node that has no place yet.
    pub fn add(&mut self, node: Node) -> Value {
        self.nodes.push(node);
        Value(self.nodes.len() as u32 - 1)
    }

    /// Puts a node at the end of `block`.
    pub fn place(&mut self, block: BlockId, value: Value) {
        self[value].block = Some(block);
        self[block].nodes.push(value);
    }

    pub fn append(&mut self, block: BlockId, node: Node) -> Value {
        let value = self.add(node);
        self.place(block, value);
        value
    }

    /// The one node of an operation that has no inputs and needs no place.
    pub fn floating(&mut self, op: Op, ty: Type) -> Value {
        if let Some(&value) = self.floating.get(&(op, ty)) {
            return value;
        }
        let value = self.add(Node::new(op, ty, &[]));
        self.floating.insert((op, ty), value);
        value
    }

    /// A constant, of which only as many bits count as its type has.
    pub fn constant(&mut self, ty: Type, bits: u64) -> Value {
        let bits = if matches!(ty, Type::Long | Type::Double) { bits } else { u64::from(bits as u32) };
        self.floating(Op::Constant(bits), ty)
    }

    /// The [arguments](Op::Argument), each after its register.
    pub fn arguments(&self) -> impl Iterator<Item = (u16, Value)> {
        self.nodes.iter().zip(0..).map_while(|(node, index)| match node.op {
            Op::Argument(register) => Some((register, Value(index))),
            _ => None,
        })
    }

    pub fn bits(&self, value: Value) -> Option<u64> {
        match self[value].op {
            Op::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    /// The number that a constant `int` or `long` is.
    pub fn number(&self, value: Value) -> Option<i64> {
        let bits = self.bits(value)?;
        Some(if self[value].ty == Type::Int { (bits as i32).into() } else { bits as i64 })
    }

    /// Has `new` stand for `old`. Its uses follow when they are next [resolved](Self::resolve).
    pub fn replace(&mut self, old: Value, new: Value) {
        self[old] = Node::new(Op::Alias, self[old].ty, &[new]);
    }

    pub fn resolve(&self, mut value: Value) -> Value {
        while self[value].op == Op::Alias {
            value = self[value].inputs[0];
        }
        value
    }

    pub fn resolve_inputs(&mut self, value: Value) {
        for index in 0..self[value].inputs.len() {
            self[value].inputs[index] = self.resolve(self[value].inputs[index]);
        }
    }

    pub fn add_block(&mut self, dominator: Option<BlockId>, is_cold: bool) -> BlockId {
        self.blocks.push(Block { is_cold, ..Block::default() });
        let block = BlockId::at(self.blocks.len() - 1);
        self.set_dominator(block, dominator);
        block
    }

    pub fn add_parameter(&mut self, block: BlockId, ty: Type) -> Value {
        let value = self.add(Node { block: Some(block), ..Node::new(Op::Parameter, ty, &[]) });
        self[block].parameters.push(value);
        value
    }

    /// Finds the order of the blocks and the loops, and brings the dominators up to date.
    pub fn shape(&mut self) -> Shape {
        let successors =
            |block: usize| self.blocks[block].end.successors().iter().map(|next| next.index()).collect::<Edges>();
        let shape = Shape::new(self.blocks.len(), 0, successors);

        // A back edge comes from a block that its header dominates, so it changes nothing.
        let mut is_done = vec![false; self.blocks.len()];
        for &block in &shape.order {
            let forward = shape.predecessors[block].iter().filter(|&&from| is_done[from]);
            let dominator = self.common_dominator(forward.map(|&from| BlockId::at(from)));
            self.set_dominator(BlockId::at(block), dominator);
            is_done[block] = true;
        }
        shape
    }

    fn set_dominator(&mut self, block: BlockId, dominator: Option<BlockId>) {
        self[block].dominator = dominator;
        self[block].depth = dominator.map_or(0, |dominator| self[dominator].depth + 1);
    }

    /// `block` and its dominators, from the nearest.
    pub fn dominators(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::successors(Some(block), |&block| self[block].dominator)
    }

    /// Whether all paths to `block` lead through `other`.
    pub fn dominates(&self, other: BlockId, block: BlockId) -> bool {
        self.dominators(block).find(|&above| self[above].depth <= self[other].depth) == Some(other)
    }

    /// The nearest block that dominates all `blocks`.
    pub fn common_dominator(&self, blocks: impl Iterator<Item = BlockId>) -> Option<BlockId> {
        blocks.reduce(|mut left, mut right| {
            while left != right {
                let deeper = if self[left].depth > self[right].depth { &mut left } else { &mut right };
                *deeper = self[*deeper].dominator.expect("the entry dominates every block");
            }
            left
        })
    }
}
