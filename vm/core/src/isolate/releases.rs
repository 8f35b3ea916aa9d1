//! The statistics of periodic threads.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use atoll_isolates::Runner;
use hdrhistogram::Histogram;

use crate::{Blocking, Percentiles, PeriodicStats};

/// The most threads that are logged. Each takes about 60 KB.
const MAX_THREADS: usize = 1024;
/// Longer times count as this.
const LONGEST: Duration = Duration::from_secs(3600);

/// A distribution of times. It has all its room from the start, so that recording never allocates.
struct Times {
    nanos: Histogram<u32>,
    max: Duration,
}

impl Times {
    fn new() -> Self {
        let nanos = Histogram::new_with_max(LONGEST.as_nanos() as u64, 2).expect("the bounds are valid");
        Self { nanos, max: Duration::ZERO }
    }

    fn record(&mut self, time: Duration) {
        self.nanos.saturating_record(time.as_nanos() as u64);
        self.max = self.max.max(time);
    }

    fn percentiles(&self) -> Percentiles {
        let at = |quantile| Duration::from_nanos(self.nanos.value_at_quantile(quantile)).min(self.max);
        Percentiles { p50: at(0.5), p90: at(0.9), p99: at(0.99), p99_9: at(0.999), max: self.max }
    }
}

/// The releases of one periodic thread so far. [`PeriodicStats`] says what each figure means.
pub struct Periodic {
    name: String,
    /// When the release that is under way was due.
    due: Option<Instant>,
    /// When the latest release began.
    begun_at: Option<Instant>,
    pub misses: u64,
    pub overruns: u64,
    pub worst_blocking: Blocking,
    /// What it ran its latest release as. A handler is another runner at each launch.
    pub runner: Option<Runner>,
    response: Times,
    release_delay: Times,
    wake_to_run: Times,
}

impl Periodic {
    fn new(name: String) -> Self {
        Self {
            name,
            due: None,
            begun_at: None,
            misses: 0,
            overruns: 0,
            worst_blocking: Blocking::default(),
            runner: None,
            response: Times::new(),
            release_delay: Times::new(),
            wake_to_run: Times::new(),
        }
    }

    /// Notes that a release begins `now`. The thread last woke from a sleep at `woken_at`.
    pub fn release(&mut self, due: Instant, woken_at: Option<Instant>, now: Instant) {
        // A thread that is late goes from one release to the next without sleeping. Its last wake-up then belongs to
        // an earlier release, and does not count.
        if let Some(woken_at) = woken_at
            && woken_at >= due
            && self.begun_at.is_none_or(|begun_at| woken_at > begun_at)
        {
            self.wake_to_run.record(now - woken_at);
        }

        self.release_delay.record(now - due);
        self.due = Some(due);
        self.begun_at = Some(now);
    }

    pub fn complete(&mut self, now: Instant) {
        if let Some(due) = self.due.take() {
            self.response.record(now - due);
        }
    }
}

/// The periodic threads by their ids.
#[derive(Default)]
pub struct ReleaseLog(BTreeMap<u64, Periodic>);

impl ReleaseLog {
    /// Whether the thread is not yet logged, and there is room for it.
    pub fn can_add(&self, id: u64) -> bool {
        self.0.len() < MAX_THREADS && !self.0.contains_key(&id)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, id: u64) -> bool {
        self.0.contains_key(&id)
    }

    /// The id of the thread that `runner` is, if it is logged and has never been blocked for as long as `time`.
    pub fn blocked_for_longest(&self, runner: &Runner, time: Duration) -> Option<u64> {
        let (&id, periodic) = self.0.iter().find(|(_, periodic)| periodic.runner.as_ref() == Some(runner))?;
        (time > periodic.worst_blocking.time).then_some(id)
    }

    pub fn add(&mut self, id: u64, name: String) {
        self.0.insert(id, Periodic::new(name));
    }

    pub fn get_mut(&mut self, id: u64) -> Option<&mut Periodic> {
        self.0.get_mut(&id)
    }

    pub fn into_stats(self) -> Vec<PeriodicStats> {
        let stats = |(id, periodic): (u64, Periodic)| PeriodicStats {
            id,
            releases: periodic.release_delay.nanos.len(),
            misses: periodic.misses,
            overruns: periodic.overruns,
            response: periodic.response.percentiles(),
            release_delay: periodic.release_delay.percentiles(),
            wake_to_run: periodic.wake_to_run.percentiles(),
            name: periodic.name,
            worst_blocking: periodic.worst_blocking,
        };
        self.0.into_iter().map(stats).collect()
    }
}
