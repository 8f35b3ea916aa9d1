//! What a thread adds to its isolate's timeline.

use atoll_memory_areas::{Area, Ref};

use super::Thread;
use crate::{Event, EventKind, ThreadEvent};

impl Thread {
    pub fn record_event(&mut self, kind: EventKind) {
        let Some(at) = self.state.timeline.is_some().then(|| self.nano_time()) else { return };
        self.state.timeline.iter_mut().for_each(|timeline| timeline.record(Event { at, kind }));
    }

    #[inline]
    pub fn record_own(&mut self, event: ThreadEvent) {
        if self.state.timeline.is_some() {
            self.record_event(EventKind::Thread { id: self.id, event });
        }
    }

    pub fn id_of(&self, thread: Ref) -> u64 {
        if thread.is_null() { 0 } else { self.range.load(self.range.field(thread, self.vm.known.thread_id)) }
    }

    /// Notes which `java.lang.Thread` this thread now is.
    pub fn introduce(&mut self) {
        self.id = self.id_of(self.object());
        if let Some(mut timeline) = self.state.timeline.take() {
            timeline.introduce(self.id, || self.name());
            self.state.timeline = Some(timeline);
        }
    }

    pub fn record_heap(&mut self) {
        let heap = self.state.memory.usage(Area::Heap);
        self.record_event(EventKind::Heap { used: heap.consumed, size: heap.size });
    }
}
