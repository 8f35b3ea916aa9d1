//! The releases of real-time threads and handlers, as the trace and the statistics tell of them.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use atoll_memory_areas::Ref;
use hdrhistogram::Histogram;

use super::{Result, Thread};
use crate::{EventKind, Percentiles, PeriodicStats, ThreadEvent};

/// Each takes about 60 KB.
const MOST_THREADS: usize = 1024;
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

struct Periodic {
    name: String,
    /// When the release that is under way was due.
    due: Option<Instant>,
    begun_at: Option<Instant>,
    misses: u64,
    overruns: u64,
    response: Times,
    release_delay: Times,
    wake_to_run: Times,
}

/// The periodic threads by their ids.
#[derive(Default)]
pub struct ReleaseLog(BTreeMap<u64, Periodic>);

impl ReleaseLog {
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

impl Thread {
    fn periodic(&mut self, id: u64) -> Option<&mut Periodic> {
        self.state.releases.as_mut()?.0.get_mut(&id)
    }

    fn begin_log(&mut self) -> Result<()> {
        let id = self.id;
        if self.state.releases.as_ref().is_some_and(|log| log.0.len() < MOST_THREADS && !log.0.contains_key(&id)) {
            let name = self.text_field(self.object(), "name")?;
            let [response, release_delay, wake_to_run] = [(); 3].map(|()| Times::new());
            let periodic = Periodic {
                name,
                due: None,
                begun_at: None,
                misses: 0,
                overruns: 0,
                response,
                release_delay,
                wake_to_run,
            };
            self.state.releases.as_mut().map(|log| log.0.insert(id, periodic));
        }
        Ok(())
    }

    pub fn note_release(&mut self, nano_time: i64, is_periodic: bool) -> Result<()> {
        if self.state.releases.is_none() && self.state.timeline.is_none() {
            return Ok(());
        }
        let now = self.now();
        let due = self.at_nano_time(nano_time).map_or(now, |due| due.min(now));
        self.record_own(ThreadEvent::Released((now - due).as_nanos() as u64));
        if is_periodic {
            self.begin_log()?;
        }
        let woken_at = self.state.runner().last_timeout().filter(|&woken_at| woken_at >= due);
        if let Some(periodic) = self.periodic(self.id) {
            // A thread that is late goes from one release to the next without waking.
            let has_slept = |&woken_at: &Instant| periodic.begun_at.is_none_or(|begun_at| woken_at > begun_at);
            woken_at.filter(has_slept).into_iter().for_each(|woken_at| periodic.wake_to_run.record(now - woken_at));
            periodic.release_delay.record(now - due);
            (periodic.due, periodic.begun_at) = (Some(due), Some(now));
        }
        Ok(())
    }

    pub fn note_completion(&mut self) -> Result<()> {
        self.record_own(ThreadEvent::Completes);
        if let Some(due) = self.periodic(self.id).and_then(|periodic| periodic.due.take()) {
            let response = self.now() - due;
            self.periodic(self.id).into_iter().for_each(|periodic| periodic.response.record(response));
        }
        Ok(())
    }

    pub fn note_misses(&mut self, thread: Ref, count: u64) -> Result<()> {
        let id = self.id_of(thread);
        self.record_event(EventKind::Thread { id, event: ThreadEvent::Misses(count) });
        self.periodic(id).into_iter().for_each(|periodic| periodic.misses += count);
        Ok(())
    }

    pub fn note_overrun(&mut self, thread: Ref) -> Result<()> {
        let id = self.id_of(thread);
        self.record_event(EventKind::Thread { id, event: ThreadEvent::Overruns });
        self.periodic(id).into_iter().for_each(|periodic| periodic.overruns += 1);
        Ok(())
    }
}
