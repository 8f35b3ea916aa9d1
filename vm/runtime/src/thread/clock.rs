//! The time as an application sees it.

use std::time::{Duration, Instant};

use atoll_isolates::Clock;

use super::Thread;
use crate::os::system;

/// What one bytecode takes on the virtual clock.
const BYTECODE_NANOS: u64 = 10;
/// The most bytecodes between two reports. The holder may have woken a thread that it owes a slice.
const MOST_UNREPORTED: u64 = 10_000;
/// The virtual clock starts on 1 January 2020.
const VIRTUAL_EPOCH: Duration = Duration::from_secs(1_577_836_800);

/// An isolate's view of its clock.
pub struct Timekeeper {
    /// The bytecodes that have run, if they are counted.
    pub bytecodes: u64,
    /// The count at which the scheduler has to be told; never reached on the real clock.
    pub report_at: u64,
    /// On the virtual clock: the last report's count, and the time that it came to.
    reported: Option<(u64, Instant)>,
    /// The zero of `System.nanoTime`. A virtual clock has none, and reads zero, until it is started.
    zero: Option<Instant>,
}

impl Timekeeper {
    pub fn new(clock: Clock, vm_start: Instant) -> Self {
        let is_virtual = clock == Clock::Virtual;
        let report_at = if is_virtual { 0 } else { u64::MAX };
        Self {
            bytecodes: 0,
            report_at,
            reported: is_virtual.then_some((0, vm_start)),
            zero: (!is_virtual).then_some(vm_start),
        }
    }

    pub fn is_virtual(&self) -> bool {
        self.reported.is_some()
    }

    fn time_since(&self, count: u64) -> Duration {
        Duration::from_nanos((self.bytecodes - count) * BYTECODE_NANOS)
    }
}

impl Thread {
    pub fn now(&self) -> Instant {
        let time = &self.state.time;
        time.reported.map_or_else(Instant::now, |(count, then)| then + time.time_since(count))
    }

    /// `System.nanoTime`.
    pub fn nano_time(&self) -> Duration {
        self.state.time.zero.map_or(Duration::ZERO, |zero| self.now() - zero)
    }

    /// The moment at which `System.nanoTime` has this value; `None` if it never will.
    pub fn at_nano_time(&self, nanos: i64) -> Option<Instant> {
        let since_zero = Duration::from_nanos(nanos.max(0) as u64);
        self.state.time.zero.unwrap_or_else(|| self.now()).checked_add(since_zero).filter(|_| nanos != i64::MAX)
    }

    pub fn since_epoch(&self) -> Duration {
        if self.state.time.is_virtual() { VIRTUAL_EPOCH + self.nano_time() } else { system::since_epoch() }
    }

    pub fn uptime(&self) -> Duration {
        if self.state.time.is_virtual() { self.nano_time() } else { self.isolate.requested_at.elapsed() }
    }

    /// Tells the scheduler of a virtual clock how far the program has run, and learns the time.
    #[inline]
    pub fn report_time(&mut self) {
        let Some((count, _)) = self.state.time.reported else { return };
        let (now, next_event) = self.state.advance(self.state.time.time_since(count));
        let left = next_event.map_or(u128::MAX, |event| (event - now).as_nanos().div_ceil(BYTECODE_NANOS.into()));
        let time = &mut self.state.time;
        time.reported = Some((time.bytecodes, now));
        time.report_at = time.bytecodes + left.min(MOST_UNREPORTED.into()) as u64;
    }

    /// Starts a virtual clock this late, so that no run depends on what the boot took.
    pub fn start_virtual_clock(&mut self) {
        if self.state.time.is_virtual() {
            self.state.time.zero = Some(self.now());
        }
    }
}
