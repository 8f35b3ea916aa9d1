//! What happened in an application and when, for a host that asks for a trace.

use std::collections::BTreeMap;
use std::time::Duration;

use atoll_memory_areas::{Area, Ref};

use crate::thread::Thread;

/// The most events that are kept. The room is reserved at the start, so that recording never allocates.
const CAPACITY: usize = 1 << 20;

/// Something that happened in an application.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Event {
    /// When, as `System.nanoTime` had it.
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
    /// Something that one thread did or met with.
    Thread {
        /// The id of its `java.lang.Thread`.
        id: u64,
        /// What.
        event: ThreadEvent,
    },
}

/// A step in the life of a thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ThreadEvent {
    /// It has got the run token.
    Runs,
    /// It loses the token to a higher priority, or at the end of its slice or its group's budget.
    Preempted,
    /// It goes to the back of its level.
    Yields,
    /// It gives up the token to wait.
    Waits,
    /// It has ended, or a handler's has no more releases.
    Ends,
    /// It begins the release that was due this many nanoseconds ago.
    Released(u64),
    /// It has completed that release.
    Completes,
    /// It has missed so many deadlines.
    Misses(u64),
    /// It has overrun its cost.
    Overruns,
    /// It enters the scope with this number.
    EntersScope(u32),
    /// It leaves the scope that it entered last.
    LeavesScope,
}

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
