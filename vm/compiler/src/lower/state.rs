//! What is known of the registers at one place in the code, and how the ways to a place are joined.
//!
//! A join keeps only what holds on all its edges. A register whose value differs between them becomes a parameter of
//! the new block, which is Cranelift's form of a phi.

use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_core::class::ClassRef;
use atoll_jit::{Address, Block, Region, Value};
use smallvec::SmallVec;

use super::{Ended, Lowered, Lowering};

/// Where a register's value is.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    /// Nothing reads it before it is written.
    Dead,
    /// It is only in the frame.
    Frame,
    Constant(u64),
    Value(Value),
}

/// How much is known of where a reference points. Each variant says more than the one before.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Nullness {
    #[default]
    MaybeNull,
    NonNull,
    /// Not null, and not in the common space either.
    Protected,
}

/// What is known of a reference.
#[derive(Clone, Copy, Default)]
pub struct Facts {
    pub nullness: Nullness,
    /// A class that it is an instance of, unless it is null.
    pub class: Option<ClassRef>,
    /// Whether `class` is its own class, and not just a supertype.
    pub is_exact: bool,
}

/// What is known of one register.
#[derive(Clone, Copy)]
pub struct Slot {
    pub source: Source,
    pub kind: Kind,
    /// Whether the frame has its value. If it is dead, whether what the frame has will do for the collector.
    pub is_saved: bool,
    pub facts: Facts,
}

impl Slot {
    pub const DEAD: Self = Self::new(Source::Dead, Kind::Int);

    pub const fn new(source: Source, kind: Kind) -> Self {
        let facts = Facts { nullness: Nullness::MaybeNull, class: None, is_exact: false };
        Self { source, kind, is_saved: matches!(source, Source::Frame), facts }
    }

    /// Lets a saved value be read again when it is needed, so that it takes no machine register meanwhile.
    pub fn forget(&mut self) {
        if self.is_saved && matches!(self.source, Source::Value(_)) {
            self.source = Source::Frame;
        }
    }

    /// What holds of one register on all edges, and whether it takes a block parameter.
    fn join(slots: impl Iterator<Item = Self> + Clone) -> (Self, bool) {
        let first = slots.clone().next().unwrap_or(Self::DEAD);
        let all = |test: &dyn Fn(Self) -> bool| slots.clone().all(test);

        let is_saved = all(&|slot| slot.is_saved);
        let has_one_class = all(&|slot| slot.facts.class == first.facts.class);
        let facts = Facts {
            nullness: slots.clone().map(|slot| slot.facts.nullness).min().unwrap_or_default(),
            class: if has_one_class { first.facts.class } else { None },
            is_exact: has_one_class && all(&|slot| slot.facts.is_exact),
        };

        let is_live = all(&|slot| slot.source != Source::Dead && slot.kind == first.kind);
        let (source, needs_parameter) = if !is_live {
            (Source::Dead, false)
        } else if all(&|slot| slot.source == first.source) {
            (first.source, false)
        } else if is_saved && slots.clone().any(|slot| slot.source == Source::Frame) {
            // A parameter would make that edge load the value, which may never be needed.
            (Source::Frame, false)
        } else {
            (Source::Dead, true)
        };
        (Self { source, kind: first.kind, is_saved, facts }, needs_parameter)
    }
}

#[derive(Clone, Default)]
pub struct State {
    /// The registers of all frames, which overlap as they do on the stack.
    pub slots: Vec<Slot>,
    /// The exit that guards [share](super::frames), if nothing has been written since it was made.
    pub exit: Option<Block>,
    /// The ids of classes that are initialised.
    pub ready: SmallVec<[u32; 4]>,
    /// The arrays that are contiguous, each with an index that is within it.
    pub in_bounds: SmallVec<[(Value, Value); 4]>,
    /// How many frames, from the outermost, have their code and the address of their registers written on the stack.
    pub frames_begun: usize,
    /// How many of those also have the call that they are in written.
    pub frames_complete: usize,
}

/// A block that is not ended yet, and the state at its end.
pub struct Edge {
    pub block: Block,
    pub state: State,
}

impl Lowering<'_> {
    /// The index in [`State::slots`] of one of the running frame's registers.
    pub(super) fn index(&self, register: u16) -> usize {
        self.active().first + usize::from(register)
    }

    pub(super) fn slot(&self, register: u16) -> Slot {
        self.state.slots[self.index(register)]
    }

    /// Where a slot lies on the Java stack.
    pub(super) fn home(&self, index: usize) -> Address {
        Region::Stack.at(self.registers, (index * size_of::<u64>()) as i32)
    }

    pub(super) fn operand(&mut self, register: u16) -> Value {
        self.value_at(self.index(register))
    }

    /// A slot's value, which is loaded from the frame if it is only there.
    pub(super) fn value_at(&mut self, index: usize) -> Value {
        let Slot { source, kind, .. } = self.state.slots[index];
        match source {
            Source::Value(value) => value,
            Source::Constant(bits) => self.out.constant(kind, bits),
            Source::Dead => unreachable!("verified code reads only what it has written"),
            Source::Frame => {
                let basic = if kind == Kind::Reference { BasicType::Long } else { basic_type(kind) };
                let value = self.out.load(basic, self.home(index));
                self.state.slots[index].source = Source::Value(value);
                value
            }
        }
    }

    /// A register's value, as it can be put in another.
    pub(super) fn copy_of(&mut self, register: u16) -> Slot {
        if self.slot(register).source == Source::Frame {
            self.operand(register);
        }
        Slot { is_saved: false, ..self.slot(register) }
    }

    pub(super) fn assign(&mut self, register: u16, slot: Slot) {
        let index = self.index(register);
        self.state.slots[index] = slot;
        // A `long` or `double` also takes the next register.
        self.state.slots[index + 1..][..slot.kind.slots() - 1].fill(Slot::DEAD);
    }

    /// Sets the running instruction's result, if it has one.
    pub(super) fn produce(&mut self, source: Source) {
        if let Some(kind) = self.form().result {
            self.assign(self.instruction().a, Slot::new(source, kind));
        }
    }

    /// Adds to what is known of a register, and of its copies.
    pub(super) fn learn(&mut self, register: u16, add: impl Fn(&mut Facts)) {
        let own_index = self.index(register);
        let source = self.slot(register).source;
        for (index, slot) in self.state.slots.iter_mut().enumerate() {
            let is_copy = matches!(source, Source::Value(_)) && slot.source == source;
            if index == own_index || is_copy {
                add(&mut slot.facts);
            }
        }
    }

    pub(super) fn learn_nullness(&mut self, register: u16, nullness: Nullness) {
        self.learn(register, |facts| facts.nullness = facts.nullness.max(nullness));
    }

    pub(super) fn learn_class(&mut self, register: u16, class: ClassRef, is_exact: bool) {
        self.learn(register, |facts| {
            // What is known already stays if it says as much.
            if !facts.is_exact && (is_exact || !facts.class.is_some_and(|known| known.is_subtype_of(class))) {
                facts.class = Some(class);
                facts.is_exact = is_exact;
            }
        });
    }

    /// Drops the running frame's values that its instruction and later ones do not need.
    pub(super) fn prune(&mut self) {
        let active = self.activations.last().expect("a method is being lowered");
        let live = active.flow.live[active.position];
        for (register, slot) in self.state.slots[active.first..].iter_mut().enumerate() {
            if !live.contains(register) {
                *slot = Slot { is_saved: slot.is_saved, ..Slot::DEAD };
            }
        }
    }

    /// Sets the present block aside.
    pub(super) fn suspend(&mut self) -> Edge {
        Edge { block: self.out.current(), state: std::mem::take(&mut self.state) }
    }

    /// An edge into `block` with the present state.
    pub(super) fn fork(&self, block: Block) -> Edge {
        Edge { block, state: self.state.clone() }
    }

    pub(super) fn resume(&mut self, Edge { block, state }: Edge) {
        self.out.enter(block);
        self.state = state;
    }

    /// As [`Self::join`], but control ends if there is no edge.
    pub(super) fn join_any(&mut self, edges: Vec<Edge>) -> Lowered {
        if edges.is_empty() {
            return Err(Ended);
        }
        self.join(edges);
        Ok(())
    }

    /// Goes on where all `edges` meet. There is at least one.
    pub(super) fn join(&mut self, mut edges: Vec<Edge>) {
        if edges.len() == 1 {
            return self.resume(edges.remove(0));
        }

        let block = self.out.block();
        let mut state = edges[0].state.clone();
        let mut parameters = Vec::new();
        for (index, slot) in state.slots.iter_mut().enumerate() {
            let (joined, needs_parameter) = Slot::join(edges.iter().map(|edge| edge.state.slots[index]));
            *slot = joined;
            if needs_parameter {
                slot.source = Source::Value(self.out.parameter(block, slot.kind));
                parameters.push(index);
            }
        }

        for edge in edges {
            if state.exit != edge.state.exit {
                state.exit = None;
            }
            state.ready.retain(|class| edge.state.ready.contains(class));
            state.in_bounds.retain(|pair| edge.state.in_bounds.contains(pair));
            state.frames_begun = state.frames_begun.min(edge.state.frames_begun);
            state.frames_complete = state.frames_complete.min(edge.state.frames_complete);

            self.resume(edge);
            let arguments: Vec<_> = parameters.iter().map(|&index| self.value_at(index)).collect();
            self.out.jump(block, &arguments);
        }
        self.resume(Edge { block, state });
    }
}

/// The type that a value of `kind` has in a field or an array, if that is not a narrow one.
pub fn basic_type(kind: Kind) -> BasicType {
    match kind {
        Kind::Int => BasicType::Int,
        Kind::Long => BasicType::Long,
        Kind::Float => BasicType::Float,
        Kind::Double => BasicType::Double,
        Kind::Reference => BasicType::Reference,
    }
}
