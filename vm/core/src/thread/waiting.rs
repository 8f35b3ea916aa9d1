//! Every way in which a thread gives up the run token.
//!
//! A thread is pre-empted at a synchronization point, yields, blocks in a system call, or waits for a condition. All
//! four go through `hand_over`, which first settles what the thread owes the collector, the clock and the trace.

use std::time::{Duration, Instant};

use atoll_isolates::{Attention, Holder, Priority};
use atoll_memory_areas::Ref;
use atoll_os::realtime;

use super::{Result, Thread, Thrown, blocking, clock, root_checks, timeline};
use crate::ThreadEvent;
use crate::isolate::{State, WaitTally, requests};
use crate::object::STEP_BYTES;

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
    fn hand_over<T>(&mut self, why: ThreadEvent, handover: impl FnOnce(&mut Holder<State>) -> T) -> T {
        root_checks::check_own_roots(self);
        shade_if_closing(self);
        self.state.memory().meter.end_step();
        clock::report_time(self);
        timeline::record_own(self, why);
        blocking::note_held_up(self);

        self.hand_overs += 1;
        let result = handover(&mut self.state);
        self.resume();
        result
    }

    /// What a thread does whenever it has got the token.
    pub(super) fn resume(&mut self) {
        clock::report_time(self);
        timeline::record_own(self, ThreadEvent::Runs);
        self.scope_stack_changed();
        follow_priority(self);
    }

    /// A synchronization point that cannot fail, for work that must be finished even in a halt.
    #[inline]
    pub fn yield_if_requested(&mut self) {
        self.state.memory().meter.end_step();
        if self.state.time().bytecodes >= self.state.time().report_at {
            clock::report_time(self);
        }
        if self.attention.requests() & Attention::YIELD != 0 {
            self.hand_over(ThreadEvent::Preempted, Holder::synchronize);
        }
    }

    #[inline]
    fn check_halt(&self) -> Result<()> {
        if self.is_halting() { Err(Thrown) } else { Ok(()) }
    }

    /// A synchronization point. A native that loops over much data calls this between pieces.
    #[inline]
    pub fn poll(&mut self) -> Result<()> {
        self.yield_if_requested();
        self.check_halt()
    }

    pub fn yield_now(&mut self) -> Result<()> {
        self.hand_over(ThreadEvent::Yields, Holder::yield_now);
        self.check_halt()
    }

    /// Makes a system call that may take a while, without the run token. On the virtual clock it takes
    /// no time, so the token is kept.
    pub fn blocking<T>(&mut self, call: impl FnOnce() -> T + Send) -> Result<T> {
        if !self.state.time().is_virtual() {
            return self.await_outside(call);
        }
        self.check_halt()?;
        Ok(call())
    }

    /// Does long `work` that needs nothing of the isolate. A thread of a higher priority takes the token at once if it
    /// is ready, and all others wait as they would for Java code. On the virtual clock the work takes no time.
    pub fn preemptibly<T>(&mut self, work: impl FnOnce() -> T + Send) -> T {
        if self.state.time().is_virtual() {
            return work();
        }

        shade_if_closing(self);
        self.state.memory().meter.end_step();
        let (result, was_preempted) = self.state.preemptibly(work);
        if was_preempted {
            self.hand_overs += 1;
            self.resume();
        }
        result
    }

    /// Does `work` on so many `bytes` outside the heap: [pre-emptibly](Self::preemptibly), unless they are few.
    /// Zeroing, growing and freeing a large buffer all take time in proportion to its size.
    #[inline]
    pub fn in_bulk<T>(&mut self, bytes: usize, work: impl FnOnce() -> T + Send) -> T {
        if bytes <= STEP_BYTES { work() } else { self.preemptibly(work) }
    }

    /// Makes a call that waits for the outside world, without the run token. It cannot touch the isolate's state,
    /// which is borrowed, nor any Java stack, which is not `Send`.
    pub fn await_outside<T>(&mut self, call: impl FnOnce() -> T + Send) -> Result<T> {
        self.check_halt()?;
        let result = self.hand_over(ThreadEvent::Waits, |holder| holder.released(call));
        self.check_halt()?;
        Ok(result)
    }

    /// Suspends the thread until `is_done`, which is asked again after each wake-up. Returns false if
    /// the time ran out first.
    pub fn wait_until(
        &mut self,
        status: Status,
        timeout: Option<Duration>,
        is_done: impl FnMut(&mut Self) -> bool,
    ) -> Result<bool> {
        // A time-out too long to add to the clock is the same as none.
        let deadline = timeout.and_then(|timeout| self.now().checked_add(timeout));
        self.wait_with_deadline(status, deadline, is_done)
    }

    /// As [`Self::wait_until`], with a moment for the time-out.
    pub fn wait_with_deadline(
        &mut self,
        status: Status,
        deadline: Option<Instant>,
        mut is_done: impl FnMut(&mut Self) -> bool,
    ) -> Result<bool> {
        set_status(self, self.object(), status);
        let now = time_of_waits(self);
        wait_tally(self, status).begin(now);
        let lock_wait = blocking::begin_lock_wait(self);

        let result = loop {
            self.check_halt()?;
            if is_done(self) {
                break true;
            }
            if deadline.is_some_and(|deadline| deadline <= self.now()) {
                break false;
            }
            self.hand_over(ThreadEvent::Waits, |holder| holder.suspend(deadline));
        };

        let now = time_of_waits(self);
        wait_tally(self, status).end(now);
        blocking::end_lock_wait(self, lock_wait);
        set_status(self, self.object(), Status::Runnable);
        Ok(result)
    }
}

/// The present time, if waits are timed.
pub fn time_of_waits(thread: &Thread) -> Option<Instant> {
    thread.state.monitoring().times_waits.then(|| thread.now())
}

fn wait_tally(thread: &mut Thread, status: Status) -> &mut WaitTally {
    match status {
        Status::Blocked => &mut thread.own_record().blocked,
        _ => &mut thread.own_record().waited,
    }
}

pub fn set_status(thread: &Thread, java_thread: Ref, status: Status) {
    if !java_thread.is_null() {
        thread.set_scalar_at(java_thread, thread.vm.known.thread_status, status as u32);
    }
}

/// The name of a thread's `Thread.State`.
pub fn state_name(thread: &Thread, java_thread: Ref) -> &'static str {
    /// JVMTI's bit for each state. The first one that is set gives the name.
    const NAMES: [(u32, &str); 5] =
        [(0x4, "RUNNABLE"), (0x400, "BLOCKED"), (0x10, "WAITING"), (0x20, "TIMED_WAITING"), (0x2, "TERMINATED")];

    let status: u32 = thread.scalar_at(java_thread, thread.vm.known.thread_status);
    NAMES.into_iter().find(|(bit, _)| status & bit != 0).map_or("NEW", |(_, name)| name)
}

/// Shades the running frame if the collector is closing. It may have changed since the collector last scanned it.
#[inline]
pub fn shade_if_closing(thread: &mut Thread) {
    if thread.attention.requests() & requests::SHADE != 0 {
        thread.state.shade_frames(&thread.stack, 1);
    }
}

/// Sets the native thread up for its priority, if it is a real-time one or has been.
fn follow_priority(thread: &mut Thread) {
    if thread.allowance.is_none() {
        return;
    }

    let uses_linux_priorities = thread.isolate.settings.linux_realtime;
    if thread.native_priority == Priority::PLAIN {
        realtime::sharpen_timers();
    } else if !uses_linux_priorities {
        return;
    }

    let priority = thread.state.runner().priority();
    let former = std::mem::replace(&mut thread.native_priority, priority);
    if former != priority && uses_linux_priorities {
        // No failure is expected: the application was admitted only with the right to the highest priority.
        realtime::set_priority(thread.isolate.settings.priorities.linux_priority(priority)).ok();
    }
}
