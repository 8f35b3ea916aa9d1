//! Escape analysis: an object that only this function ever sees is not allocated, and its fields become values.
//!
//! An object *escapes* if it is stored, passed, returned or merged with another, or if it is live during a call. One
//! that does not becomes *virtual*. Each frame state that has it then lists its fields, and the VM
//! [builds](atoll_core::class::code::VirtualObject) it if the interpreter takes over there. An object that is stored
//! only in a virtual one becomes virtual in the next round.
//!
//! A program can see how much of a scope is used, and where an object lies decides what it may refer to. So a guard
//! takes the place of the allocation, and tests that the heap is the current area. Another takes the place of each
//! store of a reference, and tests that the value is not scoped.

use atoll_classfile::descriptor::BasicType;
use atoll_core::class::code::{Assumption, Making};
use atoll_core::class::{ClassRef, scalar_bytes};
use atoll_core::interpreter::compiled::MAX_SPILLED;
use foldhash::HashMap;

use crate::graph::{BlockId, Comparison, Graph, Member, Node, ObjectState, Op, StateId, Test, Type, Value, Variable};
use crate::shape::Shape;

const MAX_ARRAY_LENGTH: i64 = 16;

pub struct EscapeAnalysis<'a> {
    /// That the function allocates on the heap.
    pub assumption: Assumption,
    /// Whether a class is sure to be loaded for as long as the function runs. An object would keep it so.
    pub outlives_function: &'a dyn Fn(ClassRef) -> bool,
    /// How many fields have been made values so far.
    pub fields: usize,
}

/// An object that is to become virtual.
#[derive(Default)]
struct Candidate {
    /// The fields that are stored to.
    members: Vec<Member>,
    /// Where its fields begin among those of all candidates.
    first: usize,
}

type Candidates = HashMap<Value, Candidate>;

/// The value of each field of each candidate at one place. `None` where its object is not allocated on all paths.
type Fields = Vec<Option<Value>>;

impl EscapeAnalysis<'_> {
    /// Does one round, and returns whether it has changed anything.
    pub fn run(&mut self, graph: &mut Graph) -> bool {
        let shape = graph.shape();
        let mut candidates = self.find_candidates(graph, &shape);

        let mut objects: Vec<Value> = candidates.keys().copied().collect();
        objects.sort_unstable();
        let mut count = 0;
        for object in objects {
            let size = candidates[&object].members.len();
            if self.fields + size > MAX_SPILLED {
                candidates.remove(&object);
                continue;
            }
            candidates.entry(object).or_default().first = count;
            count += size;
            self.fields += size;
        }
        if candidates.is_empty() {
            return false;
        }

        Replacement { graph, candidates: &candidates, assumption: self.assumption, last_state: None }
            .run(&shape, count);
        true
    }

    fn find_candidates(&self, graph: &Graph, shape: &Shape) -> Candidates {
        let mut candidates = Candidates::default();
        for block in shape.order.iter().copied().map(BlockId::at) {
            for &value in &graph[block].nodes {
                if !candidates.is_empty() {
                    note_uses(graph, &graph[value], &mut candidates);
                }
                let class = match graph[value].op {
                    Op::Boxed(_) => {
                        // It is made again by `valueOf`, so its one member needs no offset.
                        let member = Member { offset: 0, basic: graph[graph[value].inputs[1]].ty.basic() };
                        candidates.insert(value, Candidate { members: vec![member], first: 0 });
                        continue;
                    }
                    Op::New(class) => class.0,
                    Op::NewArray(class) if short_length(graph, value).is_some() => class.0,
                    _ => continue,
                };
                if (self.outlives_function)(class) {
                    candidates.insert(value, Candidate::default());
                }
            }
            for input in graph[block].end.inputs() {
                candidates.remove(input);
            }
        }
        candidates
    }
}

fn short_length(graph: &Graph, array: Value) -> Option<u32> {
    let length = graph.number(*graph[array].inputs.first()?)?;
    (0..=MAX_ARRAY_LENGTH).contains(&length).then_some(length as u32)
}

/// The field or element that `node` accesses in its first input, if that is the same each time.
fn member(graph: &Graph, node: &Node) -> Option<Member> {
    let (variable, basic) = node.op.variable()?;
    match variable {
        Variable::Field(offset) => Some(Member { offset, basic }),
        Variable::Element(_) => {
            let length = match graph[node.inputs[0]].op {
                Op::Virtual(_, Making::Array(length)) => length,
                _ => short_length(graph, node.inputs[0])?,
            };
            let index = u32::try_from(graph.number(node.inputs[1])?).ok().filter(|&index| index < length)?;
            Some(Member { offset: index * scalar_bytes(basic), basic })
        }
        _ => None,
    }
}

/// Drops the candidates that escape through `node`, and notes the fields that it stores to.
fn note_uses(graph: &Graph, node: &Node, candidates: &mut Candidates) {
    if let (Op::Call | Op::HandleTarget, Some(state)) = (node.op, node.state) {
        for value in graph.frames(state).flat_map(|frame| frame.values()) {
            candidates.remove(&value);
        }
    }

    for (index, input) in node.inputs.iter().enumerate() {
        let Some(candidate) = candidates.get_mut(input) else { continue };
        let stays_local = match node.op {
            Op::Length | Op::ContiguousLength | Op::IsProtected | Op::IsUnscoped => true,
            Op::HasClass(_) | Op::IsInstance(..) => true,
            // A box may be one from a cache, which others have too.
            Op::Compare(Comparison::Equal) if graph.bits(node.inputs[1]).is_some() => true,
            _ if matches!(graph[*input].op, Op::Boxed(_)) => false,
            Op::Compare(Comparison::Equal) => true,
            Op::StoreReference { .. } if node.state.is_none() => false,
            Op::Load(..) | Op::Store(..) | Op::StoreReference { .. } if index == 0 => match member(graph, node) {
                Some(member) => {
                    if node.op.is_store() && !candidate.members.iter().any(|known| known.offset == member.offset) {
                        candidate.members.push(member);
                    }
                    true
                }
                None => false,
            },
            _ => false,
        };
        if !stays_local {
            candidates.remove(input);
        }
    }
}

/// One walk over the graph, which follows the candidates' fields and rewrites their uses.
struct Replacement<'a> {
    graph: &'a mut Graph,
    candidates: &'a Candidates,
    assumption: Assumption,
    /// The last frame state that got objects, and what it became. Guards that shared one go on doing so.
    last_state: Option<(StateId, StateId)>,
}

impl Replacement<'_> {
    fn run(&mut self, shape: &Shape, count: usize) {
        let mut at_ends: Vec<Option<Fields>> = vec![None; self.graph.block_count()];
        // Each parameter that is added, as its block and the index of its field.
        let mut parameters = Vec::new();

        for &index in &shape.order {
            let block = BlockId::at(index);
            let incoming: Vec<&Fields> =
                shape.predecessors[index].iter().filter_map(|&from| at_ends[from].as_ref()).collect();
            let mut fields = incoming.first().map_or(vec![None; count], |&first| first.clone());

            for (field, value) in fields.iter_mut().enumerate() {
                let Some(first) = *value else { continue };
                if incoming.iter().any(|other| other[field].is_none()) {
                    *value = None;
                } else if shape.loop_at(index).is_some() || incoming.iter().any(|other| other[field] != *value) {
                    *value = Some(self.graph.add_parameter(block, self.graph[first].ty));
                    parameters.push((index, field));
                }
            }

            for value in std::mem::take(&mut self.graph[block].nodes) {
                self.rewrite(block, value, &mut fields);
            }
            at_ends[index] = Some(fields);
        }

        for (block, field) in parameters {
            for &from in &shape.predecessors[block] {
                let argument = at_ends[from].as_ref().and_then(|fields| fields[field]);
                self.graph[BlockId::at(from)]
                    .end
                    .arguments_mut()
                    .push(argument.expect("the allocation dominates its loop"));
            }
        }
    }

    /// Puts `value` back into `block`, or what takes its place.
    fn rewrite(&mut self, block: BlockId, value: Value, fields: &mut Fields) {
        if let Some(state) = self.graph[value].state {
            self.graph[value].state = Some(self.with_objects(state, fields));
        }
        let node = self.graph[value].clone();
        if self.candidates.contains_key(&value) {
            return self.make_virtual(block, value, fields);
        }
        let Some(&object) = node.inputs.iter().find(|input| self.candidates.contains_key(input)) else {
            return self.graph.place(block, value);
        };

        let bits = match (node.op, self.graph[object].op) {
            (Op::Length | Op::ContiguousLength, Op::Virtual(_, Making::Array(length))) => length.into(),
            (Op::IsProtected | Op::IsUnscoped, _) => 1,
            (Op::HasClass(class), Op::Virtual(own, _)) => (own == class).into(),
            (Op::IsInstance(class, _), Op::Virtual(own, _)) => own.is_subtype_of(&class).into(),
            (Op::Compare(_), _) => (node.inputs[0] == node.inputs[1]).into(),
            _ => return self.rewrite_access(block, value, fields),
        };
        let constant = self.graph.constant(node.ty, bits);
        self.graph.replace(value, constant);
    }

    fn make_virtual(&mut self, block: BlockId, object: Value, fields: &mut Fields) {
        if let Op::Boxed(class) = self.graph[object].op {
            // The allocation that it stood for is left without a use, for the next round.
            fields[self.candidates[&object].first] = Some(self.graph[object].inputs[1]);
            self.graph[object] = Node::new(Op::Virtual(class, Making::Box), Type::Reference, &[]);
            return;
        }

        let Node { op: Op::New(class) | Op::NewArray(class), state: Some(state), .. } = self.graph[object] else {
            unreachable!("a candidate is an allocation");
        };
        let flag =
            self.graph.append(block, Node::new(Op::Load(Variable::IsOnHeap, BasicType::Boolean), Type::Int, &[]));
        let zero = self.graph.constant(Type::Int, 0);
        let is_elsewhere =
            self.graph.append(block, Node::new(Op::Compare(Comparison::Equal), Type::Condition, &[flag, zero]));
        self.graph.append(block, Node::guard(!Test::that(is_elsewhere), state, Some(self.assumption)));

        let making = short_length(self.graph, object).map_or(Making::Instance, Making::Array);
        self.graph[object] = Node::new(Op::Virtual(class, making), Type::Reference, &[]);
        let Candidate { members, first } = &self.candidates[&object];
        for (field, member) in fields[*first..].iter_mut().zip(members) {
            *field = Some(self.graph.constant(Type::of(member.basic.kind()), 0));
        }
    }

    fn rewrite_access(&mut self, block: BlockId, value: Value, fields: &mut Fields) {
        let node = self.graph[value].clone();
        let member = member(self.graph, &node).expect("any other use lets an object escape");
        let Candidate { members, first } = &self.candidates[&node.inputs[0]];
        let field = members.iter().position(|known| known.offset == member.offset).map(|index| first + index);

        if let (true, Some(field)) = (node.op.is_store(), field) {
            let stored = node.inputs[node.inputs.len() - 1];
            if let (Op::StoreReference { .. }, Some(state)) = (node.op, node.state) {
                let is_unscoped = self.graph.append(block, Node::new(Op::IsUnscoped, Type::Condition, &[stored]));
                self.graph.append(block, Node::guard(Test::that(is_unscoped), state, Some(self.assumption)));
            }
            fields[field] = Some(stored);
            return;
        }

        let held = field.and_then(|field| fields[field]).unwrap_or_else(|| self.graph.constant(node.ty, 0));
        if member.basic == node.ty.basic() {
            self.graph.replace(value, held);
        } else {
            self.graph[value] = Node::new(Op::Convert(member.basic), node.ty, &[held]);
            self.graph.place(block, value);
        }
    }

    /// `state` with the present fields of each candidate that it has.
    fn with_objects(&mut self, state: StateId, fields: &Fields) -> StateId {
        let mut objects = self.graph[state].objects.clone();
        for object in self.graph.frames(state).flat_map(|frame| frame.values()) {
            if let Some(Candidate { members, first }) = self.candidates.get(&object)
                && !objects.iter().any(|listed| listed.object == object)
            {
                let values = fields[*first..].iter().map(|field| field.expect("an allocation dominates its uses"));
                objects.push(ObjectState { object, fields: members.iter().copied().zip(values).collect() });
            }
        }
        if objects.len() == self.graph[state].objects.len() {
            return state;
        }

        if let Some((original, extended)) = self.last_state
            && original == state
            && self.graph[extended].objects == objects
        {
            return extended;
        }
        let mut frame = self.graph[state].clone();
        frame.objects = objects;
        let extended = self.graph.add_state(frame);
        self.last_state = Some((state, extended));
        extended
    }
}
