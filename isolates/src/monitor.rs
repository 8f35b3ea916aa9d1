//! Monitors that have waiters, or that threads of several isolates may use.
//!
//! No method blocks. One that fails to enter queues the thread, which then suspends itself and tries
//! again when woken. A free monitor goes to whoever asks first, which avoids lock convoys. An entry
//! exists only while a thread holds or awaits the monitor, so the table refers to no dead object.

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
    fn contains(&self, runner: &Runner) -> bool {
        self.0.iter().any(|(_, queued)| queued == runner)
    }

    fn join(&mut self, entry: (Priority, Runner)) {
        let place = self.0.partition_point(|(priority, _)| *priority >= entry.0);
        self.0.insert(place, entry);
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
    entrants: Line,
    waiters: Line,
}

impl Monitor {
    fn free(&mut self) {
        self.owner = None;
        if let Some((_, next)) = self.entrants.0.front() {
            next.wake();
        }
    }

    fn is_idle(&self) -> bool {
        self.owner.is_none() && self.entrants.0.is_empty() && self.waiters.0.is_empty()
    }
}

/// The monitors of some objects.
#[derive(Default)]
pub struct Monitors(HashMap<Ref, Monitor>);

impl Monitors {
    /// Whether any thread holds or awaits `object`'s monitor.
    pub fn in_use(&self, object: Ref) -> bool {
        self.0.contains_key(&object)
    }

    /// The thread that holds `object`'s monitor.
    pub fn owner(&self, object: Ref) -> Option<&Runner> {
        self.0.get(&object)?.owner.as_ref()
    }

    fn owned(&mut self, object: Ref, runner: &Runner) -> Result<&mut Monitor, NotOwner> {
        self.0.get_mut(&object).filter(|monitor| monitor.owner.as_ref() == Some(runner)).ok_or(NotOwner)
    }

    /// Enters `count` times and returns true, or queues `runner` to be woken and returns false.
    pub fn enter(&mut self, object: Ref, runner: &Runner, count: u32) -> bool {
        let monitor = self.0.entry(object).or_default();
        match &monitor.owner {
            None => {
                (monitor.owner, monitor.count) = (Some(runner.clone()), count);
                monitor.entrants.leave(runner);
            }
            Some(owner) if owner == runner => monitor.count = monitor.count.saturating_add(count),
            Some(_) => {
                if !monitor.entrants.contains(runner) {
                    monitor.entrants.join((runner.priority(), runner.clone()));
                }
                return false;
            }
        }
        true
    }

    /// Leaves once.
    pub fn exit(&mut self, object: Ref, runner: &Runner) -> Result<(), NotOwner> {
        let monitor = self.owned(object, runner)?;
        monitor.count -= 1;
        if monitor.count == 0 {
            monitor.free();
            if monitor.is_idle() {
                self.0.remove(&object);
            }
        }
        Ok(())
    }

    /// Frees the monitor and joins its wait set. Returns the count to enter with afterwards.
    pub fn begin_wait(&mut self, object: Ref, runner: &Runner) -> Result<u32, NotOwner> {
        let monitor = self.owned(object, runner)?;
        monitor.waiters.join((runner.priority(), runner.clone()));
        monitor.free();
        Ok(monitor.count)
    }

    /// Whether `runner` is in the wait set, and so has not been notified.
    pub fn is_waiting(&self, object: Ref, runner: &Runner) -> bool {
        self.0.get(&object).is_some_and(|monitor| monitor.waiters.contains(runner))
    }

    /// Leaves the wait set, and returns whether `runner` was notified. It must enter next.
    pub fn end_wait(&mut self, object: Ref, runner: &Runner) -> bool {
        let notified = !self.is_waiting(object, runner);
        if let Some(monitor) = self.0.get_mut(&object) {
            monitor.waiters.leave(runner);
        }
        notified
    }

    /// Moves the first waiter, or `all`, to the line of those that want to enter.
    pub fn notify(&mut self, object: Ref, runner: &Runner, all: bool) -> Result<(), NotOwner> {
        let Monitor { waiters, entrants, .. } = self.owned(object, runner)?;
        let count = if all { waiters.0.len() } else { waiters.0.len().min(1) };
        waiters.0.drain(..count).for_each(|waiter| entrants.join(waiter));
        Ok(())
    }

    /// Frees all that a thread which has ended held, and takes it out of every line.
    pub fn forget(&mut self, runner: &Runner) {
        self.0.retain(|_, monitor| {
            monitor.entrants.leave(runner);
            monitor.waiters.leave(runner);
            if monitor.owner.as_ref().is_none_or(|owner| owner == runner) {
                monitor.free();
            }
            !monitor.is_idle()
        });
    }
}
