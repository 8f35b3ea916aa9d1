//! A thread's priority, on the run token and with the operating system.

use atoll_isolates::Priority;
use atoll_memory_areas::Ref;

use super::start;
use crate::thread::{Result, Thread};

const MAX_PLAIN_PRIORITY: i32 = 10;

/// The run-token priority of a `java.lang.Thread`. Plain threads all have the same, as on Linux.
pub fn priority_of(thread: &Thread, java_thread: Ref) -> Priority {
    let priority = thread.scalar_at::<u32>(java_thread, thread.vm.known.thread_priority) as i32;
    let is_realtime = thread.is_instance(java_thread, thread.vm.known.realtime_thread) && priority > MAX_PLAIN_PRIORITY;
    if is_realtime { Priority(priority.min(u8::MAX.into()) as u8) } else { Priority::PLAIN }
}

/// Gives a real-time thread a priority. If that is a change, it goes to the back of its new level.
pub fn set_priority(thread: &mut Thread, java_thread: Ref, priority: i32) -> Result<()> {
    let former = priority_of(thread, java_thread);
    thread.set_scalar_at(java_thread, thread.vm.known.thread_priority, priority as u32);
    let priority = priority_of(thread, java_thread);
    if let Some(record) = start::record_of(thread, java_thread) {
        let runner = record.runner.clone();
        thread.state.monitors_mut().set_priority(&runner, priority);
    }

    if java_thread == thread.object() && priority != former { thread.yield_now() } else { thread.poll() }
}
