//! Every barrier gives the verdict of the rules, on random spaces, scope trees and thread switches.

use atoll_barrier_hw_model::{
    Barrier, CarShift, Checker, Core, Costs, GcConfig, Location, MAX_PROTECTED_SPACES, Store, Verdict,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// More than the unit holds.
const SCOPES: u32 = 48;

/// The parent of each scope.
#[derive(Debug)]
struct Forest(Vec<Option<u32>>);

impl Forest {
    fn ancestry(&self, scope: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(scope), |&scope| self.0[scope as usize])
    }

    fn allows(&self, store: &Store) -> bool {
        match (store.target, store.value) {
            (_, None | Some(Location::Common)) => true,
            (target, Some(value)) if target.space() != value.space() => false,
            (target, Some(Location::Scoped { scope, .. })) => {
                target.scope().is_some_and(|target| self.ancestry(target).any(|outer| outer == scope))
            }
            _ => true,
        }
    }
}

#[derive(Clone, Debug)]
enum Event {
    /// A thread runs whose innermost visible scope is this.
    Switch(Option<u32>),
    Store(Store),
}

/// Mostly long chains, so that some stacks overflow the unit.
fn forest() -> impl Strategy<Value = Forest> {
    let distance_to_parent = prop_oneof![30 => Just(1), 1 => 1..SCOPES];
    prop::collection::vec(distance_to_parent, SCOPES as usize).prop_map(|distances| {
        Forest((0..SCOPES).zip(distances).map(|(scope, distance)| scope.checked_sub(distance)).collect())
    })
}

fn location() -> impl Strategy<Value = Location> {
    let space = || prop_oneof![4 => Just(1), 1 => 1..=MAX_PROTECTED_SPACES];
    prop_oneof![
        1 => Just(Location::Common),
        1 => space().prop_map(|space| Location::Heap { space }),
        1 => space().prop_map(|space| Location::Immortal { space }),
        4 => (space(), 0..SCOPES).prop_map(|(space, scope)| Location::Scoped { space, scope }),
    ]
}

fn event() -> impl Strategy<Value = Event> {
    let store = (location(), prop::option::weighted(0.9, location()));
    prop_oneof![
        1 => prop::option::weighted(0.9, 0..SCOPES).prop_map(Event::Switch),
        8 => store.prop_map(|(target, value)| Event::Store(Store { target, value })),
    ]
}

fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(0x27), failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded())]

    /// The paper traps only on a scoped value in an unscoped target, and leaves the rest to a unit that no chip has.
    #[test]
    fn the_papers_vector_without_the_unit_misses_every_illegal_store_between_scopes(forest in forest()) {
        let mut core = Core::default();
        core.configure(GcConfig(0x001f_0888));
        core.set_page_check(true);
        let scoped = |scope| Location::Scoped { space: 1, scope };
        let stores = (0..SCOPES).flat_map(|target| (0..SCOPES).map(move |value| Store { target: scoped(target), value: Some(scoped(value)) }));
        let illegal: Vec<_> = stores.filter(|store| !forest.allows(store)).collect();
        prop_assert!(!illegal.is_empty() && illegal.iter().all(|store| core.trap(store).is_none()));
        core.set_unit_check(true);
        prop_assert!(illegal.iter().all(|store| core.trap(store).is_some()));
    }

    #[test]
    fn all_barriers_follow_the_parent_links(
        forest in forest(),
        events in prop::collection::vec(event(), 1..200),
        shift in prop_oneof![Just(CarShift::Chip), Just(CarShift::Paper)],
    ) {
        for barrier in Barrier::ALL {
            let mut checker = Checker::with(barrier, shift, Costs::default());
            let mut illegal = 0;
            for event in &events {
                match event {
                    Event::Switch(innermost) => {
                        let mut stack: Vec<u32> = innermost.iter().flat_map(|&scope| forest.ancestry(scope)).collect();
                        stack.reverse();
                        checker.load_scope_stack(&stack);
                    }
                    Event::Store(store) => {
                        let allowed = forest.allows(store);
                        illegal += u64::from(!allowed);
                        let passed = checker.check(store, || Verdict { allowed, scope_steps: 1 });
                        prop_assert_eq!(passed, allowed, "{} on {:?}", barrier, store);
                    }
                }
            }
            let tally = checker.tally();
            let causes = tally.causes;
            prop_assert_eq!(tally.refused, illegal);
            prop_assert_eq!(
                tally.traps,
                causes.null + causes.cross_space + causes.scoped_value + causes.unit_overflow + causes.unit_miss
            );
        }
    }
}
