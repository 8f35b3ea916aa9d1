//! A family: an application's first isolate and all that descend from it, with what they have together.

use std::sync::Arc;
use std::time::{Duration, Instant};

use atoll_memory_areas::{Quota, Quotas};
use atoll_os::{Grants, MapBudget, Streams};
use parking_lot::{Condvar, Mutex};

use super::{Lifecycle, Phase, Settings};
use crate::vm::Core;
use crate::{Error, Outcome};

/// The limits that one isolate has, or a whole family.
#[derive(Clone)]
pub struct Budget {
    pub memory: Quotas,
    pub isolates: Quota,
    pub threads: Quota,
    pub open_files: Quota,
    /// In bytes. It also covers what the VM keeps for classes, zlib streams and messages.
    pub native_memory: Quota,
    pub classes: Quota,
    pub mappings: MapBudget,
}

impl Budget {
    fn new(vm: &Core, settings: &Settings) -> Self {
        let count = |limit: Option<u32>| Quota::new(limit.map_or(u64::MAX, u64::from));
        Self {
            memory: Quotas::new(settings.memory.limits),
            isolates: count(settings.limits.isolates),
            threads: count(settings.limits.threads),
            open_files: count(settings.limits.open_files),
            native_memory: Quota::new(settings.limits.native_memory.unwrap_or(u64::MAX)),
            classes: count(settings.limits.classes),
            mappings: vm.mappings.budget(settings.limits.mappings),
        }
    }
}

#[derive(Default)]
struct Members {
    running: Vec<Arc<Lifecycle>>,
    /// Whether no more may start.
    is_closed: bool,
    /// The outcome of the first isolate, once it has ended.
    first: Option<Outcome>,
    /// The main class and the outcome of each other isolate that has ended, if those are reported.
    children: Vec<(String, Outcome)>,
    common_consumed: u64,
    /// The first isolate's standard streams, which the others may go on using.
    streams: Option<Streams>,
}

pub struct Family {
    /// `None` for the user's own rights.
    pub grants: Option<Grants>,
    /// `None` if each isolate has limits of its own.
    budget: Option<Budget>,
    first: Arc<Lifecycle>,
    members: Mutex<Members>,
    ended: Condvar,
}

impl Family {
    pub fn new(
        vm: &Core,
        settings: &Settings,
        first: &Arc<Lifecycle>,
        grants: Option<Grants>,
        streams: &Streams,
    ) -> Arc<Self> {
        Arc::new(Self {
            grants,
            budget: settings.limits.cover_children.then(|| Budget::new(vm, settings)),
            first: Arc::clone(first),
            members: Mutex::new(Members { streams: Some(streams.clone()), ..Members::default() }),
            ended: Condvar::new(),
        })
    }

    /// The budget of a new member: the family's if it has one, and else a fresh one.
    pub fn budget_for(&self, vm: &Core, settings: &Settings) -> Budget {
        let mut budget = self.budget.clone().unwrap_or_else(|| Budget::new(vm, settings));
        // The default heap limit is a share of the machine, not a limit that the user has set for the whole
        // application. So each isolate gets one of its own.
        if settings.limits.heap.is_none() {
            budget.memory = budget.memory.with_own_heap();
        }
        budget
    }

    /// Adds the isolate that `start` starts. A halt of the family either finds it or prevents it.
    pub fn join(&self, life: &Arc<Lifecycle>, start: impl FnOnce() -> Result<(), Error>) -> Result<(), Error> {
        let mut members = self.members.lock();
        if members.is_closed {
            return Err(Error::Resources("the application is ending".to_owned()));
        }
        start()?;
        members.running.push(Arc::clone(life));
        Ok(())
    }

    /// Records the outcome of an isolate that has ended. The family ends with its last member.
    pub fn leave(&self, life: &Arc<Lifecycle>, outcome: Outcome, keeps_children: bool) {
        let mut members = self.members.lock();
        members.common_consumed += outcome.common_consumed;
        members.running.retain(|other| !Arc::ptr_eq(other, life));
        if Arc::ptr_eq(life, &self.first) {
            members.first = Some(outcome);
        } else if keeps_children {
            members.children.push((life.main_class(), outcome));
        }

        if members.running.is_empty() {
            members.is_closed = true;
            if let Some(streams) = members.streams.take() {
                for stream in streams {
                    stream.release_writer();
                }
            }
            self.ended.notify_all();
        }
    }

    pub fn first(&self) -> &Lifecycle {
        &self.first
    }

    /// The isolates that have been started and have not ended, the oldest first.
    pub fn running(&self) -> Vec<Arc<Lifecycle>> {
        let is_running = |life: &Arc<Lifecycle>| life.status().is_some_and(|status| status.phase != Phase::Exited);
        self.members.lock().running.clone().into_iter().filter(is_running).collect()
    }

    /// Lets no more start, and returns those that run.
    pub fn close(&self) -> Vec<Arc<Lifecycle>> {
        self.members.lock().is_closed = true;
        self.running()
    }

    /// Waits until all have ended; `None` if the time runs out first.
    pub fn wait(&self, timeout: Option<Duration>) -> Option<Outcome> {
        let mut members = self.members.lock();
        let is_running = |members: &mut Members| !members.running.is_empty();
        match timeout.and_then(|timeout| Instant::now().checked_add(timeout)) {
            Some(deadline) => drop(self.ended.wait_while_until(&mut members, is_running, deadline)),
            None => self.ended.wait_while(&mut members, is_running),
        }
        if !members.running.is_empty() {
            return None;
        }

        let first = members.first.clone()?;
        Some(Outcome { children: members.children.clone(), common_consumed: members.common_consumed, ..first })
    }
}
