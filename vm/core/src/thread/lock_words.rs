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

#[inline]
pub fn try_lock(range: &AddressRange, object: Ref, thread: u16) -> bool {
    let owner = Field::LOCK_OWNER.in_block::<u16>(object);
    let count = Field::LOCK_STATE.in_block::<u8>(object);
    let is_free = range.load(owner) == 0 || (range.load(owner) == thread && range.load(count) < u8::MAX);
    if is_free {
        range.store(owner, thread);
        range.store(count, range.load(count) + 1);
    }
    is_free
}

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

/// Runs `operation` on the table for `object`, with its monitor inflated.
pub fn with_monitor<T>(thread: &mut Thread, object: Ref, operation: impl FnOnce(&mut Monitors, &Runner) -> T) -> T {
    let runner = thread.state.runner().clone();
    if object.kind() == Kind::Common {
        return operation(&mut thread.vm.common.monitors(), &runner);
    }
    let owner = Field::LOCK_OWNER.in_block::<u16>(object);
    let count = Field::LOCK_STATE.in_block::<u8>(object);
    let ceiling = ceiling_of(thread, object);
    let state = &mut *thread.state;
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
    thread.range.store(Field::LOCK_OWNER.in_block::<u16>(object), if is_inflated { INFLATED } else { 0 });
    thread.range.store(Field::LOCK_STATE.in_block::<u8>(object), ceiling.map_or(0, |ceiling| ceiling.0));
}

pub fn ceiling_of(thread: &Thread, object: Ref) -> Option<Priority> {
    let is_inflated = thread.range.load(Field::LOCK_OWNER.in_block::<u16>(object)) == INFLATED;
    let ceiling = Priority(thread.range.load(Field::LOCK_STATE.in_block::<u8>(object)));
    (is_inflated && ceiling != Priority::PLAIN).then_some(ceiling)
}

/// `object` is not common.
pub fn set_ceiling(thread: &mut Thread, object: Ref, ceiling: Option<Priority>) {
    with_monitor(thread, object, |_, _| ());
    mark_inflated(thread, object, ceiling);
}
