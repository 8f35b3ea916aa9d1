//! Runs a manifest's applications side by side: starts them in order, halts those that overrun, and
//! restarts those that fail. Each has a thread that watches it.

use std::panic;
use std::sync::Arc;
use std::thread::{self, Builder};
use std::time::{Duration, Instant};

use atoll_vm::{ExitReason, Isolate, Outcome, Vm};

use crate::application::{Application, Entry};
use crate::console;
use crate::signals::Relay;
use crate::streams::Streams;

/// The status of an application that was halted for its timeout, as the `timeout` command has it.
const TIMED_OUT: i32 = 124;

/// How long the next application waits for this one to reach `main`. A static initialiser may never end,
/// or may be waiting for that very application.
const START_TIMEOUT: Duration = Duration::from_secs(2);

/// An application that is ready to start.
pub struct Hosted {
    pub application: Application,
    pub entry: Entry,
    pub streams: Streams,
}

/// One run of an application.
pub struct Run {
    pub name: String,
    /// How many runs of the application came before.
    pub restarts: u32,
    /// `None` if it could not be started.
    pub outcome: Option<Outcome>,
    pub timed_out: bool,
    /// Whether a restart followed, so that this is not the application's result.
    pub superseded: bool,
}

impl Run {
    pub fn new(name: &str, outcome: Option<Outcome>) -> Self {
        Self { name: name.to_owned(), restarts: 0, outcome, timed_out: false, superseded: false }
    }

    fn not_started(name: &str, problem: &str) -> Self {
        console::tell(&format!("[{name}] atoll: cannot start: {problem}\n"));
        Self::new(name, None)
    }

    /// This run, and then one for each isolate that it started, named `application/MainClass`.
    pub fn with_children(mut self) -> Vec<Self> {
        let mut runs = Vec::new();
        if let Some(outcome) = &mut self.outcome {
            for (main_class, child) in std::mem::take(&mut outcome.children) {
                runs.push(Self::new(&format!("{}/{main_class}", self.name), Some(child)));
            }
        }
        runs.insert(0, self);
        runs
    }

    pub fn exit_code(&self) -> i32 {
        self.outcome.as_ref().map_or(1, |outcome| outcome.exit_code)
    }

    pub fn exit_reason(&self) -> &'static str {
        self.outcome.as_ref().map_or("NOT_STARTED", |outcome| outcome.exit_reason.name())
    }
}

/// Runs all applications to their ends, and returns their runs in the manifest's order.
pub fn run_all(vm: &Vm, signals: &Relay, all: &[Hosted]) -> Vec<Run> {
    for hosted in all {
        vm.prepare(&hosted.application.request(&hosted.entry));
    }

    thread::scope(|scope| {
        let mut watchers = Vec::new();
        for hosted in all {
            let first = start(vm, signals, hosted, &[]);
            let isolate = first.as_ref().ok().map(|started| Arc::clone(&started.isolate));
            if let Some(isolate) = &isolate {
                let timeout = hosted.application.timeout.unwrap_or(Duration::MAX);
                isolate.wait_until_running(START_TIMEOUT.min(timeout));
            }

            let watcher = Builder::new().spawn_scoped(scope, move || supervise(vm, signals, hosted, first));
            // Without a watcher it would have no time-out, and it is reported as not started.
            if let (Err(_), Some(isolate)) = (&watcher, isolate) {
                isolate.halt(1);
            }
            watchers.push(watcher);
        }

        let mut runs = Vec::new();
        for (hosted, watcher) in all.iter().zip(watchers) {
            match watcher {
                Ok(watcher) => runs.extend(watcher.join().unwrap_or_else(|payload| panic::resume_unwind(payload))),
                Err(error) => runs.push(Run::not_started(&hosted.application.name, &error.to_string())),
            }
        }
        runs
    })
}

/// A run that is under way.
struct Started {
    isolate: Arc<Isolate>,
    at: Instant,
}

/// Watches an application's `first` run, and restarts it after each failure, as often as it allows. One that could not
/// be started is not tried again.
fn supervise(vm: &Vm, signals: &Relay, hosted: &Hosted, first: Result<Started, String>) -> Vec<Run> {
    let Application { name, timeout, restarts: max_restarts, .. } = &hosted.application;
    let mut runs = Vec::new();
    let mut started = first;
    loop {
        let run = match started {
            Ok(started) => watch(name, &started, *timeout),
            Err(problem) => Run::not_started(name, &problem),
        };

        let restarts = runs.len() as u32;
        let has_failed = run.outcome.is_some() && run.exit_code() != 0;
        let superseded = has_failed && restarts < *max_restarts && !signals.is_ending();
        runs.push(Run { restarts, superseded, ..run });
        if !superseded {
            return runs;
        }
        started = start(vm, signals, hosted, &runs);
    }
}

fn start(vm: &Vm, signals: &Relay, hosted: &Hosted, earlier: &[Run]) -> Result<Started, String> {
    let mut app = hosted.application.request(&hosted.entry);
    // What earlier runs put in the common space is still there.
    let spent: u64 = earlier.iter().filter_map(|run| Some(run.outcome.as_ref()?.common_consumed)).sum();
    app.limits.common = app.limits.common.map(|share| share.saturating_sub(spent));

    hosted.streams.connect(&mut app)?;
    let isolate = vm.start(app).map_err(|error| error.to_string())?;
    Ok(Started { isolate: signals.adopt(isolate), at: Instant::now() })
}

/// Waits for the end of one run, and halts it once `timeout` has passed since its start.
fn watch(name: &str, Started { isolate, at }: &Started, timeout: Option<Duration>) -> Run {
    let overran = timeout.is_some_and(|timeout| isolate.wait_timeout(timeout.saturating_sub(at.elapsed())).is_none());
    if overran {
        isolate.halt(TIMED_OUT);
    }

    let mut outcome = isolate.wait();
    // The first isolate may have ended well, and left others running.
    if overran && outcome.exit_code == 0 && outcome.exit_reason != ExitReason::OtherHalt {
        outcome.exit_code = TIMED_OUT;
        outcome.exit_reason = ExitReason::OtherHalt;
    }
    let timed_out = overran && outcome.exit_reason == ExitReason::OtherHalt;
    Run { timed_out, ..Run::new(name, Some(outcome)) }
}
