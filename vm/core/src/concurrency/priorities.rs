//! A thread's priority, on the run token and with the operating system.

use atoll_isolates::Priority;
use atoll_memory_areas::Ref;
use atoll_os::realtime::MAX_LINUX_PRIORITY;

use super::start;
use crate::Error;
use crate::thread::{Result, Thread};

/// `Thread.MAX_PRIORITY`.
pub const MAX_PLAIN_PRIORITY: i32 = 10;
const MIN_REALTIME_PRIORITY: i32 = MAX_PLAIN_PRIORITY + 1;

/// An isolate's real-time priorities, from 11 to a maximum. Its helper threads have the one above that.
///
/// The run token and an object's header keep a priority as a *level* of one byte, where 0 is that of plain threads and
/// 1 that of a collector in a hurry. A priority is its own level, unless the helpers' would then not fit: in that case
/// all move down as far as is needed. So with a maximum of 264 the lowest priority has the collector's level, and with
/// 265 the helpers also share the highest, within which they come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PriorityRange {
    max: i32,
}

impl PriorityRange {
    /// The 28 priorities that the RTSJ asks for at least.
    pub const DEFAULT_MAX: u32 = 38;
    /// One priority for each level above that of plain threads.
    pub const LARGEST_MAX: u32 = 265;

    pub fn new(max: u32) -> std::result::Result<Self, Error> {
        let (least, most) = (Self::DEFAULT_MAX, Self::LARGEST_MAX);
        if !(least..=most).contains(&max) {
            return Err(Error::Setting(format!("the highest priority must be from {least} to {most}, not {max}")));
        }
        Ok(Self { max: max as i32 })
    }

    pub fn max(self) -> i32 {
        self.max
    }

    /// How far a level is below its priority.
    fn shift(self) -> i32 {
        (self.max + 1 - i32::from(u8::MAX)).clamp(0, MAX_PLAIN_PRIORITY)
    }

    pub fn level_of(self, priority: i32) -> Priority {
        if priority <= MAX_PLAIN_PRIORITY {
            return Priority::PLAIN;
        }
        Priority(u8::try_from(priority - self.shift()).unwrap_or(u8::MAX))
    }

    /// The real-time priority that has this level, or 0 for the plain one.
    pub fn priority_at(self, level: Priority) -> i32 {
        if level == Priority::PLAIN { 0 } else { i32::from(level.0) + self.shift() }
    }

    /// The priority with Linux of a thread at this level, or 0 for an ordinary thread. A range that Linux has too few
    /// priorities for is scaled down to 11..=98, which leaves 99 for the helpers.
    pub fn linux_priority(self, level: Priority) -> u8 {
        let priority = self.priority_at(level);
        if priority < MIN_REALTIME_PRIORITY {
            return 0;
        }
        if priority > self.max {
            return self.highest_linux_priority();
        }

        let steps = self.max - MIN_REALTIME_PRIORITY;
        let linux_steps = i32::from(self.highest_linux_priority()) - 1 - MIN_REALTIME_PRIORITY;
        (MIN_REALTIME_PRIORITY + (priority - MIN_REALTIME_PRIORITY) * linux_steps / steps) as u8
    }

    /// The helpers' priority with Linux.
    pub fn highest_linux_priority(self) -> u8 {
        (self.max + 1).min(MAX_LINUX_PRIORITY.into()) as u8
    }
}

impl Default for PriorityRange {
    fn default() -> Self {
        Self { max: Self::DEFAULT_MAX as i32 }
    }
}

/// The run-token priority of a `java.lang.Thread`. Plain threads all have the same, as on Linux.
pub fn priority_of(thread: &Thread, java_thread: Ref) -> Priority {
    if !thread.is_instance(java_thread, thread.vm.known.realtime_thread) {
        return Priority::PLAIN;
    }
    let priority = thread.scalar_at::<u32>(java_thread, thread.vm.known.thread_priority) as i32;
    thread.isolate.settings.priorities.level_of(priority)
}

/// Whether a `java.lang.Thread` is one of the helpers, which are above all of the application's priorities.
pub fn is_helper(thread: &Thread, java_thread: Ref) -> bool {
    let priority = thread.scalar_at::<u32>(java_thread, thread.vm.known.thread_priority) as i32;
    priority > thread.isolate.settings.priorities.max && priority_of(thread, java_thread) != Priority::PLAIN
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

#[cfg(test)]
mod tests {
    use super::*;

    fn ranges() -> impl Iterator<Item = PriorityRange> {
        (PriorityRange::DEFAULT_MAX..=PriorityRange::LARGEST_MAX).map(|max| PriorityRange::new(max).unwrap())
    }

    #[test]
    fn each_priority_has_a_level_of_its_own() {
        for range in ranges() {
            for priority in 11..=range.max {
                assert!(range.level_of(priority) > range.level_of(priority - 1));
                assert_eq!(range.priority_at(range.level_of(priority)), priority);
            }
            assert_eq!(range.level_of(11) > Priority(1), range.max < 264, "above the collector");
            assert_eq!(range.level_of(range.max + 1) > range.level_of(range.max), range.max < 265, "the helpers");
        }
    }

    #[test]
    fn linux_gets_the_same_priorities_or_else_their_order() {
        for range in ranges() {
            let linux = |priority| i32::from(range.linux_priority(range.level_of(priority)));
            assert_eq!((linux(10), linux(11), linux(range.max)), (0, 11, range.max.min(98)));
            assert!((11..=range.max + 1).map(linux).is_sorted());
            assert!(range.max > 98 || (11..=range.max + 1).all(|priority| linux(priority) == priority));
        }
    }
}
