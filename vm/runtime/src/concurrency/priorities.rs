//! A thread's priority, on the run token and with the operating system.

use atoll_isolates::Priority;
use atoll_memory_areas::Ref;

use crate::thread::{Result, Thread};

const MAX_PLAIN_PRIORITY: i32 = 10;

impl Thread {
    /// The run-token priority of a `java.lang.Thread`. Plain threads all have the same, as on Linux.
    pub fn priority_of(&mut self, thread: Ref) -> Result<Priority> {
        let priority = self.field::<i32>(thread, "priority")?;
        let is_realtime = self.is_instance(thread, self.vm.known.realtime_thread) && priority > MAX_PLAIN_PRIORITY;
        Ok(if is_realtime { Priority(priority.min(u8::MAX.into()) as u8) } else { Priority::PLAIN })
    }

    /// Gives a real-time thread a priority. If that is a change, it goes to the back of its new level.
    pub fn set_priority(&mut self, thread: Ref, priority: i32) -> Result<()> {
        let former = self.priority_of(thread)?;
        self.set_field(thread, "priority", priority)?;
        let priority = self.priority_of(thread)?;
        if let Some(runner) = self.record_of(thread).map(|record| record.runner.clone()) {
            self.state.monitors.set_priority(&runner, priority);
        }
        if thread == self.object() && priority != former { self.yield_now() } else { self.poll() }
    }
}
