//! The timeline of `--trace`, in the JSON trace-event format that Perfetto opens.
//!
//! Each run is a process. A thread's spans of running, its releases and its scopes overlap without
//! nesting, so each kind has a track of its own, which the format takes for a thread (`tid`).
//!
//! An event's `ph` is its kind: `X` for a span, `i` for an instant, `C` for a counter and `M` for a name.

use super::stats::WorstBlocking;
use std::collections::BTreeMap;
use std::time::Duration;

use atoll_vm::{Event, EventKind, Outcome, ThreadEvent};
use serde_json::{Value, json};

use super::micros;
use crate::supervisor::Run;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Track {
    Collector,
    Running(u64),
    Releases(u64),
    Scopes(u64),
}

impl Track {
    /// The track's `tid`: 1 for the collector, and then three for each thread.
    fn id(self) -> u64 {
        match self {
            Self::Collector => 1,
            Self::Running(thread) => 3 * thread + 2,
            Self::Releases(thread) => 3 * thread + 3,
            Self::Scopes(thread) => 3 * thread + 4,
        }
    }

    fn name(self, threads: &BTreeMap<u64, String>) -> String {
        let name = |thread| threads.get(&thread).map_or("thread", String::as_str);
        match self {
            Self::Collector => "collector".to_owned(),
            Self::Running(thread) => name(thread).to_owned(),
            Self::Releases(thread) => format!("{}: releases", name(thread)),
            Self::Scopes(thread) => format!("{}: scopes", name(thread)),
        }
    }
}

struct Span {
    name: String,
    start: Duration,
    args: Value,
}

/// One run's part of the trace.
struct Process {
    id: u32,
    /// The spans that have begun on each track, the innermost last.
    open: BTreeMap<Track, Vec<Span>>,
    events: Vec<Value>,
}

pub fn trace(runs: &[Run]) -> String {
    let events: Vec<_> = (1..).zip(runs).flat_map(|(id, run)| events_of(id, run)).collect();
    json!({ "displayTimeUnit": "ns", "traceEvents": events }).to_string() + "\n"
}

fn events_of(id: u32, run: &Run) -> Vec<Value> {
    let name = match run.outcome.as_ref().map_or(0, |outcome| outcome.dropped_events) {
        0 => run.name.clone(),
        dropped => format!("{} (its last {dropped} events are missing)", run.name),
    };
    let events = vec![json!({ "ph": "M", "pid": id, "name": "process_name", "args": { "name": name } })];
    let mut process = Process { id, open: BTreeMap::from([(Track::Collector, Vec::new())]), events };
    if let Some(outcome) = &run.outcome {
        for event in outcome.events.iter() {
            process.add(event);
        }
        for thread in outcome.periodic_threads.iter().filter(|thread| !thread.worst_blocking.time.is_zero()) {
            let blocking = &thread.worst_blocking;
            process.mark(
                Track::Releases(thread.id),
                blocking.ended,
                "worst blocking",
                json!(WorstBlocking::of(blocking)),
            );
        }
        process.finish(outcome);
    }
    process.events
}

impl Process {
    fn begin(&mut self, track: Track, start: Duration, name: impl Into<String>, args: Value) {
        self.open.entry(track).or_default().push(Span { name: name.into(), start, args });
    }

    /// Ends the innermost span of `track`, if it has one.
    fn end(&mut self, track: Track, at: Duration) {
        let Some(Span { name, start, args }) = self.open.get_mut(&track).and_then(Vec::pop) else { return };
        let duration = micros(at.saturating_sub(start));
        let start = micros(start);
        self.events.push(json!({
            "ph": "X", "pid": self.id, "tid": track.id(), "name": name, "ts": start, "dur": duration, "args": args
        }));
    }

    fn mark(&mut self, track: Track, at: Duration, name: &str, args: Value) {
        // `finish` names only the tracks that have an entry here.
        self.open.entry(track).or_default();
        self.events.push(json!({
            "ph": "i", "s": "t", "pid": self.id, "tid": track.id(), "name": name, "ts": micros(at), "args": args
        }));
    }

    fn add(&mut self, &Event { at, kind, .. }: &Event) {
        match kind {
            EventKind::CollectorPhase(phase) => {
                self.end(Track::Collector, at);
                if let Some(phase) = phase {
                    self.begin(Track::Collector, at, phase, json!({}));
                }
            }
            EventKind::Heap { used, size } => self.events.push(json!({
                "ph": "C", "pid": self.id, "name": "heap", "ts": micros(at), "args": { "used": used, "size": size }
            })),
            EventKind::Thread { id, event } => self.add_of_thread(id, at, event),
            _ => {}
        }
    }

    fn add_of_thread(&mut self, thread: u64, at: Duration, event: ThreadEvent) {
        let running = Track::Running(thread);
        let releases = Track::Releases(thread);
        let scopes = Track::Scopes(thread);
        match event {
            ThreadEvent::Runs => {
                self.end(running, at);
                self.begin(running, at, "running", json!({}));
            }
            ThreadEvent::Preempted => {
                self.end(running, at);
                self.begin(running, at, "pre-empted", json!({}));
            }
            ThreadEvent::Yields | ThreadEvent::Waits | ThreadEvent::Ends => self.end(running, at),
            ThreadEvent::Released(delay) => {
                self.end(releases, at);
                self.begin(releases, at, "release", json!({ "delay_micros": micros(Duration::from_nanos(delay)) }));
            }
            ThreadEvent::Completes => self.end(releases, at),
            ThreadEvent::Misses(count) => self.mark(releases, at, "deadline miss", json!({ "count": count })),
            ThreadEvent::Overruns => self.mark(releases, at, "cost overrun", json!({})),
            ThreadEvent::EntersScope(number) => self.begin(scopes, at, format!("scope {number}"), json!({})),
            ThreadEvent::LeavesScope => self.end(scopes, at),
            _ => {}
        }
    }

    /// Ends what is still open at the last event, and names the tracks.
    fn finish(&mut self, outcome: &Outcome) {
        let last = outcome.events.last().map_or(Duration::ZERO, |event| event.at);
        for track in self.open.keys().copied().collect::<Vec<_>>() {
            while !self.open[&track].is_empty() {
                self.end(track, last);
            }
            let args = json!({ "name": track.name(&outcome.thread_names) });
            let event = json!({ "ph": "M", "pid": self.id, "tid": track.id(), "name": "thread_name", "args": args });
            self.events.push(event);
        }
    }
}
