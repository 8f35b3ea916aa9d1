//! The ways into an isolate's [`State`] from outside this module.

use atoll_isolates::{Monitors, Priority, ProtectedSpace};
use atoll_memory_areas::{Memory, Ref};
use atoll_os::Resources;

use super::clock::Timekeeper;
use super::handles::Handles;
use super::interruptibles::Interruptibles;
use super::monitoring::Monitoring;
use super::references::References;
use super::releases::ReleaseLog;
use super::scope_waits::ScopeWaits;
use super::signals::Signals;
use super::spare_errors::SpareErrors;
use super::threads::{CollectorThread, Threads};
use super::timeline::Timeline;
use super::{Barriers, State};
use crate::check::Tracker;
use crate::class::code::Pace;
use crate::loaders::Loaders;
use crate::{AccessStats, Rule};

/// Lends out the parts that keep their own invariants.
macro_rules! parts {
    ($($name:ident, $name_mut:ident: $type:ty;)*) => {
        impl State {$(
            #[inline(always)]
            pub fn $name(&self) -> &$type {
                &self.$name
            }

            #[inline(always)]
            pub fn $name_mut(&mut self) -> &mut $type {
                &mut self.$name
            }
        )*}
    };
}

parts! {
    memory, memory_mut: Memory;
    threads, threads_mut: Threads;
    loaders, loaders_mut: Loaders;
    os, os_mut: Resources;
    time, time_mut: Timekeeper;
    monitors, monitors_mut: Monitors;
    monitoring, monitoring_mut: Monitoring;
    signals, signals_mut: Signals;
    handles, handles_mut: Handles;
    references, references_mut: References;
    interruptibles, interruptibles_mut: Interruptibles;
    scope_waits, scope_waits_mut: ScopeWaits;
    collector_thread, collector_thread_mut: CollectorThread;
    spare_errors, spare_errors_mut: SpareErrors;
    accesses, accesses_mut: AccessStats;
}

/// The boot.
impl State {
    pub fn has_booted(&self) -> bool {
        self.has_booted
    }

    pub fn finish_boot(&mut self) {
        self.has_booted = true;
    }

    /// The group of the main thread.
    pub fn main_group(&self) -> Ref {
        self.main_group
    }

    /// `group` is immortal, like everything that the boot makes, so it need not be a root.
    pub fn set_main_group(&mut self, group: Ref) {
        self.main_group = group;
    }

    /// The `OutOfMemoryError` for when there is no room for a new one; null early in the boot.
    pub fn spare_out_of_memory(&self) -> Ref {
        self.roots.out_of_memory
    }

    pub fn set_spare_out_of_memory(&mut self, error: Ref) {
        self.roots.out_of_memory = error;
    }
}

/// Memory and monitors.
impl State {
    pub fn space(&self) -> &ProtectedSpace {
        &self.space
    }

    /// Makes `first` the head of the list of objects that live as long as the isolate, and returns the former head.
    pub fn replace_kept_list(&mut self, first: Ref) -> Ref {
        self.memory.shade(first);
        std::mem::replace(&mut self.roots.kept, first)
    }

    /// Notes that one of the isolate's own classes has an instance in the common space, and so must outlive it.
    pub fn note_common_instance(&mut self) {
        self.has_common_classes = true;
    }

    /// The priority ceiling that new objects get.
    #[inline]
    pub fn default_ceiling(&self) -> Option<Priority> {
        self.default_ceiling
    }

    pub fn set_default_ceiling(&mut self, ceiling: Option<Priority>) {
        self.default_ceiling = ceiling;
    }
}

/// Compiled code.
impl State {
    /// `None` unless the isolate runs compiled code.
    #[inline]
    pub fn compiler_pace(&self) -> Option<Pace> {
        self.compiler_pace
    }

    pub fn set_compiler_pace(&mut self, pace: Pace) {
        self.compiler_pace = Some(pace);
    }
}

/// What is counted, checked and traced.
impl State {
    /// Forgets all counts so far, which were the library's doing and none of the application's.
    pub fn begin_counting(&mut self, counts_bytecodes: bool, is_checked: bool) {
        self.barriers = Barriers::new(&self.vm);
        self.accesses = AccessStats::default();
        self.memory.meter = Default::default();
        self.tracker = is_checked.then(Box::default);
        self.is_counted = counts_bytecodes;
    }

    /// Whether bytecodes and accesses are counted.
    #[inline]
    pub fn is_counted(&self) -> bool {
        self.is_counted
    }

    pub fn count_refusal(&mut self, rule: Rule) {
        self.barriers.census.count_refusal(rule);
    }

    /// Whether allocation sites are tracked, as `atoll check` needs.
    #[inline]
    pub fn is_checked(&self) -> bool {
        self.tracker.is_some()
    }

    /// The tracker looks at the rest of the state while it takes a note, so it is taken out meanwhile.
    #[inline]
    pub(crate) fn take_tracker(&mut self) -> Option<Box<Tracker>> {
        self.tracker.take()
    }

    pub(crate) fn return_tracker(&mut self, tracker: Box<Tracker>) {
        self.tracker = Some(tracker);
    }

    #[inline]
    pub fn is_traced(&self) -> bool {
        self.timeline.is_some()
    }

    pub(crate) fn timeline_mut(&mut self) -> Option<&mut Timeline> {
        self.timeline.as_mut()
    }

    /// `None` unless the releases of periodic threads are timed.
    pub(crate) fn releases(&self) -> Option<&ReleaseLog> {
        self.releases.as_ref()
    }

    pub(crate) fn releases_mut(&mut self) -> Option<&mut ReleaseLog> {
        self.releases.as_mut()
    }
}
