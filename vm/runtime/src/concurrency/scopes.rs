//! Entering, joining and leaving scopes, and running their finalizers.
//!
//! The last thread in a scope runs the finalizers while it still counts as inside, and others wait to
//! enter until it has left. So no thread ever sees a scope half emptied.

use std::time::Duration;

use atoll_memory_areas::{Area, Kind, Ref, ScopeId};

use crate::ThreadEvent;
use crate::thread::{Result, Status, Thread};

impl Thread {
    /// Waits until `is_done`, which is asked again whenever a thread has left a scope.
    fn await_scopes(&mut self, timeout: Option<Duration>, mut is_done: impl FnMut(&mut Self) -> bool) -> Result<()> {
        if is_done(self) {
            return Ok(());
        }
        let status = if timeout.is_some() { Status::WaitingTimed } else { Status::Waiting };
        let runner = self.state.runner().clone();
        self.state.scope_waits.waiting.push(runner.clone());
        let waited = self.wait_until(status, timeout, is_done);
        self.state.scope_waits.waiting.retain(|waiting| *waiting != runner);
        waited.map(drop)
    }

    /// Waits until `scope` is out of use, or has been since the call if that `will_do`.
    pub fn join_scope(&mut self, scope: ScopeId, timeout: Option<Duration>, will_do: bool) -> Result<()> {
        let before = self.state.memory.times_emptied(scope);
        self.await_scopes(timeout, |thread| {
            let memory = &thread.state.memory;
            memory.reference_count(scope) == 0
                || (will_do && memory.times_emptied(scope) != before)
                || thread.is_interrupted()
        })?;
        self.check_interrupt(None)
    }

    /// Runs `body` with `area` pushed on the scope stack.
    pub fn enter_area(&mut self, area: Area, body: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if let Area::Scoped(scope) = area {
            self.admit(scope)?;
        }
        self.scopes.enter(&mut self.state.memory, area).map_err(|error| self.throw_scope_error(error))?;
        self.scope_stack_changed();
        if let Area::Scoped(scope) = area {
            self.track(|tracker, scene| tracker.note_entry(scene, scope));
            self.state.scope_was_entered(&self.scopes, scope);
            self.record_own(ThreadEvent::EntersScope(scope.number()));
        }

        let handles = self.stack.handle_count();
        let outcome = body(self);
        let exception = self.catch(outcome)?.err();
        // An exception of the scope would dangle, so only its description leaves, and no handle to it stays.
        let is_trapped = |&it: &Ref| it.kind() == Kind::Scoped && self.state.memory.area_of(it) == area;
        let description = exception.filter(is_trapped).map(|exception| self.describe_exception(exception));
        if description.is_some() {
            self.stack.release_handles(handles);
        }

        if let Area::Scoped(scope) = area {
            self.finalize_if_last(scope)?;
            self.record_own(ThreadEvent::LeavesScope);
        }
        self.leave_area();
        self.scopes_were_left();

        let Some(description) = description else { return exception.map_or(Ok(()), |it| Err(self.throw_object(it))) };
        let description = self.new_string(&description)?;
        let error = self.construct("javax/realtime/ThrowBoundaryError", "(Ljava/lang/String;)V", (description,))?;
        Err(self.throw_object(error))
    }

    fn admit(&mut self, scope: ScopeId) -> Result<()> {
        let (me, finalizing) = (self.index, &self.state.scope_waits.finalizing);
        if finalizing.is_empty() {
            return Ok(());
        }
        let is_finalizer = finalizing.iter().any(|&(_, thread)| thread == me);
        if is_finalizer && self.state.memory.lies_within(self.object(), scope) {
            return Err(self.throw(
                "java/lang/IllegalThreadStateException",
                "a finalizer cannot enter a scope that its own thread lives in",
            ));
        }
        self.await_scopes(None, |thread| {
            thread.state.scope_waits.finalizing.iter().all(|&(other, by)| other != scope || by == me)
        })
    }

    /// Runs the finalizers of a scope that only this thread is in, and those of the objects that they
    /// make, unless they bring another thread in. Returns whether there were any.
    fn finalize_if_last(&mut self, scope: ScopeId) -> Result<bool> {
        let mut any = false;
        while self.state.memory.reference_count(scope) == 1
            && let Some(object) = self.state.memory.take_finalizable(scope)
        {
            if !std::mem::replace(&mut any, true) {
                let me = self.index;
                self.state.scope_waits.finalizing.push((scope, me));
            }
            self.briefly(|thread| {
                let outcome = thread.in_area(Area::Scoped(scope), |it| {
                    it.call_virtual::<()>(object, "java/lang/Object", "finalize()V", ())
                });
                thread.catch(outcome).map(drop)
            })?;
        }
        Ok(any)
    }

    /// Runs the finalizers of all the scopes that a thread's end will empty. They all stay entered
    /// meanwhile, since the thread's own object may be in any of them.
    pub(super) fn finalize_own_scopes(&mut self) -> Result<()> {
        let scopes: Vec<_> = self.scopes.visible().filter_map(Area::scope).collect();
        while scopes.iter().try_fold(false, |any, &scope| Ok(self.finalize_if_last(scope)? || any))? {}
        Ok(())
    }
}
