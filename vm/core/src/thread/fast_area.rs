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
    #[inline(always)]
    pub(crate) fn open_fast_area(&mut self) -> Option<Area> {
        if self.state.is_checked() || self.state.default_ceiling().is_some() {
            return None;
        }
        let area = self.scopes.current();
        let is_open = match (&self.allowance, area) {
            (None, _) => true,
            (_, Area::Heap) => !self.is_heap_limited(),
            (Some(allowance), _) if area == Area::Immortal || area == allowance.initial_area => {
                self.open_counted_area()
            }
            _ => true,
        };
        is_open.then_some(area)
    }

    /// Notes the use of the current area, and returns whether it has no limit.
    fn open_counted_area(&mut self) -> bool {
        let area = self.scopes.current();
        let limit = if area == Area::Immortal { self.vm.known.immortal_limit } else { self.vm.known.area_limit };
        let is_unlimited = memory_parameter(self, limit) == NO_LIMIT;
        if is_unlimited {
            self.uncharged = Some((area, self.state.memory().usage(area).consumed));
        }
        is_unlimited
    }

    #[inline]
    pub(crate) fn close_fast_area(&mut self) {
        if let Some((area, before)) = self.uncharged.take() {
            let bytes = self.state.memory().usage(area).consumed - before;
            limits::count_allocation(self, area, bytes);
        }
    }
}
