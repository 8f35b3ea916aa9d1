//! Deciding stores under one barrier, and adding up the cost.

use crate::{Barrier, CarShift, Core, Costs, Location, Psr, ScopeUnit, Store, Tally, Trap, Verdict};

/// One barrier at work on one processor.
#[derive(Clone, Debug)]
pub struct Checker {
    barrier: Barrier,
    /// `None` under a software barrier.
    core: Option<Core>,
    /// Whether the scope stack that was last loaded was deeper than the unit.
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
        let core = barrier.setup().map(|(layout, gc_config)| {
            let mut core = Core { layout, car_shift, ..Core::default() };
            core.configure(gc_config);
            core.set_page_check(true);
            core.set_unit_check(barrier == Barrier::ScopeUnit);
            core
        });
        let mut checker = Self { barrier, core, unit_overflowed: false, costs, tally: Tally::default() };
        if barrier.is_hardware() {
            checker.charge_upkeep(costs.set_up);
        }
        checker
    }

    /// The barrier.
    pub fn barrier(&self) -> Barrier {
        self.barrier
    }

    /// The counts so far.
    pub fn tally(&self) -> &Tally {
        &self.tally
    }

    /// Whether `store` may go ahead.
    ///
    /// A software barrier always asks `software`. A hardware barrier asks it only after a trap, and
    /// passes every other store.
    ///
    /// # Panics
    ///
    /// Under a hardware barrier, if a space is 0 or past [`Barrier::most_spaces`].
    #[inline]
    pub fn check(&mut self, store: &Store, software: impl FnOnce() -> Verdict) -> bool {
        self.tally.stores += 1;
        let cycles_before = self.tally.cycles;
        let conditions_before = self.tally.conditions;

        if let Some(core) = &self.core {
            let Some(trap) = core.trap(store) else { return true };
            self.charge_trap(trap, store);
        }
        let verdict = software();
        self.charge_software(store, verdict.scope_steps);

        let tally = &mut self.tally;
        let cycles = tally.cycles - cycles_before;
        let conditions = tally.conditions - conditions_before;
        tally.refused += u64::from(!verdict.allowed);
        tally.worst_conditions = tally.worst_conditions.max(conditions);
        tally.worst_cycles = tally.worst_cycles.max(cycles);
        if store.is_nested() {
            tally.nested_cycles += cycles;
        }
        verdict.allowed
    }

    /// Gives the scope-stack unit, if the barrier has one, the running thread's scopes.
    ///
    /// Call it at each thread switch and whenever the stack changes; only entries that differ are paid
    /// for. `scopes` starts with the outermost, and each must be the parent of the next: of a stack that
    /// branches, give the visible part.
    pub fn load_scope_stack(&mut self, scopes: &[u32]) {
        let Some(core) = &mut self.core else { return };
        if !core.psr.contains(Psr::MRE) {
            return;
        }
        let written = u64::from(core.scope_unit.load(scopes));
        self.unit_overflowed = scopes.len() > ScopeUnit::ENTRIES;
        self.tally.unit_writes += written;
        self.charge_upkeep(written * self.costs.unit_write);
    }

    /// Notes that a scope has come into use at `depth`, where the outermost is at 1.
    pub fn open_scope(&mut self, depth: u32) {
        if self.barrier == Barrier::Display {
            self.charge_upkeep(u64::from(depth) * self.costs.display_write);
        }
    }

    fn charge_upkeep(&mut self, cycles: u64) {
        self.tally.cycles += cycles;
        self.tally.upkeep_cycles += cycles;
    }

    fn charge_trap(&mut self, trap: Trap, store: &Store) {
        let causes = &mut self.tally.causes;
        match (trap, store.value) {
            (Trap::GcNotify, None) => causes.null += 1,
            (Trap::GcNotify, _) if store.is_across_spaces() => causes.cross_space += 1,
            (Trap::GcNotify, Some(_)) => causes.scoped_value += 1,
            (Trap::MrNotify, _) if self.unit_overflowed => causes.unit_overflow += 1,
            (Trap::MrNotify, _) => causes.unit_miss += 1,
        }
        self.tally.traps += 1;
        self.tally.cycles += self.costs.trap_entry + self.costs.handler + self.costs.trap_return;
    }

    /// Charges the software check: four tests, of which the first that holds settles the store, then the
    /// walk or the display. A handler runs the same tests, since the core does not tell it why it trapped.
    fn charge_software(&mut self, store: &Store, scope_steps: u32) {
        /// The first tests are for the space rule, and the rest for the assignment rule.
        const SPACE_TESTS: usize = 2;
        let Self { barrier, costs, tally, .. } = self;
        let value = store.value.unwrap_or(Location::Common);
        // The cost of each test, and whether it settles this store.
        let tests = [
            (costs.common_test, value == Location::Common),
            (costs.space_test, value.space() != store.target.space()),
            (costs.scoped_test, value.scope().is_none()),
            (costs.scoped_test, store.target.scope().is_none()),
        ];

        tally.space_checks += 1;
        for (index, (cycles, settles)) in tests.into_iter().enumerate() {
            tally.conditions += 1;
            if index < SPACE_TESTS {
                tally.space_conditions += 1;
            } else if index == SPACE_TESTS {
                tally.area_checks += 1;
            }
            tally.cycles += cycles;
            if settles {
                tally.cycles += costs.early_exit;
                return;
            }
        }

        // Both objects are scoped. A display compares the depths and then one ancestor; a walk, each entry it visits.
        if *barrier == Barrier::Display {
            tally.conditions += 2;
            tally.cycles += costs.display_test;
        } else {
            tally.conditions += u64::from(scope_steps);
            tally.cycles += costs.walk_setup + u64::from(scope_steps) * costs.walk_step;
        }
    }
}
