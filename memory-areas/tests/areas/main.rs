//! The areas and the collector, through the public API.

mod arrays;
mod competition;
mod pacing;
mod reachability;
mod scopes;
mod support;
