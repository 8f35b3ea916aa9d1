//! What a thread adds to its isolate's timeline.

use atoll_memory_areas::{Area, Ref};

use super::Thread;
use crate::{Event, EventKind, ThreadEvent};

pub fn record_event(thread: &mut Thread, kind: EventKind) {
    let Some(at) = thread.state.timeline.is_some().then(|| thread.nano_time()) else { return };
    thread.state.timeline.iter_mut().for_each(|timeline| timeline.record(Event { at, kind }));
}

#[inline]
pub fn record_own(thread: &mut Thread, event: ThreadEvent) {
    if thread.state.timeline.is_some() {
        record_event(thread, EventKind::Thread { id: thread.id, event });
    }
}

pub fn id_of(thread: &Thread, java_thread: Ref) -> u64 {
    if java_thread.is_null() {
        0
    } else {
        thread.range.load(thread.range.field(java_thread, thread.vm.known.thread_id))
    }
}

/// Notes which `java.lang.Thread` this thread now is.
pub fn introduce(thread: &mut Thread) {
    thread.id = id_of(thread, thread.object());
    if let Some(mut timeline) = thread.state.timeline.take() {
        timeline.introduce(thread.id, || thread.name());
        thread.state.timeline = Some(timeline);
    }
}

pub fn record_heap(thread: &mut Thread) {
    let heap = thread.state.memory.usage(Area::Heap);
    record_event(thread, EventKind::Heap { used: heap.consumed, size: heap.size });
}
