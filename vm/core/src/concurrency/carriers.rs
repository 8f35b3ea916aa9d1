//! Carriers: the threads on which handlers, timers and watches run.
//!
//! A carrier is a `RealtimeThread` that lies beside its owner, so it has the owner's scope stack. An idle one
//! costs nothing, holds no scope, and no table of the VM refers to it.
//!
//! A launched carrier has its place in the queue for the run token, but borrows a native thread, a *worker*, only when
//! its turn comes. One worker is kept idle while any carrier waits, in case the running one blocks or is pre-empted. So
//! two workers serve any number of carriers that run one after another.

use std::io;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::sync_channel;
use std::time::Duration;

use atoll_isolates::Worker;
use atoll_memory_areas::Ref;

use super::{exit, scopes, start};
use crate::isolate::{Shared, State};
use crate::java;
use crate::stack::native::{new_stack, spawn_native};
use crate::thread::spawn::live;
use crate::thread::{Result, Thread, areas, clock};

/// The most idle native threads that an isolate keeps for its carriers.
const MAX_SPARES: u32 = 256;

pub fn is_carrier(thread: &Thread, java_thread: Ref) -> bool {
    start::has_realtime_flag(thread, java_thread, thread.vm.known.is_carrier)
}

pub(super) fn ensure_idle_worker(thread: &mut Thread) -> io::Result<()> {
    if thread.state.threads().spare_stacks.is_empty() { start_worker(thread) } else { Ok(()) }
}

fn start_worker(thread: &mut Thread) -> io::Result<()> {
    let quota = &thread.isolate.budget.threads;
    if quota.used() >= quota.limit() {
        return Err(io::Error::other(format!("the limit is {} threads", quota.limit())));
    }

    let stack = new_stack(thread.isolate.settings.stack, &thread.isolate.budget.mappings, false)?;
    let isolate = Arc::clone(&thread.isolate);
    // The pool may count the worker only once its native thread is sure to exist.
    let (sender, receiver) = sync_channel(1);
    spawn_native(move || work(&isolate, receiver.recv().ok()))?;
    sender.send(thread.state.token().add_worker()).map_err(|_| io::Error::other("its native thread has gone"))?;
    thread.state.threads_mut().spare_stacks.push(stack);
    Ok(())
}

/// The life of a worker: one carrier after another, until the isolate ends or has enough idle workers.
fn work(isolate: &Arc<Shared>, mut next: Option<Worker<State>>) {
    while let Some(mut state) = next.take().and_then(Worker::adopt) {
        let runner = state.runner().clone();
        let index = state.threads_mut().bind(&runner).expect("each idle worker has a stack");

        live(Arc::clone(isolate), state, index, |thread| {
            if !thread.state.threads().unbound.is_empty() && !thread.is_halting() {
                // If that fails, the waiting carriers have to wait for a busy worker.
                ensure_idle_worker(thread).ok();
            }
            // Only a halt can make it fail, and then nothing is left to do.
            carry(thread).ok();

            // It is idle again before it lets the token go, so that the next carrier is not passed over.
            if has_room_for_spare(thread) {
                let stack = Rc::clone(&thread.stack);
                thread.state.threads_mut().spare_stacks.push(stack);
                next = Some(thread.state.token().add_worker());
            }
        });
    }
}

fn has_room_for_spare(thread: &Thread) -> bool {
    let max_spares = thread.isolate.settings.limits.threads.map_or(MAX_SPARES, |limit| limit.min(MAX_SPARES));
    thread.state.threads().spare_stacks.len() < max_spares as usize
}

/// Starts a worker ahead of need, so that a later launch finds one.
pub fn add_spare(thread: &mut Thread) -> Result<()> {
    let quota = &thread.isolate.budget.threads;
    if has_room_for_spare(thread) && quota.used() < quota.limit() {
        start_worker(thread).map_err(|cause| start::throw_no_thread(thread, cause))?;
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
fn carry(thread: &mut Thread) -> Result<()> {
    let carrier = thread.object();
    loop {
        thread.with_handle_scope(|thread| {
            let outcome = thread.call_virtual(carrier, java::Thread::run, ());
            exit::report_uncaught(thread, outcome)?;
            // If it is to run again, its scopes are not about to be emptied.
            if thread.own_record().runs_again { Ok(()) } else { scopes::finalize_own_scopes(thread) }
        })?;

        let runs_again = std::mem::take(&mut thread.own_record().runs_again);
        if !runs_again {
            start::mark_alive(thread, carrier, None);
            return Ok(());
        }

        // The carrier stays in its scopes after all. Another thread may be waiting to enter one whose finalizers have
        // just run.
        thread.state.scope_waits_mut().end_finalizing(thread.index, |_| false);
        areas::wake_scope_waiters(thread);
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
