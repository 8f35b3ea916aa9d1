//! Deciding stores under one barrier, and adding up the cost.

use crate::{Barrier, CarShift, Core, Costs, Location, Psr, ScopeUnit, Store, Trap, Verdict};

/// What a [`Checker`] has seen. All is counted but `cycles`, which is modelled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Stores checked, refused ones too.
    pub stores: u64,
    /// Traps taken.
    pub traps: u64,
    /// The same traps, by cause.
    pub causes: TrapCauses,
    /// Conditions that software evaluated, inline or in a handler. A scope-stack entry visited is one.
    pub conditions: u64,
    /// Cycles spent on tests, walks, traps and loading the scope-stack unit.
    pub cycles: u64,
    /// Stores refused.
    pub refused: u64,
    /// Entries written to the scope-stack unit.
    pub unit_writes: u64,
}

/// Traps by cause. Each has one: the first here that applies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TrapCauses {
    /// `gc_notify`: null, which looks like a word of car 0, went into a protected object.
    pub null: u64,
    /// `gc_notify`: the target and the value were in different spaces.
    pub cross_space: u64,
    /// `gc_notify`: the value was scoped.
    pub scoped_value: u64,
    /// `mr_notify`, while the scope stack was deeper than the unit.
    pub unit_overflow: u64,
    /// `mr_notify`, while the unit held all that it was given.
    pub unit_miss: u64,
}

/// One barrier at work on one processor.
#[derive(Clone, Debug)]
pub struct Checker {
    barrier: Barrier,
    /// `None` under a software barrier.
    core: Option<Core>,
    unit_overflowed: bool,
    costs: Costs,
    tally: Tally,
}

impl Checker {
    /// A checker with the chip's car shift and the default costs.
    pub fn new(barrier: Barrier) -> Self {
        Self::with(barrier, CarShift::default(), Costs::default())
    }

    /// A checker with a chosen car shift and costs.
    pub fn with(barrier: Barrier, car_shift: CarShift, costs: Costs) -> Self {
        let core = barrier.registers().map(|(gc_config, psr)| Core { gc_config, psr, car_shift, ..Core::default() });
        Self { barrier, core, unit_overflowed: false, costs, tally: Tally::default() }
    }

    /// The barrier.
    pub fn barrier(&self) -> Barrier {
        self.barrier
    }

    /// The counts so far.
    pub fn tally(&self) -> Tally {
        self.tally
    }

    /// Whether `store` may go ahead.
    ///
    /// A software barrier always asks `software`. A hardware barrier asks it only after a trap, and
    /// passes every other store.
    ///
    /// # Panics
    ///
    /// Under a hardware barrier, if a space is not in `1..=MAX_PROTECTED_SPACES`.
    #[inline]
    pub fn check(&mut self, store: &Store, software: impl FnOnce() -> Verdict) -> bool {
        self.tally.stores += 1;
        if let Some(core) = &self.core {
            let Some(trap) = core.trap(store) else { return true };
            self.charge_trap(trap, store);
        }
        let verdict = software();
        self.charge_software(store, verdict.scope_steps);
        self.tally.refused += u64::from(!verdict.allowed);
        verdict.allowed
    }

    /// Gives the scope-stack unit, if the barrier has one, the running thread's scopes.
    ///
    /// Call it at each thread switch and whenever the stack changes; only entries that differ are paid
    /// for. `scopes` starts with the outermost, and each must be the parent of the next: of a stack that
    /// branches, give the visible part.
    pub fn load_scope_stack(&mut self, scopes: &[u32]) {
        let Some(core) = self.core.as_mut().filter(|core| core.psr.contains(Psr::MRE)) else { return };
        let written = u64::from(core.scope_unit.load(scopes));
        self.unit_overflowed = scopes.len() > ScopeUnit::ENTRIES;
        self.tally.unit_writes += written;
        self.tally.cycles += written * self.costs.unit_write;
    }

    fn charge_trap(&mut self, trap: Trap, store: &Store) {
        let causes = &mut self.tally.causes;
        let cause = match (trap, store.value) {
            (Trap::GcNotify, None) => &mut causes.null,
            (Trap::GcNotify, Some(value)) if value.space() != store.target.space() => &mut causes.cross_space,
            (Trap::GcNotify, Some(_)) => &mut causes.scoped_value,
            (Trap::MrNotify, _) if self.unit_overflowed => &mut causes.unit_overflow,
            (Trap::MrNotify, _) => &mut causes.unit_miss,
        };
        *cause += 1;
        self.tally.traps += 1;
        self.tally.cycles += self.costs.trap_entry + self.costs.handler + self.costs.trap_return;
    }

    /// Charges the software check: four tests, of which the first that holds settles the store, then the
    /// walk. A handler runs the same tests, since the core does not tell it why it trapped.
    fn charge_software(&mut self, store: &Store, scope_steps: u32) {
        let Self { costs, tally, .. } = self;
        let value = store.value.unwrap_or(Location::Common);
        let tests = [
            (costs.common_test, value == Location::Common),
            (costs.space_test, value.space() != store.target.space()),
            (costs.scoped_test, value.scope().is_none()),
            (costs.scoped_test, store.target.scope().is_none()),
        ];
        for (cycles, settles) in tests {
            tally.conditions += 1;
            tally.cycles += cycles;
            if settles {
                tally.cycles += costs.early_exit;
                return;
            }
        }
        tally.conditions += u64::from(scope_steps);
        tally.cycles += costs.walk_setup + u64::from(scope_steps) * costs.walk_step;
    }
}
