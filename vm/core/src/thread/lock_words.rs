//! Where a monitor's state is kept.
//!
//! An uncontended monitor is a thin lock in the object's header: its owner's index and a count. The run
//! token makes that atomic. One that is contended or waited on is inflated into the isolate's table, and
//! deflated when it falls idle. The monitors of common objects are always in the common space's table.
//!
//! A monitor with a priority ceiling counts as inflated for good, and has the ceiling in place of the count.

use atoll_isolates::{Monitors, Priority, Runner};
use atoll_memory_areas::{AddressRange, Field, Kind, Ref};

use super::Thread;
use crate::isolate::INFLATED;

/// Takes a thin lock, or enters it once more. Returns false, having done nothing, if another thread owns it, it is
/// inflated, or its count is full.
#[inline]
pub fn try_lock(range: &AddressRange, object: Ref, thread: u16) -> bool {
    let owner = Field::LOCK_OWNER.in_block::<u16>(object);
    let count = Field::LOCK_STATE.in_block::<u8>(object);
    let can_lock = range.load(owner) == 0 || (range.load(owner) == thread && range.load(count) < u8::MAX);
    if can_lock {
        range.store(owner, thread);
        range.store(count, range.load(count) + 1);
    }
    can_lock
}

/// Exits a thin lock once. Returns false, having done nothing, unless `thread` holds it as a thin lock.
#[inline]
pub fn try_unlock(range: &AddressRange, object: Ref, thread: u16) -> bool {
    let owner = Field::LOCK_OWNER.in_block::<u16>(object);
    let count = Field::LOCK_STATE.in_block::<u8>(object);
    let is_own = range.load(owner) == thread;
    if is_own {
        range.store(count, range.load(count) - 1);
        if range.load(count) == 0 {
            range.store(owner, 0);
        }
    }
    is_own
}

/// Runs `operation` on the table for `object`, with its monitor inflated. It also gets this thread's runner.
pub fn with_monitor<T>(thread: &mut Thread, object: Ref, operation: impl FnOnce(&mut Monitors, &Runner) -> T) -> T {
    let runner = thread.state.runner().clone();
    if object.kind() == Kind::Common {
        return operation(&mut thread.vm.common.monitors(), &runner);
    }

    let owner = Field::LOCK_OWNER.in_block::<u16>(object);
    let count = Field::LOCK_STATE.in_block::<u8>(object);
    let ceiling = ceiling_of(thread, object);
    let state = &mut *thread.state;

    // A thin lock moves into the table, with its owner and count. No thread has the index 0 or `INFLATED`.
    if let Some(record) = state.threads().get(thread.range.load(owner)) {
        let thin_owner = record.runner.clone();
        state.monitors_mut().enter(object, &thin_owner, thread.range.load(count).into());
    }

    let result = operation(state.monitors_mut(), &runner);
    mark_inflated(thread, object, ceiling);
    result
}

/// Brings the header of an object that has no thin lock into line with the table.
fn mark_inflated(thread: &mut Thread, object: Ref, ceiling: Option<Priority>) {
    thread.state.monitors_mut().set_ceiling(object, ceiling);
    let is_inflated = ceiling.is_some() || thread.state.monitors().in_use(object);

    let owner = if is_inflated { INFLATED } else { 0 };
    let lock_state = ceiling.map_or(0, |ceiling| ceiling.0);
    thread.range.store(Field::LOCK_OWNER.in_block::<u16>(object), owner);
    thread.range.store(Field::LOCK_STATE.in_block::<u8>(object), lock_state);
}

pub fn ceiling_of(thread: &Thread, object: Ref) -> Option<Priority> {
    let is_inflated = thread.range.load(Field::LOCK_OWNER.in_block::<u16>(object)) == INFLATED;
    let ceiling = Priority(thread.range.load(Field::LOCK_STATE.in_block::<u8>(object)));
    if is_inflated && ceiling != Priority::PLAIN { Some(ceiling) } else { None }
}

/// Gives the monitor of `object`, which is not common, a priority ceiling or none.
pub fn set_ceiling(thread: &mut Thread, object: Ref, ceiling: Option<Priority>) {
    // The ceiling takes the place of a thin lock's count, so any thin lock has to move into the table first.
    with_monitor(thread, object, |_, _| ());
    mark_inflated(thread, object, ceiling);
}
