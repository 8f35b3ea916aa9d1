//! What a host or a command line can say about the program to run.

use std::fmt;
use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;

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

impl fmt::Display for Main {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Class(name) | Self::Module(name) => f.write_str(name),
            Self::Jar(jar) => jar.display().fmt(f),
        }
    }
}

/// What options of `java` ask for, where no system property says it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct JavaFlags {
    /// What `RuntimeMXBean.getInputArguments` gives; `None` is a `-D` for each property.
    pub input_arguments: Option<Vec<String>>,
    /// What `Runtime.availableProcessors` gives, in place of the machine's count.
    pub processors: Option<u32>,
    /// The status to halt with when the heap is exhausted, in place of throwing `OutOfMemoryError`.
    pub exit_on_out_of_memory: Option<i32>,
    /// Whether `System.gc` does nothing.
    pub ignore_explicit_gc: bool,
    /// Whether its own class files may use the preview features of the JDK.
    pub enable_preview: bool,
    /// Whether it may not handle `SIGHUP`, `SIGINT` and `SIGTERM`.
    pub reduce_signals: bool,
    /// Whether the host's standard streams are its own, so that closing one closes it for the whole process.
    pub owns_streams: bool,
    /// A file that gets a line for each collector cycle.
    pub gc_log: Option<Arc<File>>,
    /// A `-XshowSettings` option, which the library answers on standard error before the task.
    pub show_settings: Option<String>,
    /// What it does once the library has booted.
    pub task: Task,
}

/// What an application does once the library has booted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    /// Runs `main`.
    #[default]
    Run,
    /// Loads and checks the main class, and exits.
    DryRun,
    /// Prints the observable modules.
    ListModules,
    /// Prints the descriptor of this module.
    DescribeModule(String),
    /// Exits.
    Exit,
}
