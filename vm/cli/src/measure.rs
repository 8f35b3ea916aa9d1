//! `compare --measure`: runs the applications again in compiled code, to time the software barriers on this processor.

use std::time::Instant;

use atoll_vm::{Barrier, Jdk, Vm, VmConfig};
use serde::Serialize;

use crate::console;
use crate::failure::Failure;
use crate::supervisor::Run;

const BARRIERS: [Barrier; 2] = [Barrier::Stack, Barrier::Display];
const ROUNDS: usize = 9;
/// The chance that the true median lies between the second least and the second greatest of nine samples, however they
/// are distributed: 1 - 2 (1 + 9) / 2^9.
const CONFIDENCE: f64 = 0.96;

#[derive(Serialize)]
pub struct Measurement {
    pub rounds: usize,
    pub confidence: f64,
    pub barriers: Vec<Timing>,
    /// Of the two times of each round.
    pub display_to_stack: Estimate,
    /// The reference stores that compiled code came by, and the checks that it made for them.
    pub compiled_stores: u64,
    pub compiled_checks: u64,
    /// `None` if compiled code came by no store.
    pub removed_share: Option<f64>,
}

#[derive(Serialize)]
pub struct Timing {
    pub name: &'static str,
    /// From the start of `main` to the end of the last application.
    pub milliseconds: Estimate,
}

#[derive(Clone, Copy, Serialize)]
pub struct Estimate {
    pub median: f64,
    pub low: f64,
    pub high: f64,
}

impl Estimate {
    fn of(mut samples: [f64; ROUNDS]) -> Self {
        samples.sort_by(f64::total_cmp);
        Self { median: samples[ROUNDS / 2], low: samples[1], high: samples[ROUNDS - 2] }
    }
}

/// Runs the applications once in a VM, without their input and output.
pub type Rerun<'a> = &'a dyn Fn(&Vm) -> Result<Vec<Run>, Failure>;

pub struct Experiment<'a> {
    pub jdk: Jdk,
    pub config: VmConfig,
    pub rerun: Rerun<'a>,
    /// The runs that have been counted. Those that end otherwise have done other work.
    pub counted: &'a [Run],
}

impl Experiment<'_> {
    pub fn measure(&self) -> Result<Measurement, Failure> {
        let progress = console::progress("Measuring".to_owned(), Some(ROUNDS));

        // Counting takes time, so it has a run of its own. That also warms the system's caches.
        let mut config = self.config_with(Barrier::Stack);
        config.jit_debug.push("count-checks".to_owned());
        let (runs, _) = self.run(config)?;
        let runs = Vec::from_iter(runs.into_iter().flat_map(Run::with_children));
        let stores = || runs.iter().filter_map(|run| Some(run.outcome.as_ref()?.stores));
        let compiled_stores: u64 = stores().map(|stats| stats.compiled_stores).sum();
        let compiled_checks: u64 = stores().map(|stats| stats.compiled_checks).sum();
        let removed = compiled_stores.saturating_sub(compiled_checks);

        let mut rounds = [[0.0; BARRIERS.len()]; ROUNDS];
        for (round, times) in rounds.iter_mut().enumerate() {
            // They take turns at going first, so that a machine that drifts favours neither.
            for index in [round % 2, (round + 1) % 2] {
                (_, times[index]) = self.run(self.config_with(BARRIERS[index]))?;
            }
            progress.inc(1);
        }

        let timing = |(index, barrier): (usize, Barrier)| Timing {
            name: barrier.name(),
            milliseconds: Estimate::of(rounds.map(|times| times[index])),
        };
        Ok(Measurement {
            rounds: ROUNDS,
            confidence: CONFIDENCE,
            barriers: BARRIERS.into_iter().enumerate().map(timing).collect(),
            display_to_stack: Estimate::of(rounds.map(|[stack, display]| display / stack)),
            compiled_stores,
            compiled_checks,
            removed_share: (compiled_stores > 0).then(|| removed as f64 / compiled_stores as f64),
        })
    }

    fn config_with(&self, barrier: Barrier) -> VmConfig {
        let mut config = self.config.clone();
        config.barrier = barrier;
        config
    }

    /// Returns the runs and their milliseconds. Each has a new VM, so that none finds code that another has compiled.
    fn run(&self, config: VmConfig) -> Result<(Vec<Run>, f64), Failure> {
        let vm = Vm::new(self.jdk.clone(), config)?;
        let started = Instant::now();
        let runs = (self.rerun)(&vm)?;
        let elapsed = started.elapsed();

        for (first, again) in last_runs(self.counted).zip(last_runs(&runs)) {
            let (expected, found) = (first.exit_code(), again.exit_code());
            if found != expected {
                return Err(Failure::Launch(format!(
                    "--measure: `{}` ended with status {expected}, but with {found} when run again without input",
                    first.name
                )));
            }
        }
        let start_time = runs.first().and_then(|run| run.outcome.as_ref()?.start_time).unwrap_or_default();
        Ok((runs, elapsed.saturating_sub(start_time).as_secs_f64() * 1e3))
    }
}

fn last_runs(runs: &[Run]) -> impl Iterator<Item = &Run> {
    runs.iter().filter(|run| !run.superseded)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interval_leaves_out_one_sample_at_each_end() {
        let Estimate { median, low, high } = Estimate::of([7.0, 900.0, 3.0, 5.0, 0.1, 4.0, 8.0, 6.0, 2.0]);
        assert_eq!([low, median, high], [2.0, 5.0, 8.0]);
    }
}
