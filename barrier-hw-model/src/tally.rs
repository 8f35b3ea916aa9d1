//! What checking has come to.

use std::ops::AddAssign;

/// What a [`Checker`](crate::Checker) has seen. All is counted but the cycles, which are modelled.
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
    /// The most for one store.
    pub worst_conditions: u64,
    /// Stores for which software tested the space rule.
    pub space_checks: u64,
    /// The conditions that this took.
    pub space_conditions: u64,
    /// Stores for which it went on to the assignment rule.
    pub area_checks: u64,
    /// Cycles spent on tests, walks, traps and upkeep.
    pub cycles: u64,
    /// The part that is no store's: setting the core up, loading the unit and copying displays.
    pub upkeep_cycles: u64,
    /// The part for stores of a scoped value into a scoped target.
    pub nested_cycles: u64,
    /// The most for one store.
    pub worst_cycles: u64,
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

impl TrapCauses {
    /// Each count with its name in reports.
    pub fn entries(self) -> [(&'static str, u64); 5] {
        let Self { null, cross_space, scoped_value, unit_overflow, unit_miss } = self;
        [
            ("null", null),
            ("cross_space", cross_space),
            ("scoped_value", scoped_value),
            ("unit_overflow", unit_overflow),
            ("unit_miss", unit_miss),
        ]
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        macro_rules! add {
            ($($($field:ident).+),*) => { $(self.$($field).+ += other.$($field).+;)* };
        }
        add!(stores, traps, conditions, space_checks, space_conditions, area_checks, cycles, upkeep_cycles);
        add!(nested_cycles, refused, unit_writes);
        add!(causes.null, causes.cross_space, causes.scoped_value, causes.unit_overflow, causes.unit_miss);
        self.worst_conditions = self.worst_conditions.max(other.worst_conditions);
        self.worst_cycles = self.worst_cycles.max(other.worst_cycles);
    }
}
