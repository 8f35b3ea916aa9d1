//! What the commands say about finished runs.

mod comparison;
mod file;
mod findings;
mod stats;
mod table;
mod trace;

use std::time::Duration;

use serde::Serialize;

use crate::supervisor::Run;
pub use comparison::Comparison;
pub use file::ReportFile;
pub use findings::Check;
pub use stats::stats;
use table::Align::{Left, Right};
use table::Table;
pub use trace::trace;

pub fn json(report: &impl Serialize) -> String {
    serde_json::to_string_pretty(report).expect("reports are structs, whose keys are strings") + "\n"
}

fn micros(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e3
}

/// How each hosted application ended.
pub fn outcomes(runs: &[Run]) -> String {
    let mut table = Table::new([
        ("application", Left),
        ("exit", Right),
        ("reason", Left),
        ("restarts", Right),
        ("gc cycles", Right),
        ("refused stores", Right),
    ]);
    for run in runs.iter().filter(|run| !run.superseded) {
        let gc = run.outcome.as_ref().map(|outcome| outcome.gc).unwrap_or_default();
        let stores = run.outcome.as_ref().map(|outcome| outcome.stores).unwrap_or_default();
        table.row([
            run.name.clone(),
            run.exit_code().to_string(),
            format!("{}{}", run.exit_reason(), if run.timed_out { " (timeout)" } else { "" }),
            run.restarts.to_string(),
            gc.cycles.to_string(),
            (stores.illegal_assignments + stores.space_violations).to_string(),
        ]);
    }
    format!("\n{table}")
}
