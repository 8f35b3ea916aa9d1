//! The JSON of `--stats`.

use atoll_vm::{AccessStats, Blocking, Percentiles, PeriodicStats, StepStats};
use serde::Serialize;

use crate::supervisor::Run;

/// Raised when a field goes or changes its meaning.
const FORMAT: u32 = 1;

pub fn stats(runs: &[Run]) -> String {
    super::json(&Stats { format: FORMAT, isolates: runs.iter().map(Isolate::of).collect() })
}

#[derive(Serialize)]
struct Stats<'a> {
    format: u32,
    isolates: Vec<Isolate<'a>>,
}

#[derive(Serialize)]
struct Isolate<'a> {
    name: &'a str,
    exit_code: i32,
    exit_reason: &'static str,
    restarts: u32,
    start_micros: Option<u128>,
    gc: Gc,
    barrier: Stores,
    accesses: Accesses,
    periodic_threads: Vec<Periodic<'a>>,
}

#[derive(Serialize)]
struct Periodic<'a> {
    name: &'a str,
    releases: u64,
    misses: u64,
    overruns: u64,
    response_micros: Micros,
    release_delay_micros: Micros,
    wake_to_run_micros: Micros,
    worst_blocking: WorstBlocking<'a>,
}

#[derive(Serialize)]
pub struct WorstBlocking<'a> {
    micros: f64,
    by: &'a str,
    at: &'a str,
}

impl<'a> WorstBlocking<'a> {
    pub fn of(blocking: &'a Blocking) -> Self {
        Self { micros: super::micros(blocking.time), by: &blocking.by, at: &blocking.at }
    }
}

impl<'a> Periodic<'a> {
    fn of(thread: &'a PeriodicStats) -> Self {
        Self {
            name: &thread.name,
            releases: thread.releases,
            misses: thread.misses,
            overruns: thread.overruns,
            response_micros: Micros::of(thread.response),
            release_delay_micros: Micros::of(thread.release_delay),
            wake_to_run_micros: Micros::of(thread.wake_to_run),
            worst_blocking: WorstBlocking::of(&thread.worst_blocking),
        }
    }
}

#[derive(Serialize)]
struct Micros {
    p50: f64,
    p90: f64,
    p99: f64,
    p99_9: f64,
    max: f64,
}

impl Micros {
    fn of(Percentiles { p50, p90, p99, p99_9, max, .. }: Percentiles) -> Self {
        let [p50, p90, p99, p99_9, max] = [p50, p90, p99, p99_9, max].map(super::micros);
        Self { p50, p90, p99, p99_9, max }
    }
}

#[derive(Serialize)]
struct Gc {
    cycles: u64,
    max_increments_per_block: f64,
    max_step: Step,
}

#[derive(Serialize)]
struct Step {
    collecting: u32,
    allocating: u32,
    copying: u32,
    walking: u32,
}

#[derive(Serialize)]
struct Accesses {
    bytecodes: u64,
    fields: u64,
    field_loads: u64,
    elements: u64,
    element_loads: u64,
}

#[derive(Serialize)]
struct Stores {
    stores: u64,
    null_stores: u64,
    scoped_stores: u64,
    cross_space_stores: u64,
    traps: u64,
    illegal_assignments: u64,
    space_violations: u64,
}

impl<'a> Isolate<'a> {
    fn of(run: &'a Run) -> Self {
        let outcome = run.outcome.as_ref();
        let gc = outcome.map(|outcome| outcome.gc).unwrap_or_default();
        let stores = outcome.map(|outcome| outcome.stores).unwrap_or_default();
        let accesses = outcome.map(|outcome| outcome.accesses).unwrap_or_default();

        let StepStats { collecting, allocating, copying, walking, .. } = gc.max_step;
        let AccessStats { bytecodes, fields, field_loads, elements, element_loads, .. } = accesses;
        Self {
            name: &run.name,
            exit_code: run.exit_code(),
            exit_reason: run.exit_reason(),
            restarts: run.restarts,
            start_micros: outcome.and_then(|outcome| outcome.start_time).map(|time| time.as_micros()),
            gc: Gc {
                cycles: gc.cycles,
                max_increments_per_block: gc.max_increments_per_block,
                max_step: Step { collecting, allocating, copying, walking },
            },
            accesses: Accesses { bytecodes, fields, field_loads, elements, element_loads },
            periodic_threads: outcome.iter().flat_map(|outcome| &outcome.periodic_threads).map(Periodic::of).collect(),
            barrier: Stores {
                stores: stores.stores,
                null_stores: stores.null_stores,
                scoped_stores: stores.scoped_stores,
                cross_space_stores: stores.cross_space_stores,
                traps: stores.traps,
                illegal_assignments: stores.illegal_assignments,
                space_violations: stores.space_violations,
            },
        }
    }
}
