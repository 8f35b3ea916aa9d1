//! When each collector works, and how much: the bounds of the papers, under mutators built to be the worst.

use atoll_memory_areas::{
    Area, Collector, Limits, ObjectShape, Phase, Ref, SelfChecks, Settings, Urgency, allocate_object, run_cycle,
};

use crate::support::{BYTES, Program, REFERENCES};

const HEAP: u64 = 2 << 20;
const BLOCKS: f64 = (HEAP / 32) as f64;
/// The share of the heap that is live, and the bound on P from the appendix of the Jamaica 3.0 paper.
const BOUNDS: [(f64, f64); 4] = [(0.5, 10.7), (2.0 / 3.0, 18.3), (0.8, 33.1), (0.9, 70.2)];

/// How a mutator chooses the object that the next new one replaces.
#[derive(Clone, Copy, Debug)]
enum Victim {
    /// The newest, which is black: all that is allocated floats to the next cycle.
    Newest,
    /// The oldest, so that the live objects wander through the heap.
    Oldest,
    /// One at random, which scatters the free blocks.
    Scattered,
}

/// Keeps `share` of the heap live in one-block objects, which are the costliest to mark, and replaces
/// them until the heap has been allocated many times over. Returns the largest P.
fn churn(collector: Collector, share: f64, victim: Victim) -> f64 {
    let mut program = Program::collected_by(collector, HEAP, SelfChecks::default());
    let (shape, slots) = (ObjectShape::new(3), (BLOCKS * share / 1.125) as u32 - 2);
    let table = program.array(Area::Heap, REFERENCES, slots).unwrap();
    program.locals.push(table);
    for round in 0..slots + 4 * BLOCKS as u32 {
        let slot = match victim {
            _ if round < slots => round,
            Victim::Newest => 0,
            Victim::Oldest => round % slots,
            Victim::Scattered => round.wrapping_mul(2_654_435_761) % slots,
        };
        let object = allocate_object(&mut program, Area::Heap, &shape).unwrap();
        program.set(table, slot, object);
        assert!(program.memory.usage(Area::Heap).consumed < HEAP - 2048, "the pacing let the heap fill up");
    }
    program.memory.collector_stats().max_increments_per_block
}

fn worst(collector: Collector, share: f64) -> f64 {
    [Victim::Newest, Victim::Oldest, Victim::Scattered]
        .map(|victim| churn(collector, share, victim))
        .into_iter()
        .fold(0.0, f64::max)
}

/// With `--nocapture`, this prints the figures of `docs/collectors.md`.
#[test]
fn paced_stays_within_its_bound() {
    for (share, bound) in BOUNDS {
        let measured = worst(Collector::Paced, share);
        println!("{:.1}% live: at most {measured:.1} increments a block; the bound is {bound}", share * 100.0);
        assert!(measured > 1.0 / (1.0 - share) && measured <= bound);
    }
}

#[test]
fn fixed_pays_a_constant_that_is_enough_for_its_share() {
    for (live_share, _) in BOUNDS {
        assert_eq!(worst(Collector::Fixed { live_share }, live_share), 2.0 / (1.0 - live_share));
    }
}

#[test]
fn the_heap_grows_to_its_limit_and_no_further() {
    let limits = Limits { initial_heap: HEAP, heap: 2 * HEAP, immortal: 0, scopes: 0, common: 0 };
    let mut program = Program::with(Settings { limits, collector: Collector::Paced, checks: SelfChecks::default() });
    while let Ok(array) = program.array(Area::Heap, BYTES, 1000) {
        program.locals.push(array);
        let heap = program.memory.usage(Area::Heap);
        assert!(heap.size == HEAP || heap.consumed > HEAP / 2, "it grew before a cycle was due");
    }
    assert!((4000..=4096).contains(&program.locals.len()), "{}", program.locals.len());
    program.locals.clear();
    assert!(program.array(Area::Heap, BYTES, 3 << 20).is_ok());
}

#[test]
fn the_controller_summons_its_thread_when_memory_is_low_and_urges_it_when_it_is_critical() {
    let mut program = Program::collected_by(Collector::Snapshot, HEAP, SelfChecks::default());
    let mut summons_at = |share: f64| {
        while (program.memory.usage(Area::Heap).consumed as f64) < HEAP as f64 * share {
            program.array(Area::Heap, BYTES, 1000).unwrap();
        }
        program.summons
    };
    assert_eq!([0.45, 0.55, 0.9].map(&mut summons_at), [None, Some(Urgency::Due), Some(Urgency::Critical)]);
    assert_eq!(program.memory.phase(), Phase::Idle);
    run_cycle(&mut program);
    assert_eq!(program.memory.usage(Area::Heap).consumed, 0);
}

#[test]
fn an_allocation_that_finds_no_memory_waits_for_a_full_collection() {
    for collector in [Collector::Fixed { live_share: 0.01 }, Collector::Periodic, Collector::Snapshot, Collector::None]
    {
        let mut program = Program::collected_by(collector, HEAP, SelfChecks::default());
        program.locals.push(Ref::NULL);
        let all_fit =
            (0..8).all(|_| program.array(Area::Heap, BYTES, 900_000).map(|it| program.locals[0] = it).is_ok());
        assert_eq!(all_fit, collector != Collector::None, "{collector:?}");
    }
}

#[test]
fn the_metadata_is_less_than_an_eighth_of_the_heap() {
    let share = Program::new(64 << 20, SelfChecks::default()).memory.metadata_bytes() as f64 / f64::from(64 << 20);
    println!("metadata: {:.2}% of the heap", share * 100.0);
    assert!(share > 1.0 / 32.0 && share <= 0.125);
}
