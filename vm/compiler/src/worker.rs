//! A thread that compiles. It takes the most urgent request first.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, OnceLock};

use atoll_core::class::code::Pace;
use atoll_os::{realtime, threads};
use parking_lot::Mutex;

use super::serve::{CodeGenerator, Request};

const QUEUED_REQUESTS: usize = 4096;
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
            let (sender, receiver) = sync_channel(QUEUED_REQUESTS);
            threads::spawn(c"compiler", STACK_BYTES, move || work(pace, &receiver)).ok()?;
            Some(sender)
        };
        self.queue.get_or_init(spawn).is_some()
    }

    /// `None` if its thread does not run.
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
            // A target that fails to compile stays interpreted.
            Some(index) => _ = waiting.remove(index).serve(),
            None => match receiver.recv() {
                Ok(request) => waiting.push(request),
                Err(_) => return,
            },
        }
    }
}
