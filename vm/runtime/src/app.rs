//! An application as a host describes it.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use atoll_core::concurrency::priorities::PriorityRange;
use atoll_core::isolate::links::Link;
use atoll_core::isolate::{DEFAULT_STACK, Lifecycle, Settings};
use atoll_jdk::program::{Program, Region, join_paths};

use crate::{Clock, Collector, Error, Input, JavaFlags, Limits, Main, Output, Rights, SelfChecks};

/// One application: what to run, and within which limits. Sizes are in bytes.
#[non_exhaustive]
pub struct App {
    /// The name that messages and statistics use.
    pub name: String,
    /// Where `main` is.
    pub main: Main,
    /// Folders and jars.
    pub class_path: Vec<PathBuf>,
    /// The arguments of `main`.
    pub args: Vec<String>,
    /// System properties. Of two with one name, the later holds.
    pub properties: Vec<(String, String)>,
    /// Assertion switches in order, each with its target: a class, a package as `name...`, or
    /// the empty string for all classes outside the library.
    pub assertions: Vec<(String, bool)>,
    /// Whether the library's own assertions are on.
    pub system_assertions: bool,
    /// What it may use.
    pub limits: Limits,
    /// What it may reach outside the VM; `None` is all that the user may.
    pub rights: Option<Rights>,
    /// The size that the heap starts with; `None` is all of it. Untouched memory costs nothing.
    pub initial_heap: Option<u64>,
    /// Whether to touch the initial heap before `main`, so that no allocation waits for a page.
    pub pre_touch: bool,
    /// How its heap is collected.
    pub collector: Collector,
    /// The regions of physical memory that it may use, each a name and a file.
    pub physical: Vec<(String, PathBuf)>,
    /// The size of a thread's Java stack, unless it asks for another.
    pub stack: u64,
    /// Whether it boots the library for itself rather than start from the VM's image, which is quicker
    /// for the only application of a VM.
    pub boots_itself: bool,
    /// Whether to load, link and compile the classes that its main class leads to, before that is initialised.
    pub preload: bool,
    /// Whether to print a line for each class loaded.
    pub verbose_class: bool,
    /// Whether to print a line for each collector cycle.
    pub verbose_gc: bool,
    /// Whether to record [events](crate::Outcome::events).
    pub trace: bool,
    /// Whether to keep statistics of its [periodic threads](crate::Outcome::periodic_threads).
    pub time_releases: bool,
    /// Whether to keep the outcomes of the [isolates that it starts](crate::Outcome::children).
    pub report_children: bool,
    /// What it sees as the time. On the virtual clock a bytecode takes 10 ns.
    pub clock: Clock,
    /// The highest real-time priority, from 38, the default, to 265.
    pub max_priority: u32,
    /// Whether its real-time threads also get Linux real-time priorities. This locks all the process's memory.
    pub linux_realtime: bool,
    /// Whether to track allocation sites for its [findings](crate::Outcome::findings), which is slow.
    pub check: bool,
    /// Standard input.
    pub stdin: Input,
    /// Standard output.
    pub stdout: Output,
    /// Standard error.
    pub stderr: Output,
    /// What further options of `java` ask for.
    pub flags: JavaFlags,
    /// Modes that test the VM itself.
    pub self_checks: SelfChecks,
    /// The lifecycle of its first isolate. It exists before the start, so that links can name it as an end.
    pub(crate) life: Arc<Lifecycle>,
    /// Its links with the host, in the order in which they were added.
    pub(crate) links: Vec<Arc<Link>>,
}

impl App {
    /// The values that [`max_priority`](Self::max_priority) may have.
    pub const MAX_PRIORITIES: RangeInclusive<u32> = PriorityRange::DEFAULT_MAX..=PriorityRange::LARGEST_MAX;

    /// An application with the default limits and the host's streams.
    pub fn new(name: impl Into<String>, main: Main) -> Self {
        Self {
            name: name.into(),
            life: Lifecycle::new(main.to_string(), None),
            links: Vec::new(),
            main,
            class_path: Vec::new(),
            args: Vec::new(),
            properties: Vec::new(),
            assertions: Vec::new(),
            system_assertions: false,
            limits: Limits::default(),
            rights: None,
            initial_heap: None,
            pre_touch: false,
            collector: Collector::Paced,
            physical: Vec::new(),
            stack: DEFAULT_STACK,
            boots_itself: false,
            preload: false,
            report_children: false,
            verbose_class: false,
            verbose_gc: false,
            trace: false,
            time_releases: false,
            clock: Clock::Real,
            max_priority: PriorityRange::DEFAULT_MAX,
            linux_realtime: false,
            check: false,
            stdin: Input::Inherit,
            stdout: Output::Inherit,
            stderr: Output::Inherit,
            flags: JavaFlags::default(),
            self_checks: SelfChecks::default(),
        }
    }

    /// Checks its settings, and puts them in the form that the VM takes.
    pub(crate) fn program(&self) -> Result<Program, Error> {
        let regions = Region::open_all(self.physical.clone())?;
        let settings = Settings {
            stack: self.stack.min(self.limits.stack.unwrap_or(u64::MAX)),
            clock: self.clock,
            priorities: PriorityRange::new(self.max_priority)?,
            linux_realtime: self.linux_realtime,
            enable_preview: self.flags.enable_preview,
            exit_on_out_of_memory: self.flags.exit_on_out_of_memory,
            verbose_class: self.verbose_class,
            verbose_gc: self.verbose_gc,
            gc_log: self.flags.gc_log.clone(),
            trace: self.trace,
            time_releases: self.time_releases,
            report_children: self.report_children,
            ..Settings::new(self.limits, self.initial_heap, self.collector, self.self_checks)?
        };

        let jar = if let Main::Jar(jar) = &self.main { Some(jar) } else { None };
        let class_path = join_paths(jar.into_iter().chain(&self.class_path));

        let mut program = Program::new(self.main.clone(), class_path, settings);
        program.args = self.args.clone();
        program.assertions = self.assertions.clone();
        program.system_assertions = self.system_assertions;
        program.flags = self.flags.clone();
        program.pre_touch = self.pre_touch;
        program.preload = self.preload;
        program.check = self.check;
        program.boots_itself = self.boots_itself;
        program.regions = regions.into();
        program.set_properties(self.properties.iter().cloned());
        Ok(program)
    }
}
