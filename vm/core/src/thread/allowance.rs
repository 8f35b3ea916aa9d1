//! What a real-time thread has that a plain one lacks: an initial area, memory parameters, and perhaps no heap.

use std::time::Instant;

use atoll_memory_areas::{Area, Field};

use super::Thread;

/// No limit is -1 in Java.
pub const NO_LIMIT: u64 = u64::MAX;

pub struct Allowance {
    pub initial_area: Area,
    /// The position of the initial area on the scope stack, from the outermost.
    pub initial_index: usize,
    pub is_no_heap: bool,
    pub in_initial_area: u64,
    /// When all that it has allocated on the heap would have been, at exactly its rate.
    pub heap_paid_until: Instant,
}

impl Allowance {
    pub fn new(areas: &[Area], is_no_heap: bool, now: Instant) -> Self {
        let initial_area = areas.last().copied().unwrap_or(Area::Heap);
        let initial_index = areas.len().saturating_sub(1);
        Self { initial_area, initial_index, is_no_heap, in_initial_area: 0, heap_paid_until: now }
    }
}

impl Thread {
    #[inline]
    pub fn is_no_heap(&self) -> bool {
        self.allowance.as_ref().is_some_and(|allowance| allowance.is_no_heap)
    }

    /// Whether loading a heap reference is an error now. Loading, linking and the library's caches are exempt.
    #[inline]
    pub fn forbids_heap(&self) -> bool {
        self.is_no_heap() && self.scopes.current() != Area::Lasting
    }

    /// Whether the allocation fast path serves this thread now.
    #[inline]
    pub fn allocates_on_heap(&self) -> bool {
        let is_plain = !self.state.is_checked() && self.state.default_ceiling().is_none();
        self.scopes.current() == Area::Heap && !self.is_heap_limited() && is_plain
    }

    #[inline]
    pub(super) fn is_heap_limited(&self) -> bool {
        self.allowance
            .as_ref()
            .is_some_and(|it| it.is_no_heap || memory_parameter(self, self.vm.known.heap_rate) != NO_LIMIT)
    }
}

/// One of the thread's memory parameters, or what it has used of one.
pub fn memory_parameter(thread: &Thread, field: Field) -> u64 {
    thread.range.load(thread.range.field(thread.object(), field))
}
