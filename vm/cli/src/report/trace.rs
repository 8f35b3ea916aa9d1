//! The timeline of `--trace`, in the JSON trace-event format that Perfetto opens. Each run is a process.

use atoll_vm::{Event, EventKind};
use serde_json::{Value, json};

use crate::supervisor::Run;

/// The track of a run's collector.
const COLLECTOR: u32 = 1;

pub fn trace(runs: &[Run]) -> String {
    let events: Vec<_> = (1..).zip(runs).flat_map(|(process, run)| events_of(process, run)).collect();
    json!({ "displayTimeUnit": "ns", "traceEvents": events }).to_string() + "\n"
}

fn micros(event: &Event) -> f64 {
    event.at.as_secs_f64() * 1e6
}

fn events_of(process: u32, run: &Run) -> Vec<Value> {
    let (events, dropped) =
        run.outcome.as_ref().map_or((&[][..], 0), |outcome| (&outcome.events, outcome.dropped_events));
    let name =
        if dropped == 0 { run.name.clone() } else { format!("{} (its last {dropped} events are missing)", run.name) };
    let mut out = vec![
        json!({ "ph": "M", "pid": process, "name": "process_name", "args": { "name": name } }),
        json!({ "ph": "M", "pid": process, "tid": COLLECTOR, "name": "thread_name", "args": { "name": "collector" } }),
    ];
    // A phase lasts until the next begins, or else until the last event.
    let phases = events.iter().filter(|event| matches!(event.kind, EventKind::CollectorPhase(_)));
    for (event, next) in phases.clone().zip(phases.skip(1).chain(events.last())) {
        if let EventKind::CollectorPhase(Some(phase)) = event.kind {
            let (start, duration) = (micros(event), micros(next) - micros(event));
            out.push(
                json!({ "ph": "X", "pid": process, "tid": COLLECTOR, "name": phase, "ts": start, "dur": duration }),
            );
        }
    }
    for event in events {
        if let EventKind::Heap { used, size } = event.kind {
            out.push(json!({ "ph": "C", "pid": process, "name": "heap", "ts": micros(event), "args": { "used": used, "size": size } }));
        }
    }
    out
}
