//! A virtual clock, and the threads that sleep by it.
//!
//! A span in which no thread can run is skipped. While a thread waits for the outside world such a span
//! passes in real time instead, or every time-out would beat the answer that it guards.

use std::collections::BTreeMap;

use slotmap::SecondaryMap;

use super::queue::RunnerId;
use crate::sync::Instant;

/// A deadline and a serial number. Sleepers with one deadline wake in the order in which they fell asleep.
type Alarm = (Instant, u64);

pub struct VirtualTime {
    pub now: Instant,
    sleepers: BTreeMap<Alarm, RunnerId>,
    alarms: SecondaryMap<RunnerId, Alarm>,
    /// How many sleeps have begun, which numbers the alarms.
    sleeps: u64,
    /// When, by the real clock, the current idle span began: one in which this clock follows the real one.
    idle_since: Option<Instant>,
}

impl VirtualTime {
    pub fn new() -> Self {
        Self {
            now: Instant::now(),
            sleepers: BTreeMap::new(),
            alarms: SecondaryMap::new(),
            sleeps: 0,
            idle_since: None,
        }
    }

    pub fn add_sleeper(&mut self, id: RunnerId, deadline: Instant) {
        self.sleeps += 1;
        self.sleepers.insert((deadline, self.sleeps), id);
        self.alarms.insert(id, (deadline, self.sleeps));
    }

    pub fn remove_sleeper(&mut self, id: RunnerId) {
        if let Some(alarm) = self.alarms.remove(id) {
            self.sleepers.remove(&alarm);
        }
    }

    fn first(&self) -> Option<(Instant, RunnerId)> {
        self.sleepers.first_key_value().map(|(&(deadline, _), &id)| (deadline, id))
    }

    pub fn first_deadline(&self) -> Option<Instant> {
        self.first().map(|(deadline, _)| deadline)
    }

    /// Removes a sleeper whose time has come.
    pub fn take_due(&mut self) -> Option<RunnerId> {
        let (deadline, id) = self.first()?;
        if deadline > self.now {
            return None;
        }
        self.remove_sleeper(id);
        Some(id)
    }

    /// Moves the clock on to the first deadline. Returns false if no thread sleeps.
    pub fn skip_to_first_sleeper(&mut self) -> bool {
        let Some(deadline) = self.first_deadline() else { return false };
        self.now = self.now.max(deadline);
        true
    }

    /// Lets the clock follow the real one, and returns the sleeper that has to time the span.
    pub fn begin_idle_span(&mut self) -> Option<RunnerId> {
        self.idle_since = Some(Instant::now());
        self.first().map(|(_, id)| id)
    }

    /// Moves the clock on by the real length of the idle span, but not past the first deadline.
    pub fn end_idle_span(&mut self) {
        let Some(since) = self.idle_since.take() else { return };
        let reached = self.now + since.elapsed();
        self.now = match self.first_deadline() {
            Some(deadline) => reached.min(deadline.max(self.now)),
            None => reached,
        };
    }

    /// When an idle span reaches the deadline of `id`, if that is the first.
    pub fn real_deadline(&self, id: RunnerId) -> Option<Instant> {
        let (deadline, first) = self.first()?;
        if first != id {
            return None;
        }
        let idle_since = self.idle_since?;
        let remaining = deadline.max(self.now) - self.now;
        Some(idle_since + remaining)
    }
}
