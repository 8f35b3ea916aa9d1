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
struct Line(VecDeque<(Priority, Runner)>);

impl Line {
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
    count: u32,
    ceiling: Option<Priority>,
    entrants: Line,
    waiters: Line,
}

impl Monitor {
    fn line(&mut self, role: Role) -> &mut Line {
        if role == Role::Entrant { &mut self.entrants } else { &mut self.waiters }
    }

    /// The priority that its owner has to run at.
    fn demand(&self) -> Option<Priority> {
        self.entrants.0.front().map(|(priority, _)| *priority).max(self.ceiling)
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

/// What ties one thread to the table.
#[derive(Default)]
struct Ties {
    held: Vec<Ref>,
    /// The line that it stands in.
    queued: Option<(Ref, Role)>,
}

/// The monitors of some objects. By default no priority is inherited, as between isolates.
#[derive(Default)]
pub struct Monitors {
    monitors: HashMap<Ref, Monitor>,
    ties: HashMap<Runner, Ties>,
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
        self.monitors.get_mut(&object).filter(|monitor| monitor.owner.as_ref() == Some(runner)).ok_or(NotOwner)
    }

    fn queued(&self, runner: &Runner) -> Option<(Ref, Role)> {
        self.ties.get(runner)?.queued
    }

    /// Takes `runner` out of its line, and puts it at the back of its level in `line`.
    fn requeue(&mut self, runner: &Runner, line: Option<(Ref, Role)>) {
        let former = std::mem::replace(&mut self.ties.entry(runner.clone()).or_default().queued, line);
        if let Some((object, role)) = former {
            self.monitors.entry(object).or_default().line(role).leave(runner);
        }
        if let Some((object, role)) = line {
            self.monitors.entry(object).or_default().line(role).join(runner);
        }
    }

    /// Enters `count` times and returns true, or queues `runner` to be woken and returns false.
    pub fn enter(&mut self, object: Ref, runner: &Runner, count: u32) -> bool {
        let as_entrant = Some((object, Role::Entrant));
        let is_queued = self.queued(runner) == as_entrant;
        let monitor = self.monitors.entry(object).or_default();
        match monitor.owner.clone() {
            None => {
                (monitor.owner, monitor.count) = (Some(runner.clone()), count);
                self.ties.entry(runner.clone()).or_default().held.push(object);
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
        let Some(monitor) = self.monitors.get_mut(&object).filter(|it| it.ceiling != ceiling) else { return };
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
            self.ties.entry(owner.clone()).or_default().held.retain(|&held| held != object);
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

    /// Moves the first waiter, or `all`, to the line of those that want to enter.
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
        let mut next = self.inherits.then(|| runner.clone());
        // A priority that has not changed ends the chain, so even a deadlock's cycle is left.
        while let Some(runner) = next.take() {
            let held = self.ties.get(&runner).map_or(&[][..], |ties| &ties.held);
            let demands = held.iter().filter_map(|object| self.monitors.get(object)?.demand());
            if runner.inherit(demands.max().unwrap_or(Priority::PLAIN)) {
                next = self.reorder(&runner);
            }
        }
    }

    /// Moves `runner` to its present level in its line, and returns the owner that it waits for.
    fn reorder(&mut self, runner: &Runner) -> Option<Runner> {
        let line @ (object, role) = self.queued(runner)?;
        self.requeue(runner, Some(line));
        let owner = self.owner(object).cloned();
        if owner.is_none() {
            // The first in line may be another thread now.
            self.free(object);
        }
        owner.filter(|_| role == Role::Entrant)
    }

    /// Changes the priority of a thread that may stand in one of these lines.
    pub fn set_priority(&mut self, runner: &Runner, priority: Priority) {
        runner.set_priority(priority);
        if let Some(owner) = self.reorder(runner) {
            self.inherit(&owner);
        }
    }

    /// Takes `runner` out of the line that it stands in, if any.
    pub fn withdraw(&mut self, runner: &Runner) {
        let Some((object, _)) = self.queued(runner) else { return };
        self.requeue(runner, None);
        match self.owner(object).cloned() {
            Some(owner) => self.inherit(&owner),
            None => self.free(object),
        }
    }

    /// Frees all that a thread which has ended held, and takes it out of its line.
    pub fn forget(&mut self, runner: &Runner) {
        let Some(ties) = self.ties.get(runner) else { return };
        let held = ties.held.clone();
        self.withdraw(runner);
        held.into_iter().for_each(|object| self.free(object));
        self.ties.remove(runner);
    }
}
