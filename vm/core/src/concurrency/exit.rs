//! How threads end.

use atoll_memory_areas::Area;

use super::{monitors, scopes, start};
use crate::thread::{Result, Thread, areas};

/// Ends the `java.lang.Thread`, whose `run` had `outcome`. Returns whether that was normal.
pub fn end_thread(thread: &mut Thread, outcome: Result<()>) -> Result<bool> {
    let java_thread = thread.object();
    let ended_normally = report_uncaught(thread, outcome)?;
    // The library's clean-up goes through the thread's own objects, so it must be able to refer to them.
    let exit = |thread: &mut Thread| thread.vm.services.exit_thread(thread);
    let exited = match thread.area_for(java_thread) {
        scope @ Area::Scoped(_) => thread.in_area(scope, exit),
        _ => thread.on_heap(exit),
    };
    // An exception from it is ignored. Only a halt goes on unwinding.
    let _ = thread.catch(exited)?;

    monitors::lock(thread, java_thread)?;
    scopes::finalize_own_scopes(thread)?;
    start::mark_alive(thread, java_thread, None);
    monitors::notify(thread, java_thread, true)?;

    // No other thread runs before the scopes are left, so a thread that joins this one finds them left. The monitor
    // is released first, since the thread's object may lie in one of them.
    monitors::release_monitor(thread, java_thread)?;
    areas::leave_all_areas(thread);
    thread.poll()?;
    Ok(ended_normally)
}

/// Hands the exception of `outcome`, if it has one, to the uncaught-exception handler. Returns whether it had none.
pub(super) fn report_uncaught(thread: &mut Thread, outcome: Result<()>) -> Result<bool> {
    let Err(exception) = thread.catch(outcome)? else { return Ok(true) };

    // The thread's own area may be full, or forbidden to it.
    let dispatched = thread.on_heap(|thread| thread.vm.services.dispatch_uncaught(thread, exception));
    if let Err(from_handler) = thread.catch(dispatched)? {
        let class = thread.class_of(from_handler);
        let name = thread.name();
        thread.report(&format!("\nException: {class} thrown from the UncaughtExceptionHandler in thread \"{name}\""));
    }
    Ok(false)
}
