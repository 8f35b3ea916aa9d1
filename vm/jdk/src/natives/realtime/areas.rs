//! Memory areas.
//!
//! Entering an area, running the logic and leaving are one native, so Java code cannot unbalance the
//! scope stack.

use atoll_core::concurrency::scopes;
use atoll_core::object::{classes, limits, refusal, throw};
use atoll_core::thread::{Result, Thread, decode_area};
use atoll_core::{Rule, link};
use atoll_memory_areas::{Area, BLOCK_BYTES, Collector, Kind, Memory, Ref, ScopeError, ScopeId};

use super::timeout;
use crate::java;
use crate::natives::Registry;
use crate::natives::reflect::array::new_reflected_array;
use crate::natives::reflect::call::new_instance;

pub fn register(registry: &mut Registry) {
    registry
        .class("javax/realtime/Vm")
        .add("createScope", create_scope)
        .add("enter", enter)
        .add("join", |thread: &mut Thread, scope: Ref, nanos: i64| {
            scopes::join_scope(thread, scope_in(thread, scope), timeout(nanos), true)
        })
        .add("joinAndEnter", |thread: &mut Thread, scope: Ref, logic: Ref, nanos: i64| {
            scopes::join_scope(thread, scope_in(thread, scope), timeout(nanos), false)?;
            enter(thread, scope, logic)
        })
        .add("inLastingArea", |thread: &mut Thread, logic: Ref| thread.in_lasting_area(|thread| run(thread, logic)))
        .add("sizeOf", |thread: &mut Thread, class: Ref| {
            let class = link::class_in(thread, class)?;
            Ok(u64::from(class.shape.blocks() * BLOCK_BYTES))
        })
        .add("hasBoundedSteps", |thread: &mut Thread| Ok(thread.state.memory().collector() != Collector::Snapshot))
        .add("sizeOfArray", size_of_array)
        .add("mayRefer", may_refer)
        .add("executeIn", |thread: &mut Thread, area: Ref, logic: Ref| {
            execute_in(thread, area, |thread| run(thread, logic))
        })
        .add("newInstance", |thread: &mut Thread, area: Ref, constructor: Ref, arguments: Option<Ref>| {
            execute_in(thread, area, |thread| new_instance(thread, constructor, arguments))
        })
        .add("newArray", |thread: &mut Thread, area: Ref, component: Ref, length: i32| {
            execute_in(thread, area, |thread| new_reflected_array(thread, component, length))
        })
        .add("size", |thread: &mut Thread, area: Ref| Ok(thread.state.memory().usage(area_in(thread, area)).size))
        .add("consumed", |thread: &mut Thread, area: Ref| {
            Ok(thread.state.memory().usage(area_in(thread, area)).consumed)
        })
        .add("areaOf", |thread: &mut Thread, object: Ref| area_object(thread, thread.state.memory().area_of(object)))
        .add("currentArea", |thread: &mut Thread| area_object(thread, thread.scopes.current()))
        .add("stackDepth", |thread: &mut Thread| Ok(visible_areas(thread).len() as i32))
        .add("stackEntry", stack_entry)
        .add("initialAreaIndex", initial_area_index)
        .add("referenceCount", |thread: &mut Thread, scope: Ref| {
            Ok(thread.state.memory().reference_count(scope_in(thread, scope)))
        })
        .add("portal", portal)
        .add("setPortal", set_portal);
}

fn size_of_array(thread: &mut Thread, element: Ref, length: u32) -> Result<u64> {
    let element = link::class_in(thread, element)?;
    let class = classes::array_class(thread, element)?;
    Ok(class.array_shape().map_or(0, |shape| shape.blocks(length)) * u64::from(BLOCK_BYTES))
}

/// Whether both the rule for spaces and the rule for scopes let `holder` refer to `value`.
fn may_refer(thread: &mut Thread, holder: Ref, value: Option<Ref>) -> Result<bool> {
    let value = value.unwrap_or_default();
    let space = thread.state.space();
    let spaces_allow = space.space_of(holder).may_refer_to(space.space_of(value));
    Ok(spaces_allow && thread.state.memory().may_refer(holder, value))
}

fn stack_entry(thread: &mut Thread, index: i32) -> Result<Option<Ref>> {
    match visible_areas(thread).get(index as usize) {
        Some(&area) => area_object(thread, area).map(Some),
        None => Ok(None),
    }
}

/// The scope of a `ScopedMemory`. If its constructor has failed, this is an id that no scope has.
fn scope_in(thread: &Thread, object: Ref) -> ScopeId {
    area_in(thread, object).scope().unwrap_or_default()
}

/// The area that a `MemoryArea` stands for.
pub fn area_in(thread: &Thread, object: Ref) -> Area {
    let class = thread.class_of(object);
    if class.is(java::HeapMemory) {
        return Area::Heap;
    }
    if class.is(java::ImmortalMemory) {
        return Area::Immortal;
    }
    match thread.range.load(thread.range.field(object, thread.vm.known.area_number)) {
        0 => Area::Scoped(ScopeId::default()),
        bits => decode_area(bits),
    }
}

/// The `MemoryArea` of an area. One that lies in a scope is given only to a thread that keeps it alive.
fn area_object(thread: &mut Thread, area: Area) -> Result<Ref> {
    if !matches!(area, Area::Scoped(_) | Area::Physical(_)) {
        let getter = if area == Area::Heap { java::HeapMemory::instance } else { java::ImmortalMemory::instance };
        return thread.call_static(getter, ());
    }

    let is_reachable = |object: Ref| match thread.state.memory().area_of(object) {
        Area::Scoped(home) => thread.scopes.keeps_alive(home),
        _ => true,
    };
    let object = thread.state.memory().area_object(area);
    if object.is_null() || !is_reachable(object) {
        let message = "the scope's own object is in a scope that this thread has not entered";
        return Err(thread.throw(java::InaccessibleAreaException, message));
    }
    Ok(object)
}

/// The visible scope stack, the outermost area first.
pub fn visible_areas(thread: &Thread) -> Vec<Area> {
    let mut areas: Vec<_> = thread.scopes.visible().collect();
    areas.reverse();
    areas
}

fn create_scope(thread: &mut Thread, object: Ref, initial: u64, maximum: u64) -> Result<()> {
    let created = create_scope_with(thread, object, |memory| memory.create_scope(object, initial, maximum))?;
    created.map_err(|error| throw::scope_error(thread, error))
}

/// Gives `object` the scope that `create` makes. The inner error is that of `create`, for the caller to throw.
pub fn create_scope_with<E>(
    thread: &mut Thread,
    object: Ref,
    create: impl Fn(&mut Memory) -> std::result::Result<ScopeId, E>,
) -> Result<std::result::Result<(), E>> {
    if object.kind() == Kind::Common {
        let attempt = "a scope cannot be made in the common space";
        return Err(refusal::throw_refusal(thread, Rule::Space, attempt, None, object));
    }

    // Scopes whose objects are unreachable give their backing store back only when a collection finds that out.
    let scope = match limits::retry_after_collecting(thread, |thread| create(thread.state.memory_mut())) {
        Ok(scope) => scope,
        Err(error) => return Ok(Err(error)),
    };
    thread.track(|tracker, scene| tracker.note_new_scope(scene, scope));
    thread.set_field(object, java::MemoryArea::vmArea, scope.bits())?;
    Ok(Ok(()))
}

fn run(thread: &mut Thread, logic: Ref) -> Result<()> {
    thread.call_virtual(logic, java::Runnable::run, ())
}

fn enter(thread: &mut Thread, area: Ref, logic: Ref) -> Result<()> {
    scopes::enter_area(thread, area_in(thread, area), |thread| run(thread, logic))
}

fn execute_in<T>(thread: &mut Thread, area: Ref, body: impl FnOnce(&mut Thread) -> Result<T>) -> Result<T> {
    thread.scopes.execute_in(area_in(thread, area)).map_err(|error| throw::scope_error(thread, error))?;
    thread.scope_stack_changed();
    let result = body(thread);
    thread.leave_area();
    result
}

/// The position of a real-time thread's initial area in the visible scope stack, or -1 if it is not there.
fn initial_area_index(thread: &mut Thread) -> Result<i32> {
    let areas = visible_areas(thread);
    let Some(allowance) = &thread.allowance else { return Ok(-1) };
    let is_visible = areas.get(allowance.initial_index) == Some(&allowance.initial_area);
    Ok(if is_visible { allowance.initial_index as i32 } else { -1 })
}

fn is_visible(thread: &Thread, scope: ScopeId) -> bool {
    thread.scopes.visible().any(|area| area == Area::Scoped(scope))
}

/// Reading a portal counts as storing it in the current area.
fn portal(thread: &mut Thread, scope: Ref) -> Result<Ref> {
    let scope = scope_in(thread, scope);
    if !is_visible(thread, scope) || !matches!(thread.scopes.current(), Area::Scoped(_)) {
        let message = "a portal can be read only from its own scope or one nested in it";
        return Err(thread.throw(java::IllegalAssignmentError, message));
    }
    Ok(thread.state.memory().portal(scope))
}

fn set_portal(thread: &mut Thread, scope: Ref, object: Ref) -> Result<()> {
    let scope = scope_in(thread, scope);
    if !is_visible(thread, scope) {
        return Err(throw::scope_error(thread, ScopeError::NotOnStack));
    }
    if thread.state.memory().area_of(object) != Area::Scoped(scope) {
        return Err(thread.throw(java::IllegalAssignmentError, "a portal must lie in its own scope"));
    }
    thread.state.memory_mut().set_portal(object);
    Ok(())
}
