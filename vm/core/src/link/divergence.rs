//! What happens when a name means different classes to isolates that share code.
//!
//! That takes a `defineClass` or a replaced file, so it is rare. If no shared code is bound to the name
//! yet, none ever will be, and a frame that needs it moves to its isolate's own translation of the
//! method. Otherwise the isolate that differs has *diverged*: it runs only its own translations of that
//! loader's code, at the price of a check on each call. No other isolate is slowed.

use super::initialize::verify;
use super::loaders::loader_of_present;
use crate::class::code::Code;
use crate::class::{ClassRef, MethodRef, Origin};
use crate::isolate::requests;
use crate::java;
use crate::loaders::LoaderId;
use crate::object::throw;
use crate::thread::{Result, Thread};
use crate::translate::translate;

/// Whether `host`'s code may be bound to `named`, in whichever isolate it runs. In a shared domain, a yes may fix what
/// the name means: see [`Domain::bind`](crate::class::Domain::bind).
pub fn may_bind(host: ClassRef, named: ClassRef) -> bool {
    let element = named.element();
    !host.owner.is_shared
        || element == host
        || element.file().is_none()
        || (element.origin == Origin::Lambda(host) && std::ptr::eq(element.owner, host.owner))
        || host.owner.bind(element)
}

/// This isolate's own translation of `method`.
pub fn private_code(thread: &mut Thread, method: MethodRef) -> Result<&'static Code> {
    if let Some(notes) = thread.state.loaders().notes.get(&method.class_id)
        && let Some(&code) = notes.code.get(&method.index)
    {
        return Ok(code);
    }

    let code = translate_method(thread, method)?;
    let loaders = thread.state.loaders_mut();
    // The boot loader's private domain lives as long as the isolate.
    let code = loaders[LoaderId::BOOT].private.keep(code);
    let notes = loaders.notes.entry(method.class_id).or_default();
    Ok(notes.code.entry(method.index).or_insert(code))
}

/// Moves a frame of this thread to the isolate's own translation.
pub fn use_private_code(thread: &mut Thread, index: usize) -> Result<()> {
    if let Some(frame) = thread.stack.frame(index)
        && frame.code().native.is_none()
    {
        let code = private_code(thread, frame.method())?;
        thread.stack.redirect(index, code, frame.position());
    }
    Ok(())
}

/// Whether a frame's method is a shared one of a loader that has diverged in this isolate.
fn runs_wrong_code(thread: &Thread, index: usize) -> bool {
    let Some(frame) = thread.stack.frame(index) else { return false };
    let class = frame.method().class();
    class.owner.is_shared && thread.state.loaders()[loader_of_present(thread, class)].is_diverged
}

/// Takes a new frame off shared code that is wrong for this isolate.
pub fn leave_shared_code(thread: &mut Thread) -> Result<()> {
    let top = thread.stack.depth() - 1;
    if runs_wrong_code(thread, top) {
        use_private_code(thread, top)?;
    }
    Ok(())
}

/// Takes the isolate off `loader`'s shared code. Each thread moves its own frames, before it next runs one.
pub(super) fn diverge(thread: &mut Thread, loader: LoaderId) -> Result<()> {
    let loaders = thread.state.loaders_mut();
    loaders[loader].is_diverged = true;
    loaders.divergences += 1;
    thread.attention.request(requests::DIVERGED);
    follow_divergences(thread)
}

/// Moves all of this thread's frames off the code of loaders that have diverged since it last did so, one a step.
pub fn follow_divergences(thread: &mut Thread) -> Result<()> {
    while thread.divergences_followed != thread.state.loaders().divergences {
        let divergences = thread.state.loaders().divergences;
        for index in 0..thread.stack.depth() {
            if runs_wrong_code(thread, index) {
                use_private_code(thread, index)?;
            }
            thread.poll()?;
        }
        thread.divergences_followed = divergences;
    }
    Ok(())
}

/// Translates `method` to register code, having verified its class.
pub fn translate_method(thread: &mut Thread, method: MethodRef) -> Result<Code> {
    if method.info().code().is_none() {
        return Err(thread.throw(java::AbstractMethodError, format!("Missing implementation of {method}")));
    }
    // A common object can bring in a class that this isolate has not linked.
    verify(thread, method.class())?;
    thread.preemptibly(|| translate(method)).map_err(|error| throw::class_error(thread, &error))
}
