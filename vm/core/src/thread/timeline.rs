//! What a thread adds to its isolate's timeline.

use atoll_memory_areas::{Area, Ref};

use super::Thread;
use crate::{Event, EventKind, ThreadEvent};

pub fn record_event(thread: &mut Thread, kind: EventKind) {
    if !thread.state.is_traced() {
        return;
    }
    let at = thread.nano_time();
    if let Some(timeline) = thread.state.timeline_mut() {
        timeline.record(Event { at, kind });
    }
}

#[inline]
pub fn record_own(thread: &mut Thread, event: ThreadEvent) {
    if thread.state.is_traced() {
        record_event(thread, EventKind::Thread { id: thread.id, event });
    }
}

/// The id of a `java.lang.Thread`; 0 for null.
pub fn id_of(thread: &Thread, java_thread: Ref) -> u64 {
    if java_thread.is_null() { 0 } else { thread.scalar_at(java_thread, thread.vm.known.thread_id) }
}

/// Notes which `java.lang.Thread` this thread now is.
pub fn introduce(thread: &mut Thread) {
    thread.id = id_of(thread, thread.object());
    if !thread.state.is_traced() {
        return;
    }
    let name = thread.name();
    if let Some(timeline) = thread.state.timeline_mut() {
        timeline.introduce(thread.id, name);
    }
}

pub fn record_heap(thread: &mut Thread) {
    let heap = thread.state.memory().usage(Area::Heap);
    record_event(thread, EventKind::Heap { used: heap.consumed, size: heap.size });
}
