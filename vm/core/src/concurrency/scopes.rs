//! Entering, joining and leaving scopes, and running their finalizers.
//!
//! The last thread in a scope runs the finalizers while it still counts as inside, and others wait to
//! enter until it has left. So no thread ever sees a scope half emptied.

use std::time::Duration;

use atoll_memory_areas::{Area, Kind, Ref, ScopeId};

use super::interrupts;
use crate::object::throw;
use crate::thread::{Result, Status, Thread, areas, timeline};
use crate::{ThreadEvent, java};

/// Waits until `is_done`, which is asked again whenever a thread has left a scope.
fn await_scopes(
    thread: &mut Thread,
    timeout: Option<Duration>,
    mut is_done: impl FnMut(&mut Thread) -> bool,
) -> Result<()> {
    if is_done(thread) {
        return Ok(());
    }

    let status = if timeout.is_some() { Status::WaitingTimed } else { Status::Waiting };
    let runner = thread.state.runner().clone();
    let place = thread.state.scope_waits_mut().add(runner);
    let waited = thread.wait_until(status, timeout, is_done);
    thread.state.scope_waits_mut().waiting.remove(&place);
    waited?;
    Ok(())
}

/// Waits until no thread is in `scope`. If `once_is_enough`, the wait also ends when the scope has been emptied since
/// the call, even if it is in use again.
pub fn join_scope(thread: &mut Thread, scope: ScopeId, timeout: Option<Duration>, once_is_enough: bool) -> Result<()> {
    let times_emptied = thread.state.memory().times_emptied(scope);
    await_scopes(thread, timeout, |thread| {
        let memory = thread.state.memory();
        memory.reference_count(scope) == 0
            || (once_is_enough && memory.times_emptied(scope) != times_emptied)
            || interrupts::is_interrupted(thread)
    })?;
    interrupts::check_interrupt(thread, None)
}

/// Runs `body` with `area` pushed on the scope stack.
pub fn enter_area(thread: &mut Thread, area: Area, body: impl FnOnce(&mut Thread) -> Result<()>) -> Result<()> {
    push_area(thread, area)?;
    let handles = thread.stack.handle_count();
    let outcome = body(thread);
    leave_with(thread, outcome, handles)
}

/// Leaves the current area after the logic that entered it has had this `outcome`. The handles from `handles` on were
/// made inside.
///
/// An exception that lies in the scope would dangle once the scope is left. A `ThrowBoundaryError` with its
/// description is thrown in its place.
pub(crate) fn leave_with(thread: &mut Thread, outcome: Result<()>, handles: usize) -> Result<()> {
    let area = thread.scopes.current();
    thread.stack.release_handles(handles);
    let exception = thread.catch(outcome)?.err();

    let mut description = None;
    if let Some(exception) = exception
        && exception.kind() == Kind::Scoped
        && thread.state.memory().area_of(exception) == area
    {
        description = Some(throw::describe_exception(thread, exception));
        // No handle to the exception may outlive the scope.
        thread.stack.release_handles(handles);
    }

    pop_area(thread)?;

    if let Some(description) = description {
        let description = thread.new_string(&description)?;
        let error = thread.construct(java::ThrowBoundaryError.0, (description,))?;
        return Err(thread.throw_object(error));
    }
    match exception {
        Some(exception) => Err(thread.throw_object(exception)),
        None => Ok(()),
    }
}

/// The scope of a `ScopedMemory`. If its constructor has failed, this is an id that no scope has.
#[inline]
pub(crate) fn scope_of(thread: &Thread, object: Ref) -> Area {
    Area::Scoped(ScopeId::from_bits(thread.scalar_at(object, thread.vm.known.area_number)))
}

pub(crate) fn push_area(thread: &mut Thread, area: Area) -> Result<()> {
    if let Area::Scoped(scope) = area {
        await_finalizers(thread, scope)?;
    }

    thread.scopes.enter(thread.state.memory_mut(), area).map_err(|error| throw::scope_error(thread, error))?;
    if let Area::Scoped(scope) = area {
        thread.track(|tracker, scene| tracker.note_entry(scene, scope));
    }
    note_entry(thread, area);
    Ok(())
}

/// [`push_area`], if that needs no frames, no wait and no exception. Returns whether it has entered.
#[inline]
pub(crate) fn try_push_area(thread: &mut Thread, area: Area) -> bool {
    let is_usual = thread.state.scope_waits().finalizing.is_empty() && !thread.state.is_checked();
    let has_entered = is_usual && thread.scopes.enter(thread.state.memory_mut(), area).is_ok();
    if has_entered {
        note_entry(thread, area);
    }
    has_entered
}

#[inline(always)]
fn note_entry(thread: &mut Thread, area: Area) {
    thread.scope_stack_changed();
    if let Area::Scoped(scope) = area {
        thread.state.scope_was_entered(&thread.scopes, scope);
        timeline::record_own(thread, ThreadEvent::EntersScope(scope.number()));
    }
}

pub(crate) fn pop_area(thread: &mut Thread) -> Result<()> {
    if let Area::Scoped(scope) = thread.scopes.current() {
        finalize_if_last(thread, scope)?;
        timeline::record_own(thread, ThreadEvent::LeavesScope);
    }
    thread.leave_area();
    areas::scopes_were_left(thread);
    Ok(())
}

/// [`pop_area`], if the area is a scope with nothing to finalize, no thread is to be woken, and no frames are to be
/// checked. Returns whether it has left.
#[inline]
pub(crate) fn try_pop_area(thread: &mut Thread) -> bool {
    let Area::Scoped(scope) = thread.scopes.current() else { return false };
    let waits = thread.state.scope_waits();
    let is_usual = waits.finalizing.is_empty()
        && waits.waiting.is_empty()
        && !thread.isolate.settings.memory.checks.check_heap
        && thread.state.memory().has_no_dependents(scope);
    if is_usual {
        timeline::record_own(thread, ThreadEvent::LeavesScope);
        thread.leave_area();
        thread.own_record().scoped_blocker = Ref::NULL;
    }
    is_usual
}

/// Waits until no other thread is running the finalizers of `scope`, which this thread is about to enter.
fn await_finalizers(thread: &mut Thread, scope: ScopeId) -> Result<()> {
    let me = thread.index;
    let finalizing = &thread.state.scope_waits().finalizing;
    if finalizing.is_empty() {
        return Ok(());
    }

    let is_finalizer = finalizing.iter().any(|&(_, finalizer)| finalizer == me);
    if is_finalizer && thread.state.memory().lies_within(thread.object(), scope) {
        return Err(thread.throw(
            java::IllegalThreadStateException,
            "a finalizer cannot enter a scope that its own thread lives in",
        ));
    }

    await_scopes(thread, None, |thread| {
        let finalizing = &thread.state.scope_waits().finalizing;
        finalizing.iter().all(|&(finalized, finalizer)| finalized != scope || finalizer == me)
    })
}

/// Runs the finalizers of a scope that only this thread is in, and those of the objects that they
/// make, unless they bring another thread in. Its cleaners come last. Returns whether there were any.
fn finalize_if_last(thread: &mut Thread, scope: ScopeId) -> Result<bool> {
    let mut has_finalized = false;
    while thread.state.memory().reference_count(scope) == 1
        && let Some(object) = thread.state.memory_mut().take_finalizable(scope)
    {
        has_finalized = true;
        keep_others_out(thread, scope);

        thread.with_handle_scope(|thread| {
            let outcome = thread.in_area(Area::Scoped(scope), |thread| {
                if thread.class_of(object).has_finalizer {
                    thread.call_virtual(object, java::Object::finalize, ())
                } else {
                    thread.vm.services.clean(thread, object)
                }
            });
            // An exception from a finalizer is ignored. Only a halt goes on unwinding.
            let _ = thread.catch(outcome)?;
            Ok(())
        })?;
    }

    // Leaving is one step, so most of the scopes that were made in this one go beforehand.
    while thread.state.memory().reference_count(scope) == 1 && thread.state.memory_mut().shed_dependent(scope) {
        keep_others_out(thread, scope);
        thread.poll()?;
    }
    Ok(has_finalized)
}

fn keep_others_out(thread: &mut Thread, scope: ScopeId) {
    let entry = (scope, thread.index);
    let finalizing = &mut thread.state.scope_waits_mut().finalizing;
    if !finalizing.contains(&entry) {
        finalizing.push(entry);
    }
}

/// Runs the finalizers of all the scopes that a thread's end will empty. They all stay entered
/// meanwhile, since the thread's own object may be in any of them.
pub(super) fn finalize_own_scopes(thread: &mut Thread) -> Result<()> {
    let scopes: Vec<_> = thread.scopes.visible().filter_map(Area::scope).collect();

    // A finalizer may make finalizable objects in any of the scopes, so go on until a whole pass finds none.
    loop {
        let mut has_finalized = false;
        for &scope in &scopes {
            has_finalized |= finalize_if_last(thread, scope)?;
        }
        if !has_finalized {
            return Ok(());
        }
    }
}
