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
    in_immortal: u64,
    /// When all that it has allocated on the heap would have been, at exactly its rate.
    heap_paid_until: Instant,
}

impl Allowance {
    pub fn new(areas: &[Area], is_no_heap: bool) -> Self {
        let initial_area = areas.last().copied().unwrap_or(Area::Heap);
        let initial_index = areas.len().saturating_sub(1);
        Self {
            initial_area,
            initial_index,
            is_no_heap,
            in_initial_area: 0,
            in_immortal: 0,
            heap_paid_until: Instant::now(),
        }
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
        self.scopes.current() == Area::Heap && !self.is_heap_limited() && self.state.tracker.is_none()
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
        if self.allowance.is_none() {
            return Ok(());
        }
        let [in_area, in_immortal] =
            [self.vm.known.area_limit, self.vm.known.immortal_limit].map(|field| self.limit(field));
        let (used, limit, name) = match (area, &mut self.allowance) {
            (Area::Heap, _) => return self.charge_heap(bytes),
            (Area::Immortal, Some(allowance)) => (&mut allowance.in_immortal, in_immortal, "immortal memory"),
            (_, Some(allowance)) if area == allowance.initial_area => {
                (&mut allowance.in_initial_area, in_area, "its initial area")
            }
            _ => return Ok(()),
        };
        if used.saturating_add(bytes) > limit {
            return Err(self.throw_over_limit(limit, name));
        }
        *used += bytes;
        Ok(())
    }

    fn throw_over_limit(&mut self, limit: u64, area: &str) -> Thrown {
        self.throw_out_of_memory(&format!("the thread's MemoryParameters allow {limit} bytes in {area}"))
    }

    /// Delays a thread that is more than a burst ahead of its rate.
    fn charge_heap(&mut self, bytes: u64) -> Result<()> {
        let rate = self.limit(self.vm.known.heap_rate);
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
        let now = Instant::now();
        allowance.heap_paid_until =
            allowance.heap_paid_until.max(now) + Duration::from_secs_f64(bytes as f64 / rate as f64);
        let delay = (allowance.heap_paid_until - now).checked_sub(BURST);
        delay.map_or(Ok(()), |delay| self.wait_until(Status::Sleeping, Some(delay), |_| false).map(drop))
    }
}
