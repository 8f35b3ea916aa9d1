//! An isolate: one running program, with its own space, threads and view of the classes.
//!
//! This is its state, with all that can be done to it in one step: nothing here throws or loses the run token.

mod barrier;
mod census;
mod clock;
mod family;
mod handles;
mod image;
mod interned;
mod interruptibles;
mod life;
pub mod links;
mod monitoring;
mod parts;
mod references;
mod releases;
pub mod requests;
mod roots;
mod scope_waits;
mod settings;
mod signals;
mod state;
mod threads;
mod timeline;

use std::any::Any;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use atoll_isolates::Priority;
use atoll_os::MapCharge;

pub use self::barrier::Barriers;
pub use self::family::{Budget, Family};
pub use self::handles::Handle;
pub use self::image::Image;
pub use self::life::{Lifecycle, Phase, Status};
use self::links::Link;
pub use self::monitoring::WaitTally;
pub use self::releases::Periodic;
pub use self::settings::{DEFAULT_STACK, Settings};
pub use self::state::State;
pub use self::threads::{INFLATED, ThreadRecord};
use crate::vm::Core;

/// Requests from outside come before all of the isolate's threads.
pub const HOST_PRIORITY: Priority = Priority(u8::MAX);

/// What can be known of an isolate without its run token.
pub struct Shared {
    pub vm: Arc<Core>,
    pub settings: Settings,
    /// What the code that has launched it wants to find again, such as the program and its arguments.
    pub launched: Box<dyn Any + Send + Sync>,
    pub life: Arc<Lifecycle>,
    pub family: Arc<Family>,
    pub budget: Budget,
    /// What it was started with.
    pub links: Vec<Arc<Link>>,
    pub requested_at: Instant,
    /// How long it took to reach `main`.
    pub start_time: OnceLock<Duration>,
    /// Those of its address range.
    pub _mappings: MapCharge,
}
