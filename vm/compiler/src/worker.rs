//! A thread that compiles. It takes the most urgent request first.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, OnceLock};

use atoll_core::class::code::Pace;
use atoll_os::{realtime, threads};
use parking_lot::Mutex;

use super::serve::{CodeGenerator, Request};

const MAX_QUEUED_REQUESTS: usize = 4096;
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
        // A request is stale if its isolate has ended, or if its target has been compiled since.
        waiting.retain(|request| request.range.strong_count() > 0 && request.generation == request.target.generation());

        // `max_by_key` takes the last of equals, which in reverse is the oldest.
        let most_urgent = (0..waiting.len()).rev().max_by_key(|&index| waiting[index].target.urgency());
        if let Some(index) = most_urgent {
            // A target that fails to compile stays interpreted.
            let _ = waiting.remove(index).serve();
        } else {
            let Ok(request) = receiver.recv() else { return };
            waiting.push(request);
        }
    }
}
