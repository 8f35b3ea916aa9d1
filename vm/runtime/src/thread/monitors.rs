//! Java's monitors.
//!
//! An uncontended monitor is a thin lock in the object's header: its owner's index and a count. The run
//! token makes that atomic. One that is contended or waited on is inflated into the isolate's table, and
//! deflated when it falls idle. The monitors of common objects are always in the common space's table.
//!
//! A monitor with a priority ceiling counts as inflated for good, and has the ceiling in place of the count.

use std::time::Duration;

use atoll_isolates::{Monitors, NotOwner, Priority, Runner};
use atoll_memory_areas::{AddressRange, Field, Kind, Ref};

use super::{Result, Status, Thread, Thrown};

/// The owner of an inflated monitor. No thread has this index.
pub const INFLATED: u16 = u16::MAX;

#[inline]
pub fn try_lock(range: &AddressRange, object: Ref, thread: u16) -> bool {
    let owner = Field::LOCK_OWNER.in_block::<u16>(object);
    let count = Field::LOCK_STATE.in_block::<u8>(object);
    let is_free = range.load(owner) == 0 || (range.load(owner) == thread && range.load(count) < u8::MAX);
    if is_free {
        range.store(owner, thread);
        range.store(count, range.load(count) + 1);
    }
    is_free
}

#[inline]
pub fn try_unlock(range: &AddressRange, object: Ref, thread: u16) -> bool {
    let owner = Field::LOCK_OWNER.in_block::<u16>(object);
    let count = Field::LOCK_STATE.in_block::<u8>(object);
    let is_own = range.load(owner) == thread;
    if is_own {
        range.store(count, range.load(count) - 1);
        if range.load(count) == 0 {
            range.store(owner, 0);
        }
    }
    is_own
}

impl Thread {
    /// Runs `operation` on the table for `object`, with its monitor inflated.
    fn with_monitor<T>(&mut self, object: Ref, operation: impl FnOnce(&mut Monitors, &Runner) -> T) -> T {
        let runner = self.state.runner().clone();
        if object.kind() == Kind::Common {
            return operation(&mut self.vm.common.monitors(), &runner);
        }
        let owner = Field::LOCK_OWNER.in_block::<u16>(object);
        let count = Field::LOCK_STATE.in_block::<u8>(object);
        let ceiling = self.ceiling(object);
        let state = &mut *self.state;
        if let Some(record) = state.threads.get(self.range.load(owner)) {
            state.monitors.enter(object, &record.runner, self.range.load(count).into());
        }
        let result = operation(&mut state.monitors, &runner);
        self.mark_inflated(object, ceiling);
        result
    }

    /// Brings the header of an object that has no thin lock into line with the table.
    fn mark_inflated(&mut self, object: Ref, ceiling: Option<Priority>) {
        self.state.monitors.set_ceiling(object, ceiling);
        let is_inflated = ceiling.is_some() || self.state.monitors.in_use(object);
        self.range.store(Field::LOCK_OWNER.in_block::<u16>(object), if is_inflated { INFLATED } else { 0 });
        self.range.store(Field::LOCK_STATE.in_block::<u8>(object), ceiling.map_or(0, |ceiling| ceiling.0));
    }

    pub fn ceiling(&self, object: Ref) -> Option<Priority> {
        let is_inflated = self.range.load(Field::LOCK_OWNER.in_block::<u16>(object)) == INFLATED;
        let ceiling = Priority(self.range.load(Field::LOCK_STATE.in_block::<u8>(object)));
        (is_inflated && ceiling != Priority::PLAIN).then_some(ceiling)
    }

    /// `object` is not common.
    pub fn set_ceiling(&mut self, object: Ref, ceiling: Option<Priority>) {
        self.with_monitor(object, |_, _| ());
        self.mark_inflated(object, ceiling);
    }

    fn check_ceiling(&mut self, object: Ref) -> Result<()> {
        let Some(ceiling) = self.ceiling(object) else { return Ok(()) };
        let own = self.priority_of(self.object())?;
        if own <= ceiling {
            return Ok(());
        }
        let priorities = (i32::from(own.0), i32::from(ceiling.0));
        Err(self.throw_made(|thread| thread.construct("javax/realtime/CeilingViolationException", "(II)V", priorities)))
    }

    fn is_thinly_mine(&self, object: Ref) -> bool {
        self.range.load(Field::LOCK_OWNER.in_block::<u16>(object)) == self.index
    }

    fn throw_not_owner(&mut self, error: NotOwner) -> Thrown {
        self.throw("java/lang/IllegalMonitorStateException", error.to_string())
    }

    pub fn lock(&mut self, object: Ref) -> Result<()> {
        self.lock_times(object, 1, false)
    }

    /// The running `monitorenter`.
    pub fn enter_monitor(&mut self, object: Ref) -> Result<()> {
        self.check_ceiling(object)?;
        self.lock_times(object, 1, self.allowance.is_some() && self.may_abandon_lock())
    }

    fn lock_times(&mut self, object: Ref, count: u32, may_abandon: bool) -> Result<()> {
        let enter = |thread: &mut Self| thread.with_monitor(object, |monitors, me| monitors.enter(object, me, count));
        let is_abandoned = |thread: &Self| may_abandon && thread.pending_interrupt().is_some();
        if !enter(self) {
            self.own_record().awaited_monitor = object;
            self.wait_until(Status::Blocked, None, |thread| is_abandoned(thread) || enter(thread))?;
            if is_abandoned(self) {
                self.own_record().awaited_monitor = Ref::NULL;
                self.with_monitor(object, |monitors, me| monitors.withdraw(me));
                return self.propagate_interrupt();
            }
        }
        self.own_record().awaited_monitor = Ref::NULL;
        Ok(())
    }

    pub fn unlock(&mut self, object: Ref) -> Result<()> {
        self.with_monitor(object, |monitors, me| monitors.exit(object, me))
            .map_err(|error| self.throw_not_owner(error))?;
        // A waiter of a higher priority runs at once.
        self.poll()
    }

    /// Runs `body` with `object`'s monitor held.
    pub fn synchronized<T>(&mut self, object: Ref, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.lock(object)?;
        let result = body(self);
        self.unlock(object).and(result)
    }

    pub fn holds_lock(&mut self, object: Ref) -> bool {
        self.is_thinly_mine(object) || self.with_monitor(object, |monitors, me| monitors.owner(object) == Some(me))
    }

    /// The `java.lang.Thread` of this isolate that holds `object`'s monitor; null if there is none.
    pub fn owner_of(&mut self, object: Ref) -> Ref {
        let owner = self.with_monitor(object, |monitors, _| monitors.owner(object).cloned());
        let record = self.state.threads.iter().find(|record| Some(&record.runner) == owner.as_ref());
        self.hold(record.map_or(Ref::NULL, |record| record.stack.object.get()))
    }

    pub fn notify(&mut self, object: Ref, all: bool) -> Result<()> {
        // A thin lock has no waiters.
        if self.is_thinly_mine(object) {
            return Ok(());
        }
        self.with_monitor(object, |monitors, me| monitors.notify(object, me, all))
            .map_err(|error| self.throw_not_owner(error))
    }

    pub fn wait(&mut self, object: Ref, timeout: Option<Duration>) -> Result<()> {
        if self.holds_lock(object) {
            self.check_interrupt(None)?;
        }
        let count = self.with_monitor(object, |monitors, me| monitors.begin_wait(object, me));
        let count = count.map_err(|error| self.throw_not_owner(error))?;
        self.own_record().awaited_monitor = object;
        self.wait_until(if timeout.is_some() { Status::WaitingTimed } else { Status::Waiting }, timeout, |thread| {
            thread.is_interrupted() || !thread.with_monitor(object, |monitors, me| monitors.is_waiting(object, me))
        })?;
        let was_notified = self.with_monitor(object, |monitors, me| monitors.end_wait(object, me));
        self.lock_times(object, count, false)?;
        // A notified thread returns normally, so that the notification is not lost.
        if was_notified { Ok(()) } else { self.check_interrupt(None) }
    }
}
