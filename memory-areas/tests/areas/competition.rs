//! Allocation beside other threads, and in a heap that starts small.

use atoll_memory_areas::{Area, BLOCK_BYTES, Collector, Limits, SelfChecks, Settings};
use proptest::prelude::*;

use crate::support::{BYTES, Program, seeded};

const MIB: u64 = 1 << 20;
/// As many one-block arrays as fill a heap of 2 MiB.
const HEAP_BLOCKS: u32 = (2 << 20) / BLOCK_BYTES;

fn collector() -> impl Strategy<Value = Collector> {
    let fixed = Collector::Fixed { live_share: 2.0 / 3.0 };
    prop::sample::select(vec![Collector::Paced, fixed, Collector::Periodic, Collector::Snapshot])
}

/// A program that keeps `live` bytes in arrays of 1 KiB.
fn keeping(live: u64, collector: Collector, initial_heap: u64, heap: u64) -> Program {
    let limits = Limits { initial_heap, heap, immortal: 0, scopes: 0, common: 0 };
    let mut program = Program::with(Settings { limits, collector, checks: SelfChecks::default() });
    for _ in 0..live / 1024 {
        let array = program.array(Area::Heap, BYTES, 1000).unwrap();
        program.locals.push(array);
    }
    program
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn an_allocation_fails_if_and_only_if_live_data_leaves_no_room(
        collector in collector(),
        initial_heap in prop::sample::select(vec![MIB, 2 * MIB]),
        live in 0..MIB / 2,
        length in prop_oneof![0..16_u32, 16..20_000_u32, 20_000..1_200_000_u32],
        // Rivals that come often and take little, or come seldom and take all.
        (period, appetite) in prop_oneof![(5..100_u32, 1..20_u32), (500..5000_u32, Just(HEAP_BLOCKS))],
    ) {
        let mut program = keeping(live, collector, initial_heap, 2 * MIB);
        program.rivals.period = period;
        program.rivals.appetite = appetite;
        for _ in 0..3 {
            prop_assert!(program.array(Area::Heap, BYTES, length).is_ok());
        }
        let too_long = 2 * MIB - live / 1024 * 1024;
        prop_assert!(program.array(Area::Heap, BYTES, too_long as u32).is_err());
        program.memory.check().unwrap();
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn a_small_initial_heap_costs_few_extra_cycles(
        collector in collector(),
        initial_heap in MIB..8 * MIB,
        live in 0..8 * MIB,
    ) {
        let [from_small, from_full] = [initial_heap, 32 * MIB].map(|initial_heap| {
            let mut program = keeping(live, collector, initial_heap, 32 * MIB);
            for _ in 0..100_000 {
                program.array(Area::Heap, BYTES, 1000).unwrap();
            }
            program.memory.collector_stats().cycles
        });
        prop_assert!(from_small <= from_full + 5, "{from_small} cycles against {from_full}");
    }
}
