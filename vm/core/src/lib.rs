//! Internal to `atoll-vm`: this crate offers nothing to users, and any release may change it.
//!
//! The core of the VM.
#![allow(missing_docs, reason = "its items are public only for the other crates of the VM")]

pub mod binding;
pub mod check;
pub mod class;
pub mod concurrency;
mod config;
mod error;
pub mod interpreter;
pub mod isolate;
pub mod java;
pub mod library;
pub mod link;
pub mod loaders;
pub mod object;
mod outcome;
pub mod stack;
pub mod text;
pub mod thread;
pub mod translate;
pub mod vm;

pub use atoll_barrier_hw_model::Tally;
pub use config::{Barrier, CarShift, Clock, Collector, Costs, Counting, Execution, Limits, SelfChecks, VmConfig};
pub use error::Error;
pub use isolate::Phase;
pub use outcome::{
    AccessStats, BarrierCost, Event, EventKind, ExitReason, Findings, Footprint, GcStats, ImmortalUse, Outcome,
    Percentiles, PeriodicStats, Provenance, Rule, ScopeUse, Site, StepStats, StoreSite, StoreStats, ThreadEvent,
    Violation,
};
