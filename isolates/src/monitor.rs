//! Monitors that have waiters, or that threads of several isolates may use.
//!
//! No method blocks. One that fails to enter queues the thread, which then suspends itself and tries
//! again when woken. A free monitor goes to whoever asks first, which avoids lock convoys. An entry
//! exists only while a thread holds or awaits the monitor, so the table refers to no dead object.
//!
//! Within an isolate, an owner inherits the priority of the threads that want its monitors, and passes
//! that on to the owner of a monitor that it wants itself. It also runs at the ceiling of each
//! monitor that has one.

use std::collections::{HashMap, VecDeque};

use atoll_memory_areas::Ref;

use crate::{Priority, Runner};

/// The thread does not hold the monitor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("current thread is not owner")]
pub struct NotOwner;

/// Threads by priority, and within one priority by arrival.
#[derive(Default)]
struct WaitQueue(VecDeque<(Priority, Runner)>);

impl WaitQueue {
    fn join(&mut self, runner: &Runner) {
        let priority = runner.priority();
        let place = self.0.partition_point(|(other, _)| *other >= priority);
        self.0.insert(place, (priority, runner.clone()));
    }

    fn leave(&mut self, runner: &Runner) {
        if let Some(place) = self.0.iter().position(|(_, queued)| queued == runner) {
            self.0.remove(place);
        }
    }
}

#[derive(Default)]
struct Monitor {
    owner: Option<Runner>,
    /// How many times the owner has entered.
    count: u32,
    ceiling: Option<Priority>,
    /// The threads that want to enter.
    entrants: WaitQueue,
    /// The wait set: the threads that wait to be notified.
    waiters: WaitQueue,
}

impl Monitor {
    fn queue(&mut self, role: Role) -> &mut WaitQueue {
        match role {
            Role::Entrant => &mut self.entrants,
            Role::Waiter => &mut self.waiters,
        }
    }

    /// The priority that its owner has to run at.
    fn required_priority(&self) -> Option<Priority> {
        let first_entrant = self.entrants.0.front().map(|(priority, _)| *priority);
        first_entrant.max(self.ceiling)
    }

    fn is_idle(&self) -> bool {
        self.owner.is_none() && self.entrants.0.is_empty() && self.waiters.0.is_empty()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Entrant,
    Waiter,
}

/// The monitors that one thread holds or awaits.
#[derive(Default)]
struct ThreadRecord {
    held: Vec<Ref>,
    /// The queue that it is in.
    queued: Option<(Ref, Role)>,
}

/// The monitors of some objects. By default no priority is inherited, as between isolates.
#[derive(Default)]
pub struct Monitors {
    monitors: HashMap<Ref, Monitor>,
    threads: HashMap<Runner, ThreadRecord>,
    inherits: bool,
}

impl Monitors {
    /// Monitors with priority inheritance, for the threads of one isolate.
    pub fn inheriting() -> Self {
        Self { inherits: true, ..Self::default() }
    }

    /// Whether any thread holds or awaits `object`'s monitor.
    pub fn in_use(&self, object: Ref) -> bool {
        self.monitors.contains_key(&object)
    }

    /// The thread that holds `object`'s monitor.
    pub fn owner(&self, object: Ref) -> Option<&Runner> {
        self.monitors.get(&object)?.owner.as_ref()
    }

    fn owned(&mut self, object: Ref, runner: &Runner) -> Result<&mut Monitor, NotOwner> {
        match self.monitors.get_mut(&object) {
            Some(monitor) if monitor.owner.as_ref() == Some(runner) => Ok(monitor),
            _ => Err(NotOwner),
        }
    }

    fn queued(&self, runner: &Runner) -> Option<(Ref, Role)> {
        self.threads.get(runner)?.queued
    }

    /// Takes `runner` out of its queue, and puts it last among its priority in `queue`, if there is one.
    fn requeue(&mut self, runner: &Runner, queue: Option<(Ref, Role)>) {
        let record = self.threads.entry(runner.clone()).or_default();
        let former = std::mem::replace(&mut record.queued, queue);
        if let Some((object, role)) = former {
            self.monitors.entry(object).or_default().queue(role).leave(runner);
        }
        if let Some((object, role)) = queue {
            self.monitors.entry(object).or_default().queue(role).join(runner);
        }
    }

    /// Enters `count` times and returns true, or queues `runner` to be woken and returns false.
    pub fn enter(&mut self, object: Ref, runner: &Runner, count: u32) -> bool {
        let as_entrant = Some((object, Role::Entrant));
        let is_queued = self.queued(runner) == as_entrant;
        let monitor = self.monitors.entry(object).or_default();
        match monitor.owner.clone() {
            None => {
                monitor.owner = Some(runner.clone());
                monitor.count = count;
                self.threads.entry(runner.clone()).or_default().held.push(object);
                if is_queued {
                    self.requeue(runner, None);
                }
                self.inherit(runner);
            }
            Some(owner) if owner == *runner => monitor.count = monitor.count.saturating_add(count),
            Some(owner) => {
                if !is_queued {
                    self.requeue(runner, as_entrant);
                    self.inherit(&owner);
                }
                return false;
            }
        }
        true
    }

    /// Gives a monitor a ceiling, or none, for as long as it is [in use](Self::in_use).
    pub fn set_ceiling(&mut self, object: Ref, ceiling: Option<Priority>) {
        let Some(monitor) = self.monitors.get_mut(&object) else { return };
        if monitor.ceiling == ceiling {
            return;
        }
        monitor.ceiling = ceiling;
        if let Some(owner) = monitor.owner.clone() {
            self.inherit(&owner);
        }
    }

    /// Leaves once.
    pub fn exit(&mut self, object: Ref, runner: &Runner) -> Result<(), NotOwner> {
        let monitor = self.owned(object, runner)?;
        monitor.count -= 1;
        if monitor.count == 0 {
            self.free(object);
        }
        Ok(())
    }

    /// Takes a monitor from its owner, if it has one, and wakes the first that wants it.
    fn free(&mut self, object: Ref) {
        let Some(monitor) = self.monitors.get_mut(&object) else { return };
        let owner = monitor.owner.take();
        if let Some((_, next)) = monitor.entrants.0.front() {
            next.wake();
        }
        if monitor.is_idle() {
            self.monitors.remove(&object);
        }
        if let Some(owner) = owner {
            self.threads.entry(owner.clone()).or_default().held.retain(|&held| held != object);
            self.inherit(&owner);
        }
    }

    /// Frees the monitor and joins its wait set. Returns the count to enter with afterwards.
    pub fn begin_wait(&mut self, object: Ref, runner: &Runner) -> Result<u32, NotOwner> {
        let count = self.owned(object, runner)?.count;
        self.requeue(runner, Some((object, Role::Waiter)));
        self.free(object);
        Ok(count)
    }

    /// Whether `runner` is in the wait set, and so has not been notified.
    pub fn is_waiting(&self, object: Ref, runner: &Runner) -> bool {
        self.queued(runner) == Some((object, Role::Waiter))
    }

    /// Leaves the wait set, and returns whether `runner` was notified. It must enter next.
    pub fn end_wait(&mut self, object: Ref, runner: &Runner) -> bool {
        let was_notified = !self.is_waiting(object, runner);
        if !was_notified {
            self.requeue(runner, None);
        }
        was_notified
    }

    /// Moves the first waiter, or `all`, to the queue of those that want to enter.
    pub fn notify(&mut self, object: Ref, runner: &Runner, all: bool) -> Result<(), NotOwner> {
        while let Some((_, waiter)) = self.owned(object, runner)?.waiters.0.front().cloned() {
            self.requeue(&waiter, Some((object, Role::Entrant)));
            if !all {
                break;
            }
        }
        self.inherit(runner);
        Ok(())
    }

    /// Gives `runner` the priority that its monitors demand, and passes a change on.
    fn inherit(&mut self, runner: &Runner) {
        if !self.inherits {
            return;
        }
        // Follow the chain of owners. A priority that has not changed ends it, so this ends even in a deadlock.
        let mut next = Some(runner.clone());
        while let Some(runner) = next.take() {
            let held = self.threads.get(&runner).map_or(&[][..], |record| &record.held);
            let required = held.iter().filter_map(|object| self.monitors.get(object)?.required_priority()).max();
            let has_changed = runner.inherit(required.unwrap_or(Priority::PLAIN));
            if has_changed {
                next = self.reorder(&runner);
            }
        }
    }

    /// Moves `runner` to its present level in its queue, and returns the owner that it waits for.
    fn reorder(&mut self, runner: &Runner) -> Option<Runner> {
        let (object, role) = self.queued(runner)?;
        self.requeue(runner, Some((object, role)));
        let owner = self.owner(object).cloned();
        if owner.is_none() {
            // The first in the queue may be another thread now, which has to be woken.
            self.free(object);
        }
        match role {
            Role::Entrant => owner,
            Role::Waiter => None,
        }
    }

    /// Changes the priority of a thread that may be in one of these queues.
    pub fn set_priority(&mut self, runner: &Runner, priority: Priority) {
        runner.set_priority(priority);
        if let Some(owner) = self.reorder(runner) {
            self.inherit(&owner);
        }
    }

    /// Takes `runner` out of the queue that it is in, if any.
    pub fn withdraw(&mut self, runner: &Runner) {
        let Some((object, _)) = self.queued(runner) else { return };
        self.requeue(runner, None);
        match self.owner(object).cloned() {
            Some(owner) => self.inherit(&owner),
            None => self.free(object),
        }
    }

    /// Frees all that a thread which has ended held, and takes it out of its queue.
    pub fn forget(&mut self, runner: &Runner) {
        let Some(record) = self.threads.get(runner) else { return };
        let held = record.held.clone();
        self.withdraw(runner);
        for object in held {
            self.free(object);
        }
        self.threads.remove(runner);
    }
}
