//! The scheduler, the run token and the monitors under Loom, which tries their interleavings.
//!
//! The three modules are the crate's own, compiled here against another `sync`. Two holders show as a
//! race on the state, and a lost wake-up as a deadlock, or as too many branches if a thread polls.

#[path = "../../src/monitor.rs"]
mod monitor;
#[path = "../../src/scheduler/mod.rs"]
mod scheduler;
#[path = "../../src/token.rs"]
mod token;

mod common_monitors;
mod hand_over;
mod model;
mod priorities;
mod scopes;
mod sync;
mod wake_ups;

pub use monitor::{Monitors, NotOwner};
pub use scheduler::{Clock, Priority, Runner};
pub use token::{Attention, Holder, RunToken, Ticket};
