//! What an allocation does when it finds too little free memory.
//!
//! It grows the heap if it may, and else runs the collector itself. Other threads run between the collector's
//! steps, and may take all that it frees. So a lack of free blocks afterwards proves nothing, and an allocation
//! fails only when it is known that live data leaves no room.
//!
//! A thread that may not collect does not wait for the collector either. It summons that, and fails.

use super::Exhausted;
use crate::Urgency;
use crate::memory::collector::collect_until;
use crate::reference::blocks;
use crate::{Area, Collector, Memory, Mutator, collect};

/// Puts at least one block in the allocation buffer, which is empty.
#[cold]
pub(super) fn find_block(mutator: &mut impl Mutator) -> Result<(), Exhausted> {
    let refill = |memory: &mut Memory| memory.heap.refill(&memory.range);
    loop {
        let memory = mutator.memory();
        if memory.heap.grow(1) && refill(memory) {
            return Ok(());
        }

        let claims_before = memory.heap.claims;
        require_may_collect(mutator)?;
        if starving(mutator, |mutator| collect_until(mutator, refill)) {
            return Ok(());
        }
        // A whole cycle has run. If no other thread got a block either, it freed none.
        if mutator.memory().heap.claims == claims_before {
            return Err(Exhausted(Area::Heap));
        }
    }
}

/// Fails if `needed` blocks do not fit beside the live data. If they do, other threads' new garbage may still
/// be in the way. The caller then takes its blocks one by one.
pub(super) fn make_room(mutator: &mut impl Mutator, needed: u32) -> Result<(), Exhausted> {
    let heap = &mut mutator.memory().heap;
    if heap.free() < needed {
        heap.grow(needed);
    }
    if heap.free() >= needed {
        return Ok(());
    }

    require_may_collect(mutator)?;
    starving(mutator, collect);
    let memory = mutator.memory();
    let live = match memory.collector {
        Collector::None => memory.heap.used,
        _ => blocks(memory.cycle.stats.live_bytes),
    };
    if memory.heap.size() - live >= needed { Ok(()) } else { Err(Exhausted(Area::Heap)) }
}

fn require_may_collect(mutator: &mut impl Mutator) -> Result<(), Exhausted> {
    if mutator.may_collect() {
        return Ok(());
    }
    if mutator.memory().collector != Collector::None {
        mutator.summon(Urgency::Due);
    }
    Err(Exhausted(Area::Heap))
}

/// Runs `body` with memory counting as [tight](Memory::is_tight), so that caches let go of it.
fn starving<M: Mutator, T>(mutator: &mut M, body: impl FnOnce(&mut M) -> T) -> T {
    mutator.memory().cycle.starving += 1;
    let result = body(mutator);
    mutator.memory().cycle.starving -= 1;
    result
}
