//! What the core needs to know to run an isolate. The program that it runs is none of the core's business.

use std::fs::File;
use std::sync::Arc;

use atoll_memory_areas as areas;
use atoll_os::system;

use crate::concurrency::priorities::PriorityRange;
use crate::config::MIB;
use crate::{Clock, Collector, Error, Limits, SelfChecks};

/// Below this, the library cannot even report that it is out of memory.
pub const MIN_HEAP: u64 = MIB;
/// The size of a thread's Java stack, unless the application or the thread asks for another.
pub const DEFAULT_STACK: u64 = 2 * MIB;

#[derive(Clone)]
pub struct Settings {
    pub memory: areas::Settings,
    pub limits: Limits,
    /// The size of a thread's Java stack, unless it asks for another.
    pub stack: u64,
    pub clock: Clock,
    pub priorities: PriorityRange,
    /// Whether real-time threads also get Linux real-time priorities.
    pub linux_realtime: bool,
    /// Whether its own class files may use the preview features of their release.
    pub enable_preview: bool,
    /// The status to halt with when the heap is exhausted, in place of throwing.
    pub exit_on_out_of_memory: Option<i32>,
    /// Whether another isolate has started it.
    pub is_child: bool,

    pub verbose_class: bool,
    pub verbose_gc: bool,
    pub gc_log: Option<Arc<File>>,
    /// Which parts of its [outcome](crate::Outcome) are kept: events, periodic threads and children.
    pub trace: bool,
    pub time_releases: bool,
    pub report_children: bool,
}

impl Settings {
    /// Checks the sizes of the memory. All else is as for a plain application.
    pub fn new(
        limits: Limits,
        initial_heap: Option<u64>,
        collector: Collector,
        checks: SelfChecks,
    ) -> Result<Self, Error> {
        if let Collector::Fixed { live_share } = collector
            && !(live_share > 0.0 && live_share < 1.0)
        {
            return Err(Error::Setting(format!("the live share must be above 0 and below 1, not {live_share}")));
        }
        let SelfChecks { check_heap, stress, tree_arrays } = checks;
        let checks = areas::SelfChecks { check_heap, stress, tree_arrays };

        Ok(Self {
            memory: areas::Settings { limits: area_limits(&limits, initial_heap)?, collector, checks },
            limits,
            stack: DEFAULT_STACK,
            clock: Clock::Real,
            priorities: PriorityRange::default(),
            linux_realtime: false,
            enable_preview: false,
            exit_on_out_of_memory: None,
            is_child: false,
            verbose_class: false,
            verbose_gc: false,
            gc_log: None,
            trace: false,
            time_releases: false,
            report_children: false,
        })
    }

    /// The settings of an isolate that this one starts.
    pub fn for_child(&self) -> Self {
        let mut child = Self { is_child: true, ..self.clone() };
        // A shared heap starts small and grows as it needs to, since what it takes is lost to the other isolates.
        if self.shares_heap() {
            child.memory.limits.initial_heap = MIN_HEAP;
        }
        child
    }

    /// Whether the heaps of its family's isolates draw on one limit.
    pub fn shares_heap(&self) -> bool {
        self.limits.cover_children && self.limits.heap.is_some()
    }
}

fn area_limits(limits: &Limits, initial_heap: Option<u64>) -> Result<areas::Limits, Error> {
    const MAX_BYTES: u64 = areas::Limits::MAX_BYTES;
    let default_heap = (system::usable_memory() / 4).max(initial_heap.unwrap_or(0)).min(MAX_BYTES);
    let heap = limits.heap.unwrap_or(default_heap);
    let initial_heap = initial_heap.unwrap_or(heap);

    for (area, bytes) in [("heap", heap), ("immortal area", limits.immortal), ("scopes' backing store", limits.scopes)]
    {
        if bytes > MAX_BYTES {
            return Err(Error::Setting(format!("the {area} can be at most 8 GiB, not {bytes} bytes")));
        }
    }
    if heap < MIN_HEAP {
        return Err(Error::Setting(format!("the heap must be at least 1 MiB, not {heap} bytes")));
    }
    if initial_heap > heap {
        return Err(Error::Setting(format!(
            "the initial heap of {initial_heap} bytes is larger than the maximum of {heap}"
        )));
    }

    Ok(areas::Limits {
        initial_heap: initial_heap.max(MIN_HEAP),
        heap,
        immortal: limits.immortal,
        scopes: limits.scopes,
        common: limits.common.unwrap_or(u64::MAX),
    })
}
