//! Monitors that have waiters, or that threads of several isolates may use.
//!
//! No method blocks. One that fails to enter queues the thread, which then suspends itself and tries
//! again when woken. A free monitor goes to whoever asks first, which avoids lock convoys. An entry
//! exists only while a thread holds or awaits the monitor, so the table refers to no dead object.
//!
//! Within an isolate, an owner inherits the priority of the threads that want its monitors, and passes
//! that on to the owner of a monitor that it wants itself. It also runs at the ceiling of each
//! monitor that has one.
//!
//! A *lock* is anything else that one thread holds while others wait, and whose state is kept elsewhere. The table is
//! told of it only so that its holder inherits from those threads.
//!
//! All tables are ordered trees, so no operation takes longer than the logarithm of the number of threads, for each
//! owner that a priority is passed to. Only notifying all waiters at once does.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use atoll_memory_areas::Ref;

use crate::{Priority, Runner};

/// The thread does not hold the monitor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("current thread is not owner")]
pub struct NotOwner;

/// Names a monitor or a lock, by the bits of its object.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Monitor(u32),
    Lock(u32),
}

fn monitor_of(object: Ref) -> Key {
    Key::Monitor(object.bits())
}

/// A place in a queue: higher priorities first, and within one priority by arrival.
type Place = (Reverse<Priority>, u64);

#[derive(Default)]
struct Monitor {
    owner: Option<Runner>,
    /// How many times the owner has entered.
    count: u32,
    ceiling: Option<Priority>,
    /// The priority under which its owner's record lists it.
    listed_at: Option<Priority>,
    /// The threads that want to enter.
    entrants: BTreeMap<Place, Runner>,
    /// The wait set: the threads that wait to be notified.
    waiters: BTreeMap<Place, Runner>,
}

impl Monitor {
    fn queue(&mut self, role: Role) -> &mut BTreeMap<Place, Runner> {
        match role {
            Role::Entrant => &mut self.entrants,
            Role::Waiter => &mut self.waiters,
        }
    }

    /// The priority that its owner has to run at.
    fn required_priority(&self) -> Option<Priority> {
        let first_entrant = self.entrants.keys().next().map(|(Reverse(priority), _)| *priority);
        first_entrant.max(self.ceiling)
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
    /// By the priority that each requires.
    held: BTreeSet<(Option<Priority>, Key)>,
    /// The queue that it is in.
    queued: Option<(Key, Role, Place)>,
}

/// The monitors of some objects. By default no priority is inherited, as between isolates.
#[derive(Default)]
pub struct Monitors {
    monitors: BTreeMap<Key, Monitor>,
    threads: BTreeMap<Runner, ThreadRecord>,
    arrivals: u64,
    inherits: bool,
}

/// Monitors.
impl Monitors {
    /// Monitors with priority inheritance, for the threads of one isolate.
    pub fn inheriting() -> Self {
        Self { inherits: true, ..Self::default() }
    }

    /// Whether any thread holds or awaits `object`'s monitor.
    pub fn in_use(&self, object: Ref) -> bool {
        self.monitors.contains_key(&monitor_of(object))
    }

    /// The thread that holds `object`'s monitor.
    pub fn owner(&self, object: Ref) -> Option<&Runner> {
        self.monitors.get(&monitor_of(object))?.owner.as_ref()
    }

    fn owned(&mut self, object: Ref, runner: &Runner) -> Result<&mut Monitor, NotOwner> {
        match self.monitors.get_mut(&monitor_of(object)) {
            Some(monitor) if monitor.owner.as_ref() == Some(runner) => Ok(monitor),
            _ => Err(NotOwner),
        }
    }

    /// Enters `count` times and returns true, or queues `runner` to be woken and returns false.
    pub fn enter(&mut self, object: Ref, runner: &Runner, count: u32) -> bool {
        let key = monitor_of(object);
        let as_entrant = Some((key, Role::Entrant));
        let is_queued = self.queued(runner) == as_entrant;

        let monitor = self.monitors.entry(key).or_default();
        match &monitor.owner {
            None => {
                monitor.count = count;
                if is_queued {
                    self.requeue(runner, None);
                }
                self.set_owner(key, Some(runner));
            }
            Some(owner) if owner == runner => monitor.count = monitor.count.saturating_add(count),
            Some(_) => {
                if !is_queued {
                    self.requeue(runner, as_entrant);
                    self.pass_priority_on(key);
                }
                return false;
            }
        }
        true
    }

    /// Gives a monitor a ceiling, or none, for as long as it is [in use](Self::in_use).
    pub fn set_ceiling(&mut self, object: Ref, ceiling: Option<Priority>) {
        if let Some(monitor) = self.monitors.get_mut(&monitor_of(object))
            && monitor.ceiling != ceiling
        {
            monitor.ceiling = ceiling;
            self.pass_priority_on(monitor_of(object));
        }
    }

    /// Leaves once.
    pub fn exit(&mut self, object: Ref, runner: &Runner) -> Result<(), NotOwner> {
        let monitor = self.owned(object, runner)?;
        monitor.count -= 1;
        if monitor.count == 0 {
            self.free(monitor_of(object));
        }
        Ok(())
    }

    /// Frees the monitor and joins its wait set. Returns the count to enter with afterwards.
    pub fn begin_wait(&mut self, object: Ref, runner: &Runner) -> Result<u32, NotOwner> {
        let count = self.owned(object, runner)?.count;
        self.requeue(runner, Some((monitor_of(object), Role::Waiter)));
        self.free(monitor_of(object));
        Ok(count)
    }

    /// Whether `runner` is in the wait set, and so has not been notified.
    pub fn is_waiting(&self, object: Ref, runner: &Runner) -> bool {
        self.queued(runner) == Some((monitor_of(object), Role::Waiter))
    }

    /// Whether any thread is in the wait set.
    pub fn has_waiters(&self, object: Ref) -> bool {
        self.monitors.get(&monitor_of(object)).is_some_and(|monitor| !monitor.waiters.is_empty())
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
        while let Some(waiter) = self.owned(object, runner)?.waiters.values().next().cloned() {
            self.requeue(&waiter, Some((monitor_of(object), Role::Entrant)));
            if !all {
                break;
            }
        }
        self.pass_priority_on(monitor_of(object));
        Ok(())
    }
}

/// Locks. The table wakes no thread that waits for one.
impl Monitors {
    /// Notes that `runner` waits for `lock`, until it is [withdrawn](Self::withdraw).
    pub fn await_lock(&mut self, lock: Ref, runner: &Runner) {
        self.withdraw(runner);
        self.requeue(runner, Some((Key::Lock(lock.bits()), Role::Entrant)));
        self.pass_priority_on(Key::Lock(lock.bits()));
    }

    /// Says which thread those that wait for `lock` are waiting for. It does nothing if none waits.
    pub fn set_lock_holder(&mut self, lock: Ref, holder: Option<&Runner>) {
        if self.monitors.contains_key(&Key::Lock(lock.bits())) {
            self.set_owner(Key::Lock(lock.bits()), holder);
        }
    }

    /// The most urgent of the threads that wait for `lock`.
    pub fn first_awaiting(&self, lock: Ref) -> Option<&Runner> {
        self.monitors.get(&Key::Lock(lock.bits()))?.entrants.values().next()
    }

    /// The locks that `runner` is the holder of.
    pub fn locks_held_by(&self, runner: &Runner) -> Vec<Ref> {
        let held = self.threads.get(runner).into_iter().flat_map(|record| &record.held);
        held.filter_map(|&(_, key)| match key {
            Key::Lock(bits) => Some(Ref::from_bits(bits)),
            Key::Monitor(_) => None,
        })
        .collect()
    }
}

/// Threads, and their priorities.
impl Monitors {
    /// Changes the priority of a thread that may be in one of these queues.
    pub fn set_priority(&mut self, runner: &Runner, priority: Priority) {
        runner.set_priority(priority);
        if let Some(key) = self.reorder(runner) {
            self.pass_priority_on(key);
        }
    }

    /// The thread that has the monitor or the lock which `runner` wants.
    pub fn blocker_of(&self, runner: &Runner) -> Option<&Runner> {
        match self.queued(runner)? {
            (key, Role::Entrant) => self.monitors.get(&key)?.owner.as_ref(),
            (_, Role::Waiter) => None,
        }
    }

    /// Takes `runner` out of the queue that it is in, if any.
    pub fn withdraw(&mut self, runner: &Runner) {
        let Some((key, _)) = self.queued(runner) else { return };
        self.requeue(runner, None);

        let monitor = &self.monitors[&key];
        let is_unwanted_lock = matches!(key, Key::Lock(_)) && monitor.entrants.is_empty();
        if monitor.owner.is_none() || is_unwanted_lock {
            self.free(key);
        } else {
            self.pass_priority_on(key);
        }
    }

    /// Frees all that a thread which has ended held, and takes it out of its queue.
    pub fn forget(&mut self, runner: &Runner) {
        self.withdraw(runner);
        while let Some(&(_, key)) = self.threads.get(runner).and_then(|record| record.held.first()) {
            self.free(key);
        }
        self.threads.remove(runner);
    }

    fn queued(&self, runner: &Runner) -> Option<(Key, Role)> {
        let (key, role, _) = self.threads.get(runner)?.queued?;
        Some((key, role))
    }

    /// Takes `runner` out of its queue, and puts it last among its priority in `queue`, if there is one.
    fn requeue(&mut self, runner: &Runner, queue: Option<(Key, Role)>) {
        let record = self.threads.entry(runner.clone()).or_default();
        if let Some((key, role, place)) = record.queued.take() {
            self.monitors.entry(key).or_default().queue(role).remove(&place);
        }

        if let Some((key, role)) = queue {
            self.arrivals += 1;
            let place = (Reverse(runner.priority()), self.arrivals);
            self.monitors.entry(key).or_default().queue(role).insert(place, runner.clone());
            record.queued = Some((key, role, place));
        }
    }

    /// Takes a monitor or a lock from its owner, if it has one, and wakes the first that wants a monitor.
    fn free(&mut self, key: Key) {
        self.wake_first_entrant(key);
        self.set_owner(key, None);

        let monitor = &self.monitors[&key];
        if monitor.entrants.is_empty() && monitor.waiters.is_empty() {
            self.monitors.remove(&key);
        }
    }

    fn wake_first_entrant(&self, key: Key) {
        if let Key::Monitor(_) = key
            && let Some(first) = self.monitors[&key].entrants.values().next()
        {
            first.wake();
        }
    }

    /// Changes the owner, and brings the priorities of both owners up to date.
    fn set_owner(&mut self, key: Key, owner: Option<&Runner>) {
        let monitor = self.monitors.entry(key).or_default();
        let former = std::mem::replace(&mut monitor.owner, owner.cloned());
        if let Some(record) = former.as_ref().and_then(|former| self.threads.get_mut(former)) {
            record.held.remove(&(monitor.listed_at, key));
        }

        self.pass_priority_on(key);
        if let Some(awaited) = former.and_then(|former| self.inherit(&former)) {
            self.pass_priority_on(awaited);
        }
    }

    /// Gives the owner of `key` the priority that is now required of it, and follows the chain of owners from there. A
    /// priority that has not changed ends the chain, so this ends even in a deadlock.
    fn pass_priority_on(&mut self, key: Key) {
        let mut next = Some(key);
        while let Some(key) = next
            && let Some(monitor) = self.monitors.get_mut(&key)
            && let Some(owner) = monitor.owner.clone()
        {
            let held = &mut self.threads.entry(owner.clone()).or_default().held;
            held.remove(&(monitor.listed_at, key));
            monitor.listed_at = monitor.required_priority();
            held.insert((monitor.listed_at, key));

            next = self.inherit(&owner);
        }
    }

    /// Gives `runner` the highest priority that is required of it. If that is a change, returns what it wants to enter.
    fn inherit(&mut self, runner: &Runner) -> Option<Key> {
        if !self.inherits {
            return None;
        }
        let required = self.threads.get(runner)?.held.last().and_then(|&(required, _)| required);
        let has_changed = runner.inherit(required.unwrap_or(Priority::PLAIN));
        if has_changed { self.reorder(runner) } else { None }
    }

    /// Moves `runner` to its present level in its queue, and returns what it wants to enter.
    fn reorder(&mut self, runner: &Runner) -> Option<Key> {
        let (key, role) = self.queued(runner)?;
        self.requeue(runner, Some((key, role)));
        if self.monitors[&key].owner.is_none() {
            // The first in the queue may be another thread now.
            self.wake_first_entrant(key);
        }

        match role {
            Role::Entrant => Some(key),
            Role::Waiter => None,
        }
    }
}
