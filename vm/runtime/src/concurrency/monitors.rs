//! Java's operations on [monitors](crate::thread::monitors), with their waiting and their errors.

use std::time::Duration;

use atoll_isolates::NotOwner;
use atoll_memory_areas::{Field, Ref};

use crate::thread::{Result, Status, Thread, Thrown};

impl Thread {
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

    /// Unlocks without a synchronization point.
    pub(super) fn release_monitor(&mut self, object: Ref) -> Result<()> {
        self.with_monitor(object, |monitors, me| monitors.exit(object, me)).map_err(|error| self.throw_not_owner(error))
    }

    pub fn unlock(&mut self, object: Ref) -> Result<()> {
        self.release_monitor(object)?;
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
