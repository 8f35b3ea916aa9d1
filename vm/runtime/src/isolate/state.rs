//! What an isolate's run token guards, and how the isolate ends.
//!
//! The state refers to Java objects by [`Ref`] alone, and its large tables lie in the isolate's address
//! range. So a booted isolate is its range, and a few small maps.

use std::sync::Arc;

use atoll_isolates::{Holder, Monitors, Priority, ProtectedSpace, Runner};
use atoll_memory_areas::{Memory, Ref, ScopeStack, Work};
use foldhash::HashMap;

use super::Shared;
use super::settings::Settings;
use super::signals::Signals;
use crate::check::Tracker;
use crate::link::Loaders;
use crate::object::{Barriers, CollectorThread, Interned, References, Roots};
use crate::os::Resources;
use crate::releases::ReleaseLog;
use crate::thread::{Interruptibles, ScopeWaits, Spares, Thread, Threads, Thrown, Timekeeper, requests};
use crate::timeline::Timeline;
use crate::vm::Core;
use crate::{AccessStats, Barrier, Counting, ExitReason, GcStats, Outcome, StepStats};

pub struct State {
    pub memory: Memory,
    pub barriers: Barriers,
    pub space: ProtectedSpace,
    pub threads: Threads,
    /// The scope stacks of threads that are started but have not yet run.
    pub starting_scopes: HashMap<u16, ScopeStack>,
    pub scope_waits: ScopeWaits,
    pub spares: Spares,
    pub interruptibles: Interruptibles,
    pub time: Timekeeper,
    pub monitors: Monitors,
    /// The priority ceiling that new objects get.
    pub default_ceiling: Option<Priority>,
    pub roots: Roots,
    pub interned: Interned,
    pub references: References,
    pub collector_thread: CollectorThread,
    pub accesses: AccessStats,
    pub tracker: Option<Box<Tracker>>,
    pub timeline: Option<Timeline>,
    pub releases: Option<ReleaseLog>,
    /// The thread that waits for pending references.
    pub reference_handler: Option<Runner>,
    /// The group of the main thread, which is immortal.
    pub main_group: Ref,
    pub signals: Signals,
    pub os: Resources,
    pub has_booted: bool,
    /// Whether one of the isolate's own classes has an instance in the common space.
    pub has_common_classes: bool,
    /// Last, since the rest may refer to their classes.
    pub loaders: Loaders,
}

impl State {
    pub(super) fn new(vm: &Arc<Core>, app: &Settings, space: ProtectedSpace, memory: Memory, os: Resources) -> Self {
        Self {
            memory,
            // The boot has no scopes and no common objects, and its stores are not the application's.
            barriers: Barriers::new(Barrier::Stack, Counting::Refusals),
            space,
            threads: Threads::default(),
            starting_scopes: HashMap::default(),
            scope_waits: ScopeWaits::default(),
            tracker: None,
            spares: Spares::default(),
            interruptibles: Interruptibles::default(),
            time: Timekeeper::new(app.clock, vm.started_at),
            monitors: Monitors::inheriting(),
            default_ceiling: None,
            roots: Roots::default(),
            interned: Interned::default(),
            references: References::default(),
            collector_thread: CollectorThread::default(),
            accesses: AccessStats::default(),
            timeline: app.trace.then(Timeline::new),
            releases: app.time_releases.then(ReleaseLog::default),
            reference_handler: None,
            main_group: Ref::NULL,
            signals: Signals::default(),
            os,
            has_booted: false,
            has_common_classes: false,
            loaders: Loaders::new(vm, vm.application_domain(app.domain_key())),
        }
    }

    fn gc_stats(&self) -> GcStats {
        let stats = self.memory.collector_stats();
        let kinds = [Work::Collecting, Work::Allocating, Work::Copying, Work::Walking];
        let [collecting, allocating, copying, walking] = kinds.map(|kind| self.memory.meter.most(kind));
        let max_step = StepStats { collecting, allocating, copying, walking };
        GcStats { cycles: stats.cycles, max_increments_per_block: stats.max_increments_per_block, max_step }
    }
}

impl Shared {
    /// Ends the isolate, unless it has ended. Each of its threads unwinds when it next has the token.
    pub(super) fn end(&self, state: &mut Holder<State>, exit_code: i32, exit_reason: ExitReason) {
        let attention = state.token().attention();
        if attention.requests() & requests::HALT != 0 {
            return;
        }
        attention.request(requests::HALT);
        state.token().wake_all();
        state.os.close();
        if state.has_common_classes {
            self.vm.pinned.lock().extend(state.loaders.domains());
        }
        let mut progress = self.progress.lock();
        let Timeline { events, threads, dropped } = state.timeline.take().unwrap_or_default();
        progress.outcome = Some(Outcome {
            exit_code,
            exit_reason,
            start_time: progress.start_time,
            gc: state.gc_stats(),
            stores: state.barriers.stats(),
            costs: state.barriers.costs(),
            accesses: AccessStats { bytecodes: state.time.bytecodes - state.time.launched_at, ..state.accesses },
            findings: Arc::new(state.tracker.take().unwrap_or_default().findings),
            dropped_events: dropped,
            events: events.into(),
            thread_names: Arc::new(threads),
            periodic_threads: state.releases.take().unwrap_or_default().into_stats(),
        });
        self.changed.notify_all();
    }

    pub(super) fn enter_main(&self) {
        self.progress.lock().start_time = Some(self.requested_at.elapsed());
        self.changed.notify_all();
    }
}

impl Thread {
    pub fn end_isolate(&mut self, exit_code: i32, reason: ExitReason) -> Thrown {
        self.record_heap();
        self.isolate.end(&mut self.state, exit_code, reason);
        Thrown
    }

    /// Writes a line to the application's standard error.
    pub fn report(&self, line: &str) {
        self.state.os.write_message(2, format!("{line}\n").as_bytes());
    }

    /// Writes a line to the application's standard output, where `-verbose` options print.
    pub fn log(&self, line: &str) {
        self.state.os.write_message(1, format!("{line}\n").as_bytes());
    }
}
