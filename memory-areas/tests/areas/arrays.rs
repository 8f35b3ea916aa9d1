//! Both array layouts behave alike, and fragmentation fails no allocation.

use atoll_memory_areas::{Area, Exhausted, Ref, SelfChecks, collect};
use proptest::prelude::*;

use crate::support::{BYTES, Program, seeded};

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn overlapping_copies_match_a_slice(length in 17..20_000_usize, from: usize, to: usize, count: usize, tree_arrays: bool) {
        let mut program = Program::new(1 << 20, SelfChecks { tree_arrays, ..SelfChecks::default() });
        let array = program.array(Area::Heap, BYTES, length as u32).unwrap();
        prop_assert_eq!(program.range.is_tree(array), tree_arrays);
        let mut model: Vec<u8> = (0..length).map(|i| (i % 251) as u8).collect();
        program.range.write_bytes(array, 0, &model);
        let (from, to) = (from % length, to % length);
        let count = count % (length - from.max(to));
        model.copy_within(from..from + count, to);
        program.range.copy_bytes((array, from as u64), (array, to as u64), count as u64);
        let elements = (0..).map_while(|i| program.range.element::<u8>(array, i)).map(|place| program.range.load(place));
        prop_assert_eq!(elements.collect::<Vec<_>>(), model);
    }
}

#[test]
fn a_fragmented_heap_gives_a_tree_of_zeros() {
    let mut program = Program::new(1 << 20, SelfChecks { check_heap: true, ..SelfChecks::default() });
    while let Ok(array) = program.array(Area::Heap, BYTES, 16) {
        program.locals.push(array);
    }
    program.locals.retain(|array| array.bits() % 8 == 0);
    collect(&mut program);
    let array = program.array(Area::Heap, BYTES, 400_000).unwrap();
    let mut bytes = vec![1; 400_000];
    program.range.read_bytes(array, 0, &mut bytes);
    assert!(program.range.is_tree(array) && bytes.iter().all(|&byte| byte == 0));
}

#[test]
fn null_has_no_elements() {
    let program = Program::new(1 << 20, SelfChecks::default());
    assert!(program.range.element::<u8>(Ref::NULL, 0).is_none());
}

#[test]
fn each_area_refuses_what_passes_its_limit() {
    let mut program = Program::new(1 << 20, SelfChecks::default());
    for (area, limit) in [(Area::Heap, 1 << 20), (Area::Immortal, 4 << 20), (Area::Common, 1024)] {
        assert_eq!(program.array(area, BYTES, limit), Err(Exhausted(area)));
        let array = program.array(area, BYTES, limit - 16).unwrap();
        assert_eq!((program.memory.area_of(array), program.memory.usage(area).consumed), (area, limit.into()));
    }
}
