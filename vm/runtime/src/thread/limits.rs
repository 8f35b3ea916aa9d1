//! What a real-time thread may allocate and touch: its memory parameters, and the no-heap rule.

use std::time::{Duration, Instant};

use atoll_memory_areas::{Area, Field, Ref};

use super::{Result, Status, Thread, Thrown};

const MEMORY_ACCESS: &str = "javax/realtime/MemoryAccessError";
/// No limit is -1 in Java.
const NO_LIMIT: u64 = u64::MAX;
/// How far a thread may run ahead of its heap allocation rate.
const BURST: Duration = Duration::from_secs(1);

/// What a real-time thread has that a plain one lacks.
pub struct Allowance {
    pub initial_area: Area,
    /// The position of the initial area on the scope stack, from the outermost.
    pub initial_index: usize,
    pub is_no_heap: bool,
    in_initial_area: u64,
    /// When all that it has allocated on the heap would have been, at exactly its rate.
    heap_paid_until: Instant,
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

    /// Checks a reference that is about to reach a register.
    #[inline]
    pub fn check_load(&mut self, value: Ref) -> Result<()> {
        if self.forbids_heap() && self.state.memory.is_on_heap(value) {
            return Err(
                self.throw(MEMORY_ACCESS, format!("a no-heap thread cannot load {}", self.describe_object(value)))
            );
        }
        Ok(())
    }

    /// Whether the allocation fast path serves this thread now.
    #[inline]
    pub fn allocates_on_heap(&self) -> bool {
        let is_plain = self.state.tracker.is_none() && self.state.default_ceiling.is_none();
        self.scopes.current() == Area::Heap && !self.is_heap_limited() && is_plain
    }

    #[inline]
    pub(super) fn is_heap_limited(&self) -> bool {
        self.allowance.as_ref().is_some_and(|it| it.is_no_heap || self.limit(self.vm.known.heap_rate) != NO_LIMIT)
    }

    fn limit(&self, field: Field) -> u64 {
        self.range.load(self.range.field(self.object(), field))
    }

    /// Charges an allocation to a real-time thread.
    pub fn charge(&mut self, area: Area, bytes: u64) -> Result<()> {
        let (Some(allowance), known) = (&self.allowance, &self.vm.known) else { return Ok(()) };
        let (used, limit, name) = match area {
            Area::Heap => return self.charge_heap(bytes),
            // A carrier's initial area may have been emptied between its launches, but immortal memory never is.
            Area::Immortal => (self.limit(known.immortal_used), self.limit(known.immortal_limit), "immortal memory"),
            _ if area != allowance.initial_area => return Ok(()),
            _ => (allowance.in_initial_area, self.limit(known.area_limit), "its initial area"),
        };
        let used = used.saturating_add(bytes);
        if used > limit {
            return Err(self.throw_over_limit(limit, name));
        }
        match &mut self.allowance {
            Some(allowance) if area != Area::Immortal => allowance.in_initial_area = used,
            _ => self.range.store(self.range.field(self.object(), self.vm.known.immortal_used), used),
        }
        Ok(())
    }

    fn throw_over_limit(&mut self, limit: u64, area: &str) -> Thrown {
        self.throw_out_of_memory(&format!("the thread's MemoryParameters allow {limit} bytes in {area}"))
    }

    /// Delays a thread that is more than a burst ahead of its rate.
    fn charge_heap(&mut self, bytes: u64) -> Result<()> {
        let (rate, now) = (self.limit(self.vm.known.heap_rate), self.now());
        let Some(allowance) = self.allowance.as_mut().filter(|allowance| allowance.is_no_heap || rate != NO_LIMIT)
        else {
            return Ok(());
        };
        if allowance.is_no_heap {
            return Err(self.throw(MEMORY_ACCESS, "a no-heap thread cannot allocate on the heap"));
        }
        if rate == 0 {
            return Err(self.throw_over_limit(0, "the heap"));
        }
        allowance.heap_paid_until =
            allowance.heap_paid_until.max(now) + Duration::from_secs_f64(bytes as f64 / rate as f64);
        let delay = (allowance.heap_paid_until - now).checked_sub(BURST);
        delay.map_or(Ok(()), |delay| self.wait_until(Status::Sleeping, Some(delay), |_| false).map(drop))
    }
}
