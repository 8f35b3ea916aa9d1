//! What a host asks for: the settings of a VM, and of each application in it.

use std::path::PathBuf;

pub use atoll_barrier_hw_model::{Barrier, CarShift, Costs};
pub use atoll_isolates::Clock;
pub use atoll_memory_areas::Collector;

pub const MIB: u64 = 1 << 20;

/// The settings that all applications of a VM share.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VmConfig {
    /// The size of the common space, in bytes.
    pub common: u64,
    /// Folders and jars whose classes are the same classes in every application.
    pub common_class_path: Vec<PathBuf>,
    /// Folders and jars whose classes replace those of a module of the JDK, or join them, each with that module's name.
    /// Those that replace one are trusted as the JDK's own are.
    pub patched_modules: Vec<(String, PathBuf)>,
    /// The barrier that decides every reference store.
    pub barrier: Barrier,
    /// What is counted at each reference store.
    pub counting: Counting,
    /// Where the modelled processor has its car field.
    pub car_shift: CarShift,
    /// The cycles that the model charges.
    pub costs: Costs,
    /// When methods are compiled.
    pub execution: Execution,
    /// Whether to print a line on the host's standard error for each compilation.
    pub verbose_jit: bool,
    /// For testing the compiler: the words that `--jit-debug` takes.
    pub jit_debug: Vec<String>,
}

impl Default for VmConfig {
    fn default() -> Self {
        Self {
            common: 16 * MIB,
            common_class_path: Vec::new(),
            patched_modules: Vec::new(),
            barrier: Barrier::Stack,
            counting: Counting::Refusals,
            car_shift: CarShift::default(),
            costs: Costs::default(),
            execution: Execution::Mixed,
            verbose_jit: false,
            jit_debug: Vec::new(),
        }
    }
}

/// When methods are compiled. An application is always interpreted while its bytecodes are counted: on the
/// virtual clock, or with any [`Counting`] but the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Execution {
    /// Never.
    Interpreted,
    /// Once they are hot, by a thread that no other waits for.
    #[default]
    Mixed,
    /// At their first call, which waits. This tests the compiler.
    Compiled,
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

/// The most that an application may use. Sizes are in bytes, and `None` is no limit unless noted.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The heap; `None` is a quarter of the [usable memory](atoll_os::system::usable_memory), for each of its isolates.
    pub heap: Option<u64>,
    /// The immortal area.
    pub immortal: u64,
    /// All scopes' backing store.
    pub scopes: u64,
    /// Its share of the common space.
    pub common: Option<u64>,
    /// The threads alive at once, the library's service threads aside.
    pub threads: Option<u32>,
    /// The Java stack of one thread, whatever size it asks for.
    pub stack: Option<u64>,
    /// The files, sockets and pipes open at once, the standard streams aside.
    pub open_files: Option<u32>,
    /// Direct buffers and `Unsafe`'s memory, with what the VM keeps for classes, zlib streams and messages.
    pub native_memory: Option<u64>,
    /// The classes loaded at once, the library's aside.
    pub classes: Option<u32>,
    /// The isolates running at once, the first included.
    pub isolates: Option<u32>,
    /// The process's memory mappings that its threads, isolates, mapped files and large native allocations take.
    /// `None` is half of those that the other applications leave.
    pub mappings: Option<u32>,
    /// Whether the isolates that it starts draw on these limits with it, rather than each have the same.
    pub cover_children: bool,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            heap: None,
            immortal: 64 * MIB,
            scopes: 64 * MIB,
            common: None,
            threads: None,
            stack: None,
            open_files: None,
            native_memory: None,
            classes: None,
            isolates: None,
            mappings: None,
            cover_children: true,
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
