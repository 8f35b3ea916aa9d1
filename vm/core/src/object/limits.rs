//! What may be allocated and touched: a thread's memory parameters, the no-heap rule, and the application's quotas.

use std::time::Duration;

use atoll_memory_areas::{Area, Charge, Quota, Ref, collect};

use super::refusal;
use crate::isolate::Budget;
use crate::java;
use crate::thread::{NO_LIMIT, Result, Status, Thread, Thrown, allowance};

/// How far a thread may run ahead of its heap allocation rate.
const BURST: Duration = Duration::from_secs(1);
/// How often a thread collects for something other than heap blocks, while others keep taking it first.
const MAX_COLLECTIONS: u32 = 16;

/// Checks a reference that is about to reach a register.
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

/// Charges an allocation to a real-time thread.
pub fn charge_allocation(thread: &mut Thread, area: Area, bytes: u64) -> Result<()> {
    let (Some(allowance), known) = (&thread.allowance, &thread.vm.known) else { return Ok(()) };
    let (used, limit, name) = match area {
        Area::Heap => return charge_heap(thread, bytes),
        // A carrier's initial area may have been emptied between its launches, but immortal memory never is.
        Area::Immortal => (
            allowance::memory_parameter(thread, known.immortal_used),
            allowance::memory_parameter(thread, known.immortal_limit),
            "immortal memory",
        ),
        _ if area != allowance.initial_area => return Ok(()),
        _ => (allowance.in_initial_area, allowance::memory_parameter(thread, known.area_limit), "its initial area"),
    };
    let used = used.saturating_add(bytes);
    if used > limit {
        return Err(throw_over_limit(thread, limit, name));
    }
    match &mut thread.allowance {
        Some(allowance) if area != Area::Immortal => allowance.in_initial_area = used,
        _ => thread.range.store(thread.range.field(thread.object(), thread.vm.known.immortal_used), used),
    }
    Ok(())
}

fn throw_over_limit(thread: &mut Thread, limit: u64, area: &str) -> Thrown {
    thread.throw_out_of_memory(&format!("the thread's MemoryParameters allow {limit} bytes in {area}"))
}

/// Delays a thread that is more than a burst ahead of its rate.
fn charge_heap(thread: &mut Thread, bytes: u64) -> Result<()> {
    let (rate, now) = (allowance::memory_parameter(thread, thread.vm.known.heap_rate), thread.now());
    let Some(allowance) = thread.allowance.as_mut().filter(|allowance| allowance.is_no_heap || rate != NO_LIMIT) else {
        return Ok(());
    };
    if allowance.is_no_heap {
        return Err(thread.throw(java::MemoryAccessError, "a no-heap thread cannot allocate on the heap"));
    }
    if rate == 0 {
        return Err(throw_over_limit(thread, 0, "the heap"));
    }
    allowance.heap_paid_until =
        allowance.heap_paid_until.max(now) + Duration::from_secs_f64(bytes as f64 / rate as f64);
    let delay = (allowance.heap_paid_until - now).checked_sub(BURST);
    delay.map_or(Ok(()), |delay| thread.wait_until(Status::Sleeping, Some(delay), |_| false).map(drop))
}

/// Makes an `attempt` at something that garbage may be holding, and collects if it fails.
///
/// Other threads that run during the collection may take all that it frees. So only a failure after an
/// undisturbed collection is final, or else the last of several.
pub fn retry_after_collecting<T, E>(
    thread: &mut Thread,
    mut attempt: impl FnMut(&mut Thread) -> std::result::Result<T, E>,
) -> std::result::Result<T, E> {
    let mut result = attempt(thread);
    for _ in 0..MAX_COLLECTIONS {
        if result.is_ok() {
            break;
        }
        let hand_overs = thread.hand_overs;
        collect(thread);
        result = attempt(thread);
        if thread.hand_overs == hand_overs {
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
    reserve(thread, |budget| &budget.native_memory, bytes).ok_or_else(|| {
        let limit = thread.isolate.budget.native_memory.limit();
        thread.throw_out_of_memory(&format!("no native memory for {what}: the limit is {limit} bytes"))
    })
}
