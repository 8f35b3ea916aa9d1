//! The part of `--check-heap` that looks outside the areas: at frames, handles, and what the thread table holds.

use atoll_memory_areas::{Ref, ScopeStack};

use super::Thread;
use crate::isolate::ThreadRecord;
use crate::stack::Location;

/// Whether roots are checked now. A halt ends that: it drops references without regard to the rules, since none will be
/// used again.
fn checks_roots(thread: &Thread) -> bool {
    thread.isolate.settings.memory.checks.check_heap && !thread.is_halting()
}

/// Checks that this thread holds nothing that could go away while others run.
#[inline]
pub fn check_own_roots(thread: &Thread) {
    if checks_roots(thread)
        && let Some(record) = thread.state.threads().get(thread.index)
    {
        check_roots_of(thread, record, Some(&thread.scopes));
    }
}

/// Checks that no thread holds anything that has gone.
#[inline]
pub fn check_all_roots(thread: &Thread) {
    if checks_roots(thread) {
        for record in thread.state.threads().iter() {
            check_roots_of(thread, record, None);
        }
    }
}

#[cold]
fn check_roots_of(thread: &Thread, record: &ThreadRecord, scopes: Option<&ScopeStack>) {
    let check = |root: Ref, holder: &dyn Fn() -> String| {
        if let Some(problem) = thread.state.memory().problem_of_root(root, scopes) {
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
