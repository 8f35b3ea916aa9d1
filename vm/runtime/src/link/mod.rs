//! Loading, linking and initialising: each isolate's own view of the shared classes.
//!
//! Whatever is allocated here acts as immortal, and never comes from the caller's scope.

mod access;
mod call_sites;
mod concat;
mod constants;
mod constraints;
mod define;
mod divergence;
mod initialize;
mod lambda;
mod load;
mod loaders;
mod member_names;
mod mirror;
mod modules;
mod records;
mod resolve;

pub use self::call_sites::Linked;
pub use self::define::{Hidden, Request};
