//! The threads that wait for a scope to be left, and the scopes that are being finalized.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Bound;

use atoll_isolates::{Priority, Runner};
use atoll_memory_areas::ScopeId;

#[derive(Default)]
pub struct ScopeWaits {
    /// The scopes whose finalizers are running, each with the thread that runs them.
    pub finalizing: Vec<(ScopeId, u16)>,
    /// The threads to wake when any scope has been left, the most urgent first.
    pub waiting: BTreeMap<Place, Runner>,
    arrivals: u64,
}

pub type Place = (Reverse<Priority>, u64);

impl ScopeWaits {
    pub fn add(&mut self, runner: Runner) -> Place {
        self.arrivals += 1;
        let place = (Reverse(runner.priority()), self.arrivals);
        self.waiting.insert(place, runner);
        place
    }

    /// Ends a thread's finalizing of all scopes but those that it `is_still_in`.
    pub fn end_finalizing(&mut self, thread: u16, is_still_in: impl Fn(ScopeId) -> bool) {
        self.finalizing.retain(|&(scope, finalizer)| finalizer != thread || is_still_in(scope));
    }

    /// Wakes the waiter that follows the place `after`, or the first, and returns its place.
    pub fn wake_next(&self, after: Option<Place>) -> Option<Place> {
        let start = after.map_or(Bound::Unbounded, Bound::Excluded);
        let (&place, runner) = self.waiting.range((start, Bound::Unbounded)).next()?;
        runner.wake();
        Some(place)
    }
}
