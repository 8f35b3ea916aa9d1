//! The part of `--check-heap` that looks outside the areas: at frames, handles, and what the thread table holds.

use atoll_memory_areas::{Ref, ScopeStack};

use super::Thread;
use crate::isolate::ThreadRecord;
use crate::stack::Location;

impl Thread {
    /// A halt drops references without regard to the rules, since none will be used again.
    fn checks_roots(&self) -> bool {
        self.isolate.app.memory.checks.check_heap && !self.is_halting()
    }

    /// Checks that this thread holds nothing that could go away while others run.
    #[inline]
    pub fn check_own_roots(&self) {
        if self.checks_roots()
            && let Some(record) = self.state.threads.get(self.index)
        {
            self.check_roots_of(record, Some(&self.scopes));
        }
    }

    /// Checks that no thread holds anything that has gone.
    #[inline]
    pub fn check_all_roots(&self) {
        if self.checks_roots() {
            for record in self.state.threads.iter() {
                self.check_roots_of(record, None);
            }
        }
    }

    #[cold]
    fn check_roots_of(&self, record: &ThreadRecord, scopes: Option<&ScopeStack>) {
        let check = |root: Ref, holder: &dyn Fn() -> String| {
            if let Some(problem) = self.state.memory.problem_of_root(root, scopes) {
                panic!("the heap checker failed: {} refers to {root:?}, {problem}", holder());
            }
        };
        let stack = &record.stack;
        for (index, frame) in (0..stack.depth()).rev().zip(stack.frames()) {
            stack.for_each_reference(index, |root| check(root, &|| format!("the frame of {}", Location::from(frame))));
        }
        stack.for_each_handle(|root| check(root, &|| "a handle".to_owned()));
        for root in [stack.object.get(), stack.exception.get(), stack.interrupt.get(), record.awaited_monitor] {
            check(root, &|| "a thread's record".to_owned());
        }
    }
}
