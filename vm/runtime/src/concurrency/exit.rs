//! How threads end.

use atoll_memory_areas::Ref;

use super::THREAD;
use crate::thread::{Result, Thread};

impl Thread {
    /// Ends the `java.lang.Thread`, whose `run` had `outcome`. Returns whether that was normal.
    pub fn exit(&mut self, outcome: Result<()>) -> Result<bool> {
        let thread = self.object();
        let ended_normally = self.report_uncaught(outcome)?;
        self.on_heap(|this| {
            let exited = this.call_virtual::<()>(thread, THREAD, "exit()V", ());
            this.catch(exited).map(drop)
        })?;

        self.lock(thread)?;
        self.finalize_own_scopes()?;
        self.mark_alive(thread, None)?;
        self.notify(thread, true)?;
        // No other thread runs before the scopes are left, so whoever joins this one finds them so. The monitor goes
        // first, since the object may lie in one of them.
        self.release_monitor(thread)?;
        self.leave_all_areas();
        self.poll()?;
        Ok(ended_normally)
    }

    /// Returns whether `outcome` was normal.
    pub(super) fn report_uncaught(&mut self, outcome: Result<()>) -> Result<bool> {
        let Err(exception) = self.catch(outcome)? else { return Ok(true) };
        // The thread's own area may be full, or forbidden to it.
        let dispatched = self.on_heap(|this| this.dispatch_uncaught(exception));
        if let Err(second) = self.catch(dispatched)? {
            let class = self.class_of(second);
            let name = self.name();
            self.report(&format!("\nException: {class} thrown from the UncaughtExceptionHandler in thread \"{name}\""));
        }
        Ok(false)
    }

    /// Gives an exception to the thread's handler. A thread without a group has the main group's.
    fn dispatch_uncaught(&mut self, exception: Ref) -> Result<()> {
        let thread = self.object();
        let getter = "getUncaughtExceptionHandler()Ljava/lang/Thread$UncaughtExceptionHandler;";
        let handler = self.call_virtual::<Option<Ref>>(thread, THREAD, getter, ())?.unwrap_or(self.state.main_group);
        let interface = "java/lang/Thread$UncaughtExceptionHandler";
        let method = "uncaughtException(Ljava/lang/Thread;Ljava/lang/Throwable;)V";
        self.call_virtual(handler, interface, method, (thread, exception))
    }
}
