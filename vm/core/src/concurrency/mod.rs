//! What threads do with each other: starting and ending, monitors, interrupts, priorities, and sharing scopes.
//!
//! Each Java thread runs on a native thread, but only the holder of the isolate's run token runs at all. So the code
//! here is atomic between two synchronization points.
//!
//! A wait has the same shape throughout. The thread notes what it waits for, and calls
//! [`wait_until`](crate::thread::Thread::wait_until) with a condition. Whoever changes that condition wakes the thread,
//! which then tests it again.

pub mod carriers;
pub mod exit;
pub mod interrupts;
pub mod monitors;
pub mod priorities;
pub mod releases;
pub mod scopes;
pub mod start;
