//! An isolate: one running program, with its own space, threads and view of the classes.
//!
//! An isolate is seen in three ways:
//!
//! - [`State`] is what its run token guards: memory, threads, monitors and tables. Only the token's holder can touch
//!   it. Most files here hold one part of it, with the methods of `State` that work on that part.
//! - [`Shared`] is what its own threads can read without the token, such as its settings.
//! - [`Lifecycle`] is what other isolates and the host hold. It exists before the start and after the end.
//!
//! Each operation on the state is one step: none throws or loses the run token.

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
mod spare_errors;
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
    /// The links that it was started with.
    pub links: Vec<Arc<Link>>,
    /// When its start was requested.
    pub requested_at: Instant,
    /// How long it took to reach `main`.
    pub start_time: OnceLock<Duration>,
    /// The charge for the memory mappings of its address range.
    pub _mappings: MapCharge,
}
