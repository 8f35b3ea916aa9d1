//! The run token: a lock on an isolate's state that changes hands at synchronization points.
//!
//! Code between two points is atomic, so barriers and monitors need no atomic instruction, and
//! priorities hold whatever the kernel does. Every method that can lose the token takes `&mut self`,
//! so no borrow of the state can span a hand-over.
#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use crate::scheduler::Scheduler;
use crate::sync::{AtomicU32, Instant};
use crate::{Priority, Runner};

/// Requests to the token's holder, which it polls at each synchronization point. All bits but
/// [`Self::YIELD`] are the user's.
#[derive(Default)]
#[repr(align(64))]
pub struct Attention(AtomicU32);

impl Attention {
    /// Another thread should have the token.
    pub const YIELD: u32 = 1;

    /// The requests that stand.
    #[inline]
    pub fn requests(&self) -> u32 {
        self.0.load(Ordering::Relaxed)
    }

    /// Raises the requests in `bits`.
    pub fn request(&self, bits: u32) {
        self.0.fetch_or(bits, Ordering::SeqCst);
    }

    /// Withdraws the requests in `bits`.
    pub fn withdraw(&self, bits: u32) {
        self.0.fetch_and(!bits, Ordering::SeqCst);
    }
}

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
        Arc::new(Self { scheduler: Arc::new(Scheduler::new()), state: UnsafeCell::new(state) })
    }

    /// Queues a new thread for the token. It has its place from now on, however long the operating
    /// system takes to start it.
    pub fn enlist(self: &Arc<Self>, priority: Priority) -> Ticket<T> {
        let runner = Runner { scheduler: Arc::clone(&self.scheduler), id: self.scheduler.add(priority) };
        Ticket { token: Arc::clone(self), runner }
    }

    /// The requests to the holder.
    pub fn attention(&self) -> &Arc<Attention> {
        &self.scheduler.attention
    }

    /// [Wakes](Runner::wake) every thread.
    pub fn wake_all(&self) {
        self.scheduler.wake_all();
    }
}

/// A thread's place in the queue. Dropping it takes the thread out for good.
pub struct Ticket<T> {
    token: Arc<RunToken<T>>,
    runner: Runner,
}

impl<T> Ticket<T> {
    /// The thread's name for others to use.
    pub fn runner(&self) -> &Runner {
        &self.runner
    }

    /// Waits for the token.
    pub fn acquire(self) -> Holder<T> {
        self.runner.scheduler.acquire(self.runner.id);
        Holder(self)
    }
}

impl<T> Drop for Ticket<T> {
    fn drop(&mut self) {
        self.runner.scheduler.remove(self.runner.id);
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
        let Runner { scheduler, id } = self.runner();
        if scheduler.attention.requests() & Attention::YIELD != 0 {
            scheduler.pass(*id, false);
        }
    }

    /// Goes to the back of this thread's level.
    pub fn yield_now(&mut self) {
        self.runner().scheduler.pass(self.runner().id, true);
    }

    /// Gives up the token until the thread is [woken](Runner::wake) or `deadline` has passed. An
    /// earlier wake-up counts too, so callers wait in a loop on their condition.
    pub fn suspend(&mut self, deadline: Option<Instant>) {
        self.runner().scheduler.suspend(self.runner().id, deadline);
    }

    /// Gives up the token for the length of a blocking call.
    pub fn released<R>(&mut self, call: impl FnOnce() -> R) -> R {
        struct ComeBack<'a>(&'a Runner);

        impl Drop for ComeBack<'_> {
            fn drop(&mut self) {
                self.0.scheduler.come_back(self.0.id);
            }
        }

        self.runner().scheduler.go_away(self.runner().id);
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

// SAFETY: a shared holder gives out nothing but `&T`.
unsafe impl<T: Send + Sync> Sync for Holder<T> {}
