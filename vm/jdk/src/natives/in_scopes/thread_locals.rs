//! Thread locals that lie in a scope which their thread outlives. Each read-write lock has one, for example.
//!
//! A thread's map of its locals may not refer to such a key. So the local itself keeps a map for each of those threads,
//! in a linked list whose cells are arrays of `[map, thread's id, next]`.

use atoll_core::binding::Field;
use atoll_core::interpreter;
use atoll_core::interpreter::shortcut::Call;
use atoll_core::thread::{Result, Thread, Value};
use atoll_memory_areas::{Area, Kind, Ref};

use crate::java;
use crate::natives::Registry;

pub fn register(registry: &mut Registry) {
    let maps = [
        ("java/lang/ThreadLocal", java::Thread::threadLocals),
        ("java/lang/InheritableThreadLocal", java::Thread::inheritableThreadLocals),
    ];
    for (class, field) in maps {
        let get_map = move |thread: &mut Thread, local: Ref, owner: Ref| get_map(thread, local, owner, field);
        registry.class(class).add("getMap", get_map).add("createMap", create_map);
    }
    registry.class("java/lang/ThreadLocal").add("setInitialValue", set_initial_value);
}

/// `getMap` for a local outside all scopes, where `field` of the thread has the map.
pub fn get_unscoped_map(call: &Call<'_>, field: Field<Ref>) -> Option<u64> {
    if call.get::<Ref>(0).kind() == Kind::Scoped {
        return None;
    }
    let map = call.field(call.get(1), field)?;
    // A no-heap thread's load has to be checked.
    let is_allowed = call.fast_area == Some(Area::Heap) || !call.state.memory().is_on_heap(map);
    is_allowed.then(|| map.to_register())
}

/// The area of the map that has the value of `local` for this thread.
fn area_of_map(thread: &Thread, local: Ref) -> Area {
    let is_in_thread = thread.state.memory().may_refer(thread.object(), local);
    thread.area_for(if is_in_thread { thread.object() } else { local })
}

fn get_map(thread: &mut Thread, local: Ref, owner: Ref, field: Field<Ref>) -> Result<Ref> {
    if thread.state.memory().may_refer(owner, local) {
        return thread.field(owner, field);
    }

    let mut cell = thread.field(local, java::ThreadLocal::vmMaps)?;
    while !cell.is_null() {
        let id = thread.get_element(cell, 1)?;
        if thread.elements::<u64>(id) == [thread.id] {
            return thread.get_element(cell, 0);
        }
        cell = thread.get_element(cell, 2)?;
        thread.poll()?;
    }
    Ok(Ref::NULL)
}

fn create_map(thread: &mut Thread, local: Ref, owner: Ref, value: Option<Ref>) -> Result<()> {
    thread.in_area(area_of_map(thread, local), |thread| {
        if thread.state.memory().may_refer(owner, local) {
            interpreter::call_original(thread)?;
            return Ok(());
        }

        let map = thread.construct(java::ThreadLocalMap::new, (local, value))?;
        let id = thread.new_long_array(&[thread.id])?;
        let cell = thread.new_object_array(&[map, id, Ref::NULL])?;
        let next = thread.field(local, java::ThreadLocal::vmMaps)?;
        thread.set_element(cell, 2, next)?;
        thread.set_field(local, java::ThreadLocal::vmMaps, cell)
    })
}

/// The initial value comes from the application's code, but could be stored from no other area than the map's.
fn set_initial_value(thread: &mut Thread, local: Ref) -> Result<Ref> {
    thread.in_area(area_of_map(thread, local), interpreter::call_original).map(Ref::from_register)
}
