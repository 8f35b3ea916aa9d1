//! What a host asks for: the settings of a VM, and of each application in it.

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

pub use atoll_barrier_hw_model::Barrier;
pub use atoll_isolates::Clock;
pub use atoll_memory_areas::Collector;

const MIB: u64 = 1 << 20;

/// The settings that all applications of a VM share.
#[derive(Debug)]
#[non_exhaustive]
pub struct VmConfig {
    /// The size of the common space, in bytes.
    pub common: u64,
    /// Folders and jars whose classes are the same classes in every application.
    pub common_class_path: Vec<PathBuf>,
    /// The barrier that decides every reference store.
    pub barrier: Barrier,
    /// What is counted at each reference store.
    pub counting: Counting,
}

impl Default for VmConfig {
    fn default() -> Self {
        Self { common: 16 * MIB, common_class_path: Vec::new(), barrier: Barrier::Stack, counting: Counting::Refusals }
    }
}

/// How closely reference stores are watched. All but the first slow every store down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Counting {
    /// Only refused stores are sure to be counted.
    Refusals,
    /// Every store is counted, with its cost under the VM's barrier.
    Stores,
    /// Every store is counted, with its cost under each barrier.
    AllBarriers,
}

/// Where an application's `main` method is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Main {
    /// In this class of the class path.
    Class(String),
    /// In the `Main-Class` of this jar, which is also the class path.
    Jar(PathBuf),
    /// In this module, written `module` or `module/class`.
    Module(String),
}

/// An application's standard input.
#[derive(Debug)]
#[non_exhaustive]
pub enum Input {
    /// The host's own.
    Inherit,
    /// Nothing: the first read finds the end.
    Empty,
    /// An open file or pipe.
    File(File),
}

/// An application's standard output or standard error.
#[non_exhaustive]
pub enum Output {
    /// The host's own.
    Inherit,
    /// An open file or pipe.
    File(File),
    /// A writer, which is dropped when the application has ended.
    Writer(Box<dyn Write + Send>),
}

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
    /// The most that the heap may hold; `None` is a quarter of the machine's memory.
    pub heap: Option<u64>,
    /// The size that the heap starts with; `None` is all of it. Untouched memory costs nothing.
    pub initial_heap: Option<u64>,
    /// Whether to touch the initial heap before `main`, so that no allocation waits for a page.
    pub pre_touch: bool,
    /// How its heap is collected.
    pub collector: Collector,
    /// The limit of the immortal area.
    pub immortal: u64,
    /// The limit of all scopes' backing store.
    pub scopes: u64,
    /// The application's share of the common space; `None` is all of it.
    pub common: Option<u64>,
    /// The regions of physical memory that it may use, each a name and a file.
    pub physical: Vec<(String, PathBuf)>,
    /// The size of a thread's Java stack.
    pub stack: u64,
    /// The most threads alive at once, the library's service threads aside.
    pub threads: Option<u32>,
    /// Whether to print a line for each class loaded.
    pub verbose_class: bool,
    /// Whether to print a line for each collector cycle.
    pub verbose_gc: bool,
    /// Whether to record [events](crate::Outcome::events).
    pub trace: bool,
    /// Whether to keep statistics of its [periodic threads](crate::Outcome::periodic_threads).
    pub time_releases: bool,
    /// What it sees as the time. On the virtual clock a bytecode takes 10 ns.
    pub clock: Clock,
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
    /// Modes that test the VM itself.
    pub self_checks: SelfChecks,
}

impl App {
    /// An application with the default limits and the host's streams.
    pub fn new(name: impl Into<String>, main: Main) -> Self {
        Self {
            name: name.into(),
            main,
            class_path: Vec::new(),
            args: Vec::new(),
            properties: Vec::new(),
            assertions: Vec::new(),
            system_assertions: false,
            heap: None,
            initial_heap: None,
            pre_touch: false,
            collector: Collector::Paced,
            immortal: 64 * MIB,
            scopes: 64 * MIB,
            common: None,
            physical: Vec::new(),
            stack: 2 * MIB,
            threads: None,
            verbose_class: false,
            verbose_gc: false,
            trace: false,
            time_releases: false,
            clock: Clock::Real,
            linux_realtime: false,
            check: false,
            stdin: Input::Inherit,
            stdout: Output::Inherit,
            stderr: Output::Inherit,
            self_checks: SelfChecks::default(),
        }
    }
}

/// Modes that test the VM itself. They change no program's result, only its speed.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct SelfChecks {
    /// Checks the whole heap in each collector cycle, and overwrites what is freed.
    pub check_heap: bool,
    /// Makes every allocation mark or sweep this many blocks, stopping at the end of a cycle.
    /// `u32::MAX` collects the whole heap at every chance.
    pub stress: Option<u32>,
    /// Makes a tree of every heap array that is larger than a block.
    pub tree_arrays: bool,
}
