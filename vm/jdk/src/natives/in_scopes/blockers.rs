//! What a thread refers to while it waits, which may lie in a scope that the thread outlives.
//!
//! A parked thread names its lock, only for tools to show. That is left out. A thread in a channel's operation names the
//! channel's *blocker*, through which an interrupt closes the channel. The interrupting thread may not touch a scoped
//! one, so the VM keeps it, and the interrupted thread closes the channel itself.

use atoll_core::concurrency::interrupts;
use atoll_core::interpreter;
use atoll_core::thread::{Result, Thread};
use atoll_memory_areas::Ref;

use crate::java;
use crate::natives::Registry;

pub fn register(registry: &mut Registry) {
    registry
        .class("java/util/concurrent/locks/LockSupport")
        .add("setBlocker", set_park_blocker)
        .add("setCurrentBlocker", |thread: &mut Thread, lock: Option<Ref>| {
            set_park_blocker(thread, thread.object(), lock)
        });
    registry.class("java/lang/Thread").add("blockedOn", blocked_on);
}

fn set_park_blocker(thread: &mut Thread, parked: Ref, lock: Option<Ref>) -> Result<()> {
    let lock = lock.unwrap_or_default();
    let shown = if thread.state.memory().may_refer(parked, lock) { lock } else { Ref::NULL };
    thread.set_field(parked, java::Thread::parkBlocker, shown)
}

fn blocked_on(thread: &mut Thread, blocker: Option<Ref>) -> Result<()> {
    match blocker {
        Some(blocker) if !thread.state.memory().may_refer(thread.object(), blocker) => {
            thread.own_record().scoped_blocker = blocker;
            return Ok(());
        }
        Some(_) => {}
        None => {
            close_if_interrupted(thread)?;
        }
    }

    thread.own_record().scoped_blocker = Ref::NULL;
    interpreter::call_original(thread)?;
    Ok(())
}

/// Ends the wait for I/O of the thread at `index`, which has been interrupted, if it has to close its channel itself.
pub fn end_wait(thread: &mut Thread, index: u16) {
    if thread.state.threads().get(index).is_some_and(|record| !record.scoped_blocker.is_null()) {
        thread.state.os_mut().waits.interrupt(index);
    }
}

/// What a thread does before and after a wait for I/O. Returns whether it has closed its channel for an interrupt.
pub fn check_interrupt(thread: &mut Thread) -> Result<bool> {
    let Some(blocker) = thread.own_record().scoped_blocker.non_null() else { return Ok(false) };
    // Closing a file channel waits for its operations to end, so that is left to the end of this one.
    if thread.has_field(blocker, java::ChannelBlocker::channel) {
        let channel = thread.field(blocker, java::ChannelBlocker::channel)?;
        if thread.class_of(channel).is(java::FileChannelImpl) {
            return Ok(false);
        }
    }
    close_if_interrupted(thread)
}

fn close_if_interrupted(thread: &mut Thread) -> Result<bool> {
    if thread.own_record().scoped_blocker.is_null() || !interrupts::is_interrupted(thread) {
        return Ok(false);
    }
    let blocker = std::mem::take(&mut thread.own_record().scoped_blocker);
    thread.call_virtual(blocker, java::Interruptible::interrupt, (thread.object(),))?;
    Ok(true)
}
