//! The checks that the processor makes before a reference store, and the traps they raise.

use crate::{CarShift, GcConfig, Layout, Location, Psr, Reference, ScopeUnit, Store};

/// A trap that a reference store can raise. It is taken before the store is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Trap {
    /// From the tag check or the page check. The handler is not told which.
    GcNotify = 0x27,
    /// From the scope-stack unit. Its number is one that the chip leaves unassigned.
    MrNotify = 0x2a,
}

/// The part of a picoJava-II core that checks stores, with the scope-stack unit beside it.
#[derive(Clone, Debug, Default)]
pub struct Core {
    /// Which references trap.
    pub gc_config: GcConfig,
    /// Which checks are on.
    pub psr: Psr,
    /// What software has made references mean.
    pub layout: Layout,
    /// Where the car field is wired.
    pub car_shift: CarShift,
    /// The running thread's scopes. Without [`Psr::MRE`] this is a stock core, and the unit is idle.
    pub scope_unit: ScopeUnit,
}

/// The privileged routines that set the checks up.
impl Core {
    /// Writes GC_CONFIG. The tag check is on from now, for the pairs that its WB_VECTOR names.
    pub fn configure(&mut self, gc_config: GcConfig) {
        self.gc_config = gc_config;
    }

    /// Enables or disables the page check.
    pub fn set_page_check(&mut self, is_on: bool) {
        self.psr = self.psr.with(Psr::GCE, is_on);
    }

    /// Enables or disables the scope-stack unit.
    pub fn set_unit_check(&mut self, is_on: bool) {
        self.psr = self.psr.with(Psr::MRE, is_on);
    }
}

impl Core {
    /// The trap that `store` raises, if any.
    ///
    /// # Panics
    ///
    /// If one of its spaces has no car.
    #[inline]
    pub fn trap(&self, store: &Store) -> Option<Trap> {
        let target = Reference::to(store.target, self.layout, self.car_shift);
        let value = store.value.map_or(Reference::NULL, |value| Reference::to(value, self.layout, self.car_shift));
        if self.gc_notify(target, value) {
            Some(Trap::GcNotify)
        } else if self.mr_notify(store) {
            Some(Trap::MrNotify)
        } else {
            None
        }
    }

    /// Whether storing `value` into `target` raises `gc_notify`.
    #[inline]
    pub fn gc_notify(&self, target: Reference, value: Reference) -> bool {
        self.tag_check(target, value) || self.page_check(target, value)
    }

    /// Whether WB_VECTOR names this pair of tags.
    fn tag_check(&self, target: Reference, value: Reference) -> bool {
        let pair_bit = 1 << (4 * target.tag() + value.tag());
        self.gc_config.wb_vector() & pair_bit != 0
    }

    /// Whether the page check is on, and the two are in the same region but different cars, as the masks see them.
    fn page_check(&self, target: Reference, value: Reference) -> bool {
        let difference = Reference(target.0 ^ value.0);
        self.psr.contains(Psr::GCE)
            && difference.region(self.car_shift) & self.gc_config.region_mask() == 0
            && difference.car(self.car_shift) & self.gc_config.car_mask() != 0
    }

    /// Whether the unit is on, and cannot pass this store between two scopes.
    fn mr_notify(&self, store: &Store) -> bool {
        match (store.target.scope(), store.value.and_then(Location::scope)) {
            (Some(target), Some(value)) => self.psr.contains(Psr::MRE) && !self.scope_unit.passes(target, value),
            _ => false,
        }
    }
}
