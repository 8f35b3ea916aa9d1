//! `javax.realtime`: memory areas and real-time threads.
//!
//! Entering an area, running the logic and leaving are one native, so Java code cannot unbalance the
//! scope stack.

use atoll_memory_areas::{Area, Kind, Ref, ScopeError, ScopeId, collect};

use super::Registry;
use crate::thread::{Result, Thread, encode_area};

const HEAP: &str = "javax/realtime/HeapMemory";
const IMMORTAL: &str = "javax/realtime/ImmortalMemory";

pub fn register(registry: &mut Registry) {
    registry
        .class("javax/realtime/Vm")
        .add("createScope", create_scope)
        .add("enter", enter)
        .add("executeIn", |thread: &mut Thread, area: Ref, logic: Ref| {
            execute_in(thread, area, |thread| run(thread, logic))
        })
        .add("newInstance", |thread: &mut Thread, area: Ref, constructor: Ref, arguments: Option<Ref>| {
            execute_in(thread, area, |thread| thread.new_instance(constructor, arguments))
        })
        .add("newArray", |thread: &mut Thread, area: Ref, component: Ref, length: i32| {
            execute_in(thread, area, |thread| thread.new_reflected_array(component, length))
        })
        .add("size", |thread: &mut Thread, area: Ref| Ok(thread.state.memory.usage(area_in(thread, area)).size))
        .add("consumed", |thread: &mut Thread, area: Ref| Ok(thread.state.memory.usage(area_in(thread, area)).consumed))
        .add("areaOf", |thread: &mut Thread, object: Ref| area_object(thread, thread.state.memory.area_of(object)))
        .add("currentArea", |thread: &mut Thread| area_object(thread, thread.scopes.current()))
        .add("stackDepth", |thread: &mut Thread| Ok(visible_areas(thread).len() as i32))
        .add("stackEntry", |thread: &mut Thread, index: i32| {
            visible_areas(thread).get(index as usize).map(|&area| area_object(thread, area)).transpose()
        })
        .add("initialAreaIndex", initial_area_index)
        .add("referenceCount", |thread: &mut Thread, scope: Ref| {
            Ok(thread.state.memory.reference_count(scope_in(thread, scope)))
        })
        .add("portal", portal)
        .add("setPortal", set_portal)
        .add("bind", bind)
        .add("setLimits", |thread: &mut Thread, this: Ref, in_area: i64, in_immortal: i64| {
            thread
                .set_field(this, "vmAreaLimit", in_area)
                .and_then(|()| thread.set_field(this, "vmImmortalLimit", in_immortal))
        })
        .add("setPriority", set_priority);
}

fn scope_in(thread: &Thread, object: Ref) -> ScopeId {
    ScopeId::from_bits(thread.range.load(thread.range.field(object, thread.vm.known.area_scope)))
}

/// The area that a `MemoryArea` stands for.
fn area_in(thread: &Thread, object: Ref) -> Area {
    match thread.class_of(object).name {
        HEAP => Area::Heap,
        IMMORTAL => Area::Immortal,
        _ => Area::Scoped(scope_in(thread, object)),
    }
}

/// The `MemoryArea` of an area. One that lies in a scope is given only to a thread that keeps it alive.
fn area_object(thread: &mut Thread, area: Area) -> Result<Ref> {
    let Area::Scoped(scope) = area else {
        let class = if area == Area::Heap { HEAP } else { IMMORTAL };
        return thread.call_static(class, &format!("instance()L{class};"), ());
    };
    let is_reachable = |&object: &Ref| match thread.state.memory.area_of(object) {
        Area::Scoped(home) => thread.scopes.keeps_alive(home),
        _ => true,
    };
    let object = thread.state.memory.area_object(scope).non_null().filter(is_reachable);
    object.ok_or_else(|| {
        thread.throw(
            "javax/realtime/InaccessibleAreaException",
            "the scope's own object is in a scope that this thread has not entered",
        )
    })
}

/// The visible scope stack, the outermost area first.
fn visible_areas(thread: &Thread) -> Vec<Area> {
    let mut areas: Vec<_> = thread.scopes.visible().collect();
    areas.reverse();
    areas
}

fn create_scope(thread: &mut Thread, object: Ref, initial: u64, maximum: u64) -> Result<()> {
    if object.kind() == Kind::Common {
        return Err(thread.refuse_space_violation("a scope cannot be made in the common space"));
    }
    // Scopes whose objects are unreachable give their backing store back only when that is found out.
    let scope = thread.state.memory.create_scope(object, initial, maximum).or_else(|_| {
        collect(thread);
        thread.state.memory.create_scope(object, initial, maximum)
    });
    let scope = scope.map_err(|error| thread.throw_scope_error(error))?;
    thread.set_field(object, "vmScope", scope.bits())
}

fn run(thread: &mut Thread, logic: Ref) -> Result<()> {
    thread.call_virtual(logic, "java/lang/Runnable", "run()V", ())
}

fn enter(thread: &mut Thread, area: Ref, logic: Ref) -> Result<()> {
    let area = area_in(thread, area);
    thread.scopes.enter(&mut thread.state.memory, area).map_err(|error| thread.throw_scope_error(error))?;
    thread.scope_stack_changed();
    let outcome = run(thread, logic);
    // An exception of the scope would dangle, so only its description leaves.
    let exception = thread.stack.exception.get();
    let is_trapped =
        outcome.is_err() && exception.kind() == Kind::Scoped && thread.state.memory.area_of(exception) == area;
    let description = is_trapped.then(|| thread.describe_exception(thread.stack.exception.take()));
    thread.leave_area();
    let Some(description) = description else { return outcome };
    let description = thread.new_string(&description)?;
    let error = thread.construct("javax/realtime/ThrowBoundaryError", "(Ljava/lang/String;)V", (description,))?;
    Err(thread.throw_object(error))
}

fn execute_in<T>(thread: &mut Thread, area: Ref, body: impl FnOnce(&mut Thread) -> Result<T>) -> Result<T> {
    thread.scopes.execute_in(area_in(thread, area)).map_err(|error| thread.throw_scope_error(error))?;
    thread.scope_stack_changed();
    let result = body(thread);
    thread.leave_area();
    result
}

fn initial_area_index(thread: &mut Thread) -> Result<i32> {
    let areas = visible_areas(thread);
    let initial = thread.allowance.as_ref().filter(|it| areas.get(it.initial_index) == Some(&it.initial_area));
    Ok(initial.map_or(-1, |initial| initial.initial_index as i32))
}

fn is_visible(thread: &Thread, scope: ScopeId) -> bool {
    thread.scopes.visible().any(|area| area == Area::Scoped(scope))
}

/// Reading a portal counts as storing it in the current area.
fn portal(thread: &mut Thread, scope: Ref) -> Result<Ref> {
    let scope = scope_in(thread, scope);
    if !is_visible(thread, scope) || !matches!(thread.scopes.current(), Area::Scoped(_)) {
        let message = "a portal can be read only from its own scope or one nested in it";
        return Err(thread.throw("javax/realtime/IllegalAssignmentError", message));
    }
    Ok(thread.state.memory.portal(scope))
}

fn set_portal(thread: &mut Thread, scope: Ref, object: Ref) -> Result<()> {
    let scope = scope_in(thread, scope);
    if !is_visible(thread, scope) {
        return Err(thread.throw_scope_error(ScopeError::NotOnStack));
    }
    if thread.state.memory.area_of(object) != Area::Scoped(scope) {
        return Err(thread.throw("javax/realtime/IllegalAssignmentError", "a portal must lie in its own scope"));
    }
    thread.state.memory.set_portal(object);
    Ok(())
}

/// Fixes the scope stack of a thread under construction: its own area's, and then its initial area.
fn bind(thread: &mut Thread, this: Ref, initial: Option<Ref>) -> Result<()> {
    let own = thread.state.memory.area_of(this);
    let mut areas: Vec<_> = match own {
        Area::Scoped(_) => thread.in_area(own, |thread| visible_areas(thread)).into_iter().map(encode_area).collect(),
        _ => vec![encode_area(own)],
    };
    if let Some(initial) =
        initial.map(|initial| area_in(thread, initial)).filter(|&it| encode_area(it) != encode_area(own))
    {
        if let Area::Scoped(scope) = initial {
            thread.state.memory.pin_scope(scope, this).map_err(|error| thread.throw_scope_error(error))?;
        }
        areas.push(encode_area(initial));
    }
    if this.kind() == Kind::Scoped {
        thread.set_field(this, "group", Ref::NULL)?;
    }
    let areas = thread.in_area(thread.area_for(this), |thread| thread.new_long_array(&areas))?;
    thread.set_field(this, "vmAreas", areas)
}

fn set_priority(thread: &mut Thread, this: Ref, priority: i32) -> Result<()> {
    thread.set_field(this, "priority", priority)?;
    let priority = thread.priority_of(this)?;
    if let Some(record) = thread.record_of(this) {
        record.runner.set_priority(priority);
    }
    thread.poll()
}
