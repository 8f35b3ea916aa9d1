//! HotSpot's `-XX:` flags.
//!
//! A flag that sets a limit or changes what a program does has its effect here. One that only tunes HotSpot's
//! collectors or compilers is accepted in silence. Any other is named in a warning, since its user may count on it.

use super::Options;
use crate::units;

/// The largest heap there can be. A share of a large machine is cut to it.
const MAX_HEAP: u64 = 8 << 30;
/// What HotSpot exits with under `ExitOnOutOfMemoryError`, and what a shell reports after the abort of `CrashOn...`.
const OUT_OF_MEMORY_STATUS: i32 = 3;
const ABORTED_STATUS: i32 = 134;

/// The beginnings of the names of flags that only tune.
#[rustfmt::skip]
const TUNING: &[&str] = &[
    // Collectors.
    "AdaptiveSize", "CMS", "ConcGCThreads", "ExplicitGCInvokesConcurrent", "G1", "GCPause", "GCTime",
    "InitiatingHeapOccupancyPercent", "MaxGCPauseMillis", "MaxHeapFreeRatio", "MaxNewSize", "MaxTenuringThreshold",
    "MinHeap", "MinRAM", "NewRatio", "NewSize", "Parallel", "Shenandoah", "SoftMaxHeapSize", "SoftRefLRU",
    "SurvivorRatio", "TargetSurvivorRatio", "UseAdaptiveSize", "UseConcMarkSweepGC", "UseDynamicNumberOf", "UseG1GC",
    "UseGCOverheadLimit", "UseParallel", "UseSerialGC", "UseShenandoahGC", "UseStringDeduplication", "UseZGC",
    "ZAllocationSpikeTolerance", "ZCollectionInterval", "ZUncommit",
    // Compilers.
    "BackgroundCompilation", "CICompiler", "CompileCommand", "CompileThreshold", "DoEscapeAnalysis", "FreqInlineSize",
    "InitialCodeCacheSize", "Inline", "MaxInline", "OmitStackTraceInFastThrow", "OptimizeStringConcat",
    "ReservedCodeCacheSize", "SegmentedCodeCache", "Tier", "UseCodeCacheFlushing",
    // The layout of memory, and start-up.
    "MetaspaceSize", "PerfDisableSharedMem", "SharedArchiveFile", "StringTableSize", "TLAB", "UseBiasedLocking",
    "UseCompressed", "UseLargePages", "UseNUMA", "UsePerfData", "UseTLAB", "UseTransparentHugePages",
    // What only lets other flags through.
    "IgnoreUnrecognizedVMOptions", "UnlockDiagnosticVMOptions", "UnlockExperimentalVMOptions",
];

/// The flags that size the heap as a share of memory. A size in bytes overrides them, wherever it stands.
#[derive(Debug, Default)]
pub struct HeapShares {
    memory: Option<u64>,
    initial: Option<f64>,
    max: Option<f64>,
}

/// The two flags that end a program whose heap is full.
#[derive(Debug, Default)]
pub struct OnOutOfMemory {
    crashes: bool,
    exits: bool,
}

impl OnOutOfMemory {
    /// With both, HotSpot crashes.
    fn status(&self) -> Option<i32> {
        if self.crashes { Some(ABORTED_STATUS) } else { self.exits.then_some(OUT_OF_MEMORY_STATUS) }
    }
}

impl Options {
    /// Applies `-XX:flag`.
    pub(super) fn hotspot_flag(&mut self, flag: &str) -> Result<(), String> {
        let (name, is_honoured) = if let Some(name) = flag.strip_prefix('+') {
            (name, self.hotspot_switch(name, true))
        } else if let Some(name) = flag.strip_prefix('-') {
            (name, self.hotspot_switch(name, false))
        } else if let Some((name, value)) = flag.split_once('=') {
            (name, self.hotspot_value(name, value).map_err(|problem| format!("-XX:{flag}: {problem}"))?)
        } else {
            (flag, false)
        };

        if !is_honoured && !TUNING.iter().any(|start| name.starts_with(start)) {
            self.ignored.push(format!("-XX:{flag}"));
        }
        Ok(())
    }

    /// Applies `-XX:+name` or `-XX:-name`, and returns whether the flag is honoured.
    fn hotspot_switch(&mut self, name: &str, is_on: bool) -> bool {
        let settings = &mut self.settings;
        match name {
            "AlwaysPreTouch" => settings.pre_touch = is_on,
            "CrashOnOutOfMemoryError" => self.on_out_of_memory.crashes = is_on,
            "DisableExplicitGC" => settings.flags.ignore_explicit_gc = is_on,
            "ExitOnOutOfMemoryError" => self.on_out_of_memory.exits = is_on,
            "PrintGC" | "PrintGCDetails" => self.prints_gc = is_on,
            "ReduceSignalUsage" => settings.flags.reduce_signals = is_on,
            // Atoll always does these.
            "ShowCodeDetailsInExceptionMessages" | "UseContainerSupport" => return is_on,
            _ => return false,
        }
        settings.flags.exit_on_out_of_memory = self.on_out_of_memory.status();
        true
    }

    /// Applies `-XX:name=value`, and returns whether the flag is honoured.
    fn hotspot_value(&mut self, name: &str, value: &str) -> Result<bool, String> {
        let settings = &mut self.settings;
        let mut set_property = |name: &str, value: u64| settings.properties.push((name.to_owned(), value.to_string()));
        match name {
            "ActiveProcessorCount" if value == "-1" => settings.flags.processors = None,
            "ActiveProcessorCount" => {
                let processors = count(value)?;
                settings.flags.processors = if processors == 0 { None } else { Some(processors) };
            }
            "AutoBoxCacheMax" => set_property("java.lang.Integer.IntegerCache.high", count(value)?.into()),
            "MaxDirectMemorySize" => set_property("sun.nio.MaxDirectMemorySize", units::size(value)?),
            "MaxHeapSize" => settings.limits.heap = Some(units::positive_size(value)?),
            "InitialHeapSize" => settings.initial_heap = size_or_default(value)?,
            // Its unit is the KiB.
            "ThreadStackSize" => settings.stack = size_or_default(value)?.map(|size| size.saturating_mul(1024)),
            "MaxRAM" => self.heap_shares.memory = Some(units::positive_size(value)?),
            "MaxRAMPercentage" => self.heap_shares.max = Some(percentage(value)?),
            "InitialRAMPercentage" => self.heap_shares.initial = Some(percentage(value)?),
            "MaxRAMFraction" => self.heap_shares.max = Some(1.0 / f64::from(count(value)?.max(1))),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Turns shares of memory into sizes, once all options are known.
    pub(super) fn size_heap_by_shares(&mut self) {
        const DEFAULT_SHARE: f64 = 0.25;
        const MIN_HEAP: u64 = 2 << 20;
        let HeapShares { memory, initial, max } = self.heap_shares;
        if memory.is_none() && initial.is_none() && max.is_none() {
            return;
        }
        let memory = memory.unwrap_or_else(atoll_vm::usable_memory);
        let size = |share: f64| ((memory as f64 * share) as u64).clamp(MIN_HEAP, MAX_HEAP);

        let settings = &mut self.settings;
        // A share gives way to a size in bytes: the limit is no less than `-Xms`, and the start no more than `-Xmx`.
        let default_heap = size(max.unwrap_or(DEFAULT_SHARE)).max(settings.initial_heap.unwrap_or(0));
        let heap = *settings.limits.heap.get_or_insert(default_heap);
        if settings.initial_heap.is_none()
            && let Some(share) = initial
        {
            settings.initial_heap = Some(size(share).min(heap));
        }
    }
}

/// To `java`, a size of 0 means the default.
pub(super) fn size_or_default(text: &str) -> Result<Option<u64>, String> {
    match units::size(text)? {
        0 => Ok(None),
        size => Ok(Some(size)),
    }
}

fn count(text: &str) -> Result<u32, String> {
    text.parse().map_err(|_| format!("`{text}` is not a whole number"))
}

fn percentage(text: &str) -> Result<f64, String> {
    match text.parse::<f64>() {
        Ok(percent @ 0.0..=100.0) => Ok(percent / 100.0),
        _ => Err(format!("`{text}` is not a percentage from 0 to 100")),
    }
}
