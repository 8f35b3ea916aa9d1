//! Internal to `atoll-vm`: this crate offers nothing to users, and any release may change it.
//!
//! The core of the VM: what the JVM specification describes, on Atoll's memory areas and isolates. It knows no JDK and
//! no compiler, and is given both when a [VM](vm::Core) is made. `docs/architecture.md` follows three things through
//! it.
//!
//! | Shared by all isolates | |
//! |---|---|
//! | [`class`] | Classes, their members and their register code |
//! | [`translate`] | From bytecode to register code |
//! | [`library`], [`binding`], [`java`] | What the core asks of the class library, and its typed names for that |
//! | [`vm`] | The VM itself, and when methods are compiled |
//!
//! | One isolate's | |
//! |---|---|
//! | [`isolate`] | What the run token guards: the store path, the collector's roots, tables and limits |
//! | [`loaders`] | Its record of its class loaders, and its slots for each class |
//! | [`check`] | Allocation sites and findings for `atoll check` |
//!
//! | What a thread does | |
//! |---|---|
//! | [`thread`], [`stack`] | Its handle and its frames; handing the run token over |
//! | [`object`], [`text`] | Allocation, fields, arrays, strings, calls into Java code, exceptions |
//! | [`link`] | Loading, linking and initialising; constants and call sites |
//! | [`interpreter`] | Running register code, and the bridge to compiled code |
//! | [`concurrency`] | Starting and ending threads, monitors, interrupts, entering scopes |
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
    AccessStats, BarrierCost, Blocking, Event, EventKind, ExitReason, Findings, Footprint, GcStats, ImmortalUse,
    Outcome, Percentiles, PeriodicStats, Provenance, Rule, ScopeUse, Site, StepStats, StoreSite, StoreStats,
    ThreadEvent, Violation,
};
