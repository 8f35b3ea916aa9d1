//! What may be allocated and touched: a thread's memory parameters, the no-heap rule, and the application's quotas.

use std::time::Duration;

use atoll_memory_areas::{Area, Charge, Collector, Quota, Ref, Urgency, collect};

use super::{collector_thread, refusal};
use crate::isolate::Budget;
use crate::java;
use crate::thread::{NO_LIMIT, Result, Status, Thread, Thrown, allowance};

/// How far a thread may run ahead of its heap allocation rate.
const BURST: Duration = Duration::from_secs(1);
/// The most collections that [`retry_after_collecting`] runs, while other threads keep taking what they free.
const MAX_COLLECTIONS: u32 = 16;

/// Applies the no-heap rule to a reference that is about to reach a register.
#[inline]
pub fn check_load(thread: &mut Thread, value: Ref) -> Result<()> {
    if thread.forbids_heap() && thread.state.memory().is_on_heap(value) {
        return Err(thread.throw(
            java::MemoryAccessError,
            format!("a no-heap thread cannot load {}", refusal::describe_object(thread, value)),
        ));
    }
    Ok(())
}

/// Charges an allocation to the memory parameters of a real-time thread. They limit its rate on the heap, and its
/// total in immortal memory and in its initial area.
pub fn charge_allocation(thread: &mut Thread, area: Area, bytes: u64) -> Result<()> {
    let Some(allowance) = &thread.allowance else { return Ok(()) };
    let known = &thread.vm.known;
    let (used, limit, name) = match area {
        Area::Heap => return charge_heap(thread, bytes),
        Area::Immortal => {
            (allowance::memory_parameter(thread, known.immortal_used), known.immortal_limit, "immortal memory")
        }
        _ if area == allowance.initial_area => (allowance.in_initial_area, known.area_limit, "its initial area"),
        _ => return Ok(()),
    };

    let limit = allowance::memory_parameter(thread, limit);
    if used.saturating_add(bytes) > limit {
        return Err(throw_over_limit(thread, limit, name));
    }
    count_allocation(thread, area, bytes);
    Ok(())
}

/// Adds to what a real-time thread has taken from `area`, which is immortal memory or else its initial area.
///
/// The total for immortal memory is kept in the thread's object, where it outlasts a launch. A carrier's initial area
/// may have been emptied between its launches, but immortal memory never is.
pub(crate) fn count_allocation(thread: &mut Thread, area: Area, bytes: u64) {
    if area == Area::Immortal {
        let used = allowance::memory_parameter(thread, thread.vm.known.immortal_used).saturating_add(bytes);
        thread.set_scalar_at(thread.object(), thread.vm.known.immortal_used, used);
    } else if let Some(allowance) = &mut thread.allowance {
        allowance.in_initial_area = allowance.in_initial_area.saturating_add(bytes);
        let used = allowance.in_initial_area;
        thread.set_scalar_at(thread.object(), thread.vm.known.area_used, used);
    }
}

fn throw_over_limit(thread: &mut Thread, limit: u64, area: &str) -> Thrown {
    thread.throw_out_of_memory(&format!("the thread's MemoryParameters allow {limit} bytes in {area}"))
}

/// Keeps a thread to its heap allocation rate. Each allocation adds the time that it takes at that rate to
/// `heap_paid_until`, and the thread sleeps for as long as that is more than a [`BURST`] ahead of the clock.
fn charge_heap(thread: &mut Thread, bytes: u64) -> Result<()> {
    let rate = allowance::memory_parameter(thread, thread.vm.known.heap_rate);
    let now = thread.now();
    let Some(allowance) = &mut thread.allowance else { return Ok(()) };
    if allowance.is_no_heap {
        return Err(thread.throw(java::MemoryAccessError, "a no-heap thread cannot allocate on the heap"));
    }
    if rate == NO_LIMIT {
        return Ok(());
    }
    if rate == 0 {
        return Err(throw_over_limit(thread, 0, "the heap"));
    }

    let cost = Duration::from_secs_f64(bytes as f64 / rate as f64);
    allowance.heap_paid_until = allowance.heap_paid_until.max(now) + cost;
    let ahead = allowance.heap_paid_until - now;
    if let Some(delay) = ahead.checked_sub(BURST) {
        thread.wait_until(Status::Sleeping, Some(delay), |_| false)?;
    }
    Ok(())
}

/// Runs a whole collection. A no-heap thread only asks the collector's thread for one.
pub fn collect_or_summon(thread: &mut Thread) {
    if !thread.is_no_heap() {
        collect(thread);
    } else if thread.state.memory().collector() != Collector::None {
        collector_thread::summon_collector(thread, Urgency::Due);
    }
}

/// Makes an `attempt` at something that garbage may be holding, and collects if it fails.
///
/// Other threads that run during the collection may take all that it frees. So only a failure after an
/// undisturbed collection is final, or else the last of several. A no-heap thread has one attempt.
pub fn retry_after_collecting<T, E>(
    thread: &mut Thread,
    mut attempt: impl FnMut(&mut Thread) -> std::result::Result<T, E>,
) -> std::result::Result<T, E> {
    let mut result = attempt(thread);
    for _ in 0..MAX_COLLECTIONS {
        if result.is_ok() {
            break;
        }

        let hand_overs_before = thread.hand_overs;
        collect_or_summon(thread);
        if thread.is_no_heap() {
            break;
        }
        result = attempt(thread);
        let was_undisturbed = thread.hand_overs == hand_overs_before;
        if was_undisturbed {
            break;
        }
    }
    result
}

/// Takes `amount` of a quota that garbage may be holding.
pub fn reserve(thread: &mut Thread, quota: fn(&Budget) -> &Quota, amount: u64) -> Option<Charge> {
    retry_after_collecting(thread, |thread| quota(&thread.isolate.budget).charge(amount).ok_or(())).ok()
}

/// As [`reserve`], for native memory that the VM needs for `what`.
pub fn reserve_native(thread: &mut Thread, bytes: u64, what: &str) -> Result<Charge> {
    let Some(charge) = reserve(thread, |budget| &budget.native_memory, bytes) else {
        let limit = thread.isolate.budget.native_memory.limit();
        return Err(thread.throw_out_of_memory(&format!("no native memory for {what}: the limit is {limit} bytes")));
    };
    Ok(charge)
}
