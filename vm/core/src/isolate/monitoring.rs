//! What the management beans can switch on and off, and what they count for each thread.

use std::time::{Duration, Instant};

use super::Settings;

pub struct Monitoring {
    pub verbose_class: bool,
    pub verbose_gc: bool,
    /// Whether the beans give threads' processor time. The kernel keeps it anyway.
    pub reports_cpu_time: bool,
    /// Whether threads time their waits.
    pub times_waits: bool,
}

impl Monitoring {
    pub fn new(settings: &Settings) -> Self {
        Self {
            verbose_class: settings.verbose_class,
            verbose_gc: settings.verbose_gc,
            reports_cpu_time: true,
            times_waits: false,
        }
    }
}

/// One kind of a thread's waits: for a monitor to be free, or for anything else.
#[derive(Clone, Copy, Default)]
pub struct WaitTally {
    pub count: u64,
    /// The total length of the waits that were timed and have ended.
    ended: Duration,
    /// When the present one began, if it is timed.
    since: Option<Instant>,
}

impl WaitTally {
    /// Counts a wait, and times it if `now` is given.
    pub fn begin(&mut self, now: Option<Instant>) {
        self.count += 1;
        self.since = now;
    }

    pub fn end(&mut self, now: Option<Instant>) {
        if let Some(now) = now {
            self.ended = self.time(now);
        }
        self.since = None;
    }

    /// The total length of the timed waits, with the present one up to `now`.
    pub fn time(&self, now: Instant) -> Duration {
        self.ended + self.since.map_or(Duration::ZERO, |since| now.saturating_duration_since(since))
    }

    pub fn reset_time(&mut self) {
        self.ended = Duration::ZERO;
        self.since = None;
    }
}
