//! How an application ended, and what was counted while it ran.
//!
//! These are plain data for the host. An isolate fills in its [`Outcome`] when it ends, and its family adds those of
//! the children.

mod events;
mod findings;
mod periodic;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use atoll_barrier_hw_model::{Barrier, Tally};
use atoll_memory_areas as areas;

pub use self::events::{Event, EventKind, ThreadEvent};
pub use self::findings::{Findings, ImmortalUse, Provenance, Rule, ScopeUse, Site, Violation};
pub use self::periodic::{Blocking, Percentiles, PeriodicStats};

/// The end of one application.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The status that `java` would exit with.
    pub exit_code: i32,
    /// What ended it.
    pub exit_reason: ExitReason,
    /// From the request to start until `main` was entered; `None` if it never was.
    pub start_time: Option<Duration>,
    /// What all its isolates have allocated in the common space, in bytes.
    pub common_consumed: u64,
    /// The isolates that it and they started, each with its main class, if they were to be reported.
    /// The fields below are of the first isolate alone.
    pub children: Vec<(String, Outcome)>,
    /// The collector's counts.
    pub gc: GcStats,
    /// The reference stores made from the initialisation of the main class on.
    pub stores: StoreStats,
    /// What those stores cost, for each barrier that was counted. The VM's own barrier is among them
    /// unless only refusals were counted.
    pub costs: Vec<BarrierCost>,
    /// Where those stores were made, in no order, if all barriers were counted.
    pub store_sites: Arc<[StoreSite]>,
    /// Its field and array accesses, unless only refusals were counted.
    pub accesses: AccessStats,
    /// Its refused stores and its use of scopes, if it was checked.
    pub findings: Arc<Findings>,
    /// What happened when, if a trace was asked for.
    pub events: Arc<[Event]>,
    /// How many later events found no room.
    pub dropped_events: u64,
    /// The names of the threads that the events speak of, by their ids.
    pub thread_names: Arc<BTreeMap<u64, String>>,
    /// Its periodic threads in the order of their making, if their releases were timed.
    pub periodic_threads: Vec<PeriodicStats>,
}

/// What ended an isolate. The order is that of `IsolateStatus.ExitReason`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExitReason {
    /// Its last non-daemon thread ended.
    ImplicitExit,
    /// The host or another isolate made it exit.
    OtherExit,
    /// The host or another isolate halted it.
    OtherHalt,
    /// It called `System.exit`.
    SelfExit,
    /// It called `Runtime.halt`.
    SelfHalt,
    /// Its last non-daemon thread ended, and `main` had thrown.
    UncaughtException,
}

impl ExitReason {
    /// The name in reports, such as `IMPLICIT_EXIT`.
    pub fn name(self) -> &'static str {
        match self {
            Self::ImplicitExit => "IMPLICIT_EXIT",
            Self::OtherExit => "OTHER_EXIT",
            Self::OtherHalt => "OTHER_HALT",
            Self::SelfExit => "SELF_EXIT",
            Self::SelfHalt => "SELF_HALT",
            Self::UncaughtException => "UNCAUGHT_EXCEPTION",
        }
    }
}

/// An application's collector, in numbers.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct GcStats {
    /// Finished cycles.
    pub cycles: u64,
    /// The most increments that the allocation of one block was asked to pay.
    pub max_increments_per_block: f64,
    /// The most work between two synchronization points.
    pub max_step: StepStats,
}

/// The work of an uninterruptible step, by kind.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct StepStats {
    /// Blocks, bitmap words, frames, handles and table entries that the collector visited.
    pub collecting: u32,
    /// Blocks that an allocation prepared.
    pub allocating: u32,
    /// Blocks' worth of array elements that were copied.
    pub copying: u32,
    /// Frames that were unwound or recorded.
    pub walking: u32,
}

/// What the block layout costs an application's bytecode, in memory accesses.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct AccessStats {
    /// The bytecodes that it ran.
    pub bytecodes: u64,
    /// Reads and writes of instance fields.
    pub fields: u64,
    /// The accesses that those took: one each, and one for each link followed.
    pub field_loads: u64,
    /// Reads and writes of array elements.
    pub elements: u64,
    /// The accesses that those took, the bounds check included.
    pub element_loads: u64,
}

/// An application's reference stores, in numbers.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct StoreStats {
    /// All reference stores, refused ones too.
    pub stores: u64,
    /// Stores by `putfield`.
    pub field_stores: u64,
    /// Stores by `aastore`.
    pub element_stores: u64,
    /// Stores by `putstatic`. All others are the VM's, as in `arraycopy`, `clone` and reflection.
    pub static_stores: u64,
    /// Stores of null.
    pub null_stores: u64,
    /// Stores of a scoped object.
    pub scoped_stores: u64,
    /// Stores whose object and value are in different spaces.
    pub cross_space_stores: u64,
    /// Stores of a scoped object that also cross spaces.
    pub scoped_cross_space_stores: u64,
    /// Stores of a scoped object into a scoped one.
    pub nested_stores: u64,
    /// The number of scopes on the thread's scope stack, added up over all nested stores.
    pub total_depth: u64,
    /// The most scopes on the thread's scope stack at any nested store.
    pub max_depth: u64,
    /// Nested stores whose scopes or space the five bits of the paper's header could not number.
    pub stores_past_header: u64,
    /// Traps that the VM's barrier took.
    pub traps: u64,
    /// Stores refused by the assignment rule.
    pub illegal_assignments: u64,
    /// Stores refused by the space rule.
    pub space_violations: u64,
    /// The reference stores that compiled code came by, if [`jit_debug`](crate::VmConfig::jit_debug) has
    /// `count-checks`.
    pub compiled_stores: u64,
    /// The checks that it made for them. The compiler has proved the others needless.
    pub compiled_checks: u64,
}

/// What one barrier costs on an application's stores.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct BarrierCost {
    /// The barrier.
    pub barrier: Barrier,
    /// Its traps, conditions and cycles.
    pub tally: Tally,
}

/// The reference stores of one instruction, or of the natives that it calls.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StoreSite {
    /// Where it is.
    pub site: Site,
    /// How many it made.
    pub stores: u64,
    /// What they cost each barrier, in the order of [`Barrier::ALL`].
    pub cycles: Vec<u64>,
}

/// The memory that Atoll spends on telling areas apart, in bytes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Footprint {
    /// In each object's header. The kind of area is in the reference, and a table beside the objects has the scope.
    pub per_object: usize,
    /// In that table, for each KiB of scoped objects.
    pub per_scoped_kib: usize,
    /// For each scope.
    pub per_scope: usize,
    /// For each entry of a scope stack.
    pub per_stack_entry: usize,
}

impl Footprint {
    /// The figures of this build.
    pub const ATOLL: Self = Self {
        per_object: 0,
        per_scoped_kib: 1024 / areas::GROUP_BYTES * size_of::<areas::ScopeId>(),
        per_scope: areas::SCOPE_RECORD_BYTES,
        per_stack_entry: areas::SCOPE_STACK_ENTRY_BYTES,
    };
}
