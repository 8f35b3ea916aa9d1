//! What happened in an application and when, for a host that asks for a trace.

use std::collections::BTreeMap;

use atoll_memory_areas::{Area, Ref};

use super::Thread;
use crate::{Event, EventKind, ThreadEvent};

/// The most events that are kept. The room is reserved at the start, so that recording never allocates.
const CAPACITY: usize = 1 << 20;

#[derive(Default)]
pub struct Timeline {
    pub events: Vec<Event>,
    pub threads: BTreeMap<u64, String>,
    /// The events that came when there was no more room.
    pub dropped: u64,
}

impl Timeline {
    pub fn new() -> Self {
        Self { events: Vec::with_capacity(CAPACITY), ..Self::default() }
    }
}

impl Thread {
    pub fn record_event(&mut self, kind: EventKind) {
        let Some(at) = self.state.timeline.is_some().then(|| self.nano_time()) else { return };
        match &mut self.state.timeline {
            Some(timeline) if timeline.events.len() == CAPACITY => timeline.dropped += 1,
            Some(timeline) => timeline.events.push(Event { at, kind }),
            None => {}
        }
    }

    #[inline]
    pub fn record_own(&mut self, event: ThreadEvent) {
        if self.state.timeline.is_some() {
            self.record_event(EventKind::Thread { id: self.id, event });
        }
    }

    pub fn id_of(&self, thread: Ref) -> u64 {
        thread.non_null().map_or(0, |thread| self.range.load(self.range.field(thread, self.vm.known.thread_id)))
    }

    /// Notes which `java.lang.Thread` this thread now is.
    pub fn introduce(&mut self) {
        let id = self.id_of(self.object());
        self.id = id;
        let is_new = |timeline: &Timeline| timeline.events.len() < CAPACITY && !timeline.threads.contains_key(&id);
        if self.state.timeline.as_ref().is_some_and(is_new) {
            let name = self.object().non_null().and_then(|thread| self.text_field(thread, "name").ok());
            let name = name.unwrap_or_else(|| "VM".to_owned());
            self.state.timeline.as_mut().map(|timeline| timeline.threads.insert(id, name));
        }
    }

    pub fn record_heap(&mut self) {
        let heap = self.state.memory.usage(Area::Heap);
        self.record_event(EventKind::Heap { used: heap.consumed, size: heap.size });
    }
}
