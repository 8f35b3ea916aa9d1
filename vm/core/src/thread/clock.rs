//! The time as an application sees it.

use std::time::{Duration, Instant};

use atoll_os::system;

use super::Thread;

/// The virtual clock starts on 1 January 2020.
const VIRTUAL_EPOCH: Duration = Duration::from_secs(1_577_836_800);

impl Thread {
    pub fn now(&self) -> Instant {
        self.state.time().now()
    }

    /// `System.nanoTime`.
    pub fn nano_time(&self) -> Duration {
        match self.state.time().zero {
            Some(zero) => self.now() - zero,
            None => Duration::ZERO,
        }
    }

    /// The moment at which `System.nanoTime` has this value; `None` if it never will.
    pub fn at_nano_time(&self, nanos: i64) -> Option<Instant> {
        if nanos == i64::MAX {
            return None;
        }
        let zero = self.state.time().zero.unwrap_or_else(|| self.now());
        zero.checked_add(Duration::from_nanos(nanos.max(0) as u64))
    }

    pub fn since_epoch(&self) -> Duration {
        if self.state.time().is_virtual() { VIRTUAL_EPOCH + self.nano_time() } else { system::since_epoch() }
    }

    pub fn uptime(&self) -> Duration {
        if self.state.time().is_virtual() { self.nano_time() } else { self.isolate.requested_at.elapsed() }
    }
}

/// Tells the scheduler of a virtual clock how far the program has run, and learns the time.
#[inline]
pub fn report_time(thread: &mut Thread) {
    if let Some(elapsed) = thread.state.time().unreported() {
        let (now, next_event) = thread.state.advance(elapsed);
        thread.state.time_mut().note_report(now, next_event);
    }
}

/// Makes the present moment the zero of a virtual clock. This is done after the boot, so that no run depends on what
/// the boot took.
pub fn start_virtual_clock(thread: &mut Thread) {
    if thread.state.time().is_virtual() {
        thread.state.time_mut().zero = Some(thread.now());
    }
}
