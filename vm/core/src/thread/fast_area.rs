//! The area in which the fast loop, shortcuts and compiled code may allocate by themselves.
//!
//! They keep no accounts. But a real-time thread's use of immortal memory and of its initial area is counted even
//! without a limit, since it may be given one later. So the area's use is noted when it is *opened* for them, and what
//! it has grown by is charged when it is *closed*. The thread keeps the run token in between.

use atoll_memory_areas::Area;

use super::Thread;
use super::allowance::{NO_LIMIT, memory_parameter};
use crate::object::limits;

impl Thread {
    /// The current area, unless each allocation there needs a closer look.
    #[inline]
    pub(crate) fn open_fast_area(&mut self) -> Option<Area> {
        if self.state.is_checked() || self.state.default_ceiling().is_some() {
            return None;
        }
        let area = self.scopes.current();
        let Some(allowance) = &self.allowance else { return Some(area) };

        let limit = match area {
            Area::Heap => return (!self.is_heap_limited()).then_some(area),
            Area::Immortal => self.vm.known.immortal_limit,
            _ if area == allowance.initial_area => self.vm.known.area_limit,
            _ => return Some(area),
        };
        if memory_parameter(self, limit) != NO_LIMIT {
            return None;
        }
        self.uncharged = Some((area, self.state.memory().usage(area).consumed));
        Some(area)
    }

    #[inline]
    pub(crate) fn close_fast_area(&mut self) {
        if let Some((area, before)) = self.uncharged.take() {
            let bytes = self.state.memory().usage(area).consumed - before;
            limits::count_allocation(self, area, bytes);
        }
    }
}
