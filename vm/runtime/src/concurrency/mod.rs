//! What threads do with each other: starting and ending, monitors, interrupts, priorities, and sharing scopes.

mod carriers;
mod exit;
mod interrupts;
mod monitors;
mod priorities;
mod releases;
mod scopes;
mod snapshots;
mod start;

pub use self::snapshots::ThreadSnapshot;

const THREAD: &str = "java/lang/Thread";
