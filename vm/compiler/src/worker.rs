//! A thread that compiles. It takes the most urgent request first, and uses the quick tier while many are waiting.
//!
//! A thread that runs only in idle time may be stopped for any length of time, so it must hold no lock that a Java
//! thread takes. The idle worker is therefore two threads. An ordinary one takes the requests and drops them, with the
//! classes that they have kept alive, and the idle one only compiles.
//!
//! A machine that is always busy has no idle time. While the idle thread is *starved* so, the ordinary one compiles in
//! its place, for a small share of the time. Whatever keeps the machine busy holds a release up far more often than
//! that.

use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use atoll_core::class::code::Pace;
use atoll_os::{realtime, threads};
use parking_lot::Mutex;

use super::job::Tier;
use super::serve::{Claim, CodeGenerator, Request};

const MAX_QUEUED_REQUESTS: usize = 4096;
/// With this many requests waiting, the compiler is behind.
const BACKLOG: usize = 4;
/// The idle thread is starved once it has had a request for this long.
const PATIENCE: Duration = Duration::from_millis(100);
/// After each method that it compiles in the idle thread's place, the other rests for this many times as long.
const REST_FACTOR: u32 = 4;
const STACK_BYTES: usize = 8 << 20;

type Claimed = (Request, Claim);

#[derive(Default)]
pub struct Worker {
    /// The way to its thread; `None` if that could not be started.
    queue: OnceLock<Option<SyncSender<Claimed>>>,
    /// Empty until its first use.
    pub generator: Arc<Mutex<Option<CodeGenerator>>>,
}

impl Worker {
    /// Starts its thread, unless that has been tried, and says whether it runs.
    pub fn start(&self, pace: Pace) -> bool {
        let spawn = || {
            let (sender, receiver) = sync_channel(MAX_QUEUED_REQUESTS);
            let idle = if pace == Pace::Idle { Some(IdleThread::start()?) } else { None };
            threads::spawn(c"compiler", STACK_BYTES, move || work(&receiver, idle)).ok()?;
            Some(sender)
        };
        self.queue.get_or_init(spawn).is_some()
    }

    /// `None` if its thread does not run.
    pub fn queue(&self) -> Option<&SyncSender<Claimed>> {
        self.queue.get()?.as_ref()
    }
}

/// The ways to and from the thread that compiles in idle time.
struct IdleThread {
    requests: SyncSender<(Request, Tier)>,
    served: Receiver<Request>,
    /// Whether it has had a request for too long.
    is_starved: bool,
    /// What the ordinary thread compiles with meanwhile, since the idle one holds the worker's own.
    spare_generator: Arc<Mutex<Option<CodeGenerator>>>,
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
        Some(Self { requests, served, is_starved: false, spare_generator: Arc::default() })
    }

    fn serve(&mut self, (mut request, claim): Claimed, tier: Tier) {
        self.is_starved &= self.served.try_recv().is_err();
        if !self.is_starved {
            // It gets a copy, so that the method need not wait for it if it starves.
            let is_sent = self.requests.send((request.clone(), tier)).is_ok();
            self.is_starved = is_sent && self.served.recv_timeout(PATIENCE).is_err();
            if !self.is_starved {
                return;
            }
        }

        let started = Instant::now();
        request.generator = Arc::clone(&self.spare_generator);
        let _ = request.serve(tier);
        drop((request, claim));
        std::thread::sleep(started.elapsed() * REST_FACTOR);
    }

    /// Waits for a request. A starved thread's last one is dropped as soon as it is served.
    fn await_request(&mut self, receiver: &Receiver<Claimed>) -> Option<Claimed> {
        while self.is_starved {
            match receiver.recv_timeout(PATIENCE) {
                Err(RecvTimeoutError::Timeout) => self.is_starved = self.served.try_recv().is_err(),
                received => return received.ok(),
            }
        }
        receiver.recv().ok()
    }
}

/// Ends with the VM, which it holds only through its requests.
fn work(receiver: &Receiver<Claimed>, mut idle: Option<IdleThread>) {
    realtime::run_in_background(false);
    let mut waiting: Vec<Claimed> = Vec::new();
    loop {
        waiting.extend(receiver.try_iter());
        waiting.retain(|(request, _)| !request.is_stale());

        // `max_by_key` takes the last of equals, which in reverse is the oldest.
        let most_urgent = (0..waiting.len()).rev().max_by_key(|&index| waiting[index].0.target.urgency());
        if let Some(index) = most_urgent {
            let (request, claim) = waiting.remove(index);
            let tier = if waiting.len() >= BACKLOG { Tier::Quick } else { Tier::Full };
            match &mut idle {
                Some(idle) => idle.serve((request, claim), tier),
                // A target that fails to compile stays interpreted.
                None => drop(request.serve(tier)),
            }
        } else {
            let request = match &mut idle {
                Some(idle) => idle.await_request(receiver),
                None => receiver.recv().ok(),
            };
            let Some(request) = request else { return };
            waiting.push(request);
        }
    }
}
