//! The collectors. They share the heap, the marker and the sweep, and differ in who does the work and when.

use super::{Mutator, Phase, paced, run_for};
use crate::Memory;

/// No cycle starts below 4 MiB, unless that is a large share of the heap.
const MIN_TRIGGER: u32 = 1 << 17;
/// Up to 64 MiB, memory is spent freely to make cycles rare.
const ROOMY_TRIGGER: u32 = 1 << 21;
/// A cycle is due once this share of the heap is used, at the latest, unless the collector has a share of its own.
pub(super) const DUE_SHARE: f64 = 0.5;

/// When an isolate's garbage is collected, and by whom.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Collector {
    /// Each allocated block pays P = M/F increments, where M is the heap's size and F its free part.
    #[default]
    Paced,
    /// Each allocated block pays P = 2/(1-k) increments.
    Fixed {
        /// The k: the share of the heap that live data never passes, above 0 and below 1.
        live_share: f64,
    },
    /// A thread of the lowest priority runs a cycle in each period in which anything was allocated.
    Periodic,
    /// A thread marks a snapshot of the heap, taken with conservative roots when memory runs low.
    Snapshot,
    /// Nothing is ever collected, and there is no collector barrier.
    None,
}

/// Why a collector's thread is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Urgency {
    /// A cycle is due.
    Due,
    /// Memory is nearly gone, so the cycle must come before the mutators.
    Critical,
}

/// The trigger: how many blocks are in use when the next cycle is due, if the last one marked `live` blocks.
///
/// ```text
/// trigger = max(clamp(8 * live, 4 MiB, 64 MiB), 3 * live)
/// ```
///
/// For example, 2 MiB of live data give 16 MiB, 10 MiB give 64 MiB, and 100 MiB give 300 MiB.
pub(super) fn trigger_after(live: u32) -> u32 {
    live.saturating_mul(8).clamp(MIN_TRIGGER, ROOMY_TRIGGER).max(live.saturating_mul(3))
}

impl Memory {
    /// Whether no cycle runs, and none would be due after allocating `blocks` more.
    ///
    /// A cycle is due once `used >= min(trigger, share * heap size)`; see [`trigger_after`]. A cycle that starts
    /// then is no worse than one of a heap with that share live, so the bound on P for that case holds.
    pub(super) fn is_resting(&self, blocks: u32, share: f64) -> bool {
        let due_at = self.cycle.trigger.min((f64::from(self.heap.size()) * share) as u32);
        self.cycle.phase == Phase::Idle && self.heap.used + blocks < due_at
    }

    /// Refills an empty allocation buffer if that takes no collector work, and returns whether it has.
    #[inline]
    pub fn try_refill(&mut self) -> bool {
        if self.heap.buffer.free != 0 || self.collector != Collector::Paced || self.checks.stress.is_some() {
            return false;
        }
        let blocks = self.heap.next_refill(&self.range);
        self.is_resting(blocks, DUE_SHARE) && self.heap.refill(&self.range)
    }

    /// Sizes the heap at the end of a cycle.
    ///
    /// A cycle is due at a share of the heap's size, so a heap that stayed small while its live data grew would be
    /// collected without rest. It therefore grows until the trigger decides, as it would in a heap that had its
    /// full size from the start. A heap that shares its quota is thriftier, and aims at three times its live data.
    pub(super) fn grow_with_live_data(&mut self) {
        let wanted = if self.heap.is_shared {
            self.cycle.marked.saturating_mul(3)
        } else {
            (f64::from(self.cycle.trigger) / DUE_SHARE) as u32
        };
        if wanted > self.heap.size() {
            self.heap.grow(wanted - self.heap.size());
        }
    }

    /// The snapshot collector's controller. In a heap that is nearly all live, memory is critical only
    /// once half of what the last cycle left free is gone, or the mutators would hardly run.
    fn shortage(&self, blocks: u32) -> Option<Urgency> {
        let critical_below = (self.heap.size() / 8).min(self.cycle.left_free / 2);
        if self.heap.free().saturating_sub(blocks) < critical_below {
            Some(Urgency::Critical)
        } else if self.cycle.phase == Phase::Idle && !self.is_resting(blocks, DUE_SHARE) {
            Some(Urgency::Due)
        } else {
            None
        }
    }
}

/// Does what the collector asks of a thread that is about to allocate `blocks`.
pub(crate) fn pay(mutator: &mut impl Mutator, blocks: u32) {
    let may_collect = mutator.may_collect();
    let memory = mutator.memory();
    paced::grow_if_crowded(memory);
    let urgency = match memory.collector {
        Collector::None => None,
        _ if !may_collect => (!memory.is_resting(blocks, DUE_SHARE)).then_some(Urgency::Due),
        Collector::Paced => return paced::pay_by_free_share(mutator, blocks),
        Collector::Fixed { live_share } => return paced::pay_fixed(mutator, blocks, live_share),
        Collector::Periodic => Some(Urgency::Due),
        Collector::Snapshot => memory.shortage(blocks),
    };
    if let Some(urgency) = urgency {
        mutator.summon(urgency);
        mutator.synchronize();
    }
}

/// Does the extra work that the stress mode asks of each allocation.
pub(crate) fn stress(mutator: &mut impl Mutator) {
    let memory = mutator.memory();
    if memory.collector == Collector::None {
        return;
    }
    match memory.checks.stress {
        None => {}
        Some(u32::MAX) => super::collect(mutator),
        Some(blocks) => run_for(mutator, blocks.into()),
    }
}
