//! A thread that compiles. It takes the most urgent request first, and uses the quick tier while many are waiting.
//!
//! A thread that runs only in idle time may be stopped for any length of time, so it must hold no lock that a Java
//! thread takes. The idle worker is therefore two threads. An ordinary one takes the requests and drops them, with the
//! classes that they have kept alive, and the idle one only compiles.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, OnceLock};

use atoll_core::class::code::Pace;
use atoll_os::{realtime, threads};
use parking_lot::Mutex;

use super::job::Tier;
use super::serve::{CodeGenerator, Request};

const MAX_QUEUED_REQUESTS: usize = 4096;
/// With this many requests waiting, the compiler is behind.
const BACKLOG: usize = 4;
const STACK_BYTES: usize = 8 << 20;

#[derive(Default)]
pub struct Worker {
    /// The way to its thread; `None` if that could not be started.
    queue: OnceLock<Option<SyncSender<Request>>>,
    /// Empty until its first use.
    pub generator: Arc<Mutex<Option<CodeGenerator>>>,
}

impl Worker {
    /// Starts its thread, unless that has been tried, and says whether it runs.
    pub fn start(&self, pace: Pace) -> bool {
        let spawn = || {
            let (sender, receiver) = sync_channel(MAX_QUEUED_REQUESTS);
            let idle = if pace == Pace::Idle { Some(IdleThread::start()?) } else { None };
            threads::spawn(c"compiler", STACK_BYTES, move || work(&receiver, idle.as_ref())).ok()?;
            Some(sender)
        };
        self.queue.get_or_init(spawn).is_some()
    }

    /// `None` if its thread does not run.
    pub fn queue(&self) -> Option<&SyncSender<Request>> {
        self.queue.get()?.as_ref()
    }
}

/// The ways to and from the thread that compiles in idle time.
struct IdleThread {
    requests: SyncSender<(Request, Tier)>,
    served: Receiver<Request>,
}

impl IdleThread {
    fn start() -> Option<Self> {
        let (requests, waiting) = sync_channel::<(Request, Tier)>(1);
        let (sender, served) = sync_channel(1);
        let serve_all = move || {
            realtime::run_in_background(true);
            for (request, tier) in waiting {
                // A target that fails to compile stays interpreted, and the other thread ends only with the VM.
                let _ = request.serve(tier);
                let _ = sender.send(request);
            }
        };
        threads::spawn(c"compiler", STACK_BYTES, serve_all).ok()?;
        Some(Self { requests, served })
    }

    fn serve(&self, request: Request, tier: Tier) {
        if self.requests.send((request, tier)).is_ok() {
            drop(self.served.recv());
        }
    }
}

/// Ends with the VM, which it holds only through its requests.
fn work(receiver: &Receiver<Request>, idle: Option<&IdleThread>) {
    realtime::run_in_background(false);
    let mut waiting: Vec<Request> = Vec::new();
    loop {
        waiting.extend(receiver.try_iter());
        // A request is stale if its isolate has ended, or if its target has been compiled since.
        waiting.retain(|request| request.range.strong_count() > 0 && request.generation == request.target.generation());

        // `max_by_key` takes the last of equals, which in reverse is the oldest.
        let most_urgent = (0..waiting.len()).rev().max_by_key(|&index| waiting[index].target.urgency());
        if let Some(index) = most_urgent {
            let request = waiting.remove(index);
            let tier = if waiting.len() >= crate::knob("BACK", BACKLOG) { Tier::Quick } else { Tier::Full };
            match idle {
                Some(idle) => idle.serve(request, tier),
                // A target that fails to compile stays interpreted.
                None => drop(request.serve(tier)),
            }
        } else {
            let Ok(request) = receiver.recv() else { return };
            waiting.push(request);
        }
    }
}
