//! Runs a manifest's applications side by side: starts them in order, halts those that overrun, and
//! restarts those that fail. Each has a thread that watches it.

use std::panic;
use std::sync::mpsc::{self, Sender};
use std::thread::{self, Builder};
use std::time::Duration;

use atoll_vm::{ExitReason, Isolate, Outcome, Vm};

use crate::application::{Application, Entry};
use crate::console;
use crate::signals::Relay;
use crate::streams::Streams;

/// The status of an application that was halted for its timeout, as the `timeout` command has it.
const TIMED_OUT: i32 = 124;

/// How long the next application waits for this one to reach `main`. A static initialiser may never end,
/// or may be waiting for that very application.
const START_PATIENCE: Duration = Duration::from_secs(2);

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

    pub fn exit_code(&self) -> i32 {
        self.outcome.as_ref().map_or(1, |outcome| outcome.exit_code)
    }

    pub fn exit_reason(&self) -> &'static str {
        self.outcome.as_ref().map_or("NOT_STARTED", |outcome| outcome.exit_reason.name())
    }
}

/// Runs all applications to their ends, and returns their runs in the manifest's order.
pub fn run_all(vm: &Vm, signals: &Relay, all: &[Hosted]) -> Vec<Run> {
    thread::scope(|scope| {
        let mut watchers = Vec::new();
        for hosted in all {
            // Nothing is sent: the next application's turn comes when the sender is dropped.
            let (turn, turn_over) = mpsc::channel();
            watchers.push(Builder::new().spawn_scoped(scope, move || supervise(vm, signals, hosted, turn)));
            let _ = turn_over.recv_timeout(START_PATIENCE);
        }
        let runs = all.iter().zip(watchers).flat_map(|(hosted, watcher)| match watcher {
            Ok(watcher) => watcher.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
            Err(error) => vec![Run::not_started(&hosted.application.name, &error.to_string())],
        });
        runs.collect()
    })
}

fn supervise(vm: &Vm, signals: &Relay, hosted: &Hosted, turn: Sender<()>) -> Vec<Run> {
    let Application { name, timeout, restarts: most_restarts, .. } = &hosted.application;
    let mut turn = Some(turn);
    let mut runs = Vec::new();
    for restarts in 0..=*most_restarts {
        let run = match start(vm, hosted) {
            Ok(isolate) => watch(name, &signals.adopt(isolate), *timeout, turn.take()),
            Err(problem) => Run::not_started(name, &problem),
        };
        let superseded =
            run.outcome.is_some() && run.exit_code() != 0 && restarts < *most_restarts && !signals.is_ending();
        runs.push(Run { restarts, superseded, ..run });
        if !superseded {
            break;
        }
    }
    runs
}

fn start(vm: &Vm, hosted: &Hosted) -> Result<Isolate, String> {
    let mut app = hosted.application.request(&hosted.entry);
    hosted.streams.connect(&mut app)?;
    vm.start(app).map_err(|error| error.to_string())
}

/// Waits for the end of one run, and meanwhile gives up `turn` when `main` is entered.
fn watch(name: &str, isolate: &Isolate, timeout: Option<Duration>, turn: Option<Sender<()>>) -> Run {
    thread::scope(|scope| {
        if let Some(turn) = turn {
            // If there is no thread to be had, the turn just ends early.
            let _ = Builder::new().spawn_scoped(scope, move || {
                isolate.wait_until_running();
                drop(turn);
            });
        }
        let overran = timeout.is_some_and(|timeout| isolate.wait_timeout(timeout).is_none());
        if overran {
            isolate.halt(TIMED_OUT);
        }
        let outcome = isolate.wait();
        Run { timed_out: overran && outcome.exit_reason == ExitReason::OtherHalt, ..Run::new(name, Some(outcome)) }
    })
}
