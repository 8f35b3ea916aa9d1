//! Loading, linking and initialising: each isolate's own view of the shared classes.
//!
//! Whatever is allocated here acts as immortal, and never comes from the caller's scope.

mod access;
mod call_sites;
mod checks;
pub mod concat;
mod constants;
mod constraints;
mod define;
mod divergence;
mod initialize;
mod lambda;
mod lease;
mod load;
mod loaders;
mod mirror;
mod modules;
mod records;
mod resolve;
pub mod slots;

pub use self::checks::{LinkError, MAX_HIERARCHY_DEPTH, check_supertypes, parse_class};
pub use self::define::{Hidden, Request};
pub use self::lease::Lease;
pub use self::loaders::{LoaderId, Loaders};
