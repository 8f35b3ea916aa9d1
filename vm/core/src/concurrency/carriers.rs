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

/// The most idle native threads that an isolate keeps for its carriers.
const MAX_SPARES: u32 = 256;

pub fn is_carrier(thread: &Thread, java_thread: Ref) -> bool {
    start::has_realtime_flag(thread, java_thread, thread.vm.known.is_carrier)
}

/// A spare native thread, or else a new one.
pub(super) fn take_worker(thread: &mut Thread) -> io::Result<Worker> {
    match thread.state.threads_mut().spares.pop() {
        Some(worker) => Ok(worker),
        None => start_worker(thread),
    }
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
    let max_spares = thread.isolate.settings.limits.threads.map_or(MAX_SPARES, |limit| limit.min(MAX_SPARES));
    thread.state.threads().spares.len() < max_spares as usize
}

/// Starts a native thread ahead of need, so that a later launch finds one.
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
    start::launch_thread(thread, carrier)?;
    thread.poll()
}

/// The life of a launched carrier. No other thread runs between its last look at `runs_again` and its end, so no
/// launch is lost.
pub(super) fn carry(thread: &mut Thread) -> Result<()> {
    let carrier = thread.object();
    loop {
        thread.with_handle_scope(|thread| {
            let outcome = thread.call_virtual(carrier, java::Thread::run, ());
            exit::report_uncaught(thread, outcome)?;
            scopes::finalize_own_scopes(thread)
        })?;

        let runs_again = std::mem::take(&mut thread.own_record().runs_again);
        if !runs_again {
            start::mark_alive(thread, carrier, None);
            return Ok(());
        }

        // The carrier stays in its scopes after all. Another thread may be waiting to enter one whose finalizers have
        // just run.
        thread.state.scope_waits_mut().release(thread.index, |_| false);
    }
}

/// How long a real-time thread has held the run token, over all its launches.
pub fn cpu_time(thread: &mut Thread, java_thread: Ref) -> Duration {
    clock::report_time(thread);
    let earlier_launches = Duration::from_nanos(thread.scalar_at(java_thread, thread.vm.known.cpu_time));
    match start::record_of(thread, java_thread) {
        Some(record) => earlier_launches + record.runner.time_held(),
        None => earlier_launches,
    }
}
