//! Automatic pacing: each allocated block pays P = M/F increments of collector work.
//!
//! M is the size of the heap, F its free part, and an increment marks or sweeps two blocks. A cycle
//! then always ends before the heap is full, and P is bounded as long as live data is.

use super::{Mutator, Phase, collect, step};
use crate::Memory;
use crate::tables::GROUP_BLOCKS;

/// Past this P the heap grows, if it may.
const GROWTH_THRESHOLD: f64 = 36.0;
/// Calls are slow while the collector closes, so a payment does this much more to see the phase out.
const CLOSING_OVERTIME: u64 = 256;
/// No cycle starts below 4 MiB, unless that is more than half the heap.
const LEAST_TRIGGER: u32 = 1 << 17;

/// The collector rests until the heap holds three times what was live, or is half full. A cycle that
/// starts then is no worse than one of a heap that is half live, so P's bound for that case holds.
pub(super) fn trigger_after(live: u32) -> u32 {
    live.saturating_mul(3).max(LEAST_TRIGGER)
}

impl Memory {
    fn is_resting(&self, blocks: u32) -> bool {
        self.collector.phase == Phase::Idle
            && self.heap.used + blocks < self.collector.trigger.min(self.heap.size() / 2)
    }

    fn increments_per_block(&self) -> f64 {
        // Roots outside the heap are marked like heap blocks, so they count towards M.
        let roots = self.immortal.root_groups * GROUP_BLOCKS + self.scopes.allocated;
        f64::from(self.heap.size() + roots) / f64::from(self.heap.free().max(1))
    }

    /// The blocks that must be marked or swept before `blocks` may be allocated.
    fn price(&mut self, blocks: u32) -> u64 {
        if self.increments_per_block() > GROWTH_THRESHOLD {
            self.heap.grow(0);
        }
        let increments = self.increments_per_block();
        let most = &mut self.collector.stats.max_increments_per_block;
        *most = most.max(increments);
        (increments * 2.0 * f64::from(blocks)).ceil() as u64
    }
}

/// Does the collector work that allocating `blocks` costs. The end of a cycle settles the debt.
pub(crate) fn pay(mutator: &mut impl Mutator, blocks: u32) {
    let memory = mutator.memory();
    if !memory.is_resting(blocks) {
        let debt = memory.price(blocks);
        work(mutator, debt);
    }
}

fn work(mutator: &mut impl Mutator, mut debt: u64) {
    let cycle = mutator.memory().collector.stats.cycles;
    let mut overtime = CLOSING_OVERTIME;
    while mutator.memory().collector.stats.cycles == cycle {
        let account = if debt == 0 && mutator.memory().phase() == Phase::Closing { &mut overtime } else { &mut debt };
        if *account == 0 {
            break;
        }
        *account = account.saturating_sub(step(mutator).into());
        mutator.synchronize();
    }
}

impl crate::SelfChecks {
    /// Does the extra work that the stress mode asks of each allocation.
    pub(crate) fn stress(mutator: &mut impl Mutator) {
        match mutator.memory().checks.stress {
            None => {}
            Some(u32::MAX) => collect(mutator),
            Some(blocks) => work(mutator, blocks.into()),
        }
    }
}
