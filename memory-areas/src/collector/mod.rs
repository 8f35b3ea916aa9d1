//! The incremental mark-sweep collector, after Jamaica's.
//!
//! A block is white (unmarked), grey (marked, and on the grey list) or black. From the start of
//! [`Phase::Marking`] to the end of [`Phase::Closing`], **no black block points to a white one**:
//! the barrier shades every reference that is stored, and new blocks are black. The mutator's frames
//! have no barrier, so they are scanned twice: once early, to find most of the work, and once while
//! closing, when a frame that runs must shade its references before it is suspended.
//!
//! One step marks or sweeps at most 64 blocks, or does one step of the mutator's. The collector does
//! not compact, and what dies during a cycle is freed by the next.

mod mark;
mod pacing;
mod roots;
mod sweep;

pub(crate) use pacing::pay;

use crate::{Memory, Ref};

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

/// A thread that uses a [`Memory`], and knows the roots outside it.
pub trait Mutator {
    /// The memory. Another thread may change it during [`Self::synchronize`].
    fn memory(&mut self) -> &mut Memory;

    /// A synchronization point: other threads may run. While closing, the caller's running frame
    /// must be shaded first.
    fn synchronize(&mut self);

    /// Makes `object` a root until the matching [`Self::release`].
    fn hold(&mut self, object: Ref);

    /// Undoes the last [`Self::hold`].
    fn release(&mut self);

    /// Announces that the collector has entered `phase`.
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

pub(crate) struct Collector {
    pub phase: Phase,
    /// A block of the first group that has grey blocks, or null.
    grey: Ref,
    roots: roots::Cursor,
    /// The blocks that this cycle has marked.
    marked: u32,
    /// A cycle starts once this many blocks are used.
    trigger: u32,
    /// The threads that found no memory and wait for a cycle.
    pub starving: u32,
    pub stats: CollectorStats,
}

impl Collector {
    pub fn new() -> Self {
        Self {
            phase: Phase::Idle,
            grey: Ref::NULL,
            roots: roots::Cursor::START,
            marked: 0,
            trigger: pacing::trigger_after(0),
            starving: 0,
            stats: CollectorStats::default(),
        }
    }

    /// Whether nothing is grey.
    pub fn is_drained(&self) -> bool {
        self.grey.is_null()
    }

    #[inline]
    pub fn is_marking(&self) -> bool {
        matches!(self.phase, Phase::Marking | Phase::Closing | Phase::Clearing)
    }
}

/// Finishes the cycle that is under way, and runs a whole new one. Other threads run between its steps.
pub fn collect(mutator: &mut impl Mutator) {
    let collector = &mutator.memory().collector;
    let last = collector.stats.cycles + if collector.phase == Phase::Idle { 1 } else { 2 };
    while mutator.memory().collector.stats.cycles < last {
        step(mutator);
        mutator.synchronize();
    }
}

/// Does one bounded step, starting a cycle if none runs, and returns the blocks of work that it is worth.
fn step(mutator: &mut impl Mutator) -> u32 {
    let memory = mutator.memory();
    if !memory.collector.is_drained() {
        let (work, type_id) = memory.mark_step();
        if let Some(type_id) = type_id {
            let object = mutator.type_object(type_id);
            mutator.memory().shade(object);
        }
        return work;
    }
    let phase = memory.collector.phase;
    let own_work = match phase {
        Phase::Marking => memory.root_step(),
        Phase::Sweeping => memory.sweep_step(),
        Phase::Idle | Phase::Closing | Phase::Clearing => None,
    };
    if let Some(work) = own_work {
        return work;
    }
    let mutator_worked = !matches!(phase, Phase::Idle | Phase::Sweeping) && mutator.advance(phase);
    if !mutator_worked && mutator.memory().collector.is_drained() {
        let next = mutator.memory().leave_phase();
        mutator.begin(next);
    }
    1
}

impl Memory {
    fn leave_phase(&mut self) -> Phase {
        self.collector.phase = match self.collector.phase {
            Phase::Idle => {
                self.heap.return_buffer(&self.range);
                self.heap.black_from = 0;
                self.collector.roots = roots::Cursor::START;
                self.collector.marked = 0;
                Phase::Marking
            }
            Phase::Marking => Phase::Closing,
            Phase::Closing => Phase::Clearing,
            Phase::Clearing => {
                if self.checks.check_heap {
                    self.assert_intact();
                }
                self.collector.roots = roots::Cursor::Scopes(0);
                Phase::Sweeping
            }
            Phase::Sweeping => {
                self.heap.black_from = u32::MAX;
                self.heap.restart_long_search();
                self.collector.trigger = pacing::trigger_after(self.collector.marked);
                self.collector.stats.cycles += 1;
                self.collector.stats.live_bytes = crate::memory::bytes(self.collector.marked);
                Phase::Idle
            }
        };
        self.collector.phase
    }
}
