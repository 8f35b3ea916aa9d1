//! What a real-time thread has that a plain one lacks: an initial area, memory parameters, and perhaps no heap.

use std::time::Instant;

use atoll_memory_areas::{Area, Field};

use super::Thread;

/// A memory parameter that sets no limit, which Java code writes as -1.
pub const NO_LIMIT: u64 = u64::MAX;

pub struct Allowance {
    pub initial_area: Area,
    /// The position of the initial area on the scope stack, from the outermost.
    pub initial_index: usize,
    pub is_no_heap: bool,
    /// The bytes that it has allocated in its initial area.
    pub in_initial_area: u64,
    /// The time by which its allocation rate will have paid for all that it has allocated on the heap.
    pub heap_paid_until: Instant,
}

impl Allowance {
    /// `areas` is the scope stack that the thread starts with, the outermost area first.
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

    /// Whether the thread may not allocate on the heap at all, or only at a limited rate.
    #[inline]
    pub(super) fn is_heap_limited(&self) -> bool {
        let Some(allowance) = &self.allowance else { return false };
        allowance.is_no_heap || memory_parameter(self, self.vm.known.heap_rate) != NO_LIMIT
    }
}

/// One of the thread's memory parameters, or what it has used of one.
pub fn memory_parameter(thread: &Thread, field: Field) -> u64 {
    thread.scalar_at(thread.object(), field)
}
