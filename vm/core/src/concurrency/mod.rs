//! What threads do with each other: starting and ending, monitors, interrupts, priorities, and sharing scopes.

pub mod carriers;
pub mod exit;
pub mod interrupts;
pub mod monitors;
pub mod priorities;
pub mod releases;
pub mod scopes;
pub mod start;
