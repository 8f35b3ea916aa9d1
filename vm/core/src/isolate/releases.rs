//! The statistics of periodic threads.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use hdrhistogram::Histogram;

use crate::{Percentiles, PeriodicStats};

/// Each takes about 60 KB.
const MAX_THREADS: usize = 1024;
/// Longer times count as this.
const LONGEST: Duration = Duration::from_secs(3600);

/// Has all its room from the start, so that recording never allocates.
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

pub struct Periodic {
    name: String,
    /// When the release that is under way was due.
    due: Option<Instant>,
    begun_at: Option<Instant>,
    pub misses: u64,
    pub overruns: u64,
    response: Times,
    release_delay: Times,
    wake_to_run: Times,
}

impl Periodic {
    fn new(name: String) -> Self {
        let [response, release_delay, wake_to_run] = [(); 3].map(|()| Times::new());
        Self { name, due: None, begun_at: None, misses: 0, overruns: 0, response, release_delay, wake_to_run }
    }

    /// ClassNotes that a release begins `now`. The thread last woke from a sleep at `woken_at`.
    pub fn release(&mut self, due: Instant, woken_at: Option<Instant>, now: Instant) {
        // A thread that is late goes from one release to the next without waking.
        let has_slept =
            |&woken_at: &Instant| woken_at >= due && self.begun_at.is_none_or(|begun_at| woken_at > begun_at);
        woken_at.filter(has_slept).into_iter().for_each(|woken_at| self.wake_to_run.record(now - woken_at));
        self.release_delay.record(now - due);
        (self.due, self.begun_at) = (Some(due), Some(now));
    }

    pub fn complete(&mut self, now: Instant) {
        self.due.take().into_iter().for_each(|due| self.response.record(now - due));
    }
}

/// The periodic threads by their ids.
#[derive(Default)]
pub struct ReleaseLog(BTreeMap<u64, Periodic>);

impl ReleaseLog {
    /// Whether the thread is not yet logged, and could be.
    pub fn lacks(&self, id: u64) -> bool {
        self.0.len() < MAX_THREADS && !self.0.contains_key(&id)
    }

    pub fn add(&mut self, id: u64, name: String) {
        self.0.insert(id, Periodic::new(name));
    }

    pub fn get_mut(&mut self, id: u64) -> Option<&mut Periodic> {
        self.0.get_mut(&id)
    }

    pub fn into_stats(self) -> Vec<PeriodicStats> {
        let stats = |it: Periodic| PeriodicStats {
            releases: it.release_delay.nanos.len(),
            misses: it.misses,
            overruns: it.overruns,
            response: it.response.percentiles(),
            release_delay: it.release_delay.percentiles(),
            wake_to_run: it.wake_to_run.percentiles(),
            name: it.name,
        };
        self.0.into_values().map(stats).collect()
    }
}
