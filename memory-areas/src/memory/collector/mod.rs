//! The incremental mark-sweep cycle that all [collectors](Collector) run.
//!
//! A block is white (unmarked), grey (marked, and on the grey list) or black. From the start of
//! [`Phase::Marking`] to the end of [`Phase::Closing`], **no black block points to a white one**:
//! the barrier shades every reference that is stored, and new blocks are black. The mutator's frames
//! have no barrier, so they are scanned twice: once early, to find most of the work, and once while
//! closing, when a frame that runs must shade its references before it is suspended. The
//! snapshot collector keeps another invariant, which its module states.
//!
//! One step marks or sweeps at most 64 blocks, or does one step of the mutator's. The collector does
//! not compact, and what dies during a cycle is freed by the next.

mod choice;
mod mark;
mod paced;
mod roots;
mod snapshot;
mod sweep;

use std::cell::Cell;

pub use choice::{Collector, Urgency};
pub(crate) use choice::{pay, stress};

use crate::{Memory, Ref, Work};

/// The mutator's calls are slow while a cycle closes. So a thread that has paid its debt in that phase does up to this
/// many more blocks of work, to end the phase sooner.
const CLOSING_OVERTIME: u64 = 256;
/// The heap checker reads the immortal blocks that are no roots in one cycle of this many.
const CYCLES_PER_FULL_CHECK: u64 = 64;

/// Where a collector cycle stands. The phases come in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// No cycle runs.
    Idle,
    /// The roots, and all that they reach, are being marked.
    Marking,
    /// The mutator's frames are being marked again, and now for good.
    Closing,
    /// White is garbage. The mutator clears its weak references, and may revive objects by shading them.
    Clearing,
    /// White blocks are being freed.
    Sweeping,
}

impl Phase {
    /// Its name in reports; `None` outside a cycle.
    pub fn name(self) -> Option<&'static str> {
        match self {
            Self::Idle => None,
            Self::Marking => Some("marking"),
            Self::Closing => Some("closing"),
            Self::Clearing => Some("clearing"),
            Self::Sweeping => Some("sweeping"),
        }
    }
}

/// A thread that uses a [`Memory`], and knows the roots outside it.
pub trait Mutator {
    /// The memory. Another thread may change it during [`Self::synchronize`].
    fn memory(&mut self) -> &mut Memory;

    /// The memory, and a quick test of whether another thread waits for a synchronization point.
    fn memory_and_contention(&mut self) -> (&mut Memory, impl Fn() -> bool);

    /// Whether this thread may be made to do collector work for what it allocates.
    fn may_collect(&self) -> bool;

    /// Asks the collector's own thread to [run a cycle](run_cycle).
    fn summon(&mut self, urgency: Urgency);

    /// A synchronization point: other threads may run. While closing, the caller's running frame
    /// must be shaded first.
    fn synchronize(&mut self);

    /// Makes `object` a root until the matching [`Self::release`].
    fn hold(&mut self, object: Ref);

    /// Undoes the last [`Self::hold`].
    fn release(&mut self);

    /// Announces that the collector has entered `phase`. When the snapshot collector starts marking,
    /// this must shade all of the mutator's roots at once.
    fn begin(&mut self, phase: Phase);

    /// Does one bounded step of the mutator's part in `phase`, or returns false if none is left.
    /// Marking and closing shade the roots; the call that returns false shades the running frame.
    /// Clearing drops references to [condemned](Memory::is_condemned) objects. Nothing is grey
    /// when it is called.
    fn advance(&mut self, phase: Phase) -> bool;

    /// The object that stands for a type whose objects keep it alive.
    fn type_object(&mut self, type_id: u32) -> Ref;
}

/// A collector's counts.
#[derive(Clone, Copy, Debug, Default)]
pub struct CollectorStats {
    /// Finished cycles.
    pub cycles: u64,
    /// The largest P so far: the increments, of two blocks each, that one allocated block had to pay.
    pub max_increments_per_block: f64,
    /// The bytes that the last finished cycle marked.
    pub live_bytes: u64,
}

pub(crate) struct Cycle {
    pub phase: Phase,
    /// A block of the first group that has grey blocks, or null.
    grey: Cell<Ref>,
    roots: roots::Cursor,
    /// The blocks that this cycle has marked.
    marked: u32,
    /// A cycle starts once this many blocks are used.
    trigger: u32,
    /// The blocks that the last cycle left free.
    left_free: u32,
    /// The threads that found no memory and wait for a cycle.
    pub starving: u32,
    pub stats: CollectorStats,
}

impl Cycle {
    pub fn new() -> Self {
        Self {
            phase: Phase::Idle,
            grey: Cell::default(),
            roots: roots::Cursor::START,
            marked: 0,
            trigger: choice::trigger_after(0),
            left_free: u32::MAX,
            starving: 0,
            stats: CollectorStats::default(),
        }
    }

    /// Whether nothing is grey.
    pub fn is_drained(&self) -> bool {
        self.grey.get().is_null()
    }

    #[inline]
    pub fn is_marking(&self) -> bool {
        matches!(self.phase, Phase::Marking | Phase::Closing | Phase::Clearing)
    }
}

/// Finishes the cycle that is under way, and runs a whole new one. Other threads run between its steps.
pub fn collect(mutator: &mut impl Mutator) {
    if mutator.memory().cycle.phase != Phase::Idle {
        run_cycle(mutator);
    }
    run_cycle(mutator);
}

/// As [`collect`], but stops as soon as `is_enough`, and returns whether it did. No other thread runs between that
/// answer and the return.
pub(crate) fn collect_until(mutator: &mut impl Mutator, mut is_enough: impl FnMut(&mut Memory) -> bool) -> bool {
    let memory = mutator.memory();
    if memory.collector == Collector::None {
        return false;
    }
    let cycles_to_end = if memory.cycle.phase == Phase::Idle { 1 } else { 2 };
    let last_cycle = memory.cycle.stats.cycles + cycles_to_end;
    while mutator.memory().cycle.stats.cycles < last_cycle {
        step(mutator);
        // Asking before other threads run gives this one the first pick of what its own step has freed.
        if is_enough(mutator.memory()) {
            return true;
        }
        mutator.synchronize();
    }
    is_enough(mutator.memory())
}

/// Finishes the cycle that is under way, or else runs a new one. Other threads run between its steps.
pub fn run_cycle(mutator: &mut impl Mutator) {
    if mutator.memory().collector != Collector::None {
        run_for(mutator, u64::MAX);
    }
}

/// Marks or sweeps `debt` blocks. The end of a cycle settles the debt.
fn run_for(mutator: &mut impl Mutator, mut debt: u64) {
    let cycle = mutator.memory().cycle.stats.cycles;
    let mut overtime = CLOSING_OVERTIME;
    while mutator.memory().cycle.stats.cycles == cycle {
        let account = if debt == 0 && mutator.memory().phase() == Phase::Closing { &mut overtime } else { &mut debt };
        if *account == 0 {
            break;
        }
        *account = account.saturating_sub(step(mutator).into());
        mutator.synchronize();
    }
}

/// Does one bounded step, starting a cycle if none runs, and returns the blocks of work that it is worth.
fn step(mutator: &mut impl Mutator) -> u32 {
    if !mutator.memory().cycle.is_drained() {
        let (memory, is_contended) = mutator.memory_and_contention();
        let (work, type_id) = memory.mark_step(is_contended);
        if let Some(type_id) = type_id {
            let object = mutator.type_object(type_id);
            mutator.memory().shade(object);
        }
        return work;
    }
    let memory = mutator.memory();
    let phase = memory.cycle.phase;
    memory.meter.count(Work::Collecting, 1);
    let own_work = match phase {
        Phase::Marking => memory.root_step(),
        Phase::Sweeping => memory.sweep_step(),
        Phase::Idle | Phase::Closing | Phase::Clearing => None,
    };
    if let Some(work) = own_work {
        return work;
    }
    let mutator_worked = !matches!(phase, Phase::Idle | Phase::Sweeping) && mutator.advance(phase);
    if !mutator_worked && mutator.memory().cycle.is_drained() {
        let next = mutator.memory().leave_phase();
        mutator.begin(next);
    }
    1
}

impl Memory {
    fn leave_phase(&mut self) -> Phase {
        self.cycle.phase = match self.cycle.phase {
            Phase::Idle => {
                self.heap.return_buffer(&self.range);
                self.heap.black_from = 0;
                self.cycle.roots = roots::Cursor::START;
                self.cycle.marked = 0;
                Phase::Marking
            }
            Phase::Marking if self.collector != Collector::Snapshot => Phase::Closing,
            Phase::Marking | Phase::Closing => Phase::Clearing,
            Phase::Clearing => {
                if self.checks.check_heap {
                    self.assert_intact(self.cycle.stats.cycles.is_multiple_of(CYCLES_PER_FULL_CHECK));
                }
                self.cycle.roots = roots::Cursor::Scopes(0);
                Phase::Sweeping
            }
            Phase::Sweeping => {
                self.heap.black_from = u32::MAX;
                self.heap.resume_long_search_at(0);
                self.cycle.trigger = choice::trigger_after(self.cycle.marked);
                self.grow_with_live_data();
                self.cycle.left_free = self.heap.free();
                self.cycle.stats.cycles += 1;
                self.cycle.stats.live_bytes = crate::reference::bytes(self.cycle.marked);
                Phase::Idle
            }
        };
        self.reset_barrier();
        if self.marks_snapshot() {
            self.scan_all_scopes();
        }
        self.cycle.phase
    }
}
