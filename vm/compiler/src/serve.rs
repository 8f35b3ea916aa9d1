//! Serves one request: compiles its target, and installs the result.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Weak};
use std::time::Instant;

use atoll_core::Execution;
use atoll_core::class::Lease;
use atoll_core::class::code::{Assumption, Attachments, Pace, Speculation, Target};
use atoll_core::vm::Core;
use atoll_jit::{Backend, Builder, MachineCode};
use atoll_memory_areas::AddressRange;
use parking_lot::Mutex;

use super::job::{Job, Tier};
use super::lower::lower;
use super::optimize::optimize;
use super::options::Options;
use super::parse::parse;

/// Once a worker has this much machine code in use, the rest is interpreted.
const MAX_CODE_BYTES: usize = 256 << 20;

/// A target to compile, with what keeps its classes alive.
#[derive(Clone)]
pub struct Request {
    pub target: &'static Target,
    /// The target's generation when it was claimed. Another thread may have compiled it since.
    pub generation: u32,
    /// The range of the isolate that asks.
    pub range: Weak<AddressRange>,
    pub generator: Arc<Mutex<Option<CodeGenerator>>>,
    pub is_verbose: bool,
    pub options: Arc<Options>,
    /// Whether the thread that asks allocates on the heap.
    pub is_on_heap: bool,
    /// Whether its isolate has any scope.
    pub has_scopes: bool,
    /// Keeps the isolate's classes alive until the request is done.
    pub _lease: Lease,
    pub vm: Arc<Core>,
}

/// What one of the threads compiles with.
pub struct CodeGenerator {
    backend: Backend,
    /// The stub through which compiled code makes its rare calls.
    register_saver: MachineCode,
}

/// Keeps a target from being asked for again at one pace, until it is dropped.
pub struct Claim {
    pub target: &'static Target,
    pub pace: Pace,
    /// These keep the target alive.
    pub _lease: Lease,
    pub _vm: Arc<Core>,
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.target.release(self.pace);
    }
}

impl Request {
    /// Whether its isolate has ended, or its target has been compiled since.
    pub fn is_stale(&self) -> bool {
        self.range.strong_count() == 0 || self.generation != self.target.generation()
    }

    /// Compiles the target, in `tier` if it has a choice. One that fails stays interpreted, and is not tried again.
    pub fn serve(&self, tier: Tier) -> Result<(), String> {
        // A loop that is entered while it runs is known to run for long.
        let is_hot = self.target.is_promoted() || self.target.variant.loop_start.is_some();
        let tier = match (is_hot, self.options.starts_quick) {
            (true, _) => Tier::Full,
            (false, true) => Tier::Quick,
            (false, false) => tier,
        };
        let started = Instant::now();
        let outcome = catch_unwind(AssertUnwindSafe(|| self.compile(tier)));
        let outcome = outcome.unwrap_or_else(|_| Err("the compiler panicked".to_owned()));
        if self.is_verbose {
            self.log(&outcome, tier, started);
        }

        if let Err(problem) = outcome {
            let message = format!("cannot compile {}: {problem}", describe(self.target));
            self.target.give_up();
            return Err(message);
        }
        Ok(())
    }

    /// Writes a line about one compilation to standard error.
    fn log(&self, outcome: &Result<usize, String>, tier: Tier, started: Instant) {
        let now = self.vm.started_at.elapsed().as_secs_f64();
        let millis = started.elapsed().as_secs_f64() * 1e3;
        let version = self.target.generation();
        let address = self.target.address().unwrap_or(0);
        let outcome = match outcome {
            Ok(bytes) => format!("version {version}, {bytes} bytes at {address:#x}, in {millis:.1} ms"),
            Err(problem) => problem.clone(),
        };

        let tier = if tier == Tier::Quick { ", quickly" } else { "" };
        let line = format!("[{now:.3}s][jit] {}{tier}: {outcome}\n", describe(self.target));
        // A closed stream is no reason to stop compiling.
        let _ = std::io::stderr().write_all(line.as_bytes());
    }

    /// Compiles and installs the target, and returns the size of its machine code. That is zero for a target whose
    /// loops are too tangled to compile, or that another thread has been quicker with.
    fn compile(&self, tier: Tier) -> Result<usize, String> {
        let is_eager = self.vm.execution == Execution::Compiled;
        let mut generator = self.generator.lock();
        let CodeGenerator { backend, register_saver } = match &mut *generator {
            Some(generator) => generator,
            empty => empty.insert(CodeGenerator::new(is_eager).map_err(|error| error.to_string())?),
        };

        let range = self.range.upgrade();
        let unless_failed = |speculation| {
            let assumption = Assumption { code: self.target.code, position: 0, speculation };
            (!assumption.has_failed()).then_some(assumption)
        };
        let job = Job {
            vm: &self.vm,
            target: self.target,
            options: &self.options,
            range,
            tier,
            on_heap: if self.is_on_heap { unless_failed(Speculation::HeapAllocation) } else { None },
            without_scopes: if self.has_scopes { None } else { unless_failed(Speculation::NoScopes) },
        };
        let Some((mut graph, ids)) = parse(&job) else {
            self.target.give_up();
            return Ok(0);
        };
        optimize(&mut graph, &job);
        let (function, attachments) = lower(&mut graph, &job, register_saver.address());
        let attachments = Attachments { ids, ..attachments };
        let machine_code = backend.compile(function).map_err(|error| error.to_string())?;

        // A thread that has been starved must not replace newer code.
        if self.generation != self.target.generation() {
            return Ok(0);
        }
        let size = machine_code.size();
        let address = machine_code.address();
        // SAFETY: `lower` has built the function for this target, to the convention of `interpreter::compiled`, and the
        // machine code that owns it goes with its address.
        #[allow(unsafe_code)]
        unsafe {
            self.target.install(address, Box::new(machine_code), attachments, is_eager)
        };
        Ok(size)
    }
}

/// How messages name `target`.
fn describe(target: &Target) -> String {
    let entry = match target.variant.loop_start {
        Some(start) => format!(" from offset {}", target.code.bcis[start]),
        None => String::new(),
    };
    let checks = if target.variant.is_no_heap { " for no-heap threads" } else { "" };
    format!("{}{entry}{checks}", target.code.method)
}

impl CodeGenerator {
    fn new(verifies: bool) -> Result<Self, atoll_jit::Error> {
        let mut backend = Backend::new(MAX_CODE_BYTES, verifies)?;
        let register_saver = backend.compile(Builder::register_saver())?;
        Ok(Self { backend, register_saver })
    }
}
