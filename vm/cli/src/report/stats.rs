//! The JSON of `--stats`.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::supervisor::Run;

/// Raised when a field goes or changes its meaning.
const FORMAT: u32 = 1;

/// The file for the statistics. It is created first, so that a wrong path does not cost a whole run.
pub struct StatsFile {
    path: PathBuf,
    file: File,
}

impl StatsFile {
    pub fn create(path: &Path) -> Result<Self, String> {
        let file = File::create(path).map_err(|error| format!("--stats: cannot write {}: {error}", path.display()))?;
        Ok(Self { path: path.to_owned(), file })
    }

    pub fn write(mut self, runs: &[Run]) -> Result<(), String> {
        let json = super::json(&Stats { format: FORMAT, isolates: runs.iter().map(Isolate::of).collect() });
        self.file.write_all(json.as_bytes()).map_err(|error| format!("cannot write {}: {error}", self.path.display()))
    }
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
}

#[derive(Serialize)]
struct Gc {
    cycles: u64,
    max_increments_per_block: f64,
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
        let (gc, stores) = outcome.map(|outcome| (outcome.gc, outcome.stores)).unwrap_or_default();
        Self {
            name: &run.name,
            exit_code: run.exit_code(),
            exit_reason: run.exit_reason(),
            restarts: run.restarts,
            start_micros: outcome.and_then(|outcome| outcome.start_time).map(|time| time.as_micros()),
            gc: Gc { cycles: gc.cycles, max_increments_per_block: gc.max_increments_per_block },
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
