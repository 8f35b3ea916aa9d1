//! The library's part in the life of a thread.

use atoll_core::ThreadEvent;
use atoll_core::concurrency::start;
use atoll_core::object::bound;
use atoll_core::thread::{Result, Thread, timeline};
use atoll_memory_areas::Ref;

use crate::java;

/// `Thread.NORM_PRIORITY`.
const NORMAL_PRIORITY: i32 = 5;

/// Gives this native thread a new `java.lang.Thread` in `group`.
pub fn attach(thread: &mut Thread, group: Ref, name: &str) -> Result<()> {
    let class = thread.initialized(java::Thread)?;
    let name = thread.new_string(name)?;
    let java_thread = thread.allocate(class)?;

    // The constructor copies the priority of the current thread, which is already this one.
    thread.set_field(java_thread, java::Thread::priority, NORMAL_PRIORITY)?;
    thread.stack.object.set(java_thread);
    thread.state.threads_mut().started += 1;
    let constructor = bound::resolve_method(thread, &java::Thread::new)?;
    thread.call::<()>(constructor, Some(java_thread), (group, name))?;

    timeline::introduce(thread);
    timeline::record_own(thread, ThreadEvent::Runs);
    start::mark_alive(thread, java_thread, Some(thread.index));
    Ok(())
}

/// Whether `java_thread` is one of the three that only ever wait for the collector.
pub fn is_service_thread(thread: &mut Thread, java_thread: Ref) -> Result<bool> {
    let class = thread.class_of(java_thread);
    if class.is(java::InnocuousThread) {
        return Ok(thread.text_field(java_thread, java::Thread::name)? == "Common-Cleaner");
    }
    Ok(class.is(java::ReferenceHandler) || class.is(java::FinalizerThread))
}

/// Runs the thread's `run` method. A real-time thread ends its last release even if that throws.
pub fn run_thread(thread: &mut Thread) -> Result<()> {
    let java_thread = thread.object();
    let is_realtime = thread.allowance.is_some();
    if !is_realtime {
        return thread.call_virtual(java_thread, java::Thread::run, ());
    }

    let outcome = run_once_released(thread, java_thread);
    let outcome = thread.catch(outcome)?;
    thread.call_virtual(java_thread, java::RealtimeThread::endLastRelease, ())?;
    outcome.map_err(|exception| thread.throw_object(exception))
}

fn run_once_released(thread: &mut Thread, java_thread: Ref) -> Result<()> {
    thread.call_virtual(java_thread, java::RealtimeThread::awaitFirstRelease, ())?;
    thread.call_virtual(java_thread, java::Thread::run, ())
}

/// Gives an exception to the thread's handler. A thread without a group has the main group's.
pub fn dispatch_uncaught(thread: &mut Thread, exception: Ref) -> Result<()> {
    let java_thread = thread.object();
    let own_handler = thread.call_virtual(java_thread, java::Thread::getUncaughtExceptionHandler, ())?;
    let handler = own_handler.non_null().unwrap_or(thread.state.main_group());
    thread.call_virtual(handler, java::UncaughtExceptionHandler::uncaughtException, (java_thread, exception))
}
