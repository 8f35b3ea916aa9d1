//! The compiler: from a method's register code to machine code that all isolates share.
//!
//! The interpreter counts calls and turns of loops, and asks for a [`Target`] to be compiled once it is hot.
//! [`lower`] builds it from what has run so far, so an instruction that is still unresolved is left out, and a call
//! is inlined for the receivers that it has met. Each such guess has a guard, and a guard that fails leaves
//! for the interpreter. So no code is ever wrong, whatever is loaded later; code that is left often is compiled again.

mod flow;
mod lower;
mod preload;
mod serve;

use std::sync::Arc;

pub use self::preload::preload;
use crate::class::code::{Code, Pace, Target, Variant};
use crate::jdk::java;
use crate::thread::{Result, Thread};
use crate::vm::Request;

/// Gets ready for requests at `pace`, and says whether there will be compiled code.
pub fn start_compiler(thread: &Thread, pace: Pace) -> bool {
    thread.vm.compiler.start(pace, |request| drop(request.serve()))
}

/// From now on, the isolate's methods are compiled only on processors that have nothing else to do.
pub fn compile_in_idle_time(thread: &mut Thread) {
    if thread.state.compiles && start_compiler(thread, Pace::Idle) {
        thread.state.compiler_pace = Pace::Idle;
    }
}

/// Asks for the hot `code` to be compiled, and returns its address if it is by then.
#[cold]
pub fn ask_for_compiled(thread: &mut Thread, code: &'static Code, variant: Variant) -> Result<Option<usize>> {
    let hot = thread.vm.compiler.thresholds();
    let (heat, threshold) = match variant.loop_start {
        Some(_) => (&code.profile.loops, hot.loops),
        None => (&code.profile.calls, hot.calls),
    };
    if !flow::is_compilable(code) {
        heat.set(i32::MIN);
        return Ok(None);
    }
    heat.set(threshold - hot.retry);
    let Some(target) = code.profile.targets.find_or_add(code, variant) else { return Ok(None) };
    if target.note_demand() {
        request_compilation(thread, target)?;
    }
    Ok(target.address())
}

/// Notes that compiled code has been left at a guard.
pub fn count_exit(thread: &mut Thread, target: &'static Target) -> Result<()> {
    if target.note_exit(thread.vm.compiler.thresholds().exits) { request_compilation(thread, target) } else { Ok(()) }
}

/// Never waits for the compiler's thread: with its queue full, the target is asked for again later.
fn request_compilation(thread: &mut Thread, target: &'static Target) -> Result<()> {
    let pace = thread.state.compiler_pace;
    let Some(request) = claim(thread, target, pace) else { return Ok(()) };
    match thread.vm.compiler.queue(pace) {
        Some(queue) => {
            queue.try_send(request).ok();
            Ok(())
        }
        // `-Xcomp` tests the compiler, and so must not hide its failures.
        None => request.serve().map_err(|problem| thread.throw(java::InternalError, problem)),
    }
}

/// `None` if the target has been asked for at this pace already, or cannot be compiled.
fn claim(thread: &Thread, target: &'static Target, pace: Pace) -> Option<Request> {
    target.claim(pace).then(|| Request {
        target,
        pace,
        generation: target.generation(),
        range: Arc::downgrade(&thread.range),
        _lease: thread.state.loaders.lease.clone(),
        vm: Arc::clone(&thread.vm),
    })
}
