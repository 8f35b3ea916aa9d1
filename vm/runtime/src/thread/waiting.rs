//! Every way in which a thread gives up the run token.

use std::time::{Duration, Instant};

use atoll_isolates::{Attention, Holder};
use atoll_memory_areas::Ref;

use super::{Result, Thread, Thrown};
use crate::isolate::State;

/// The values of `Thread.threadStatus`, which are JVMTI's thread states.
#[derive(Clone, Copy)]
pub enum Status {
    Terminated = 0x002,
    Runnable = 0x005,
    Sleeping = 0x0e1,
    Waiting = 0x191,
    WaitingTimed = 0x1a1,
    Parked = 0x291,
    ParkedTimed = 0x2a1,
    Blocked = 0x401,
}

impl Thread {
    /// Runs `handover`, during which other threads may run.
    fn hand_over<T>(&mut self, handover: impl FnOnce(&mut Holder<State>) -> T) -> T {
        self.shade_if_closing();
        self.state.memory.meter.end_step();
        let result = handover(&mut self.state);
        self.scope_stack_changed();
        result
    }

    /// A synchronization point that cannot fail, for work that must be finished even in a halt.
    #[inline]
    pub fn give_way(&mut self) {
        self.state.memory.meter.end_step();
        if self.attention.requests() & Attention::YIELD != 0 {
            self.hand_over(Holder::synchronize);
        }
    }

    #[inline]
    fn check_halt(&self) -> Result<()> {
        if self.is_halting() { Err(Thrown) } else { Ok(()) }
    }

    /// A synchronization point. A native that loops over much data calls this between pieces.
    #[inline]
    pub fn poll(&mut self) -> Result<()> {
        self.give_way();
        self.check_halt()
    }

    pub fn yield_now(&mut self) -> Result<()> {
        self.hand_over(Holder::yield_now);
        self.check_halt()
    }

    /// Makes a blocking call without the run token. The call cannot touch the isolate's state.
    pub fn blocking<T>(&mut self, call: impl FnOnce() -> T) -> Result<T> {
        self.check_halt()?;
        let result = self.hand_over(|holder| holder.released(call));
        self.check_halt().map(|()| result)
    }

    /// Suspends the thread until `is_done`, which is asked again after each wake-up. Returns false if
    /// the time ran out first.
    pub fn wait_until(
        &mut self,
        status: Status,
        timeout: Option<Duration>,
        mut is_done: impl FnMut(&mut Self) -> bool,
    ) -> Result<bool> {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        self.set_status(self.object(), status);
        let record = self.own_record();
        *if matches!(status, Status::Blocked) { &mut record.times_blocked } else { &mut record.times_waited } += 1;
        let result = loop {
            self.check_halt()?;
            if is_done(self) {
                break true;
            }
            if deadline.is_some_and(|deadline| deadline <= Instant::now()) {
                break false;
            }
            self.hand_over(|holder| holder.suspend(deadline));
        };
        self.set_status(self.object(), Status::Runnable);
        Ok(result)
    }

    pub fn set_status(&self, thread: Ref, status: Status) {
        if !thread.is_null() {
            self.range.store(self.range.field(thread, self.vm.known.thread_status), status as u32);
        }
    }

    /// The name of a thread's `Thread.State`.
    pub fn state_name(&self, thread: Ref) -> &'static str {
        let status: u32 = self.range.load(self.range.field(thread, self.vm.known.thread_status));
        let names =
            [(0x4, "RUNNABLE"), (0x400, "BLOCKED"), (0x10, "WAITING"), (0x20, "TIMED_WAITING"), (0x2, "TERMINATED")];
        names.into_iter().find(|(bit, _)| status & bit != 0).map_or("NEW", |(_, name)| name)
    }

    pub fn is_interrupted(&self) -> bool {
        self.range.load::<u8>(self.range.field(self.object(), self.vm.known.thread_interrupted)) != 0
    }

    /// Throws `InterruptedException` if the thread is interrupted, which it then no longer is.
    pub fn check_interrupt(&mut self, message: Option<&str>) -> Result<()> {
        const INTERRUPTED: &str = "java/lang/InterruptedException";
        if !self.is_interrupted() {
            return Ok(());
        }
        self.range.store::<u8>(self.range.field(self.object(), self.vm.known.thread_interrupted), 0);
        Err(if let Some(message) = message { self.throw(INTERRUPTED, message) } else { self.throw_bare(INTERRUPTED) })
    }
}
