//! What happened in an application and when, for a host that asks for a trace.

use std::collections::BTreeMap;

use crate::Event;

/// The most events that are kept. The room is reserved at the start, so that recording never allocates.
const CAPACITY: usize = 1 << 20;

#[derive(Default)]
pub struct Timeline {
    pub events: Vec<Event>,
    /// The names of the threads, by their ids.
    pub threads: BTreeMap<u64, String>,
    /// The events that came when there was no more room.
    pub dropped: u64,
}

impl Timeline {
    pub fn new() -> Self {
        Self { events: Vec::with_capacity(CAPACITY), ..Self::default() }
    }

    pub fn record(&mut self, event: Event) {
        if self.events.len() == CAPACITY {
            self.dropped += 1;
        } else {
            self.events.push(event);
        }
    }

    /// Keeps the name of a new thread, while there is room for its events.
    pub fn introduce(&mut self, id: u64, name: String) {
        if self.events.len() < CAPACITY {
            self.threads.entry(id).or_insert(name);
        }
    }
}
