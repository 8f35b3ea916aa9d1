//! The scope stack, the single parent rule and the assignment rule.

use atoll_memory_areas::{Area, Corruption, Ref, ScopeError, ScopeId, ScopeStack, SelfChecks, collect};
use proptest::prelude::*;

use crate::support::{BYTES, Program, REFERENCES, seeded};

const CHECKED: SelfChecks = SelfChecks { check_heap: true, stress: Some(20), tree_arrays: false };

fn scope(program: &mut Program, initial: u64, maximum: u64) -> ScopeId {
    let area_object = program.array(Area::Heap, BYTES, 0).unwrap();
    program.locals.push(area_object);
    program.memory.create_scope(area_object, initial, maximum).unwrap()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_walk_agrees_with_the_parent_links(moves in prop::collection::vec((0..2_usize, 0..4_u8, 0..7_usize), 1..80)) {
        let mut program = Program::new(1 << 20, CHECKED);
        let mut areas = vec![Area::Heap, Area::Immortal];
        areas.extend((0..5).map(|_| Area::Scoped(scope(&mut program, 8192, 8192))));
        // Each thread has one object for each entry of its stack.
        let mut threads = [(); 2].map(|()| (ScopeStack::default(), Vec::<Ref>::new()));
        for (thread, action, area) in moves {
            let (stack, objects) = &mut threads[thread];
            let pushed = match action {
                0 | 1 => stack.enter(&mut program.memory, areas[area]).is_ok(),
                2 => stack.execute_in(areas[area]).is_ok(),
                _ => {
                    stack.leave(&mut program.memory);
                    objects.pop();
                    false
                }
            };
            if pushed {
                objects.push(program.array(stack.current(), REFERENCES, 100).unwrap_or(Ref::NULL));
                program.locals.extend(objects.last());
            }
            for &holder in objects.iter().filter(|holder| !holder.is_null()) {
                for (index, &value) in objects.iter().enumerate() {
                    let allowed = stack.walk(&program.range, holder, value).allowed;
                    prop_assert_eq!(allowed, program.memory.may_refer(holder, value));
                    if allowed {
                        program.set(holder, index as u32, value);
                    }
                }
            }
            prop_assert_eq!(program.memory.check(), Ok(()));
        }
    }
}

#[test]
fn a_scope_has_one_parent_until_its_last_user_leaves() {
    let mut program = Program::new(1 << 20, CHECKED);
    let [outer, inner] = [(); 2].map(|()| scope(&mut program, 64, 64));
    let memory = &mut program.memory;
    let path = [Area::Scoped(outer), Area::Immortal, Area::Scoped(inner)];
    let (first, mut second) = (ScopeStack::inherit(memory, &path).unwrap(), ScopeStack::default());
    assert_eq!(second.enter(memory, Area::Scoped(inner)), Err(ScopeError::OtherParent));
    assert_eq!(second.execute_in(Area::Scoped(outer)), Err(ScopeError::NotOnStack));
    second.enter(memory, Area::Scoped(outer)).unwrap();
    assert_eq!(second.enter(memory, Area::Scoped(outer)), Err(ScopeError::OtherParent));
    assert_eq!((memory.reference_count(outer), memory.reference_count(inner)), (2, 1));
    second.leave(memory);
    first.dissolve(memory);
    assert_eq!(second.enter(memory, Area::Scoped(inner)), Ok(()));
}

#[test]
fn a_scope_grows_is_a_root_and_is_emptied_on_exit() {
    let mut program = Program::new(1 << 20, CHECKED);
    let id = scope(&mut program, 32, 64);
    let stack = ScopeStack::inherit(&mut program.memory, &[Area::Scoped(id)]).unwrap();
    let holder = program.array(Area::Scoped(id), REFERENCES, 12).unwrap();
    assert!(program.array(Area::Scoped(id), BYTES, 0).is_err());
    let value = program.array(Area::Heap, BYTES, 0).unwrap();
    program.set(holder, 11, value);
    program.memory.set_portal(holder);
    program.locals.clear();
    collect(&mut program);
    assert_eq!((program.memory.usage(Area::Scoped(id)).size, program.memory.usage(Area::Heap).consumed), (64, 64));
    stack.dissolve(&mut program.memory);
    assert_eq!((program.memory.usage(Area::Scoped(id)).consumed, program.memory.portal(id)), (0, Ref::NULL));
    collect(&mut program);
    assert_eq!((program.memory.usage(Area::Heap).consumed, program.memory.backing_store().consumed), (0, 0));
}

#[test]
fn the_checker_finds_a_store_that_skipped_the_rule() {
    let mut program = Program::new(1 << 20, SelfChecks::default());
    let id = scope(&mut program, 64, 64);
    let stack = ScopeStack::inherit(&mut program.memory, &[Area::Scoped(id)]).unwrap();
    let [holder, value] = [Area::Heap, stack.current()].map(|area| program.array(area, REFERENCES, 1).unwrap());
    program.set(holder, 0, value);
    assert_eq!(
        program.memory.check(),
        Err(Corruption::Reference { holder, value, problem: "against the assignment rule" })
    );
    stack.dissolve(&mut program.memory);
    assert_eq!(
        program.memory.check(),
        Err(Corruption::Reference { holder, value, problem: "whose scope was emptied" })
    );
}

#[test]
fn the_checker_overwrites_an_emptied_scope_and_knows_who_may_hold_its_objects() {
    let mut program = Program::new(1 << 20, SelfChecks { check_heap: true, ..SelfChecks::default() });
    let area_object = program.array(Area::Heap, BYTES, 0).unwrap();
    let scope = Area::Scoped(program.memory.create_scope(area_object, 1024, 1024).unwrap());
    let (mut inside, outside) = (ScopeStack::default(), ScopeStack::default());
    inside.enter(&mut program.memory, scope).unwrap();
    let array = program.array(scope, BYTES, 5).unwrap();
    assert_eq!(program.memory.problem_of_root(array, Some(&inside)), None);
    assert_eq!(program.memory.problem_of_root(array, Some(&outside)), Some("whose scope the thread has not entered"));

    inside.leave(&mut program.memory);
    assert_eq!(program.memory.problem_of_root(array, None), Some("whose scope was emptied"));
    assert_eq!(program.range.length(array), 0xdddd_dddd);
}
