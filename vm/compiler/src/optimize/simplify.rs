//! Puts nodes into blocks, unless [folding](super::fold), [facts](super::facts), [numbering](super::numbering) or
//! [known loads](super::loads) make them needless.
//!
//! The parser does that as it goes, so that what it inlines profits from what is known at the call. [`simplify`] does
//! it again for a graph that other passes have changed.

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::Field;

use super::facts::Knowledge;
use super::fold::{fold, fold_test};
use super::loads::KnownMemory;
use super::numbering::Numbering;
use crate::graph::{BlockId, End, Graph, Op, Test, Type, Value, Variable};
use crate::options::{Optimization, Options};

/// The end of a block that nodes are added to.
#[derive(Clone)]
pub struct Cursor {
    pub block: BlockId,
    pub memory: KnownMemory,
}

pub enum Decision {
    Known(bool),
    /// The simplest test that is as good.
    Open(Test),
}

pub struct Simplifier<'a> {
    options: &'a Options,
    numbering: Numbering,
    pub knowledge: Knowledge,
}

impl<'a> Simplifier<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self { options, numbering: Numbering::default(), knowledge: Knowledge::default() }
    }

    /// Puts the node `value` at the cursor if it is needed, and returns what stands for it.
    pub fn place(&mut self, graph: &mut Graph, at: &mut Cursor, value: Value) -> Value {
        match graph[value].op {
            Op::Guard(holds) => {
                let test = Test { condition: graph[value].inputs[0], holds };
                match self.decide(graph, at.block, test) {
                    Decision::Known(true) => return value,
                    // The guard stays, and always fails.
                    Decision::Known(false) => {}
                    Decision::Open(test) => {
                        graph[value].op = Op::Guard(test.holds);
                        graph[value].inputs[0] = test.condition;
                        self.assume(graph, at.block, test);
                    }
                }
            }
            // A box has one field, besides the header with its lock.
            Op::Load(Variable::Field(offset), basic)
                if offset > Field::LOCK_STATE.offset() && matches!(graph[graph[value].inputs[0]].op, Op::Boxed(_)) =>
            {
                let number = graph[graph[value].inputs[0]].inputs[1];
                return self.place_narrowed(graph, at, (value, basic), number);
            }
            Op::Load(_, basic) if self.options.has(Optimization::Loads) => {
                if let Some(known) = at.memory.find(&graph[value]) {
                    return self.place_narrowed(graph, at, (value, basic), known);
                }
            }
            Op::StoreReference { variable, is_checked: true } => {
                let inputs = &graph[value].inputs;
                let (holder, stored) = (inputs[0], inputs[inputs.len() - 1]);
                if self.knowledge.facts(graph, at.block, stored).is_unscoped || at.memory.share_area(holder, stored) {
                    graph[value].op = Op::StoreReference { variable, is_checked: false };
                }
            }
            op if op.is_pure() => {
                if let Some(equal) = self.find_equal(graph, at.block, value) {
                    return equal;
                }
            }
            _ => {}
        }
        graph.place(at.block, value);
        at.memory.note(graph, value);
        value
    }

    /// What a `load` gives of a variable that is known to have been given `known`.
    fn place_narrowed(&mut self, graph: &mut Graph, at: &mut Cursor, load: (Value, BasicType), known: Value) -> Value {
        let (load, basic) = load;
        if basic == graph[known].ty.basic() {
            return known;
        }
        graph[load].op = Op::Convert(basic);
        graph[load].inputs = [known][..].into();
        self.place(graph, at, load)
    }

    fn find_equal(&mut self, graph: &mut Graph, block: BlockId, value: Value) -> Option<Value> {
        if self.options.has(Optimization::Folding) {
            if graph[value].op == Op::Select
                && let Decision::Known(holds) = self.decide(graph, block, Test::that(graph[value].inputs[0]))
            {
                graph[value].inputs[0] = graph.constant(Type::Condition, holds.into());
            }
            if let Some(folded) = fold(graph, value) {
                return Some(folded);
            }
            if graph[value].op.is_test()
                && let Some(holds) = self.knowledge.decide(graph, block, value)
            {
                return Some(graph.constant(Type::Condition, holds.into()));
            }
        }
        if self.options.has(Optimization::Numbering) { self.numbering.find_or_add(graph, block, value) } else { None }
    }

    pub fn decide(&self, graph: &Graph, block: BlockId, test: Test) -> Decision {
        let test = fold_test(graph, test);
        let constant = graph.bits(test.condition).map(|bits| bits != 0);
        match constant.or_else(|| self.numbering.outcome(graph, block, test.condition)) {
            Some(outcome) => Decision::Known(outcome == test.holds),
            None => Decision::Open(test),
        }
    }

    /// Notes that `test` holds from the end of `block` on.
    pub fn assume(&mut self, graph: &Graph, block: BlockId, test: Test) {
        self.numbering.assume(block, test);
        self.knowledge.assume(graph, block, test);
    }

    /// Resolves the inputs of the block's end, and makes it a jump if its branch is decided.
    fn simplify_end(&mut self, graph: &mut Graph, block: BlockId) {
        let mut end = std::mem::take(&mut graph[block].end);
        for input in end.inputs_mut() {
            *input = graph.resolve(*input);
        }
        if let End::Branch(condition, [then, otherwise]) = end {
            end = match self.decide(graph, block, Test::that(condition)) {
                Decision::Known(holds) => End::Jump(if holds { then } else { otherwise }, Vec::new()),
                Decision::Open(test) => {
                    self.assume(graph, then, test);
                    self.assume(graph, otherwise, !test);
                    End::Branch(test.condition, if test.holds { [then, otherwise] } else { [otherwise, then] })
                }
            };
        }
        graph[block].end = end;
    }
}

pub fn simplify(graph: &mut Graph, options: &Options) {
    let shape = graph.shape();
    let mut simplifier = Simplifier::new(options);
    let mut memories: Vec<Option<KnownMemory>> = vec![None; graph.block_count()];
    memories[BlockId::ENTRY.index()] = Some(KnownMemory::default());

    for &index in &shape.order {
        // A block to which no edge leads any more has nothing.
        let Some(memory) = memories[index].take() else { continue };
        let memory = if shape.loop_at(index).is_some() { KnownMemory::default() } else { memory };
        let mut at = Cursor { block: BlockId::at(index), memory };

        for value in std::mem::take(&mut graph[at.block].nodes) {
            graph.resolve_inputs(value);
            let placed = simplifier.place(graph, &mut at, value);
            if placed != value {
                graph.replace(value, placed);
            }
        }

        simplifier.simplify_end(graph, at.block);
        let end = &graph[at.block].end;
        at.memory.publish_all(end.inputs());
        for next in end.successors() {
            match &mut memories[next.index()] {
                Some(memory) => memory.intersect(&at.memory),
                none => *none = Some(at.memory.clone()),
            }
        }
    }
}
