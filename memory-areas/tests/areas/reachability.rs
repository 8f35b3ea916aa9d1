//! Random programs against a model of the object graph.

use std::collections::{HashMap, HashSet};

use atoll_memory_areas::{
    Area, ArrayShape, Collector, Kind, ObjectShape, Place, Ref, ScopeStack, SelfChecks, allocate_object, collect,
    run_cycle,
};
use proptest::prelude::*;

use crate::support::{BYTES, Program, REFERENCES, seeded};

#[derive(Clone, Debug)]
enum Action {
    NewObject { local: usize, fields: u32 },
    NewArray { local: usize, length: u32, home: u8 },
    Enter,
    Leave,
    Store { holder: usize, slot: usize, value: usize },
    Load { local: usize, holder: usize, slot: usize },
    Clear { local: usize },
}

fn action() -> impl Strategy<Value = Action> {
    let (local, slot) = (0..6_usize, any::<usize>());
    let length = prop_oneof![5 => 1..40_u32, 1 => 40..5000_u32];
    prop_oneof![
        (local.clone(), 1..20_u32).prop_map(|(local, fields)| Action::NewObject { local, fields }),
        (local.clone(), length, 0..10_u8).prop_map(|(local, length, home)| Action::NewArray { local, length, home }),
        prop_oneof![Just(Action::Enter), Just(Action::Leave)],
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

fn run(actions: &[Action], collector: Collector, checks: SelfChecks) {
    let mut program = Program::collected_by(collector, 4 << 20, checks);
    // For each scope entered, the objects in it.
    let (mut stack, mut scoped) = (ScopeStack::default(), Vec::<Vec<Ref>>::new());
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
            Action::Enter => {
                let area_object = program.array(Area::Heap, BYTES, 0).unwrap();
                let scope = program.memory.create_scope(area_object, 0, 4 << 20).unwrap();
                stack.enter(&mut program.memory, Area::Scoped(scope)).unwrap();
                scoped.push(Vec::new());
            }
            Action::Leave => {
                let gone = scoped.pop().unwrap_or_default();
                stack.leave(&mut program.memory);
                for local in program.locals.iter_mut().filter(|local| gone.contains(local)) {
                    *local = Ref::NULL;
                }
            }
            Action::NewArray { local, length, home } => {
                let area =
                    [Area::Immortal, stack.current(), stack.current(), stack.current()].get(usize::from(home)).copied();
                let array = program.array(area.unwrap_or(Area::Heap), REFERENCES, length + 1).unwrap();
                graph.insert(array, [0, length].map(|i| (program.range.element(array, i).unwrap(), Ref::NULL)));
                match array.kind() {
                    Kind::Immortal => immortals.push(array),
                    Kind::Scoped => scoped.last_mut().unwrap().push(array),
                    _ => {}
                }
                program.locals[local] = array;
            }
            Action::Store { holder, slot, value } => {
                let is_allowed = program.memory.may_refer(program.locals[holder], program.locals[value]);
                if let Some(slots) = graph.get_mut(&program.locals[holder]).filter(|_| is_allowed) {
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
        for object in reachable(&graph, program.locals.iter().chain(&immortals).chain(scoped.iter().flatten()).copied())
        {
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
    stack.dissolve(&mut program.memory);
    let before = program.memory.usage(Area::Heap).consumed;
    run_cycle(&mut program);
    run_cycle(&mut program);
    assert_eq!(program.memory.usage(Area::Heap).consumed, if collector == Collector::None { before } else { 0 });
}

fn collector() -> impl Strategy<Value = Collector> {
    let fixed = Collector::Fixed { live_share: 0.5 };
    prop::sample::select(vec![Collector::Paced, fixed, Collector::Periodic, Collector::Snapshot, Collector::None])
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn nothing_live_is_freed_and_garbage_is_gone_in_two_cycles(
        collector in collector(),
        actions in prop::collection::vec(action(), 1..400),
        stress in prop_oneof![1 => Just(u32::MAX), 4 => 1..20_u32, 2 => 20..400_u32],
        tree_arrays: bool,
    ) {
        run(&actions, collector, SelfChecks { check_heap: true, stress: Some(stress), tree_arrays });
    }
}

#[test]
fn a_word_is_a_conservative_root_only_if_it_passes_all_three_checks() {
    let mut program = Program::collected_by(Collector::Snapshot, 1 << 20, SelfChecks::default());
    let [array, other] = [(); 2].map(|()| program.array(Area::Heap, BYTES, 40).unwrap());
    let shifted = |object: Ref, by| Ref::from_bits(object.bits() + by);
    // Outside the heap, not at a block, at an array's zeroed second block, and at a free block.
    program.locals = vec![shifted(other, 1 << 29), shifted(other, 1), shifted(other, 4), shifted(other, 40), array];
    collect(&mut program);
    assert_eq!(program.memory.usage(Area::Heap).consumed, 64);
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
