//! Carriers: the threads on which handlers, timers and watches run.
//!
//! A carrier is a `RealtimeThread` that lies beside its owner, so it has the owner's scope stack. It takes
//! a native thread from the isolate's spares only while it runs. An idle one costs nothing, holds no
//! scope, and no table of the VM refers to it.

use std::io;
use std::time::Duration;

use atoll_memory_areas::Ref;

use super::THREAD;
use crate::stack::native::Worker;
use crate::thread::{Result, Thread};

const MOST_SPARES: u32 = 256;

impl Thread {
    pub fn is_carrier(&self, thread: Ref) -> bool {
        self.has_realtime_flag(thread, self.vm.known.is_carrier)
    }

    pub(super) fn take_worker(&mut self) -> io::Result<Worker> {
        self.state.spares.pop().map_or_else(|| self.start_worker(), Ok)
    }

    fn start_worker(&self) -> io::Result<Worker> {
        Worker::start(self.isolate.app.stack, &self.isolate.budget.mappings)
    }

    pub(super) fn keep_worker(&mut self, worker: Worker) {
        if self.has_room_for_spare() {
            self.state.spares.push(worker);
        }
    }

    fn has_room_for_spare(&self) -> bool {
        let most = self.isolate.app.limits.threads.map_or(MOST_SPARES, |limit| limit.min(MOST_SPARES));
        self.state.spares.len() < most as usize
    }

    pub fn add_spare(&mut self) -> Result<()> {
        if self.has_room_for_spare() {
            let worker = self.start_worker().map_err(|cause| self.throw_no_thread(cause))?;
            self.keep_worker(worker);
        }
        Ok(())
    }

    /// Runs a carrier, or makes it run once more if it is running.
    pub fn launch_carrier(&mut self, carrier: Ref) -> Result<()> {
        if let Some(record) = self.record_of(carrier) {
            record.runs_again = true;
            return Ok(());
        }
        self.launch_thread(carrier).and_then(|()| self.poll())
    }

    /// The life of a launched carrier. Nothing can come between its last look at `runs_again` and its end.
    pub(super) fn carry(&mut self) -> Result<()> {
        let carrier = self.object();
        loop {
            self.briefly(|thread| {
                let outcome = thread.call_virtual(carrier, THREAD, "run()V", ());
                thread.report_uncaught(outcome)?;
                thread.finalize_own_scopes()
            })?;
            if !std::mem::take(&mut self.own_record().runs_again) {
                return self.mark_alive(carrier, None);
            }
            // Another thread may be waiting to enter a scope whose finalizers have revived it.
            self.state.scope_waits.release(self.index, |_| false);
        }
    }

    /// How long a real-time thread has held the run token, over all its launches.
    pub fn cpu_time(&mut self, thread: Ref) -> Duration {
        self.report_time();
        let earlier = Duration::from_nanos(self.range.load(self.range.field(thread, self.vm.known.cpu_time)));
        earlier + self.record_of(thread).map_or(Duration::ZERO, |record| record.runner.time_held())
    }
}
