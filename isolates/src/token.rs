//! The run token: a lock on an isolate's state that changes hands at synchronization points.
//!
//! Code between two points is atomic, so barriers and monitors need no atomic instruction, and
//! priorities hold whatever the kernel does. Every method that can lose the token takes `&mut self`,
//! so no borrow of the state can span a hand-over.
#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::ops::{Deref, DerefMut};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::time::Duration;

use crate::scheduler::Scheduler;
use crate::sync::Instant;
use crate::{Attention, Clock, Priority, Runner};

/// An isolate's state, and the right to use it.
pub struct RunToken<T> {
    scheduler: Arc<Scheduler>,
    state: UnsafeCell<T>,
}

// SAFETY: only a `Holder` reaches the state, and the scheduler admits one at a time under its lock.
unsafe impl<T: Send> Sync for RunToken<T> {}

impl<T> RunToken<T> {
    /// Puts `state` behind a token that no thread holds yet.
    pub fn new(state: T) -> Arc<Self> {
        Self::with_clock(state, Clock::Real)
    }

    /// As [`Self::new`], with deadlines and slices on `clock`.
    pub fn with_clock(state: T, clock: Clock) -> Arc<Self> {
        Arc::new(Self { scheduler: Scheduler::new(clock), state: UnsafeCell::new(state) })
    }

    /// Queues a new thread for the token. It has its place from now on, however long the operating
    /// system takes to start it.
    pub fn enlist(self: &Arc<Self>, priority: Priority) -> Ticket<T> {
        Ticket { token: Arc::clone(self), runner: self.scheduler.add(priority), is_pooled: false }
    }

    /// Adds an idle worker to the pool that runs [pooled](Ticket::leave_to_pool) threads.
    pub fn add_worker(self: &Arc<Self>) -> Worker<T> {
        self.scheduler.add_worker();
        Worker(Arc::clone(self))
    }

    /// The requests to the holder.
    pub fn attention(&self) -> &Arc<Attention> {
        &self.scheduler.attention
    }

    /// [Wakes](Runner::wake) every thread, and [holds](Runner::hold_back) none back any more. Idle workers end.
    pub fn wake_all(&self) {
        self.scheduler.wake_all();
    }
}

/// A thread's place in the queue. Dropping it takes the thread out for good.
pub struct Ticket<T> {
    token: Arc<RunToken<T>>,
    runner: Runner,
    is_pooled: bool,
}

impl<T> Ticket<T> {
    /// The thread's name for others to use.
    pub fn runner(&self) -> &Runner {
        &self.runner
    }

    /// Waits for the token.
    pub fn acquire(self) -> Holder<T> {
        self.runner.acquire();
        Holder(self)
    }

    /// Lets a [`Worker`] be this thread, once it is the thread's turn. The caller holds the token.
    pub fn leave_to_pool(mut self) {
        self.runner.unbind();
        self.is_pooled = true;
    }
}

/// A native thread's promise to run the next pooled thread. It counts as idle from its making, and must be used.
#[must_use]
pub struct Worker<T>(Arc<RunToken<T>>);

impl<T> Worker<T> {
    /// Waits for a pooled thread's turn, and returns as that thread. `None` after [`RunToken::wake_all`], once no such
    /// thread is left.
    pub fn adopt(self) -> Option<Holder<T>> {
        let runner = self.0.scheduler.adopt()?;
        Some(Holder(Ticket { token: self.0, runner, is_pooled: false }))
    }
}

impl<T> Drop for Ticket<T> {
    fn drop(&mut self) {
        if !self.is_pooled {
            self.runner.retire();
        }
    }
}

/// The token, held. Dropping it passes the token on.
pub struct Holder<T>(Ticket<T>);

impl<T> Holder<T> {
    /// The thread's name for others to use.
    pub fn runner(&self) -> &Runner {
        &self.0.runner
    }

    /// The token that is held.
    pub fn token(&self) -> &Arc<RunToken<T>> {
        &self.0.token
    }

    /// A synchronization point: gives way if that was asked for.
    pub fn synchronize(&mut self) {
        if self.token().attention().requests() & Attention::YIELD != 0 {
            self.runner().pass(false);
        }
    }

    /// Moves a virtual clock on by `span`, which wakes sleepers and ends slices. Returns the time, and
    /// the time of the next such event that is known.
    pub fn advance(&self, span: Duration) -> (Instant, Option<Instant>) {
        self.runner().advance(span)
    }

    /// The threads that wait for the token although their priority is at least this one's own, each with how long this
    /// one has kept it waiting. They are the most urgent, up to `limit`.
    pub fn held_up(&self, limit: usize) -> Vec<(Runner, Duration)> {
        self.runner().held_up(limit)
    }

    /// Goes to the back of this thread's level.
    pub fn yield_now(&mut self) {
        self.runner().pass(true);
    }

    /// Gives up the token until the thread is [woken](Runner::wake) or `deadline` has passed. An
    /// earlier wake-up counts too, so callers wait in a loop on their condition.
    pub fn suspend(&mut self, deadline: Option<Instant>) {
        self.runner().suspend(deadline);
    }

    /// Does long `work` that needs none of the state. A higher priority can take the token at any moment meanwhile, but
    /// no other thread runs in this one's place. Also returns whether the token was taken.
    pub fn preemptibly<R>(&mut self, work: impl FnOnce() -> R) -> (R, bool) {
        self.runner().begin_preemptible();
        let result = catch_unwind(AssertUnwindSafe(work));
        let was_preempted = self.runner().end_preemptible();
        (result.unwrap_or_else(|panic| resume_unwind(panic)), was_preempted)
    }

    /// Gives up the token for the length of a blocking call.
    pub fn released<R>(&mut self, call: impl FnOnce() -> R) -> R {
        struct ComeBack<'a>(&'a Runner);

        impl Drop for ComeBack<'_> {
            fn drop(&mut self) {
                self.0.come_back();
            }
        }

        self.runner().go_away();
        let _even_on_panic = ComeBack(self.runner());
        call()
    }
}

impl<T> Deref for Holder<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        // SAFETY: a `Holder` holds the token whenever it is not mutably borrowed.
        unsafe { &*self.0.token.state.get() }
    }
}

impl<T> DerefMut for Holder<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: as for `deref`, and this borrow is the holder's only one.
        unsafe { &mut *self.0.token.state.get() }
    }
}

// SAFETY: a shared holder gives out `&T`, and cannot lose the token. This narrows the automatic impl, which would
// ask only for `T: Send`.
unsafe impl<T: Send + Sync> Sync for Holder<T> {}
