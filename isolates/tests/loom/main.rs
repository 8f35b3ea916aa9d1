//! The scheduler, the run token, the monitors and the links under Loom, which tries their interleavings.
//!
//! The four modules are the crate's own, compiled here against another `sync`. Two holders show as a
//! race on the state, and a lost wake-up as a deadlock, or as too many branches if a thread polls.

#[path = "../../src/link.rs"]
mod link;
#[path = "../../src/monitor.rs"]
mod monitor;
#[path = "../../src/scheduler/mod.rs"]
mod scheduler;
#[path = "../../src/token.rs"]
mod token;

mod common_monitors;
mod hand_over;
mod links;
mod model;
mod priorities;
mod scopes;
mod sync;
mod wake_ups;

pub use link::{Closed, Link, LinkEnds, Offer};
pub use monitor::{Monitors, NotOwner};
pub use scheduler::{Attention, Clock, Priority, Runner};
pub use token::{Holder, RunToken, Ticket};
