//! All that the scheduler and the run token know of other threads and of time.
//!
//! `tests/loom` compiles them against a module of the same names that Loom controls. A lock, an
//! atomic or a clock that they take from elsewhere escapes those tests.

use std::sync::LazyLock;
pub use std::sync::atomic::{AtomicU32, AtomicU64};
use std::thread::available_parallelism;
use std::time::Duration;
pub use std::time::Instant;

pub use parking_lot::{Condvar, Mutex, MutexGuard};

/// Spins until `is_done`, but no longer than `limit`. With one processor it returns at once, since the thread that is
/// waited for could not run meanwhile.
pub fn spin_until(limit: Duration, is_done: impl Fn() -> bool) {
    static HAS_ONE_PROCESSOR: LazyLock<bool> =
        LazyLock::new(|| available_parallelism().is_ok_and(|count| count.get() == 1));
    if *HAS_ONE_PROCESSOR {
        return;
    }

    let start = Instant::now();
    while !is_done() && start.elapsed() < limit {
        std::hint::spin_loop();
    }
}
