//! `Thread`.

use atoll_core::concurrency::{interrupts, monitors, start};
use atoll_core::link;
use atoll_core::object::classes;
use atoll_core::thread::{Result, Status, Thread, waiting};
use atoll_memory_areas::{Kind, Ref};

use super::object::timeout;
use super::parking;
use super::trace_elements::new_stack_trace;
use crate::natives::Registry;
use crate::natives::in_scopes::blockers;
use crate::{java, snapshots};

pub fn register(registry: &mut Registry) {
    let thread = registry.class("java/lang/Thread");
    for (name, method) in [("stop0", "stop"), ("suspend0", "suspend")] {
        let message = format!("Atoll does not support the deprecated Thread.{method}");
        thread.add_raw::<()>(name, move |thread| Err(thread.throw(java::UnsupportedOperationException, &message)));
    }
    thread
        // Plain priorities do not order threads, as on HotSpot for Linux.
        .nothing(&["registerNatives", "setPriority0", "clearInterruptEvent", "setNativeName"])
        // No thread is ever suspended.
        .nothing(&["resume0"])
        .add("start0", start::start_thread)
        .add("isAlive", |thread: &mut Thread, this: Ref| {
            Ok(!matches!(waiting::state_name(thread, this), "NEW" | "TERMINATED"))
        })
        .add("yield", Thread::yield_now)
        .add("sleep", sleep)
        .add("holdsLock", |thread: &mut Thread, object: Ref| Ok(monitors::holds_lock(thread, object)))
        .add("interrupt0", interrupt)
        .add("getThreads", all_threads)
        .add("dumpThreads", dump_threads);
}

fn sleep(thread: &mut Thread, millis: i64) -> Result<()> {
    let duration = timeout(thread, millis)?;
    if duration.is_zero() {
        thread.yield_now()?;
    } else {
        thread.wait_until(Status::Sleeping, Some(duration), |thread| interrupts::is_interrupted(thread))?;
    }
    interrupts::check_interrupt(thread, Some("sleep interrupted"))
}

fn interrupt(thread: &mut Thread, this: Ref) -> Result<()> {
    // The library interrupts the current thread only to put back a flag that it has taken.
    let caller = thread.stack.frames().nth(2).map(|frame| frame.method().class());
    let is_put_back = this == thread.object() && caller.is_some_and(|caller| caller.is_trusted());
    if thread.is_instance(this, thread.vm.known.realtime_thread) && !is_put_back {
        raise_generic_interrupt(thread, this)?;
    }

    if let Some(index) = start::index_of(thread, this) {
        parking::give_permit(thread, index);
        blockers::end_wait(thread, index);
    }
    thread.poll()
}

/// What `Thread.interrupt` does besides, for a real-time thread.
fn raise_generic_interrupt(thread: &mut Thread, java_thread: Ref) -> Result<()> {
    let generic = thread.static_field(java::AsynchronouslyInterruptedException::GENERIC)?;
    if let Some(index) = start::index_of(thread, java_thread) {
        interrupts::raise_interrupt(thread, index, generic);
    }
    Ok(())
}

/// A scoped thread is left out, since the caller may not be able to refer to it.
fn all_threads(thread: &mut Thread) -> Result<Ref> {
    let unscoped = thread.state.threads().objects().filter(|object| object.kind() != Kind::Scoped);
    let threads: Vec<Ref> = unscoped.map(|object| thread.hold(object)).collect();
    thread.array_from(thread.vm.known.thread, threads, |_, object| Ok(object))
}

/// The trace of each of `threads`; null for one that is not alive.
fn dump_threads(thread: &mut Thread, threads: Ref) -> Result<Ref> {
    let mut traces = Vec::new();
    for object in thread.references(threads) {
        let object = thread.non_null(object)?;
        let is_dormant = thread.state.threads().dormant.contains(&object);
        traces.push(if is_dormant { Some(Vec::new()) } else { snapshots::trace_of_thread(thread, object, usize::MAX) });
        thread.poll()?;
    }

    let element = link::library_class(thread, java::StackTraceElement)?;
    let trace_class = classes::array_class(thread, element)?;
    thread.array_from(trace_class, traces, |thread, trace| match trace {
        Some(trace) => new_stack_trace(thread, trace),
        None => Ok(Ref::NULL),
    })
}
