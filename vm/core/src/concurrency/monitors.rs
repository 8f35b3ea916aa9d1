//! Java's operations on [monitors](crate::thread::lock_words), with their waiting and their errors.

use std::time::Duration;

use atoll_isolates::NotOwner;
use atoll_memory_areas::{Field, Ref};

use super::{interrupts, priorities};
use crate::java;
use crate::thread::{Result, Status, Thread, Thrown, lock_words};

/// Throws if the thread's priority is above the monitor's priority ceiling.
fn check_ceiling(thread: &mut Thread, object: Ref) -> Result<()> {
    let Some(ceiling) = lock_words::ceiling_of(thread, object) else { return Ok(()) };
    let own = priorities::priority_of(thread, thread.object());
    if own <= ceiling {
        return Ok(());
    }
    let range = thread.isolate.settings.priorities;
    let priorities = (range.priority_at(own), range.priority_at(ceiling));
    Err(thread.throw_made(|thread| thread.construct(java::CeilingViolationException::new, priorities)))
}

fn holds_thin_lock(thread: &Thread, object: Ref) -> bool {
    thread.range.load(Field::LOCK_OWNER.in_block::<u16>(object)) == thread.index
}

fn throw_not_owner(thread: &mut Thread, error: NotOwner) -> Thrown {
    thread.throw(java::IllegalMonitorStateException, error.to_string())
}

/// Locks for the VM's own purposes: no ceiling is checked, and no interrupt ends the wait.
pub fn lock(thread: &mut Thread, object: Ref) -> Result<()> {
    lock_times(thread, object, 1, false)
}

/// The running `monitorenter`.
pub fn enter_monitor(thread: &mut Thread, object: Ref) -> Result<()> {
    check_ceiling(thread, object)?;
    let may_abandon = thread.allowance.is_some() && interrupts::may_abandon_lock(thread);
    lock_times(thread, object, 1, may_abandon)
}

/// Enters a monitor `count` times, and waits for it if need be. If the thread `may_abandon` the wait, a pending
/// asynchronous interrupt ends it, and is thrown.
fn lock_times(thread: &mut Thread, object: Ref, count: u32, may_abandon: bool) -> Result<()> {
    let try_enter = |thread: &mut Thread| {
        lock_words::with_monitor(thread, object, |monitors, me| monitors.enter(object, me, count))
    };
    let is_abandoned = |thread: &Thread| may_abandon && interrupts::pending_interrupt(thread).is_some();

    if !try_enter(thread) {
        thread.own_record().awaited_monitor = object;
        thread.wait_until(Status::Blocked, None, |thread| is_abandoned(thread) || try_enter(thread))?;
        if is_abandoned(thread) {
            thread.own_record().awaited_monitor = Ref::NULL;
            lock_words::with_monitor(thread, object, |monitors, me| monitors.withdraw(me));
            return interrupts::propagate_interrupt(thread);
        }
    }
    thread.own_record().awaited_monitor = Ref::NULL;
    Ok(())
}

/// Unlocks without a synchronization point.
pub(super) fn release_monitor(thread: &mut Thread, object: Ref) -> Result<()> {
    lock_words::with_monitor(thread, object, |monitors, me| monitors.exit(object, me))
        .map_err(|error| throw_not_owner(thread, error))
}

pub fn unlock(thread: &mut Thread, object: Ref) -> Result<()> {
    release_monitor(thread, object)?;
    // A waiter of a higher priority runs at once.
    thread.poll()
}

/// Runs `body` with `object`'s monitor held.
pub fn synchronized<T>(thread: &mut Thread, object: Ref, body: impl FnOnce(&mut Thread) -> Result<T>) -> Result<T> {
    lock(thread, object)?;
    let result = body(thread);
    unlock(thread, object)?;
    result
}

pub fn holds_lock(thread: &mut Thread, object: Ref) -> bool {
    holds_thin_lock(thread, object)
        || lock_words::with_monitor(thread, object, |monitors, me| monitors.owner(object) == Some(me))
}

pub fn notify(thread: &mut Thread, object: Ref, all: bool) -> Result<()> {
    // A thin lock has no waiters.
    if holds_thin_lock(thread, object) {
        return Ok(());
    }

    // Waiters are notified one a step. None can arrive meanwhile, since this thread has the monitor.
    loop {
        let has_more = lock_words::with_monitor(thread, object, |monitors, me| {
            monitors.notify(object, me, false)?;
            Ok(monitors.has_waiters(object))
        });
        if !has_more.map_err(|error| throw_not_owner(thread, error))? || !all {
            return Ok(());
        }
        thread.poll()?;
    }
}

/// `Object.wait`.
pub fn wait(thread: &mut Thread, object: Ref, timeout: Option<Duration>) -> Result<()> {
    // A thread that is not the owner gets the error for that below, even if it is interrupted.
    if holds_lock(thread, object) {
        interrupts::check_interrupt(thread, None)?;
    }
    let count = lock_words::with_monitor(thread, object, |monitors, me| monitors.begin_wait(object, me))
        .map_err(|error| throw_not_owner(thread, error))?;

    thread.own_record().awaited_monitor = object;
    let status = if timeout.is_some() { Status::WaitingTimed } else { Status::Waiting };
    thread.wait_until(status, timeout, |thread| {
        interrupts::is_interrupted(thread)
            || !lock_words::with_monitor(thread, object, |monitors, me| monitors.is_waiting(object, me))
    })?;

    let was_notified = lock_words::with_monitor(thread, object, |monitors, me| monitors.end_wait(object, me));
    lock_times(thread, object, count, false)?;
    // A notified thread returns normally, so that the notification is not lost.
    if was_notified { Ok(()) } else { interrupts::check_interrupt(thread, None) }
}
