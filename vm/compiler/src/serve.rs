//! Serves one request: lowers its target, has that compiled, and installs the result.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Weak};
use std::time::Instant;

use atoll_core::Execution;
use atoll_core::class::Lease;
use atoll_core::class::code::{Pace, Target};
use atoll_core::vm::Core;
use atoll_jit::{Backend, Builder, MachineCode};
use atoll_memory_areas::AddressRange;
use parking_lot::Mutex;

use super::lower::{Job, lower};

/// Once a worker has this much machine code in use, the rest is interpreted.
const CODE_BYTES: usize = 256 << 20;

/// A claimed target, with what keeps its classes alive. Dropping it gives the claim up.
pub struct Request {
    pub target: &'static Target,
    pub pace: Pace,
    /// The target's when it was claimed. The other worker may have compiled it since.
    pub generation: u32,
    /// The range of the isolate that asks.
    pub range: Weak<AddressRange>,
    pub generator: Arc<Mutex<Option<CodeGenerator>>>,
    pub is_verbose: bool,
    pub _lease: Lease,
    pub vm: Arc<Core>,
}

/// What one of the threads compiles with.
pub struct CodeGenerator {
    backend: Backend,
    register_saver: MachineCode,
}

impl Drop for Request {
    fn drop(&mut self) {
        self.target.release(self.pace);
    }
}

impl Request {
    /// Compiles the target. One that fails stays interpreted, and is not tried again.
    pub fn serve(self) -> Result<(), String> {
        let (started, target) = (Instant::now(), self.target);
        let compiled = catch_unwind(AssertUnwindSafe(|| self.compile()));
        let compiled = compiled.unwrap_or_else(|_| Err("the compiler panicked".to_owned()));
        let name = || {
            let start = target.variant.loop_start.map(|start| format!(" from offset {}", target.code.bcis[start]));
            let checks = if target.variant.is_no_heap { " for no-heap threads" } else { "" };
            format!("{}{}{checks}", target.code.method, start.unwrap_or_default())
        };
        if self.is_verbose {
            let (now, millis) = (self.vm.started_at.elapsed().as_secs_f64(), started.elapsed().as_secs_f64() * 1e3);
            let (version, address) = (target.generation(), target.address().unwrap_or(0));
            let outcome = match &compiled {
                Ok(bytes) => format!("version {version}, {bytes} bytes at {address:#x}, in {millis:.1} ms"),
                Err(problem) => problem.clone(),
            };
            // A closed stream is no reason to stop compiling.
            std::io::stderr().write_all(format!("[{now:.3}s][jit] {}: {outcome}\n", name()).as_bytes()).ok();
        }
        compiled.map(drop).map_err(|problem| {
            let problem = format!("cannot compile {}: {problem}", name());
            target.give_up();
            problem
        })
    }

    /// Returns the size of the machine code.
    fn compile(&self) -> Result<usize, String> {
        let is_eager = self.vm.execution == Execution::Compiled;
        let mut generator = self.generator.lock();
        let CodeGenerator { backend, register_saver } = match &mut *generator {
            Some(generator) => generator,
            empty => empty.insert(CodeGenerator::new(is_eager).map_err(|error| error.to_string())?),
        };
        let range = self.range.upgrade();
        let job = Job { vm: &self.vm, target: self.target, range, register_saver: register_saver.address() };
        let (function, attachments) = lower(job);
        let machine_code = backend.compile(function).map_err(|error| error.to_string())?;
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

impl CodeGenerator {
    fn new(verifies: bool) -> Result<Self, atoll_jit::Error> {
        let mut backend = Backend::new(CODE_BYTES, verifies)?;
        Ok(Self { register_saver: backend.compile(Builder::register_saver())?, backend })
    }
}
