//! The two collectors whose work is done by the threads that allocate, after Jamaica's.
//!
//! An increment marks or sweeps two blocks. With P = M/F increments for each allocated block, a cycle
//! always ends before the heap is full, and P is bounded as long as live data is. A constant
//! P = 2/(1-k) has a lower worst case and a higher mean, and holds only while live data stays under k.

use super::choice::DUE_SHARE;
use super::{Mutator, run_for};
use crate::Memory;
use crate::tables::GROUP_BLOCKS;

/// Past this P the heap grows, if it may.
const GROWTH_THRESHOLD: f64 = 36.0;

/// The heap's size with the roots outside it, which are marked like heap blocks: the M of P = M/F.
fn size_with_roots(memory: &Memory) -> f64 {
    f64::from(memory.heap.size() + memory.immortal.root_groups * GROUP_BLOCKS + memory.scopes.allocated)
}

fn by_free_share(memory: &Memory) -> f64 {
    size_with_roots(memory) / f64::from(memory.heap.free().max(1))
}

pub(super) fn grow_if_crowded(memory: &mut Memory) {
    if by_free_share(memory) > GROWTH_THRESHOLD {
        memory.heap.grow(0);
    }
}

pub(super) fn pay_by_free_share(mutator: &mut impl Mutator, blocks: u32) {
    let memory = mutator.memory();
    if !memory.is_resting(blocks, DUE_SHARE) {
        let increments = by_free_share(memory);
        pay(mutator, blocks, increments);
    }
}

pub(super) fn pay_fixed(mutator: &mut impl Mutator, blocks: u32, live_share: f64) {
    let memory = mutator.memory();
    if !memory.is_resting(blocks, live_share) {
        let increments = 2.0 / (1.0 - live_share) * size_with_roots(memory) / f64::from(memory.heap.size());
        pay(mutator, blocks, increments);
    }
}

fn pay(mutator: &mut impl Mutator, blocks: u32, increments_per_block: f64) {
    let most = &mut mutator.memory().cycle.stats.max_increments_per_block;
    *most = most.max(increments_per_block);
    run_for(mutator, (increments_per_block * 2.0 * f64::from(blocks)).ceil() as u64);
}
