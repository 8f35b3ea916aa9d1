//! What barriers would cost a program with a given mix of legal stores, and where hardware stops winning.

use crate::{Barrier, CarShift, Checker, Costs, Location, Store, Verdict};

const HEAP: Location = Location::Heap { space: 1 };
/// The shares that are tried are the multiples of one over this.
const SHARE_STEPS: u32 = 1000;
/// The deepest scope stack that is tried: twice what the unit holds.
const MAX_DEPTH: u32 = 60;

/// The paper's three parameters, taken over stores, and the nulls that it leaves out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mix {
    /// v: the share of stores whose value is in another space.
    pub cross_space: f64,
    /// s: of the other stores, the share whose value is scoped.
    pub scoped: f64,
    /// n: how many scopes are entered at such a store. Its target is in the innermost, and its value in any.
    pub depth: u32,
    /// The share of stores of null, as far as the first two leave room.
    pub null: f64,
}

/// The least value of each parameter at which a hardware barrier costs no less than the better software
/// one, while the others stay as they are. `None` if hardware wins at every value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BreakEven {
    /// s.
    pub scoped: Option<f64>,
    /// v.
    pub cross_space: Option<f64>,
    /// n.
    pub depth: Option<u32>,
}

/// The cycles of one legal store under `barrier`, with `depth` scopes entered.
fn cycles_of(barrier: Barrier, costs: Costs, store: Store, depth: u32, scope_steps: u32) -> f64 {
    let mut checker = Checker::with(barrier, CarShift::default(), costs);
    checker.load_scope_stack(&Vec::from_iter(1..=depth));
    checker.check(&store, || Verdict { allowed: true, scope_steps });
    checker.tally().worst_cycles as f64
}

impl Mix {
    /// The mean cycles of a store, without upkeep.
    pub fn cycles(self, barrier: Barrier, costs: Costs) -> f64 {
        let into_heap = |value| cycles_of(barrier, costs, Store { target: HEAP, value }, 0, 0);
        let scope = |scope| Location::Scoped { space: 1, scope };
        let depth = self.depth.max(1);
        // The walk takes a step to find the target, and from 1 to n to find the value.
        let nested = |level| {
            let store = Store { target: scope(depth), value: Some(scope(level)) };
            cycles_of(barrier, costs, store, depth, 2 + depth - level)
        };

        // The shares of all stores.
        let scoped = (1.0 - self.cross_space) * self.scoped;
        let null = self.null.min(1.0 - self.cross_space - scoped);
        let within_heap = 1.0 - self.cross_space - scoped - null;

        // A scoped store is taken to cost the mean of the two extremes: a value in the outermost or innermost scope.
        self.cross_space * into_heap(Some(Location::Common))
            + scoped * nested(1).midpoint(nested(depth))
            + null * into_heap(None)
            + within_heap * into_heap(Some(HEAP))
    }

    /// Where `hardware` stops winning, once its traps are paid for.
    pub fn break_even(self, hardware: Barrier, costs: Costs) -> BreakEven {
        let loses = |mix: Self| {
            mix.cycles(hardware, costs) >= mix.cycles(Barrier::Stack, costs).min(mix.cycles(Barrier::Display, costs))
        };
        let shares = || (0..=SHARE_STEPS).map(|step| f64::from(step) / f64::from(SHARE_STEPS));
        BreakEven {
            scoped: shares().find(|&scoped| loses(Self { scoped, ..self })),
            cross_space: shares().find(|&cross_space| loses(Self { cross_space, ..self })),
            depth: (1..=MAX_DEPTH).find(|&depth| loses(Self { depth, ..self })),
        }
    }
}
