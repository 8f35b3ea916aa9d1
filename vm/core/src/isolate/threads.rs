//! The threads of one isolate.

use std::collections::BTreeMap;
use std::rc::Rc;

use atoll_isolates::Runner;
use atoll_memory_areas::{Charge, Quota, Ref, ScopeStack, Urgency};
use atoll_os::threads::CpuClock;

use super::WaitTally;
use crate::stack::Stack;
use crate::thread::Allowance;

/// What an object's header has as its lock's owner while the monitor is inflated. No thread has this index.
pub const INFLATED: u16 = u16::MAX;

/// The thread that runs `main`, and waits for the others.
const MAIN_INDEX: u16 = 1;

/// The most service threads that are exempt from the thread limit, so that posing as a service gains nothing.
const MAX_SERVICES: u32 = 8;

/// A thread's entry in the thread table: what other threads and the collector can see of it.
pub struct ThreadRecord {
    pub stack: Rc<Stack>,
    pub runner: Runner,
    /// The scope stack that it inherits, and its allowance, from its start until it first runs.
    pub starting_scopes: Option<ScopeStack>,
    pub starting_allowance: Option<Allowance>,
    /// Whether it runs the shutdown hooks because another isolate or the host has asked.
    pub exits_for_another: bool,
    pub is_daemon: bool,
    /// Whether it is one of the library's, which no limit counts.
    pub is_service: bool,
    /// Whether it counts against the limit on threads.
    is_charged: bool,
    /// `LockSupport`'s permit.
    pub has_permit: bool,
    /// The permit that `javax.realtime` parks by.
    pub has_own_permit: bool,
    /// Whether it is a carrier that was launched again while it ran, and so has to run once more.
    pub runs_again: bool,
    /// The object whose monitor it is blocked on or waits on, which its frame keeps alive.
    pub awaited_monitor: Ref,
    /// What is to be told of an interrupt, if that lies in a scope which the thread's object may not refer to. Only the
    /// thread itself uses the object.
    pub scoped_blocker: Ref,
    /// Its waits for a monitor to be free.
    pub blocked: WaitTally,
    /// All its other waits.
    pub waited: WaitTally,
    /// The processor-time clock of its native thread, once it has run.
    pub cpu_clock: Option<CpuClock>,
}

impl ThreadRecord {
    pub fn new(stack: Rc<Stack>, runner: Runner, is_daemon: bool, is_service: bool) -> Self {
        Self {
            stack,
            runner,
            starting_scopes: None,
            starting_allowance: None,
            is_charged: false,
            scoped_blocker: Ref::NULL,
            exits_for_another: false,
            is_daemon,
            is_service,
            has_permit: false,
            has_own_permit: false,
            runs_again: false,
            awaited_monitor: Ref::NULL,
            blocked: WaitTally::default(),
            waited: WaitTally::default(),
            cpu_clock: None,
        }
    }

    /// Gives it `javax.realtime`'s permit.
    pub fn unpark(&mut self) {
        self.has_own_permit = true;
        self.runner.wake();
    }
}

/// The thread of the periodic and the snapshot collector.
#[derive(Default)]
pub struct CollectorThread {
    pub runner: Option<Runner>,
    /// Why it is wanted. It is `None` again at the end of each cycle.
    pub summons: Option<Urgency>,
}

/// The thread table.
pub struct Threads {
    /// The record of the thread with index `i` is at `i - 1`, since no thread has index 0.
    records: Vec<Option<ThreadRecord>>,
    /// The indices of threads that have ended, to be used again.
    free: Vec<u16>,
    /// The threads that keep the isolate alive.
    pub non_daemons: u32,
    /// The threads that count against the limit.
    pub charge: Charge,
    services: u32,
    /// The library's service threads, which seem alive but start only once there is work for them.
    pub dormant: Vec<Ref>,
    /// The threads ever started, and the most that were alive at once.
    pub started: u64,
    pub peak: u32,
    /// A stack for each idle worker.
    pub spare_stacks: Vec<Rc<Stack>>,
    /// The index of each carrier that waits for a worker.
    pub unbound: BTreeMap<Runner, u16>,
}

// SAFETY: only the `Rc<Stack>`s are not `Send`. The table lies in the isolate's state, so it moves with the run token.
// Every other count of those stacks belongs to a `Thread` of the same isolate, which cannot leave its native thread
// and is used only with the token: it drops its stack before the token, and what it runs without the token must be
// `Send`, and so cannot have captured a stack.
#[allow(unsafe_code)]
unsafe impl Send for Threads {}

impl Threads {
    pub(super) fn new(limit: &Quota) -> Self {
        Self {
            records: Vec::new(),
            free: Vec::new(),
            non_daemons: 0,
            charge: limit.open(),
            services: 0,
            dormant: Vec::new(),
            started: 0,
            peak: 0,
            spare_stacks: Vec::new(),
            unbound: BTreeMap::new(),
        }
    }

    /// Returns the new thread's index, or else the limit that it would pass. A carrier counts against the limit only
    /// once it has a stack.
    pub fn insert(&mut self, mut record: ThreadRecord) -> Result<u16, u64> {
        let Some(index) = self.next_index() else { return Err(u64::from(INFLATED) - 1) };
        record.is_service &= self.has_room_for_service();
        record.is_charged = !record.is_service && record.stack.has_room();
        if record.is_charged && !self.charge.add(1) {
            return Err(self.charge.quota().limit());
        }

        self.free.pop();
        self.non_daemons += u32::from(!record.is_daemon);
        self.services += u32::from(record.is_service);
        self.records.resize_with(self.records.len().max(index.into()), || None);
        self.records[usize::from(index) - 1] = Some(record);
        self.peak = self.peak.max(self.alive());
        Ok(index)
    }

    /// The index for a new thread: a free one, or else one past the table's end; `None` if all are taken.
    fn next_index(&self) -> Option<u16> {
        if let Some(&index) = self.free.last() {
            return Some(index);
        }
        u16::try_from(self.records.len() + 1).ok().filter(|&index| index != INFLATED)
    }

    /// Gives a spare stack to the carrier that a worker has adopted, and returns that carrier's index.
    pub fn bind(&mut self, runner: &Runner) -> Option<u16> {
        let index = self.unbound.remove(runner)?;
        let stack = self.spare_stacks.pop()?;
        // The limit was applied when the worker was made.
        let is_charged = self.charge.add(1);

        let record = self.get_mut(index)?;
        stack.object.set(record.stack.object.get());
        stack.interrupt.set(record.stack.interrupt.get());
        record.stack = stack;
        record.is_charged = is_charged;
        Some(index)
    }

    pub fn has_room_for_service(&self) -> bool {
        self.services < MAX_SERVICES
    }

    fn alive(&self) -> u32 {
        (self.records.len() - self.free.len() + self.dormant.len()) as u32
    }

    pub fn reset_peak(&mut self) {
        self.peak = self.alive();
    }

    pub fn add_dormant(&mut self, thread: Ref) {
        self.dormant.push(thread);
        self.peak = self.peak.max(self.alive());
    }

    pub fn remove(&mut self, index: u16) {
        if let Some(record) = self.records[usize::from(index) - 1].take() {
            self.non_daemons -= u32::from(!record.is_daemon);
            self.services -= u32::from(record.is_service);
            self.charge.remove(record.is_charged.into());
            self.free.push(index);
            self.wake_main_if_last();
        }
    }

    pub fn set_daemon(&mut self, index: u16, is_daemon: bool) {
        let Some(record) = self.get_mut(index) else { return };
        let was_daemon = std::mem::replace(&mut record.is_daemon, is_daemon);
        self.non_daemons = self.non_daemons + u32::from(was_daemon) - u32::from(is_daemon);
        self.wake_main_if_last();
    }

    /// Wakes the main thread if it has left all Java code, and only one non-daemon thread is left.
    fn wake_main_if_last(&self) {
        if let Some(main) = self.get(MAIN_INDEX)
            && self.non_daemons == 1
            && main.stack.depth() == 0
        {
            main.runner.wake();
        }
    }

    pub fn get(&self, index: u16) -> Option<&ThreadRecord> {
        self.records.get(usize::from(index).checked_sub(1)?)?.as_ref()
    }

    pub fn get_mut(&mut self, index: u16) -> Option<&mut ThreadRecord> {
        self.records.get_mut(usize::from(index).checked_sub(1)?)?.as_mut()
    }

    /// The highest index in use so far.
    pub fn last_index(&self) -> u16 {
        self.records.len() as u16
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut ThreadRecord> {
        self.records.iter_mut().flatten()
    }

    /// Each live `java.lang.Thread`. A scoped one is good only until the next synchronization point.
    pub fn objects(&self) -> impl Iterator<Item = Ref> {
        let running = self.iter().filter_map(|record| record.stack.object.get().non_null());
        running.chain(self.dormant.iter().copied())
    }

    pub fn iter(&self) -> impl Iterator<Item = &ThreadRecord> {
        self.records.iter().flatten()
    }
}
