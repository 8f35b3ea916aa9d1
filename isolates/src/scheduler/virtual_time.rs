//! A virtual clock, and the threads that sleep by it.
//!
//! A span in which no thread can run is skipped. While a thread waits for the outside world such a span
//! passes in real time instead, or every time-out would beat the answer that it guards.

use std::collections::BTreeMap;

use slotmap::SecondaryMap;

use super::queue::RunnerId;
use crate::sync::Instant;

/// Sleepers with one deadline wake in the order in which they fell asleep.
type Alarm = (Instant, u64);

pub struct VirtualTime {
    pub now: Instant,
    sleepers: BTreeMap<Alarm, RunnerId>,
    alarms: SecondaryMap<RunnerId, Alarm>,
    sleeps: u64,
    /// The real time since which a span has been passing in real time.
    idle_since: Option<Instant>,
}

impl VirtualTime {
    pub fn new() -> Self {
        let (sleepers, alarms) = (BTreeMap::new(), SecondaryMap::new());
        Self { now: Instant::now(), sleepers, alarms, sleeps: 0, idle_since: None }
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
        let (_, id) = self.first().filter(|&(deadline, _)| deadline <= self.now)?;
        self.remove_sleeper(id);
        Some(id)
    }

    /// Returns whether there is one.
    pub fn skip_to_first_sleeper(&mut self) -> bool {
        self.first_deadline().inspect(|&deadline| self.now = self.now.max(deadline)).is_some()
    }

    /// Lets the clock follow the real one, and returns the sleeper that has to time the span.
    pub fn begin_idle_span(&mut self) -> Option<RunnerId> {
        self.idle_since = Some(Instant::now());
        self.first().map(|(_, id)| id)
    }

    pub fn end_idle_span(&mut self) {
        if let Some(since) = self.idle_since.take() {
            let reached = self.now + since.elapsed();
            self.now = self.first_deadline().map_or(reached, |deadline| reached.min(deadline.max(self.now)));
        }
    }

    /// When an idle span reaches the deadline of `id`, if that is the first.
    pub fn real_deadline(&self, id: RunnerId) -> Option<Instant> {
        let (deadline, _) = self.first().filter(|&(_, first)| first == id)?;
        Some(self.idle_since? + (deadline.max(self.now) - self.now))
    }
}
