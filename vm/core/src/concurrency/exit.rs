//! How threads end.

use super::{monitors, scopes, start};
use crate::thread::{Result, Thread, areas};

/// Ends the `java.lang.Thread`, whose `run` had `outcome`. Returns whether that was normal.
pub fn end_thread(thread: &mut Thread, outcome: Result<()>) -> Result<bool> {
    let java_thread = thread.object();
    let ended_normally = report_uncaught(thread, outcome)?;
    thread.on_heap(|this| {
        let exited = this.vm.services.exit_thread(this);
        this.catch(exited).map(drop)
    })?;

    monitors::lock(thread, java_thread)?;
    scopes::finalize_own_scopes(thread)?;
    start::mark_alive(thread, java_thread, None);
    monitors::notify(thread, java_thread, true)?;
    // No other thread runs before the scopes are left, so whoever joins this one finds them so. The monitor goes
    // first, since the object may lie in one of them.
    monitors::release_monitor(thread, java_thread)?;
    areas::leave_all_areas(thread);
    thread.poll()?;
    Ok(ended_normally)
}

/// Returns whether `outcome` was normal.
pub(super) fn report_uncaught(thread: &mut Thread, outcome: Result<()>) -> Result<bool> {
    let Err(exception) = thread.catch(outcome)? else { return Ok(true) };
    // The thread's own area may be full, or forbidden to it.
    let dispatched = thread.on_heap(|this| this.vm.services.dispatch_uncaught(this, exception));
    if let Err(second) = thread.catch(dispatched)? {
        let class = thread.class_of(second);
        let name = thread.name();
        thread.report(&format!("\nException: {class} thrown from the UncaughtExceptionHandler in thread \"{name}\""));
    }
    Ok(false)
}
