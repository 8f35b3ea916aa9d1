//! Atoll, a Java virtual machine for real-time and multi-application work.
//!
//! A [`Vm`] runs any number of applications, each as an [`Isolate`] with its own heap, statics and
//! threads, over code that they share. The host can limit, watch, message and halt them; `examples/embed.rs`
//! does all that.
//!
//! ```no_run
//! use atoll_vm::{App, Jdk, Main, Vm, VmConfig};
//!
//! let vm = Vm::new(Jdk::find(None)?, VmConfig::default())?;
//! let mut app = App::new("hello", Main::Class("Hello".to_owned()));
//! app.class_path.push("classes".into());
//! println!("exited with {}", vm.start(app)?.wait().exit_code);
//! # Ok::<(), atoll_vm::Error>(())
//! ```

#[cfg_attr(not(test), allow(dead_code, unused_imports, reason = "only a test reads the lists"))]
mod binding;
mod check;
mod class;
mod compiler;
mod concurrency;
mod config;
mod error;
mod host;
mod interpreter;
mod isolate;
mod java;
mod jdk;
mod library;
mod link;
mod loaders;
mod object;
mod outcome;
mod stack;
mod text;
mod thread;
mod translate;
mod vm;

pub use atoll_barrier_hw_model::Tally;
pub use atoll_os::system::usable_memory;
pub use config::{
    Barrier, CarShift, Clock, Collector, Costs, Counting, Execution, Input, Limits, Output, Rights, SelfChecks,
    VmConfig,
};
pub use error::Error;
pub use host::{App, Capture, Closed, Isolate, Message, Receiver, Sender, Vm};
pub use isolate::Phase;
pub use jdk::installation::Jdk;
pub use jdk::natives::unknown_natives;
pub use jdk::program::{JavaFlags, Main, Task};
pub use outcome::{
    AccessStats, BarrierCost, Event, EventKind, ExitReason, Findings, Footprint, GcStats, ImmortalUse, Outcome,
    Percentiles, PeriodicStats, Provenance, Rule, ScopeUse, Site, StepStats, StoreSite, StoreStats, ThreadEvent,
    Violation,
};

/// The jar to compile applications against: `javax.realtime`, `javax.isolate` and `atoll.spaces`.
pub static API_JAR: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/api.jar"));

/// The sources of [`API_JAR`], for IDEs.
pub static API_SOURCES_JAR: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/api-sources.jar"));
