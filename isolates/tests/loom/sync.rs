//! What `src/sync.rs` offers, built on Loom, with a clock that only timed waits move.

use std::cell::Cell;
use std::ops::{Add, AddAssign, Deref, DerefMut, Sub};
use std::time::Duration;

pub use loom::sync::atomic::{AtomicU32, AtomicU64};

/// How timed waits end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Clock {
    /// Only by a notification, so no time-out can make up for a lost one.
    Stopped,
    /// At any point, whereupon it is their deadline.
    Running,
}

// Loom runs all threads of a model on the test's own, so they share these.
thread_local! {
    static CLOCK: Cell<Clock> = const { Cell::new(Clock::Stopped) };
    static NOW: Cell<Instant> = const { Cell::new(Instant(Duration::ZERO)) };
}

impl Clock {
    /// Begins an execution.
    pub fn install(self) {
        CLOCK.set(self);
        NOW.set(Instant(Duration::ZERO));
    }
}

/// A time since the execution began.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant(Duration);

impl Instant {
    pub fn now() -> Self {
        NOW.get()
    }

    pub fn elapsed(self) -> Duration {
        Self::now().0 - self.0
    }
}

impl Add<Duration> for Instant {
    type Output = Self;

    fn add(self, span: Duration) -> Self {
        Self(self.0 + span)
    }
}

impl AddAssign<Duration> for Instant {
    fn add_assign(&mut self, span: Duration) {
        self.0 += span;
    }
}

impl Sub for Instant {
    type Output = Duration;

    fn sub(self, earlier: Self) -> Duration {
        self.0 - earlier.0
    }
}

/// Looks once. Loom can put that look anywhere, so more would add nothing.
pub fn spin_until(_limit: Duration, is_done: impl Fn() -> bool) {
    is_done();
}

pub struct Mutex<T>(loom::sync::Mutex<T>);

impl<T> Mutex<T> {
    pub fn new(value: T) -> Self {
        Self(loom::sync::Mutex::new(value))
    }

    pub fn lock(&self) -> MutexGuard<'_, T> {
        MutexGuard { mutex: self, held: Some(self.0.lock().unwrap()) }
    }
}

pub struct MutexGuard<'a, T> {
    mutex: &'a Mutex<T>,
    /// `None` only while the guard is lent to a wait or to [`Self::unlocked`].
    held: Option<loom::sync::MutexGuard<'a, T>>,
}

impl<T> MutexGuard<'_, T> {
    pub fn unlocked(guard: &mut Self, call: impl FnOnce()) {
        guard.held = None;
        call();
        *guard = guard.mutex.lock();
    }
}

impl<T> Deref for MutexGuard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.held.as_ref().unwrap()
    }
}

impl<T> DerefMut for MutexGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.held.as_mut().unwrap()
    }
}

#[derive(Default)]
pub struct Condvar(loom::sync::Condvar);

impl Condvar {
    pub fn notify_one(&self) {
        self.0.notify_one();
    }

    pub fn notify_all(&self) {
        self.0.notify_all();
    }

    pub fn wait<T>(&self, guard: &mut MutexGuard<'_, T>) {
        guard.held = guard.held.take().map(|held| self.0.wait(held).unwrap());
    }

    pub fn wait_until<T>(&self, guard: &mut MutexGuard<'_, T>, deadline: Instant) -> WaitEnded {
        match CLOCK.get() {
            Clock::Stopped => self.wait(guard),
            Clock::Running => {
                // Loom chooses how far the others get before the lock is taken again.
                MutexGuard::unlocked(guard, || ());
                NOW.set(deadline.max(Instant::now()));
            }
        }
        WaitEnded
    }
}

/// Stands for `parking_lot`'s result, which the scheduler does not read.
pub struct WaitEnded;
