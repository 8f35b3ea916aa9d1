//! Serves one request: lowers its target, has that compiled, and installs the result.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use atoll_jit::{Backend, Builder};

use super::lower::{Job, lower};
use crate::Execution;
use crate::vm::{Request, Workshop};

/// Once a worker has this much machine code in use, the rest is interpreted.
const CODE_BYTES: usize = 256 << 20;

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
        if self.vm.compiler.is_verbose {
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
        let is_eager = self.vm.compiler.execution == Execution::Compiled;
        let mut workshop = self.vm.compiler.workshop(self.pace);
        let Workshop { backend, register_saver } = match &mut *workshop {
            Some(workshop) => workshop,
            empty => empty.insert(Workshop::new(is_eager).map_err(|error| error.to_string())?),
        };
        let range = self.range.upgrade();
        let job = Job { vm: &self.vm, target: self.target, range, register_saver: register_saver.address() };
        let (function, attachments) = lower(job);
        let machine_code = backend.compile(function).map_err(|error| error.to_string())?;
        let size = machine_code.size();
        self.target.install(machine_code, attachments, is_eager);
        Ok(size)
    }
}

impl Workshop {
    fn new(verifies: bool) -> Result<Self, atoll_jit::Error> {
        let mut backend = Backend::new(CODE_BYTES, verifies)?;
        Ok(Self { register_saver: backend.compile(Builder::register_saver())?, backend })
    }
}
