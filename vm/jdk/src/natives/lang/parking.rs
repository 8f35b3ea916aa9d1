//! Parking, and priority inheritance for the locks of `java.util.concurrent`.
//!
//! Those locks are Java code, which the VM sees only when a thread parks or is unparked. A thread that parks for a lock
//! lends its priority to the lock's *holder*: its owner, or the first in its queue if it is between two owners. Each
//! unpark by a holder may be the lock's release, so the holder is looked up again then. An uncontended lock costs
//! nothing for this.

use std::time::Duration;

use atoll_core::concurrency::interrupts;
use atoll_core::interpreter;
use atoll_core::thread::{Result, Status, Thread};
use atoll_isolates::Priority;
use atoll_memory_areas::Ref;

use crate::java;
use crate::natives::Registry;
use crate::natives::in_scopes::stand_ins;

/// The status of a queued node whose thread has to be unparked.
const WAITING: i32 = 1;

pub fn register(registry: &mut Registry) {
    registry.class("jdk/internal/misc/Unsafe").add("park", park).add("unpark", unpark);
    registry.class("java/util/concurrent/locks/AbstractQueuedSynchronizer").add("enqueue", enqueue_signalled);
}

/// An absolute `time` is in milliseconds since the epoch. A relative one is in nanoseconds, and 0 sets no limit.
fn park(thread: &mut Thread, _: Ref, is_absolute: bool, time: i64) -> Result<()> {
    let timeout = if is_absolute {
        Some(Duration::from_millis(time.max(0) as u64).saturating_sub(thread.since_epoch()))
    } else if time == 0 {
        None
    } else {
        Some(Duration::from_nanos(time.max(0) as u64))
    };

    let runner = thread.state.runner().clone();
    let mut outranks_holder = false;
    if let Some(lock) = lock_parked_for(thread) {
        await_lock(thread, thread.index, lock)?;
        // The holder now has this thread's priority. After a time-out or an interrupt, this one must still get to run
        // and take that back.
        outranks_holder = runner.priority() != Priority::PLAIN;
        runner.outrank_peers(outranks_holder);
    }

    let status = if timeout.is_some() { Status::ParkedTimed } else { Status::Parked };
    thread.wait_until(status, timeout, |thread| {
        let had_permit = std::mem::take(&mut thread.own_record().has_permit);
        had_permit || interrupts::is_interrupted(thread)
    })?;

    thread.state.monitors_mut().withdraw(&runner);
    // It may have been the first in a queue, and be about to give up.
    update_held_locks(thread)?;
    if outranks_holder {
        // It goes to the back of its level, like any thread that is woken.
        runner.outrank_peers(false);
        thread.yield_now()?;
    }
    Ok(())
}

/// The synchronizer whose `acquire` has had `LockSupport` park the thread. The thread's own field will not do, since it
/// cannot name a scoped one.
fn lock_parked_for(thread: &Thread) -> Option<Ref> {
    let index = thread.stack.depth().checked_sub(3)?;
    let method = thread.stack.frame(index)?.method();
    if method.name != "acquire" || !method.class().descends_from(java::AbstractOwnableSynchronizer) {
        return None;
    }
    thread.stack.reference_in(index, 0).non_null()
}

fn unpark(thread: &mut Thread, _: Ref, parked: Option<Ref>) -> Result<()> {
    if let Some(index) = stand_ins::index_of(thread, parked.unwrap_or_default())? {
        give_permit(thread, index);
    }
    update_held_locks(thread)?;
    thread.poll()
}

pub(super) fn give_permit(thread: &mut Thread, index: u16) {
    if let Some(record) = thread.state.threads_mut().get_mut(index) {
        record.has_permit = true;
        record.runner.wake();
    }
}

/// A signal moves a thread from a condition to its lock's queue, without waking it.
fn enqueue_signalled(thread: &mut Thread, lock: Ref, node: Option<Ref>) -> Result<()> {
    interpreter::call_original(thread)?;
    let Some(node) = node else { return Ok(()) };
    let waiter = thread.field(node, java::LockNode::waiter)?;
    let Some(index) = stand_ins::index_of(thread, waiter)? else { return Ok(()) };

    // One that has not parked yet will do so for the condition, and passes no priority on.
    let record = thread.state.threads().get(index);
    let status = record.map(|record| thread.scalar_at::<u32>(record.stack.object.get(), thread.vm.known.thread_status));
    if status == Some(Status::Parked as u32) || status == Some(Status::ParkedTimed as u32) {
        await_lock(thread, index, lock)?;
    }
    Ok(())
}

/// Notes that the thread at `index` waits for `lock`, if that is a lock with a holder.
fn await_lock(thread: &mut Thread, index: u16, lock: Ref) -> Result<()> {
    if !thread.has_field(lock, java::AbstractOwnableSynchronizer::exclusiveOwnerThread) {
        return Ok(());
    }
    let Some(runner) = thread.state.threads().get(index).map(|record| record.runner.clone()) else { return Ok(()) };
    thread.state.monitors_mut().await_lock(lock, &runner);
    update_holder(thread, lock)
}

fn update_held_locks(thread: &mut Thread) -> Result<()> {
    for lock in thread.state.monitors().locks_held_by(thread.state.runner()) {
        update_holder(thread, lock)?;
    }
    Ok(())
}

fn update_holder(thread: &mut Thread, lock: Ref) -> Result<()> {
    // The lock may lie in a scope of its waiters', so no handle into it may be left.
    let index = thread.with_handle_scope(|thread| holder_of(thread, lock))?;
    let holder = index.and_then(|index| thread.state.threads().get(index)).map(|record| record.runner.clone());
    thread.state.monitors_mut().set_lock_holder(lock, holder.as_ref());
    Ok(())
}

fn holder_of(thread: &mut Thread, lock: Ref) -> Result<Option<u16>> {
    let owner = thread.field(lock, java::AbstractOwnableSynchronizer::exclusiveOwnerThread)?;
    let first = first_in_queue(thread, lock)?;

    if !owner.is_null() {
        // The first may have been woken already, and lost the lock to this owner. The owner has to wake it again, or the
        // VM would not see the release.
        if let Some(first) = first
            && thread.field(first, java::LockNode::status)? == 0
        {
            thread.set_field(first, java::LockNode::status, WAITING)?;
        }
        return stand_ins::index_of(thread, owner);
    }

    // A lock of another kind may be held by readers, for whom the first in the queue waits too.
    match first {
        Some(first) if thread.class_of(lock).descends_from(java::ReentrantLockSync) => {
            let waiter = thread.field(first, java::LockNode::waiter)?;
            stand_ins::index_of(thread, waiter)
        }
        _ => Ok(None),
    }
}

fn first_in_queue(thread: &mut Thread, lock: Ref) -> Result<Option<Ref>> {
    if !thread.has_field(lock, java::AbstractQueuedSynchronizer::head) {
        return Ok(None);
    }
    let Some(head) = thread.field(lock, java::AbstractQueuedSynchronizer::head)?.non_null() else { return Ok(None) };
    Ok(thread.field(head, java::LockNode::next)?.non_null())
}
