//! The calls of `doInterruptible` that are under way.

use atoll_memory_areas::Ref;
use foldhash::HashMap;

/// The calls, by the exception that each was made on.
#[derive(Default)]
pub struct Interruptibles(HashMap<Ref, Call>);

struct Call {
    thread: u16,
    /// The depth of the thread's stack.
    depth: usize,
}

impl Interruptibles {
    /// Returns false, having done nothing, if one is under way for `exception` already.
    pub fn begin(&mut self, exception: Ref, thread: u16, depth: usize) -> bool {
        if self.0.contains_key(&exception) {
            return false;
        }
        self.0.insert(exception, Call { thread, depth });
        true
    }

    pub fn end(&mut self, exception: Ref) {
        self.0.remove(&exception);
    }

    pub fn thread_of(&self, exception: Ref) -> Option<u16> {
        self.0.get(&exception).map(|call| call.thread)
    }

    /// Whether `exception` takes the place of one that is `pending`. It does unless its call is deeper in the stack.
    /// The generic exception has no call, so it counts as depth 0 and always does.
    pub fn overrides(&self, exception: Ref, pending: Ref) -> bool {
        let depth = |exception| self.0.get(&exception).map_or(0, |call| call.depth);
        depth(exception) <= depth(pending)
    }
}
