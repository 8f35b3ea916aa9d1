//! The threads that wait for a scope to be left, and the scopes that are being finalized.

use atoll_isolates::Runner;
use atoll_memory_areas::ScopeId;

#[derive(Default)]
pub struct ScopeWaits {
    /// The scopes whose finalizers are running, each with the thread that runs them.
    pub finalizing: Vec<(ScopeId, u16)>,
    /// The threads to wake when any scope has been left.
    pub waiting: Vec<Runner>,
}

impl ScopeWaits {
    /// Ends a thread's finalizing of all scopes but those that it `is_still_in`, and wakes the waiting threads.
    pub fn release(&mut self, thread: u16, is_still_in: impl Fn(ScopeId) -> bool) {
        self.finalizing.retain(|&(scope, finalizer)| finalizer != thread || is_still_in(scope));
        for runner in &self.waiting {
            runner.wake();
        }
    }
}
