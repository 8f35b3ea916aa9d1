//! Deciding stores under one barrier, and adding up the cost.

use crate::{Barrier, CarShift, Core, Costs, Location, Psr, ScopeUnit, Store, Tally, Trap, Verdict};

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
        let core = barrier.setup().map(|(layout, gc_config)| {
            let mut core = Core { layout, car_shift, ..Core::default() };
            core.configure(gc_config);
            core.set_page_check(true);
            core.set_unit_check(barrier == Barrier::ScopeUnit);
            core
        });
        let mut checker = Self { barrier, core, unit_overflowed: false, costs, tally: Tally::default() };
        checker.charge_upkeep(if barrier.is_hardware() { costs.set_up } else { 0 });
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
        let Tally { cycles, conditions, .. } = self.tally;
        if let Some(core) = &self.core {
            let Some(trap) = core.trap(store) else { return true };
            self.charge_trap(trap, store);
        }
        let verdict = software();
        self.charge_software(store, verdict.scope_steps);
        let tally = &mut self.tally;
        tally.refused += u64::from(!verdict.allowed);
        tally.worst_conditions = tally.worst_conditions.max(tally.conditions - conditions);
        tally.worst_cycles = tally.worst_cycles.max(tally.cycles - cycles);
        tally.nested_cycles += if store.is_nested() { tally.cycles - cycles } else { 0 };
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
        let cause = match (trap, store.value) {
            (Trap::GcNotify, None) => &mut causes.null,
            (Trap::GcNotify, _) if store.is_across_spaces() => &mut causes.cross_space,
            (Trap::GcNotify, Some(_)) => &mut causes.scoped_value,
            (Trap::MrNotify, _) if self.unit_overflowed => &mut causes.unit_overflow,
            (Trap::MrNotify, _) => &mut causes.unit_miss,
        };
        *cause += 1;
        self.tally.traps += 1;
        self.tally.cycles += self.costs.trap_entry + self.costs.handler + self.costs.trap_return;
    }

    /// Charges the software check: four tests, of which the first that holds settles the store, then the
    /// walk or the display. A handler runs the same tests, since the core does not tell it why it trapped.
    fn charge_software(&mut self, store: &Store, scope_steps: u32) {
        const SPACE_TESTS: usize = 2;
        let Self { barrier, costs, tally, .. } = self;
        let value = store.value.unwrap_or(Location::Common);
        let tests = [
            (costs.common_test, value == Location::Common),
            (costs.space_test, value.space() != store.target.space()),
            (costs.scoped_test, value.scope().is_none()),
            (costs.scoped_test, store.target.scope().is_none()),
        ];
        tally.space_checks += 1;
        for (index, (cycles, settles)) in tests.into_iter().enumerate() {
            tally.conditions += 1;
            tally.space_conditions += u64::from(index < SPACE_TESTS);
            tally.area_checks += u64::from(index == SPACE_TESTS);
            tally.cycles += cycles;
            if settles {
                tally.cycles += costs.early_exit;
                return;
            }
        }
        let (conditions, cycles) = match barrier {
            Barrier::Display => (2, costs.display_test),
            _ => (scope_steps.into(), costs.walk_setup + u64::from(scope_steps) * costs.walk_step),
        };
        tally.conditions += conditions;
        tally.cycles += cycles;
    }
}
