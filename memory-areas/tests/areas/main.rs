//! The areas and the collector, through the public API.

mod arrays;
mod pacing;
mod reachability;
mod scopes;
mod support;
