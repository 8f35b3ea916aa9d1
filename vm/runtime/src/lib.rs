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

mod app;
mod capture;
mod isolate;
mod messages;
mod vm;

#[doc(inline)]
pub use atoll_core::{
    AccessStats, Barrier, BarrierCost, Blocking, CarShift, Clock, Collector, Costs, Counting, Error, Event, EventKind,
    Execution, ExitReason, Findings, Footprint, GcStats, ImmortalUse, Limits, Outcome, Percentiles, PeriodicStats,
    Phase, Provenance, Rule, ScopeUse, SelfChecks, Site, StepStats, StoreSite, StoreStats, Tally, ThreadEvent,
    Violation, VmConfig,
};
#[doc(inline)]
pub use atoll_jdk::program::{JavaFlags, Main, Task};
#[doc(inline)]
pub use atoll_jdk::{API_JAR, API_SOURCES_JAR, Jdk, unknown_natives};
#[doc(inline)]
pub use atoll_os::system::usable_memory;
#[doc(inline)]
pub use atoll_os::{Input, Output, Rights};

pub use self::app::App;
pub use self::capture::Capture;
pub use self::isolate::Isolate;
pub use self::messages::{Closed, Message, Receiver, Sender};
pub use self::vm::Vm;
