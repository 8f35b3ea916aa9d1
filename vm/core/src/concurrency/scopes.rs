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
    thread.state.scope_waits_mut().waiting.push(runner.clone());
    let waited = thread.wait_until(status, timeout, is_done);
    thread.state.scope_waits_mut().waiting.retain(|waiting| *waiting != runner);
    waited.map(drop)
}

/// Waits until `scope` is out of use, or has been since the call if that `will_do`.
pub fn join_scope(thread: &mut Thread, scope: ScopeId, timeout: Option<Duration>, will_do: bool) -> Result<()> {
    let before = thread.state.memory().times_emptied(scope);
    await_scopes(thread, timeout, |thread| {
        let memory = thread.state.memory();
        memory.reference_count(scope) == 0
            || (will_do && memory.times_emptied(scope) != before)
            || interrupts::is_interrupted(thread)
    })?;
    interrupts::check_interrupt(thread, None)
}

/// Runs `body` with `area` pushed on the scope stack.
pub fn enter_area(thread: &mut Thread, area: Area, body: impl FnOnce(&mut Thread) -> Result<()>) -> Result<()> {
    if let Area::Scoped(scope) = area {
        admit(thread, scope)?;
    }
    thread.scopes.enter(thread.state.memory_mut(), area).map_err(|error| throw::scope_error(thread, error))?;
    thread.scope_stack_changed();
    if let Area::Scoped(scope) = area {
        thread.track(|tracker, scene| tracker.note_entry(scene, scope));
        thread.state.scope_was_entered(&thread.scopes, scope);
        timeline::record_own(thread, ThreadEvent::EntersScope(scope.number()));
    }

    let handles = thread.stack.handle_count();
    let outcome = body(thread);
    let exception = thread.catch(outcome)?.err();
    // An exception of the scope would dangle, so only its description leaves, and no handle to it stays.
    let is_trapped = |&it: &Ref| it.kind() == Kind::Scoped && thread.state.memory().area_of(it) == area;
    let description = exception.filter(is_trapped).map(|exception| throw::describe_exception(thread, exception));
    if description.is_some() {
        thread.stack.release_handles(handles);
    }

    if let Area::Scoped(scope) = area {
        finalize_if_last(thread, scope)?;
        timeline::record_own(thread, ThreadEvent::LeavesScope);
    }
    thread.leave_area();
    areas::scopes_were_left(thread);

    let Some(description) = description else { return exception.map_or(Ok(()), |it| Err(thread.throw_object(it))) };
    let description = thread.new_string(&description)?;
    let error = thread.construct(java::ThrowBoundaryError.0, (description,))?;
    Err(thread.throw_object(error))
}

fn admit(thread: &mut Thread, scope: ScopeId) -> Result<()> {
    let (me, finalizing) = (thread.index, &thread.state.scope_waits().finalizing);
    if finalizing.is_empty() {
        return Ok(());
    }
    let is_finalizer = finalizing.iter().any(|&(_, by)| by == me);
    if is_finalizer && thread.state.memory().lies_within(thread.object(), scope) {
        return Err(thread.throw(
            java::IllegalThreadStateException,
            "a finalizer cannot enter a scope that its own thread lives in",
        ));
    }
    await_scopes(thread, None, |thread| {
        thread.state.scope_waits().finalizing.iter().all(|&(other, by)| other != scope || by == me)
    })
}

/// Runs the finalizers of a scope that only this thread is in, and those of the objects that they
/// make, unless they bring another thread in. Returns whether there were any.
fn finalize_if_last(thread: &mut Thread, scope: ScopeId) -> Result<bool> {
    let mut any = false;
    while thread.state.memory().reference_count(scope) == 1
        && let Some(object) = thread.state.memory_mut().take_finalizable(scope)
    {
        if !std::mem::replace(&mut any, true) {
            let me = thread.index;
            thread.state.scope_waits_mut().finalizing.push((scope, me));
        }
        thread.with_handle_scope(|thread| {
            let outcome = thread.in_area(Area::Scoped(scope), |it| it.call_virtual(object, java::Object::finalize, ()));
            thread.catch(outcome).map(drop)
        })?;
    }
    Ok(any)
}

/// Runs the finalizers of all the scopes that a thread's end will empty. They all stay entered
/// meanwhile, since the thread's own object may be in any of them.
pub(super) fn finalize_own_scopes(thread: &mut Thread) -> Result<()> {
    let scopes: Vec<_> = thread.scopes.visible().filter_map(Area::scope).collect();
    while scopes.iter().try_fold(false, |any, &scope| Ok(finalize_if_last(thread, scope)? || any))? {}
    Ok(())
}
