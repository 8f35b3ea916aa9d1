//! The calls of `doInterruptible` that are under way.

use atoll_memory_areas::Ref;
use foldhash::HashMap;

/// Each by its exception.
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
        !self.0.contains_key(&exception) && self.0.insert(exception, Call { thread, depth }).is_none()
    }

    pub fn end(&mut self, exception: Ref) {
        self.0.remove(&exception);
    }

    pub fn thread_of(&self, exception: Ref) -> Option<u16> {
        self.0.get(&exception).map(|call| call.thread)
    }

    /// Whether `exception` takes the place of one that is `pending`. The shallower call does, and the generic one always.
    pub fn overrides(&self, exception: Ref, pending: Ref) -> bool {
        let depth = |exception| self.0.get(&exception).map_or(0, |call| call.depth);
        depth(exception) <= depth(pending)
    }
}
