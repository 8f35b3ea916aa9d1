//! A mutator whose roots are a list, and shapes to allocate.

use std::sync::Arc;

use atoll_memory_areas::{
    AddressRange, Area, ArrayShape, Collector, CommonBlocks, Element, Exhausted, Limits, Memory, Mutator, Phase, Ref,
    SelfChecks, Settings, Urgency, allocate_array,
};
use proptest::test_runner::{Config, RngSeed};

pub const BYTES: ArrayShape = ArrayShape { type_id: 1, element: Element::Scalar(1), keeps_type_alive: false };
pub const REFERENCES: ArrayShape = ArrayShape { type_id: 2, element: Element::Reference, keeps_type_alive: false };

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

pub struct Program {
    pub memory: Memory,
    pub range: Arc<AddressRange>,
    /// Changed without a barrier, as a running frame is.
    pub locals: Vec<Ref>,
    pub type_object: Ref,
    pub summons: Option<Urgency>,
    /// Other threads, which make garbage whenever they get the turn.
    pub rivals: Rivals,
    held: Vec<Ref>,
}

#[derive(Default)]
pub struct Rivals {
    /// They get the turn at one synchronization point in this many; never if it is 0.
    pub period: u32,
    /// The most arrays that they make in one turn. They stop sooner when the heap is full.
    pub appetite: u32,
    points: u32,
    have_turn: bool,
}

impl Program {
    pub fn new(heap: u64, checks: SelfChecks) -> Self {
        Self::collected_by(Collector::Paced, heap, checks)
    }

    pub fn collected_by(collector: Collector, heap: u64, checks: SelfChecks) -> Self {
        let limits = Limits { initial_heap: heap, heap, immortal: 4 << 20, scopes: 4 << 20, common: 1024 };
        Self::with(Settings { limits, collector, checks })
    }

    pub fn with(settings: Settings) -> Self {
        let mut memory = Memory::new(Arc::new(CommonBlocks::new(4096).unwrap()), settings).unwrap();
        memory.seal_image();
        Self {
            range: Arc::clone(memory.range()),
            memory,
            locals: Vec::new(),
            type_object: Ref::NULL,
            held: Vec::new(),
            summons: None,
            rivals: Rivals::default(),
        }
    }

    pub fn array(&mut self, area: Area, shape: ArrayShape, length: u32) -> Result<Ref, Exhausted> {
        allocate_array(self, area, shape, length)
    }

    pub fn set(&mut self, array: Ref, index: u32, value: Ref) {
        self.memory.write_reference(self.range.element(array, index).unwrap(), value);
    }
}

impl Mutator for Program {
    fn memory(&mut self) -> &mut Memory {
        &mut self.memory
    }

    fn memory_and_contention(&mut self) -> (&mut Memory, impl Fn() -> bool) {
        // Steps of a single increment give the most interleavings.
        (&mut self.memory, || true)
    }

    fn may_collect(&self) -> bool {
        !self.rivals.have_turn
    }

    fn summon(&mut self, urgency: Urgency) {
        self.summons = self.summons.max(Some(urgency));
    }

    fn synchronize(&mut self) {
        if self.rivals.period == 0 || self.rivals.have_turn {
            return;
        }
        self.rivals.points += 1;
        if !self.rivals.points.is_multiple_of(self.rivals.period) {
            return;
        }
        self.rivals.have_turn = true;
        for _ in 0..self.rivals.appetite {
            let heap = self.memory.usage(Area::Heap);
            // A run that is set aside for a long array counts as free, so even this allocation may have to collect.
            if heap.consumed == heap.size || self.array(Area::Heap, BYTES, 0).is_err() {
                break;
            }
        }
        self.rivals.have_turn = false;
    }

    fn hold(&mut self, object: Ref) {
        self.held.push(object);
    }

    fn release(&mut self) {
        self.held.pop();
    }

    fn begin(&mut self, phase: Phase) {
        if phase == Phase::Marking && self.memory.collector() == Collector::Snapshot {
            self.locals
                .iter()
                .chain(&self.held)
                .for_each(|root| self.memory.shade_conservatively(root.bits(), |id| id != 0));
        }
    }

    fn advance(&mut self, phase: Phase) -> bool {
        if phase != Phase::Clearing && self.memory.collector() != Collector::Snapshot {
            for &root in self.locals.iter().chain(&self.held) {
                self.memory.shade(root);
            }
        }
        false
    }

    fn type_object(&mut self, _: u32) -> Ref {
        self.type_object
    }
}
