//! Finds what has held up each periodic thread for longest, if releases are timed.
//!
//! A thread is *blocked* in two ways. It is ready, while one whose own priority is no higher keeps the run token; that
//! one notes this as it lets the token go. Or it waits for a monitor, a lock or a class's initialisation; it notes that
//! itself, with where the holder was when the wait began. Time that a higher priority takes is no blocking.

use std::time::Instant;

use super::Thread;
use crate::Blocking;
use crate::stack::Stack;

/// How many of the waiting threads are looked at, and how many frames for the application's own.
const MAX_HELD_UP: usize = 16;
const MAX_FRAMES: usize = 64;

/// A wait for a lock, by a thread whose releases are timed.
pub(super) struct LockWait {
    since: Instant,
    by: String,
    at: String,
}

/// The name of the thread with this stack, and the innermost method of the application that it is in.
fn describe(thread: &Thread, stack: &Stack) -> (String, String) {
    let Some(object) = stack.object.get().non_null() else { return ("VM".to_owned(), String::new()) };
    let name = thread.text(thread.range.load(thread.range.field(object, thread.vm.known.thread_name)));

    let mut methods = stack.trace().take(MAX_FRAMES).map(|location| location.method).peekable();
    let innermost = methods.peek().copied();
    match methods.find(|method| !method.class().is_from_library()).or(innermost) {
        Some(method) => (name, format!("{}.{}", method.class(), method.name)),
        // It has run to its end.
        None => (name, format!("{}.run", thread.class_of(object))),
    }
}

/// What a thread does before it lets the token go, or ends.
pub(super) fn note_held_up(thread: &mut Thread) {
    // One that has let go of its object has noted this before.
    let has_ended = thread.id != 0 && thread.object().is_null();
    if thread.state.releases().is_none_or(|log| log.is_empty()) || has_ended {
        return;
    }

    for (runner, time) in thread.state.held_up(MAX_HELD_UP) {
        let Some(id) = thread.state.releases().and_then(|log| log.blocked_for_longest(&runner, time)) else { continue };
        let (by, at) = describe(thread, &thread.stack);
        let blocking = Blocking { time, by, at, ended: thread.nano_time() };
        note(thread, id, blocking);
    }
}

pub(super) fn begin_lock_wait(thread: &Thread) -> Option<LockWait> {
    if !thread.state.releases()?.has(thread.id) {
        return None;
    }
    let holder = thread.state.monitors().blocker_of(thread.state.runner())?;
    let record = thread.state.threads().iter().find(|record| record.runner == *holder)?;
    let (by, at) = describe(thread, &record.stack);
    Some(LockWait { since: thread.now(), by, at })
}

pub(super) fn end_lock_wait(thread: &mut Thread, wait: Option<LockWait>) {
    if let Some(LockWait { since, by, at }) = wait {
        let blocking = Blocking { time: thread.now() - since, by, at, ended: thread.nano_time() };
        note(thread, thread.id, blocking);
    }
}

fn note(thread: &mut Thread, id: u64, blocking: Blocking) {
    if let Some(periodic) = thread.state.releases_mut().and_then(|log| log.get_mut(id))
        && blocking.time > periodic.worst_blocking.time
    {
        periodic.worst_blocking = blocking;
    }
}
