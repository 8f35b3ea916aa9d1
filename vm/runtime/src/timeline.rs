//! What happened in an application and when, for a host that asks for a trace.

use std::time::Duration;

use atoll_memory_areas::Area;

use crate::thread::Thread;

/// The most events that are kept. The room is reserved at the start, so that recording never allocates.
const CAPACITY: usize = 1 << 20;

/// Something that happened in an application.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Event {
    /// When, from the start of the VM.
    pub at: Duration,
    /// What.
    pub kind: EventKind,
}

/// What an [`Event`] tells of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EventKind {
    /// The collector has entered this phase, or with `None` has ended its cycle.
    CollectorPhase(Option<&'static str>),
    /// A sample of the heap.
    Heap {
        /// The bytes that objects take, live or not.
        used: u64,
        /// Its present size in bytes.
        size: u64,
    },
}

pub struct Timeline {
    pub events: Vec<Event>,
    /// The events that came when there was no more room.
    pub dropped: u64,
}

impl Timeline {
    pub fn new() -> Self {
        Self { events: Vec::with_capacity(CAPACITY), dropped: 0 }
    }
}

impl Thread {
    pub fn record_event(&mut self, kind: EventKind) {
        match &mut self.state.timeline {
            Some(timeline) if timeline.events.len() == CAPACITY => timeline.dropped += 1,
            Some(timeline) => timeline.events.push(Event { at: self.vm.started_at.elapsed(), kind }),
            None => {}
        }
    }

    pub fn record_heap(&mut self) {
        let heap = self.state.memory.usage(Area::Heap);
        self.record_event(EventKind::Heap { used: heap.consumed, size: heap.size });
    }
}
