//! What an isolate's run token guards, and how the isolate ends.
//!
//! The state refers to Java objects by [`Ref`] alone, and its large tables lie in the isolate's address
//! range. So a booted isolate is its range, and a few small maps.

use std::sync::Arc;

use atoll_isolates::{Holder, Monitors, Priority, ProtectedSpace};
use atoll_memory_areas::{AddressRange, Area, Charge, Memory, Ref, Work};
use atoll_os::Resources;

use super::clock::Timekeeper;
use super::handles::Handles;
use super::interned::Interned;
use super::interruptibles::Interruptibles;
use super::monitoring::Monitoring;
use super::references::References;
use super::releases::ReleaseLog;
use super::roots::Roots;
use super::scope_waits::ScopeWaits;
use super::settings::{MIN_HEAP, Settings};
use super::signals::Signals;
use super::spare_errors::SpareErrors;
use super::threads::{CollectorThread, Threads};
use super::timeline::Timeline;
use super::{Barriers, Budget, Phase, Shared, requests};
use crate::check::Tracker;
use crate::class::ClassRef;
use crate::class::code::Pace;
use crate::loaders::Loaders;
use crate::vm::Core;
use crate::{AccessStats, Error, ExitReason, GcStats, Outcome, StepStats, StoreStats};

/// Only this module and its siblings touch the fields. All others go through `parts.rs` and the methods
/// beside each part.
pub struct State {
    pub(super) memory: Memory,
    pub(super) barriers: Barriers,
    pub(super) space: ProtectedSpace,
    pub(super) threads: Threads,
    pub(super) scope_waits: ScopeWaits,
    pub(super) interruptibles: Interruptibles,
    pub(super) time: Timekeeper,
    pub(super) monitors: Monitors,
    /// The priority ceiling that new objects get.
    pub(super) default_ceiling: Option<Priority>,
    pub(super) roots: Roots,
    pub(super) interned: Interned,
    pub(super) references: References,
    pub(super) collector_thread: CollectorThread,
    pub(super) spare_errors: SpareErrors,
    /// Whether bytecodes and accesses are counted.
    pub(super) is_counted: bool,
    /// `None` unless its threads run compiled code, and ask for more.
    pub(super) compiler_pace: Option<Pace>,
    pub(super) accesses: AccessStats,
    pub(super) monitoring: Monitoring,
    pub(super) tracker: Option<Box<Tracker>>,
    pub(super) timeline: Option<Timeline>,
    pub(super) releases: Option<ReleaseLog>,
    /// The group of the main thread, which is immortal.
    pub(super) main_group: Ref,
    pub(super) signals: Signals,
    pub(super) handles: Handles,
    /// Its place among the family's isolates.
    place: Charge,
    pub(super) os: Resources,
    pub(super) has_booted: bool,
    /// Whether one of the isolate's own classes has an instance in the common space.
    pub(super) has_common_classes: bool,
    /// These two are last, since the rest may refer to their classes.
    pub(super) loaders: Loaders,
    pub(super) vm: Arc<Core>,
}

impl State {
    /// Isolates with equal `domain_key`s share the classes of their application loaders.
    pub fn new(
        vm: &Arc<Core>,
        settings: &Settings,
        domain_key: Vec<String>,
        budget: &Budget,
        space: ProtectedSpace,
        mut memory: Memory,
        os: Resources,
    ) -> Result<Self, Error> {
        let limit = budget.isolates.limit();
        let Some(place) = budget.isolates.charge(1) else {
            return Err(Error::Resources(format!("the application may have {limit} isolates at once")));
        };
        if memory.usage(Area::Heap).size < MIN_HEAP / 2 {
            let limit = settings.memory.limits.heap;
            return Err(Error::Resources(format!(
                "the application's heap of {limit} bytes has no room for another isolate"
            )));
        }

        if settings.is_child && settings.shares_heap() {
            memory.share_heap();
        }
        if Barriers::need_displays(vm) {
            memory.keep_displays();
        }

        Ok(Self {
            memory,
            barriers: Barriers::default(),
            space,
            threads: Threads::new(&budget.threads),
            scope_waits: ScopeWaits::default(),
            tracker: None,
            interruptibles: Interruptibles::default(),
            time: Timekeeper::new(settings.clock, vm.started_at),
            monitors: Monitors::inheriting(),
            default_ceiling: None,
            roots: Roots::default(),
            interned: Interned::default(),
            references: References::default(),
            collector_thread: CollectorThread::default(),
            spare_errors: SpareErrors::default(),
            is_counted: false,
            compiler_pace: None,
            accesses: AccessStats::default(),
            monitoring: Monitoring::new(settings),
            timeline: settings.trace.then(Timeline::new),
            releases: settings.time_releases.then(ReleaseLog::default),
            main_group: Ref::NULL,
            signals: Signals::default(),
            handles: Handles::default(),
            place,
            os,
            has_booted: false,
            has_common_classes: false,
            loaders: Loaders::new(vm, vm.application_domain(domain_key)),
            vm: Arc::clone(vm),
        })
    }

    #[inline]
    pub(super) fn range(&self) -> &AddressRange {
        self.memory.range()
    }

    /// A small array of `class` in the thread's fast area, if it has one and that has blocks ready.
    #[inline]
    pub fn try_new_array(&mut self, fast_area: Option<Area>, class: ClassRef, length: u32) -> Option<Ref> {
        self.memory.try_allocate_array_in(fast_area?, class.array_shape()?, length)
    }

    /// Gives back at once what another isolate may be waiting for. The memory itself goes with the last thread.
    fn release(&mut self) {
        self.os.close();
        for record in self.threads.iter() {
            self.vm.common.forget(&record.runner);
        }
        // An instance in the common space outlives the isolate, so its class has to as well.
        if self.has_common_classes {
            self.vm.pinned.lock().extend(self.loaders.domains());
        }

        self.memory.release_quotas();
        self.loaders.release_quotas();
        self.threads.charge.clear();
        self.place.clear();
        self.space.release();
        self.handles = Handles::default();
    }

    fn gc_stats(&self) -> GcStats {
        let stats = self.memory.collector_stats();
        let meter = &self.memory.meter;
        let max_step = StepStats {
            collecting: meter.most(Work::Collecting),
            allocating: meter.most(Work::Allocating),
            copying: meter.most(Work::Copying),
            walking: meter.most(Work::Walking),
        };
        GcStats { cycles: stats.cycles, max_increments_per_block: stats.max_increments_per_block, max_step }
    }
}

impl Shared {
    /// Ends the isolate, unless it has ended. Each of its threads unwinds when it next has the token.
    pub fn end(&self, state: &mut Holder<State>, exit_code: i32, exit_reason: ExitReason) {
        let attention = state.token().attention();
        if attention.requests() & requests::HALT != 0 {
            return;
        }

        attention.request(requests::HALT);
        state.token().wake_all();
        state.release();
        self.life.ends.end();

        let outcome = self.take_outcome(state, exit_code, exit_reason);
        self.life.advance(Phase::Exited, Some((exit_reason, exit_code)));
        self.family.leave(&self.life, outcome, self.settings.report_children);
    }

    /// Takes all that was counted and recorded out of `state`.
    fn take_outcome(&self, state: &mut State, exit_code: i32, exit_reason: ExitReason) -> Outcome {
        let Timeline { events, threads, dropped } = state.timeline.take().unwrap_or_default();
        Outcome {
            exit_code,
            exit_reason,
            start_time: self.start_time.get().copied(),
            common_consumed: state.memory.usage(Area::Common).consumed,
            children: Vec::new(),
            gc: state.gc_stats(),
            stores: StoreStats { traps: state.barriers.traps(), ..state.barriers.census.stats },
            store_sites: state.barriers.census.take_sites().into(),
            costs: state.barriers.costs(),
            accesses: AccessStats { bytecodes: state.time.bytecodes, ..state.accesses },
            findings: Arc::new(state.tracker.take().unwrap_or_default().findings),
            dropped_events: dropped,
            events: events.into(),
            thread_names: Arc::new(threads),
            periodic_threads: state.releases.take().unwrap_or_default().into_stats(),
        }
    }

    pub fn enter_main(&self) {
        self.start_time.get_or_init(|| self.requested_at.elapsed());
        self.life.advance(Phase::Started, None);
    }
}
