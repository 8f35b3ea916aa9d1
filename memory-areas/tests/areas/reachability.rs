//! Random programs against a model of the object graph.

use std::collections::{HashMap, HashSet};

use atoll_memory_areas::{Area, ArrayShape, Limits, ObjectShape, Place, Ref, SelfChecks, allocate_object, collect};
use proptest::prelude::*;

use crate::support::{BYTES, Program, REFERENCES, seeded};

#[derive(Clone, Debug)]
enum Action {
    NewObject { local: usize, fields: u32 },
    NewArray { local: usize, length: u32, immortal: bool },
    Store { holder: usize, slot: usize, value: usize },
    Load { local: usize, holder: usize, slot: usize },
    Clear { local: usize },
}

fn action() -> impl Strategy<Value = Action> {
    let (local, slot) = (0..6_usize, any::<usize>());
    let length = prop_oneof![5 => 1..40_u32, 1 => 40..5000_u32];
    prop_oneof![
        (local.clone(), 1..20_u32).prop_map(|(local, fields)| Action::NewObject { local, fields }),
        (local.clone(), length, prop::bool::weighted(0.05)).prop_map(|(local, length, immortal)| Action::NewArray {
            local,
            length,
            immortal
        }),
        (local.clone(), slot, local.clone()).prop_map(|(holder, slot, value)| Action::Store { holder, slot, value }),
        (local.clone(), local.clone(), slot).prop_map(|(local, holder, slot)| Action::Load { local, holder, slot }),
        local.prop_map(|local| Action::Clear { local }),
    ]
}

/// For each object, its first and last reference, and what they should hold.
type Graph = HashMap<Ref, [(Place<Ref>, Ref); 2]>;

fn reachable(graph: &Graph, roots: impl Iterator<Item = Ref>) -> HashSet<Ref> {
    let (mut seen, mut work) = (HashSet::new(), roots.collect::<Vec<_>>());
    while let Some(object) = work.pop() {
        if !object.is_null() && seen.insert(object) {
            work.extend(graph[&object].map(|(_, value)| value));
        }
    }
    seen
}

fn run(actions: &[Action], checks: SelfChecks) {
    let mut program = Program::new(4 << 20, checks);
    program.locals = vec![Ref::NULL; 6];
    let (mut graph, mut immortals) = (Graph::new(), Vec::new());
    for action in actions {
        match *action {
            Action::NewObject { local, fields } => {
                let mut shape = ObjectShape::new(3);
                let fields: Vec<_> = (0..=fields).map(|_| shape.add_reference(false)).collect();
                let object = allocate_object(&mut program, Area::Heap, &shape).unwrap();
                graph
                    .insert(object, [0, fields.len() - 1].map(|i| (program.range.field(object, fields[i]), Ref::NULL)));
                program.locals[local] = object;
            }
            Action::NewArray { local, length, immortal } => {
                let array =
                    program.array(if immortal { Area::Immortal } else { Area::Heap }, REFERENCES, length + 1).unwrap();
                graph.insert(array, [0, length].map(|i| (program.range.element(array, i).unwrap(), Ref::NULL)));
                immortals.extend(immortal.then_some(array));
                program.locals[local] = array;
            }
            Action::Store { holder, slot, value } => {
                if let Some(slots) = graph.get_mut(&program.locals[holder]) {
                    slots[slot % 2].1 = program.locals[value];
                    program.memory.write_reference(slots[slot % 2].0, program.locals[value]);
                }
            }
            Action::Load { local, holder, slot } => {
                if let Some(slots) = graph.get(&program.locals[holder]) {
                    program.locals[local] = program.range.load(slots[slot % 2].0);
                }
            }
            Action::Clear { local } => program.locals[local] = Ref::NULL,
        }
        for object in reachable(&graph, program.locals.iter().chain(&immortals).copied()) {
            for (place, expected) in graph[&object] {
                assert_eq!(program.range.load(place), expected, "in {object:?}");
            }
        }
    }
    program.memory.check().unwrap();
    program.locals.clear();
    for (place, _) in immortals.iter().flat_map(|array| graph[array]) {
        program.memory.write_reference(place, Ref::NULL);
    }
    collect(&mut program);
    assert_eq!(program.memory.usage(Area::Heap).consumed, 0);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn nothing_live_is_freed_and_all_garbage_is(
        actions in prop::collection::vec(action(), 1..400),
        stress in prop_oneof![Just(u32::MAX), 1..200_u32],
        tree_arrays: bool,
    ) {
        run(&actions, SelfChecks { check_heap: true, stress: Some(stress), tree_arrays });
    }
}

#[test]
fn pacing_stays_within_its_bound_at_half_live() {
    let mut program = Program::new(1 << 20, SelfChecks::default());
    let shape = ObjectShape::new(3);
    let slots = (1 << 19) / 36;
    let table = program.array(Area::Heap, REFERENCES, slots).unwrap();
    program.locals.push(table);
    for round in 0..slots * 30 {
        let object = allocate_object(&mut program, Area::Heap, &shape).unwrap();
        program.set(table, round * 7 % slots, object);
    }
    let stats = program.memory.collector_stats();
    assert!(stats.cycles > 10 && stats.max_increments_per_block <= 10.7, "{stats:?}");
}

#[test]
fn the_heap_grows_to_its_limit_and_no_further() {
    let limits = Limits { initial_heap: 1 << 20, heap: 4 << 20, immortal: 0, scopes: 0, common: 0 };
    let mut program = Program::within(limits, SelfChecks::default());
    while let Ok(array) = program.array(Area::Heap, BYTES, 1000) {
        program.locals.push(array);
    }
    assert!((4000..=4096).contains(&program.locals.len()), "{}", program.locals.len());
    assert_eq!(program.memory.usage(Area::Heap).size, 4 << 20);
    program.locals.clear();
    assert!(program.array(Area::Heap, BYTES, 3 << 20).is_ok());
}

#[test]
fn an_object_can_keep_its_type_alive() {
    let mut program = Program::new(1 << 20, SelfChecks::default());
    program.type_object = program.array(Area::Heap, BYTES, 0).unwrap();
    let array = program.array(Area::Heap, ArrayShape { keeps_type_alive: true, ..BYTES }, 0).unwrap();
    program.locals.push(array);
    collect(&mut program);
    assert_eq!(program.memory.usage(Area::Heap).consumed, 64);
    program.locals.clear();
    collect(&mut program);
    assert_eq!(program.memory.usage(Area::Heap).consumed, 0);
}
