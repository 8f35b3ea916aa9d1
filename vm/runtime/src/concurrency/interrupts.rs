//! Asynchronous transfer of control.
//!
//! A thread has at most one pending `AsynchronouslyInterruptedException`. The interpreter throws it
//! wherever the running code is [interruptible](crate::class::code::Code::is_interruptible). It is made pending
//! only by the holder of the run token, so the thread that it is for needs to look only when it gets the
//! token, and at calls, returns and monitor exits.
//!
//! A pending exception is the generic one, which is immortal, or one whose `doInterruptible` is on the
//! thread's stack. So it is no root, and never outlives its scope.

use atoll_classfile::access;
use atoll_memory_areas::Ref;

use crate::class::code::ASYNCHRONOUS_INTERRUPT;
use crate::thread::{Result, Thread};

impl Thread {
    #[inline]
    pub fn pending_interrupt(&self) -> Option<Ref> {
        self.stack.interrupt.get().non_null()
    }

    /// Runs `body` as the `doInterruptible` of `exception`. Returns false if one is under way already.
    pub fn interruptibly(&mut self, exception: Ref, body: impl FnOnce(&mut Self) -> Result<()>) -> Result<bool> {
        if !self.state.interruptibles.begin(exception, self.index, self.stack.depth()) {
            return Ok(false);
        }
        let outcome = body(self);
        self.state.interruptibles.end(exception);
        self.clear_interrupt(exception);
        outcome.map(|()| true)
    }

    /// Makes `exception` pending on the thread that is in its `doInterruptible`, if one is.
    pub fn fire_interrupt(&mut self, exception: Ref) {
        if let Some(thread) = self.state.interruptibles.thread_of(exception) {
            self.raise_interrupt(thread, exception);
        }
    }

    /// What `Thread.interrupt` does besides, for a real-time thread.
    pub fn raise_generic_interrupt(&mut self, thread: Ref) -> Result<()> {
        let generic = self.static_field(ASYNCHRONOUS_INTERRUPT, "GENERIC")?;
        if let Some(index) = self.index_of(thread) {
            self.raise_interrupt(index, generic);
        }
        Ok(())
    }

    /// The thread is interrupted in the ordinary sense too, which ends whatever it waits in.
    fn raise_interrupt(&mut self, index: u16, exception: Ref) {
        let Some(record) = self.state.threads.get(index) else { return };
        let overrides = |pending| self.state.interruptibles.overrides(exception, pending);
        if record.stack.interrupt.get().non_null().is_none_or(overrides) {
            record.stack.interrupt.set(exception);
            self.set_interrupted(record.stack.object.get(), true);
            record.runner.wake();
        }
    }

    /// Returns whether `exception` was the pending one.
    pub fn clear_interrupt(&mut self, exception: Ref) -> bool {
        let was_pending = self.pending_interrupt() == Some(exception);
        if was_pending {
            self.stack.interrupt.take();
            self.set_interrupted(self.object(), false);
        }
        was_pending
    }

    /// Throws the pending exception, if there is one. It stays pending.
    pub fn propagate_interrupt(&mut self) -> Result<()> {
        let Some(exception) = self.pending_interrupt() else { return Ok(()) };
        self.set_interrupted(self.object(), false);
        Err(self.throw_object(exception))
    }

    /// Throws the pending exception if the running frame is in interruptible code.
    #[inline]
    pub fn deliver_interrupt(&mut self) -> Result<()> {
        if self.pending_interrupt().is_some() && self.stack.running().is_interruptible() {
            return self.propagate_interrupt();
        }
        Ok(())
    }

    /// Whether the running `monitorenter`, or call of a synchronized method, was made by interruptible code.
    pub fn may_abandon_lock(&self) -> bool {
        let running = self.stack.running();
        let is_prologue = running.bci() == 0 && running.method().has(access::SYNCHRONIZED);
        self.stack.frames().nth(is_prologue.into()).is_some_and(|frame| frame.is_interruptible())
    }

    pub fn is_interrupted(&self) -> bool {
        self.range.load::<u8>(self.range.field(self.object(), self.vm.known.thread_interrupted)) != 0
    }

    fn set_interrupted(&self, thread: Ref, is_interrupted: bool) {
        self.range.store(self.range.field(thread, self.vm.known.thread_interrupted), u8::from(is_interrupted));
    }

    /// Throws `InterruptedException`, or the pending one, if the thread is interrupted, which it then no longer is.
    pub fn check_interrupt(&mut self, message: Option<&str>) -> Result<()> {
        const INTERRUPTED: &str = "java/lang/InterruptedException";
        if !self.is_interrupted() {
            return Ok(());
        }
        self.propagate_interrupt()?;
        self.set_interrupted(self.object(), false);
        Err(if let Some(message) = message { self.throw(INTERRUPTED, message) } else { self.throw_bare(INTERRUPTED) })
    }
}
