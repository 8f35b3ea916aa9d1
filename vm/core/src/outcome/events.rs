//! The events of a trace.

use std::time::Duration;

/// Something that happened in an application.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Event {
    /// When it happened, by `System.nanoTime`.
    pub at: Duration,
    /// What happened.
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
        /// What happened to it.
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
    /// It goes to the back of the queue for its priority.
    Yields,
    /// It gives up the token to wait.
    Waits,
    /// It has ended, or it is a handler's thread and has no more releases.
    Ends,
    /// It begins the release that was due this many nanoseconds ago.
    Released(u64),
    /// It has completed that release.
    Completes,
    /// It has missed this many deadlines.
    Misses(u64),
    /// It has overrun its cost.
    Overruns,
    /// It enters the scope with this number.
    EntersScope(u32),
    /// It leaves the scope that it entered last.
    LeavesScope,
}
