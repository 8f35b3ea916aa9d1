//! Asynchronous transfer of control.
//!
//! A thread has at most one pending `AsynchronouslyInterruptedException`. The interpreter throws it
//! wherever the running code is [interruptible](crate::class::code::UncheckedCode::is_interruptible). It is made
//! pending only by the holder of the run token, so the thread that it is for needs to look only when it gets the
//! token, and at calls, returns and monitor exits.
//!
//! A pending exception is the generic one, which is immortal, or one whose `doInterruptible` is on the
//! thread's stack. So it is no root, and never outlives its scope.

use atoll_classfile::access;
use atoll_memory_areas::Ref;

use crate::java;
use crate::thread::{Result, Thread};

#[inline]
pub fn pending_interrupt(thread: &Thread) -> Option<Ref> {
    thread.stack.interrupt.get().non_null()
}

/// Runs `body` as the `doInterruptible` of `exception`. Returns false if one is under way already.
pub fn interruptibly(
    thread: &mut Thread,
    exception: Ref,
    body: impl FnOnce(&mut Thread) -> Result<()>,
) -> Result<bool> {
    if !thread.state.interruptibles_mut().begin(exception, thread.index, thread.stack.depth()) {
        return Ok(false);
    }
    let outcome = body(thread);
    thread.state.interruptibles_mut().end(exception);
    clear_interrupt(thread, exception);
    outcome?;
    Ok(true)
}

/// Makes `exception` pending on the thread that is in its `doInterruptible`, if one is.
pub fn fire_interrupt(thread: &mut Thread, exception: Ref) {
    if let Some(index) = thread.state.interruptibles().thread_of(exception) {
        raise_interrupt(thread, index, exception);
    }
}

/// Makes `exception` pending on the thread at `index`, unless one that takes precedence is pending already.
///
/// The thread is interrupted in the ordinary sense too, which ends whatever it waits in.
pub fn raise_interrupt(thread: &mut Thread, index: u16, exception: Ref) {
    let Some(record) = thread.state.threads().get(index) else { return };
    if let Some(pending) = record.stack.interrupt.get().non_null()
        && !thread.state.interruptibles().overrides(exception, pending)
    {
        return;
    }

    record.stack.interrupt.set(exception);
    set_interrupted(thread, record.stack.object.get(), true);
    record.runner.wake();
}

/// Clears `exception` if it is the pending one, and returns whether it was.
pub fn clear_interrupt(thread: &mut Thread, exception: Ref) -> bool {
    clear_on(thread, thread.index, exception)
}

/// Undoes [`fire_interrupt`], and returns whether `exception` was pending.
pub fn withdraw_interrupt(thread: &mut Thread, exception: Ref) -> bool {
    thread.state.interruptibles().thread_of(exception).is_some_and(|index| clear_on(thread, index, exception))
}

/// Whether `exception` is pending on the thread that is in its `doInterruptible`.
pub fn is_fired(thread: &Thread, exception: Ref) -> bool {
    let record = thread.state.interruptibles().thread_of(exception).and_then(|index| thread.state.threads().get(index));
    record.is_some_and(|record| record.stack.interrupt.get() == exception)
}

fn clear_on(thread: &Thread, index: u16, exception: Ref) -> bool {
    let Some(record) = thread.state.threads().get(index) else { return false };
    let was_pending = record.stack.interrupt.get() == exception;
    if was_pending {
        record.stack.interrupt.take();
        set_interrupted(thread, record.stack.object.get(), false);
    }
    was_pending
}

/// Throws the pending exception, if there is one. It stays pending.
pub fn propagate_interrupt(thread: &mut Thread) -> Result<()> {
    let Some(exception) = pending_interrupt(thread) else { return Ok(()) };
    set_interrupted(thread, thread.object(), false);
    Err(thread.throw_object(exception))
}

/// Throws the pending exception if the running frame is in interruptible code.
#[inline]
pub fn deliver_interrupt(thread: &mut Thread) -> Result<()> {
    if pending_interrupt(thread).is_some() && thread.stack.running().is_interruptible() {
        return propagate_interrupt(thread);
    }
    Ok(())
}

/// Whether the running `monitorenter`, or call of a synchronized method, was made by interruptible code.
pub fn may_abandon_lock(thread: &Thread) -> bool {
    let running = thread.stack.running();
    let is_prologue = running.bci() == 0 && running.method().has(access::SYNCHRONIZED);
    // A synchronized method takes its lock in its own frame, so it is the caller's frame that counts.
    let frames_to_skip = usize::from(is_prologue);
    thread.stack.frames().nth(frames_to_skip).is_some_and(|frame| frame.is_interruptible())
}

pub fn is_interrupted(thread: &Thread) -> bool {
    thread.scalar_at::<u8>(thread.object(), thread.vm.known.thread_interrupted) != 0
}

fn set_interrupted(thread: &Thread, java_thread: Ref, is_interrupted: bool) {
    thread.set_scalar_at(java_thread, thread.vm.known.thread_interrupted, u8::from(is_interrupted));
}

/// If the thread is interrupted, clears that status and throws: the pending asynchronous exception if there is one,
/// and else an `InterruptedException`.
pub fn check_interrupt(thread: &mut Thread, message: Option<&str>) -> Result<()> {
    if !is_interrupted(thread) {
        return Ok(());
    }
    propagate_interrupt(thread)?;
    set_interrupted(thread, thread.object(), false);
    match message {
        Some(message) => Err(thread.throw(java::InterruptedException, message)),
        None => Err(thread.throw_bare(java::InterruptedException)),
    }
}
