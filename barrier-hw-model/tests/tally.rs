//! What each barrier charges. The figures are those of `docs/barriers.md`.

use atoll_barrier_hw_model::{Barrier, Checker, Costs, Location, Mix, Store, Tally, Verdict};

const HEAP: Location = Location::Heap { space: 1 };

fn scope(scope: u32) -> Location {
    Location::Scoped { space: 1, scope }
}

/// A legal store from the outermost to the innermost of `depth` scopes, with the unit already loaded.
fn across_scopes(barrier: Barrier, depth: u32) -> Tally {
    let mut checker = Checker::new(barrier);
    checker.load_scope_stack(&Vec::from_iter(1..=depth));
    let store = Store { target: scope(depth), value: Some(scope(1)) };
    assert!(checker.check(&store, || Verdict { allowed: true, scope_steps: depth }));
    *checker.tally()
}

#[test]
fn each_kind_of_store_has_its_traps_conditions_and_cycles() {
    let cases = [
        (HEAP, Some(HEAP), true, [(0, 3, 22), (0, 3, 22), (0, 0, 0), (0, 0, 0), (0, 0, 0)]),
        (HEAP, None, true, [(0, 1, 9), (0, 1, 9), (1, 1, 47), (0, 0, 0), (1, 1, 47)]),
        (HEAP, Some(Location::Common), true, [(0, 1, 9), (0, 1, 9), (1, 1, 47), (0, 0, 0), (1, 1, 47)]),
        (Location::Common, None, true, [(0, 1, 9), (0, 1, 9), (0, 0, 0), (0, 0, 0), (0, 0, 0)]),
        (Location::Common, Some(HEAP), false, [(0, 2, 17), (0, 2, 17), (1, 2, 55), (1, 2, 55), (1, 2, 55)]),
        (HEAP, Some(scope(1)), false, [(0, 4, 27), (0, 4, 27), (1, 4, 65), (1, 4, 65), (1, 4, 65)]),
    ];
    for (target, value, allowed, expected) in cases {
        let charged = Barrier::ALL.map(|barrier| {
            let mut checker = Checker::new(barrier);
            assert_eq!(checker.check(&Store { target, value }, || Verdict { allowed, scope_steps: 0 }), allowed);
            let tally = checker.tally();
            (tally.traps, tally.conditions, tally.cycles - tally.upkeep_cycles)
        });
        assert_eq!(charged, expected, "{value:?} into {target:?}");
    }
}

#[test]
fn the_walk_grows_with_depth_and_neither_the_display_nor_the_unit_does() {
    for depth in [1, 2, 30] {
        let walk = 48 + 14 * u64::from(depth);
        assert_eq!(
            Barrier::ALL.map(|barrier| across_scopes(barrier, depth).nested_cycles),
            [walk, 52, 38 + walk, 38 + walk, 0]
        );
    }
}

#[test]
fn a_stack_deeper_than_the_unit_falls_back_to_the_walk() {
    let tally = across_scopes(Barrier::ScopeUnit, 31);
    assert_eq!((tally.traps, tally.causes.unit_overflow, tally.conditions), (1, 1, 4 + 31));
}

#[test]
fn only_entries_that_change_are_paid_for() {
    let mut checker = Checker::new(Barrier::ScopeUnit);
    let stacks: [(&[u32], u64); 5] = [(&[1, 2], 2), (&[1, 2], 0), (&[1, 2, 3], 1), (&[1, 4], 2), (&[], 2)];
    for (stack, writes) in stacks {
        let before = *checker.tally();
        checker.load_scope_stack(stack);
        assert_eq!(checker.tally().unit_writes - before.unit_writes, writes);
        assert_eq!(checker.tally().cycles - before.cycles, 4 * writes);
    }
    let mut stock = Checker::new(Barrier::PicoJava);
    stock.load_scope_stack(&[1, 2]);
    assert_eq!(stock.tally(), Checker::new(Barrier::PicoJava).tally());
}

#[test]
fn the_software_barrier_has_no_limit_on_spaces() {
    let far = Location::Heap { space: 4000 };
    let store = Store { target: far, value: Some(far) };
    assert!(Checker::new(Barrier::Stack).check(&store, || Verdict { allowed: true, scope_steps: 0 }));
}

#[test]
fn barriers_are_found_by_name() {
    for barrier in Barrier::ALL {
        assert_eq!(barrier.name().parse(), Ok(barrier));
    }
    let error = "card".parse::<Barrier>().unwrap_err().to_string();
    assert_eq!(error, "unknown barrier `card`: the barriers are stack, display, picojava, picojava-tuned, scope-unit");
}

#[test]
fn hardware_stops_winning_where_its_traps_cost_what_it_saves() {
    let mix = Mix { cross_space: 0.0, scoped: 0.0, depth: 1, null: 0.0 };
    let stock = mix.break_even(Barrier::PicoJava, Costs::default());
    // 47 v = 9 v + 22 (1 - v), and 114 s = 52 s + 22 (1 - s).
    assert_eq!((stock.cross_space, stock.scoped, stock.depth), (Some(0.367), Some(0.262), None));
    assert_eq!(mix.break_even(Barrier::PicoJavaTuned, Costs::default()).cross_space, None);
    assert_eq!(Mix { scoped: 0.5, ..mix }.break_even(Barrier::ScopeUnit, Costs::default()).depth, Some(31));
}
