//! The statistics of periodic threads.

use std::time::Duration;

/// The releases of one periodic thread.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PeriodicStats {
    /// The id of its `java.lang.Thread`, as in a trace's events.
    pub id: u64,
    /// Its name at its first release.
    pub name: String,
    /// The releases that it began.
    pub releases: u64,
    /// The deadlines that it missed.
    pub misses: u64,
    /// The releases in which it overran its cost, if it had a handler for that.
    pub overruns: u64,
    /// From when a release was due until it was complete.
    pub response: Percentiles,
    /// From when a release was due until the thread ran.
    pub release_delay: Percentiles,
    /// The part of that delay after the operating system had woken the thread.
    pub wake_to_run: Percentiles,
    /// The longest that another thread has held it up.
    pub worst_blocking: Blocking,
}

/// A time for which a thread waited for a lock, or for a thread of no higher priority to let it run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Blocking {
    /// How long it lasted. It is zero, and the texts are empty, if the thread was never blocked.
    pub time: Duration,
    /// The other thread's name.
    pub by: String,
    /// The application's method that the other thread was in, as `Class.method`.
    pub at: String,
    /// When it ended, by `System.nanoTime`.
    pub ended: Duration,
}

/// A distribution of times. Its percentiles are at most 1% too high.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Percentiles {
    /// The median.
    pub p50: Duration,
    /// The 90th percentile.
    pub p90: Duration,
    /// The 99th.
    pub p99: Duration,
    /// The 99.9th.
    pub p99_9: Duration,
    /// The longest, exactly.
    pub max: Duration,
}
