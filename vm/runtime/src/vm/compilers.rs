//! When methods are compiled, and the threads that do it. Each takes the most urgent request first.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, OnceLock, Weak};

use atoll_jit::{Backend, MachineCode};
use atoll_memory_areas::AddressRange;
use atoll_os::{realtime, threads};
use parking_lot::{Mutex, MutexGuard};

use super::Core;
use crate::Execution;
use crate::class::Lease;
use crate::class::code::{Pace, Target};

const QUEUED_REQUESTS: usize = 4096;

/// After how many calls, or turns of loops, a method is hot.
#[derive(Clone, Copy)]
pub struct Thresholds {
    pub calls: i32,
    pub loops: i32,
    /// How many more of either pass before the interpreter looks again for code that it has asked for.
    pub retry: i32,
    /// How often code is left before it is compiled again. That doubles each time.
    pub exits: u32,
}

pub struct Compilers {
    pub execution: Execution,
    pub is_verbose: bool,
    /// One for each [`Pace`]. They share nothing, so that neither can hold the other up.
    workers: [Worker; 2],
}

impl Compilers {
    pub fn new(execution: Execution, is_verbose: bool) -> Self {
        Self { execution, is_verbose, workers: Default::default() }
    }

    /// Gets ready to `serve` requests, and says whether there will be compiled code.
    pub fn start(&self, pace: Pace, serve: fn(Request)) -> bool {
        match self.execution {
            Execution::Interpreted => false,
            Execution::Mixed => self.workers[pace as usize].start(pace, serve),
            Execution::Compiled => true,
        }
    }

    /// `None` if no thread runs at this pace.
    pub fn queue(&self, pace: Pace) -> Option<&SyncSender<Request>> {
        self.workers[pace as usize].queue.get()?.as_ref()
    }

    /// Empty until its first use.
    pub fn workshop(&self, pace: Pace) -> MutexGuard<'_, Option<Workshop>> {
        self.workers[pace as usize].workshop.lock()
    }

    /// The value of `java.vm.info`.
    pub fn description(&self) -> &'static str {
        match self.execution {
            Execution::Interpreted => "interpreted mode",
            Execution::Mixed => "mixed mode",
            Execution::Compiled => "compiled mode",
        }
    }

    #[inline]
    pub fn thresholds(&self) -> Thresholds {
        match self.execution {
            Execution::Compiled => Thresholds { calls: 0, loops: 0, retry: 20, exits: 2 },
            _ => Thresholds { calls: 1000, loops: 4000, retry: 200, exits: 40 },
        }
    }
}

#[derive(Default)]
struct Worker {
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

/// What one of the threads compiles with.
pub struct Workshop {
    pub backend: Backend,
    pub register_saver: MachineCode,
}

impl Worker {
    /// Starts its thread, unless that has been tried, and says whether it runs.
    fn start(&self, pace: Pace, serve: fn(Request)) -> bool {
        let spawn = || {
            let (sender, receiver) = sync_channel(QUEUED_REQUESTS);
            threads::spawn(c"compiler", 8 << 20, move || work(pace, &receiver, serve)).ok()?;
            Some(sender)
        };
        self.queue.get_or_init(spawn).is_some()
    }
}

/// Ends with the VM, which it holds only through its requests.
fn work(pace: Pace, receiver: &Receiver<Request>, serve: fn(Request)) {
    realtime::run_in_background(pace == Pace::Idle);
    let mut waiting: Vec<Request> = Vec::new();
    loop {
        waiting.extend(receiver.try_iter());
        waiting.retain(|request| request.range.strong_count() > 0 && request.generation == request.target.generation());
        match (0..waiting.len()).rev().max_by_key(|&index| waiting[index].target.urgency()) {
            Some(index) => serve(waiting.remove(index)),
            None => match receiver.recv() {
                Ok(request) => waiting.push(request),
                Err(_) => return,
            },
        }
    }
}

impl Drop for Request {
    fn drop(&mut self) {
        self.target.release(self.pace);
    }
}
