//! The compiler's threads, each of which takes the most urgent request first.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, OnceLock, Weak};
use std::time::Instant;

use atoll_jit::{Backend, Builder, MachineCode};
use atoll_memory_areas::AddressRange;
use parking_lot::Mutex;

use super::Target;
use super::lower::{Job, lower};
use crate::Execution;
use crate::link::Lease;
use crate::os::realtime;
use crate::vm::Core;

/// Once a worker has this much machine code in use, the rest is interpreted.
const CODE_BYTES: usize = 256 << 20;
const QUEUED_REQUESTS: usize = 4096;

/// How a worker's thread competes for the processors.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Pace {
    /// It gets its share.
    #[default]
    Usual,
    /// It gives way at once to any thread that wakes, and so gets next to nothing of a busy machine.
    Idle,
}

#[derive(Default)]
pub struct Worker {
    /// The way to its thread; `None` if that could not be started.
    queue: OnceLock<Option<SyncSender<Request>>>,
    workshop: Mutex<Option<Workshop>>,
}

/// A claimed target, with what keeps its classes alive. Dropping it gives the claim up.
pub struct Request {
    pub target: &'static Target,
    pub pace: Pace,
    /// The target's when it was claimed. The other worker may have compiled it since.
    pub generation: u32,
    /// The range of the isolate that asks.
    pub range: Weak<AddressRange>,
    pub _lease: Lease,
    pub vm: Arc<Core>,
}

struct Workshop {
    backend: Backend,
    register_saver: MachineCode,
}

impl Worker {
    /// Starts its thread, unless that has been tried, and says whether it runs.
    pub fn start(&self, pace: Pace) -> bool {
        let spawn = || {
            let (sender, receiver) = sync_channel(QUEUED_REQUESTS);
            let thread = std::thread::Builder::new().name("compiler".to_owned()).stack_size(8 << 20);
            thread.spawn(move || work(pace, &receiver)).ok().map(|_| sender)
        };
        self.queue.get_or_init(spawn).is_some()
    }

    pub fn queue(&self) -> Option<&SyncSender<Request>> {
        self.queue.get()?.as_ref()
    }
}

/// Ends with the VM, which it holds only through its requests.
fn work(pace: Pace, receiver: &Receiver<Request>) {
    realtime::run_in_background(pace == Pace::Idle);
    let mut waiting: Vec<Request> = Vec::new();
    loop {
        waiting.extend(receiver.try_iter());
        waiting.retain(|request| request.range.strong_count() > 0 && request.generation == request.target.generation());
        match (0..waiting.len()).rev().max_by_key(|&index| waiting[index].target.urgency()) {
            Some(index) => drop(waiting.remove(index).serve()),
            None => match receiver.recv() {
                Ok(request) => waiting.push(request),
                Err(_) => return,
            },
        }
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
        let mut workshop = self.vm.compiler.workers[self.pace as usize].workshop.lock();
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

impl Drop for Request {
    fn drop(&mut self) {
        self.target.release(self.pace);
    }
}

impl Workshop {
    fn new(verifies: bool) -> Result<Self, atoll_jit::Error> {
        let mut backend = Backend::new(CODE_BYTES, verifies)?;
        Ok(Self { register_saver: backend.compile(Builder::register_saver())?, backend })
    }
}
