//! Carriers: the threads on which handlers, timers and watches run.
//!
//! A carrier is a `RealtimeThread` that lies beside its owner, so it has the owner's scope stack. It takes
//! a native thread from the isolate's spares only while it runs. An idle one costs nothing, holds no
//! scope, and no table of the VM refers to it.

use std::io;
use std::time::Duration;

use atoll_memory_areas::Ref;

use super::{exit, scopes, start};
use crate::java;
use crate::stack::native::Worker;
use crate::thread::{Result, Thread, clock};

const MAX_SPARES: u32 = 256;

pub fn is_carrier(thread: &Thread, java_thread: Ref) -> bool {
    start::has_realtime_flag(thread, java_thread, thread.vm.known.is_carrier)
}

pub(super) fn take_worker(thread: &mut Thread) -> io::Result<Worker> {
    thread.state.threads_mut().spares.pop().map_or_else(|| start_worker(thread), Ok)
}

fn start_worker(thread: &Thread) -> io::Result<Worker> {
    Worker::start(thread.isolate.settings.stack, &thread.isolate.budget.mappings)
}

pub(super) fn keep_worker(thread: &mut Thread, worker: Worker) {
    if has_room_for_spare(thread) {
        thread.state.threads_mut().spares.push(worker);
    }
}

fn has_room_for_spare(thread: &Thread) -> bool {
    let most = thread.isolate.settings.limits.threads.map_or(MAX_SPARES, |limit| limit.min(MAX_SPARES));
    thread.state.threads().spares.len() < most as usize
}

pub fn add_spare(thread: &mut Thread) -> Result<()> {
    if has_room_for_spare(thread) {
        let worker = start_worker(thread).map_err(|cause| start::throw_no_thread(thread, cause))?;
        keep_worker(thread, worker);
    }
    Ok(())
}

/// Runs a carrier, or makes it run once more if it is running.
pub fn launch_carrier(thread: &mut Thread, carrier: Ref) -> Result<()> {
    if let Some(record) = start::record_of(thread, carrier) {
        record.runs_again = true;
        return Ok(());
    }
    start::launch_thread(thread, carrier).and_then(|()| thread.poll())
}

/// The life of a launched carrier. Nothing can come between its last look at `runs_again` and its end.
pub(super) fn carry(thread: &mut Thread) -> Result<()> {
    let carrier = thread.object();
    loop {
        thread.with_handle_scope(|thread| {
            let outcome = thread.call_virtual(carrier, java::Thread::run, ());
            exit::report_uncaught(thread, outcome)?;
            scopes::finalize_own_scopes(thread)
        })?;
        if !std::mem::take(&mut thread.own_record().runs_again) {
            start::mark_alive(thread, carrier, None);
            return Ok(());
        }
        // Another thread may be waiting to enter a scope whose finalizers have revived it.
        thread.state.scope_waits_mut().release(thread.index, |_| false);
    }
}

/// How long a real-time thread has held the run token, over all its launches.
pub fn cpu_time(thread: &mut Thread, java_thread: Ref) -> Duration {
    clock::report_time(thread);
    let earlier = Duration::from_nanos(thread.range.load(thread.range.field(java_thread, thread.vm.known.cpu_time)));
    earlier + start::record_of(thread, java_thread).map_or(Duration::ZERO, |record| record.runner.time_held())
}
