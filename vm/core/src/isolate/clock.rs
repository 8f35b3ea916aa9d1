//! An isolate's clock: the real one, or a virtual one that counts bytecodes.
//!
//! On the virtual clock the scheduler keeps the time. The running thread *reports* to it how long it has run, and
//! learns the time and when the next event is due. Between reports, the time is that of the last report plus
//! [`BYTECODE_NANOS`] for each bytecode since.

use std::time::{Duration, Instant};

use atoll_isolates::Clock;

/// What one bytecode takes on the virtual clock.
const BYTECODE_NANOS: u64 = 10;
/// The most bytecodes between two reports. The next event may come sooner than the last report said, since the
/// running thread may have woken another one that is owed a time slice.
const MAX_UNREPORTED: u64 = 10_000;

pub struct Timekeeper {
    /// The bytecodes that have run, if they are counted.
    pub bytecodes: u64,
    /// The count at which the scheduler has to be told; never reached on the real clock.
    pub report_at: u64,
    /// The count of bytecodes at the last report, and the time then; `None` on the real clock.
    reported: Option<(u64, Instant)>,
    /// The zero of `System.nanoTime`. A virtual clock has none, and reads zero, until it is started.
    pub zero: Option<Instant>,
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

    pub fn now(&self) -> Instant {
        match self.reported {
            Some((count, reported_at)) => reported_at + self.time_since(count),
            None => Instant::now(),
        }
    }

    fn time_since(&self, count: u64) -> Duration {
        Duration::from_nanos((self.bytecodes - count) * BYTECODE_NANOS)
    }

    /// How long the program has run since the last report; `None` on the real clock.
    #[inline]
    pub fn unreported(&self) -> Option<Duration> {
        self.reported.map(|(count, _)| self.time_since(count))
    }

    /// Takes the scheduler's answer to a report, and plans the next report for when `next_event` is due.
    pub fn note_report(&mut self, now: Instant, next_event: Option<Instant>) {
        let bytecodes_to_event = match next_event {
            Some(event) => (event - now).as_nanos().div_ceil(BYTECODE_NANOS.into()),
            None => u128::MAX,
        };
        self.reported = Some((self.bytecodes, now));
        self.report_at = self.bytecodes + bytecodes_to_event.min(MAX_UNREPORTED.into()) as u64;
    }
}
