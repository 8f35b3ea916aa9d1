//! What is known of references: whether they are null, where they point, and their classes.
//!
//! A fact comes from a value's own operation, or from a test that it has passed. Facts decide later tests, and let the
//! parser find the methods of virtual calls.

use atoll_core::class::ClassRef;
use atoll_core::loaders::slots::Slot;
use foldhash::HashMap;
use smallvec::SmallVec;

use crate::graph::{BlockId, Comparison, Graph, Null, Op, Test, Type, Value, Variable};

/// How much is known of where a reference points. Each variant says more than the one before.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Nullness {
    #[default]
    MaybeNull,
    NonNull,
    /// Not null, and not in the common space either.
    Protected,
}

#[derive(Clone, Copy, Default)]
pub struct Facts {
    pub nullness: Nullness,
    pub is_unscoped: bool,
    /// A class that it is an instance of, unless it is null.
    pub class: Option<ClassRef>,
    /// Whether `class` is its own class, and not just a supertype.
    pub is_exact: bool,
}

impl Facts {
    pub fn of_class(class: ClassRef) -> Self {
        Self { class: Some(class), is_exact: class.is_leaf(), ..Self::default() }
    }

    pub fn at_least(nullness: Nullness) -> Self {
        Self { nullness, ..Self::default() }
    }

    /// What holds if both do.
    pub fn and(self, other: Self) -> Self {
        let says_more = match (self.class, other.class) {
            (_, None) => false,
            (None, _) => true,
            _ if self.is_exact || other.is_exact => !self.is_exact,
            (Some(own), Some(class)) => {
                !own.is_subtype_of(class) && (class.is_subtype_of(own) || !class.is_interface())
            }
        };
        Self {
            nullness: self.nullness.max(other.nullness),
            is_unscoped: self.is_unscoped || other.is_unscoped,
            ..if says_more { other } else { self }
        }
    }

    /// What holds if either does.
    pub fn or(self, other: Self) -> Self {
        let has_one_class = self.class == other.class;
        Self {
            nullness: self.nullness.min(other.nullness),
            is_unscoped: self.is_unscoped && other.is_unscoped,
            class: if has_one_class { self.class } else { None },
            is_exact: has_one_class && self.is_exact && other.is_exact,
        }
    }

    pub fn exact_class(self) -> Option<ClassRef> {
        if self.is_exact { self.class } else { None }
    }

    fn is_instance_of(self, target: ClassRef) -> bool {
        let is_object = target.superclass.is_none() && !target.is_interface();
        is_object || self.class.is_some_and(|class| class.is_subtype_of(target))
    }
}

/// What has been learnt of each reference, and in which block. That holds in all blocks that the block dominates.
#[derive(Default)]
pub struct Knowledge(HashMap<Value, SmallVec<[(BlockId, Facts); 2]>>);

impl Knowledge {
    pub fn facts(&self, graph: &Graph, block: BlockId, value: Value) -> Facts {
        let learnt = self.0.get(&value).and_then(|all| all.iter().rfind(|&&(home, _)| graph.dominates(home, block)));
        if let Some(&(_, facts)) = learnt {
            return facts;
        }
        match graph[value].op {
            Op::New(class) | Op::NewArray(class) => {
                Facts { nullness: Nullness::Protected, is_exact: true, ..Facts::of_class(class.0) }
            }
            Op::Boxed(class) => Facts::of_class(class.0),
            Op::Constant(_) | Op::Load(Variable::Mirror | Variable::ClassSlot(Slot::Mirror, _), _) => {
                Facts { is_unscoped: true, ..Facts::default() }
            }
            _ => Facts::default(),
        }
    }

    pub fn learn(&mut self, graph: &Graph, block: BlockId, value: Value, facts: Facts) {
        if graph.bits(value).is_none() {
            let facts = self.facts(graph, block, value).and(facts);
            self.0.entry(value).or_default().push((block, facts));
        }
    }

    /// Learns what follows from a test that has been passed.
    pub fn assume(&mut self, graph: &Graph, block: BlockId, test: Test) {
        let node = &graph[test.condition];
        let non_null = Facts::at_least(Nullness::NonNull);
        let facts = match (node.op, test.holds) {
            (Op::Compare(Comparison::Equal), false) if is_null(graph, node.inputs[1]) => non_null,
            (Op::IsProtected, true) => Facts::at_least(Nullness::Protected),
            (Op::IsUnscoped, true) => Facts { is_unscoped: true, ..Facts::default() },
            (Op::HasClass(class), true) => Facts { class: Some(class.0), is_exact: true, ..non_null },
            (Op::IsInstance(class, Null::Passes), true) => Facts::of_class(class.0),
            (Op::IsInstance(class, _), true) => Facts::of_class(class.0).and(non_null),
            _ => return,
        };
        self.learn(graph, block, node.inputs[0], facts);
    }

    /// The outcome of the test `value`, if the facts decide it. They may also make the node itself simpler.
    pub fn decide(&self, graph: &mut Graph, block: BlockId, value: Value) -> Option<bool> {
        let inputs = graph[value].inputs.clone();
        let &object = inputs.first().filter(|&&first| graph[first].ty == Type::Reference)?;
        let facts = self.facts(graph, block, object);
        let is_non_null = facts.nullness != Nullness::MaybeNull;

        match graph[value].op {
            Op::Compare(Comparison::Equal) if is_null(graph, inputs[1]) && is_non_null => Some(false),
            Op::IsProtected if facts.nullness == Nullness::Protected => Some(true),
            Op::IsUnscoped if facts.is_unscoped => Some(true),
            Op::IsLoadable if is_null(graph, object) => Some(true),
            Op::HasClass(class) if facts.is_exact && (is_non_null || facts.class != Some(class.0)) => {
                Some(facts.class == Some(class.0))
            }
            Op::IsInstance(_, null) if is_null(graph, object) => Some(null == Null::Passes),
            Op::IsInstance(class, null) if facts.is_instance_of(class.0) => {
                (is_non_null || null != Null::Fails).then_some(true)
            }
            Op::IsInstance(_, null) if facts.is_exact && (is_non_null || null != Null::Passes) => Some(false),
            Op::IsInstance(class, _) if is_non_null => {
                graph[value].op = Op::IsInstance(class, Null::Excluded);
                None
            }
            Op::FitsArray if is_null(graph, inputs[1]) => Some(true),
            Op::FitsArray if is_element_of(graph, inputs[1], object) => Some(true),
            // Arrays are covariant, so only an exact class tells what one can hold.
            Op::FitsArray => {
                let component = facts.exact_class()?.component()?;
                self.facts(graph, block, inputs[1]).is_instance_of(component).then_some(true)
            }
            _ => None,
        }
    }
}

fn is_null(graph: &Graph, value: Value) -> bool {
    graph[value].ty == Type::Reference && graph.bits(value).is_some()
}

fn is_element_of(graph: &Graph, value: Value, array: Value) -> bool {
    matches!(graph[value].op, Op::Load(Variable::Element(_), _)) && graph[value].inputs[0] == array
}
