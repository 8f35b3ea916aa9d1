//! What is known of the registers at one place in the code, and how two ways to a place are joined.

use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_core::class::ClassRef;
use atoll_jit::{Address, Block, Region, Value};
use smallvec::SmallVec;

use super::Lowering;

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    /// Nothing reads it before it is written.
    Dead,
    /// It is only in the frame.
    Frame,
    Constant(u64),
    Value(Value),
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Presence {
    #[default]
    MaybeNull,
    NonNull,
    /// Neither null nor common.
    Protected,
}

/// What is known of a reference.
#[derive(Clone, Copy, Default)]
pub struct Facts {
    pub presence: Presence,
    /// A class that it is an instance of, unless it is null.
    pub class: Option<ClassRef>,
    pub is_exact: bool,
}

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
        let facts = Facts { presence: Presence::MaybeNull, class: None, is_exact: false };
        Self { source, kind, is_saved: matches!(source, Source::Frame), facts }
    }

    /// Lets a saved value be read again when it is needed, so that it takes no machine register meanwhile.
    pub fn forget(&mut self) {
        if self.is_saved && matches!(self.source, Source::Value(_)) {
            self.source = Source::Frame;
        }
    }

    /// What holds of all, and whether they differ in a way that takes a parameter.
    fn join(slots: impl Iterator<Item = Self> + Clone) -> (Self, bool) {
        let first = slots.clone().next().unwrap_or(Self::DEAD);
        let all = |test: &dyn Fn(Self) -> bool| slots.clone().all(test);
        let (class, is_saved) = (first.facts.class, all(&|slot| slot.is_saved));
        let facts = Facts {
            presence: slots.clone().map(|slot| slot.facts.presence).min().unwrap_or_default(),
            class: class.filter(|_| all(&|slot| slot.facts.class == class)),
            is_exact: all(&|slot| slot.facts.is_exact && slot.facts.class == class),
        };
        let source = if !all(&|slot| slot.source != Source::Dead && slot.kind == first.kind) {
            Some(Source::Dead)
        } else if all(&|slot| slot.source == first.source) {
            Some(first.source)
        } else {
            (is_saved && !all(&|slot| slot.source != Source::Frame)).then_some(Source::Frame)
        };
        (Self { source: source.unwrap_or(Source::Dead), kind: first.kind, is_saved, facts }, source.is_none())
    }
}

#[derive(Clone, Default)]
pub struct State {
    /// The registers of all frames, which overlap as they do on the stack.
    pub slots: Vec<Slot>,
    /// A way out to the interpreter, at a place since which nothing has been written. The interpreter can
    /// repeat what came after, so all guards up to the next write share it.
    pub exit: Option<Block>,
    /// The ids of classes that are initialised.
    pub ready: SmallVec<[u32; 4]>,
    /// The arrays that are contiguous, each with an index that is within it.
    pub in_bounds: SmallVec<[(Value, Value); 4]>,
    /// How many frames have their code and registers written, and how many also the call that they are in.
    pub frames_begun: usize,
    pub frames_complete: usize,
}

/// A block that is not ended yet, and the state at its end.
pub struct Edge {
    pub block: Block,
    pub state: State,
}

impl Lowering<'_> {
    pub(super) fn index(&self, register: u16) -> usize {
        self.active().first + usize::from(register)
    }

    pub(super) fn slot(&self, register: u16) -> Slot {
        self.state.slots[self.index(register)]
    }

    pub(super) fn home(&self, index: usize) -> Address {
        Region::Stack.at(self.registers, (index * size_of::<u64>()) as i32)
    }

    pub(super) fn operand(&mut self, register: u16) -> Value {
        self.value_at(self.index(register))
    }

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
        self.state.slots[index + 1..][..slot.kind.slots() - 1].fill(Slot::DEAD);
    }

    /// Sets the running instruction's result, if it has one.
    pub(super) fn produce(&mut self, source: Source) {
        if let Some(kind) = self.form().result {
            self.assign(self.it().a, Slot::new(source, kind));
        }
    }

    /// Adds to what is known of a register, and of its copies.
    pub(super) fn learn(&mut self, register: u16, add: impl Fn(&mut Facts)) {
        let (own, source) = (self.index(register), self.slot(register).source);
        let is_same =
            |index, slot: &Slot| index == own || (slot.source == source && matches!(source, Source::Value(_)));
        let copies = self.state.slots.iter_mut().enumerate().filter(|(index, slot)| is_same(*index, slot));
        copies.for_each(|(_, slot)| add(&mut slot.facts));
    }

    pub(super) fn learn_presence(&mut self, register: u16, presence: Presence) {
        self.learn(register, |facts| facts.presence = facts.presence.max(presence));
    }

    pub(super) fn learn_class(&mut self, register: u16, class: ClassRef, is_exact: bool) {
        self.learn(register, |facts| {
            if !facts.is_exact && (is_exact || !facts.class.is_some_and(|known| known.is_subtype_of(class))) {
                (facts.class, facts.is_exact) = (Some(class), is_exact);
            }
        });
    }

    /// Drops the running frame's values that its instruction and later ones do not need.
    pub(super) fn prune(&mut self) {
        let active = self.activations.last().expect("a method is being lowered");
        let (live, slots) = (active.flow.live[active.position], &mut self.state.slots[active.first..]);
        slots.iter_mut().enumerate().filter(|(register, _)| !live.contains(*register)).for_each(|(_, slot)| {
            *slot = Slot { is_saved: slot.is_saved, ..Slot::DEAD };
        });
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

    /// Goes on where all `edges` meet. There is at least one.
    pub(super) fn join(&mut self, mut edges: Vec<Edge>) {
        if edges.len() == 1 {
            return self.resume(edges.remove(0));
        }
        let (block, mut state) = (self.out.block(), edges[0].state.clone());
        let mut parameters = Vec::new();
        for (index, slot) in state.slots.iter_mut().enumerate() {
            let differs;
            (*slot, differs) = Slot::join(edges.iter().map(|edge| edge.state.slots[index]));
            if differs {
                slot.source = Source::Value(self.out.parameter(block, slot.kind));
                parameters.push(index);
            }
        }
        for edge in edges {
            state.exit = state.exit.filter(|_| state.exit == edge.state.exit);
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
