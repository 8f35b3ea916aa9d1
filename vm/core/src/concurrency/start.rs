//! How threads start.
//!
//! The starting thread prepares all that can fail: a Java stack, a record in the thread table, the inherited scopes
//! and a native thread. The new thread then only has to wait for the run token.
//!
//! The library's service threads are *dormant* at first: they seem alive to Java code, but have no native thread
//! until the collector has references for them. So an isolate that has just booted has a single thread.

use std::fmt::Display;
use std::io;
use std::rc::Rc;
use std::sync::Arc;

use atoll_isolates::Ticket;
use atoll_memory_areas::{Area, Field, Ref, ScopeError, ScopeStack};

use super::{carriers, exit, priorities};
use crate::isolate::{State, ThreadRecord};
use crate::object::throw;
use crate::stack::Stack;
use crate::stack::native::{new_stack, spawn_native};
use crate::thread::spawn::{ThreadOptions, enlist, live};
use crate::thread::{Allowance, Result, Status, Thread, Thrown, decode_area, waiting};

/// Why a thread could not be launched.
enum LaunchError {
    Scope(ScopeError),
    Resources(io::Error),
}

/// The index of a `java.lang.Thread` that is running.
pub fn index_of(thread: &Thread, java_thread: Ref) -> Option<u16> {
    let index = thread.scalar_at(java_thread, thread.vm.known.thread_index);
    let record = thread.state.threads().get(index)?;
    if record.stack.object.get() == java_thread { Some(index) } else { None }
}

pub fn record_of(thread: &mut Thread, java_thread: Ref) -> Option<&mut ThreadRecord> {
    let index = index_of(thread, java_thread)?;
    thread.state.threads_mut().get_mut(index)
}

/// Whether `java_thread` is a `RealtimeThread` whose boolean `flag` is set.
pub(super) fn has_realtime_flag(thread: &Thread, java_thread: Ref, flag: Field) -> bool {
    thread.is_instance(java_thread, thread.vm.known.realtime_thread) && thread.scalar_at::<u8>(java_thread, flag) != 0
}

pub fn is_no_heap_thread(thread: &Thread, java_thread: Ref) -> bool {
    has_realtime_flag(thread, java_thread, thread.vm.known.is_no_heap)
}

/// Marks `java_thread` as running at `index`. With `None` it is the current thread, and is marked as ended.
pub fn mark_alive(thread: &mut Thread, java_thread: Ref, index: Option<u16>) {
    if thread.allowance.is_some() && index.is_none() {
        let total = carriers::cpu_time(thread, java_thread).as_nanos() as u64;
        thread.set_scalar_at(java_thread, thread.vm.known.cpu_time, total);
    }

    let status = if index.is_some() { Status::Runnable } else { Status::Terminated };
    thread.set_scalar_at(java_thread, thread.vm.known.thread_index, index.unwrap_or(0));
    waiting::set_status(thread, java_thread, status);
    thread.set_scalar_at(java_thread, thread.vm.known.thread_is_alive, u64::from(index.is_some()));
}

/// `Thread.start`.
pub fn start_thread(thread: &mut Thread, java_thread: Ref) -> Result<()> {
    thread.state.threads_mut().started += 1;

    let is_service = thread.vm.services.is_service_thread(thread, java_thread)?;
    if is_service && !thread.state.references().has_been_needed {
        // It stays dormant, with the index 0 that no running thread has.
        thread.state.memory().shade(java_thread);
        thread.state.threads_mut().add_dormant(java_thread);
        mark_alive(thread, java_thread, Some(0));
        waiting::set_status(thread, java_thread, Status::Waiting);
        return Ok(());
    }

    launch_thread(thread, java_thread)?;
    thread.poll()
}

/// Starts the service threads. The collector calls this, so it allocates nothing, and one that
/// cannot start now stays dormant until the next cycle.
pub fn wake_services(thread: &mut Thread) {
    for java_thread in std::mem::take(&mut thread.state.threads_mut().dormant) {
        if try_launch(thread, java_thread, ThreadOptions::SERVICE, &[]).is_err() {
            thread.state.threads_mut().dormant.push(java_thread);
        }
    }
}

pub(super) fn throw_no_thread(thread: &mut Thread, cause: impl Display) -> Thrown {
    thread.throw_out_of_memory(&format!("unable to create native thread: {cause}"))
}

pub(super) fn launch_thread(thread: &mut Thread, java_thread: Ref) -> Result<()> {
    let is_daemon = thread.scalar_at::<u8>(java_thread, thread.vm.known.thread_is_daemon) != 0;
    let is_service = thread.vm.services.is_service_thread(thread, java_thread)?;
    let priority = priorities::priority_of(thread, java_thread);
    let requested_bytes = thread.scalar_at::<u64>(java_thread, thread.vm.known.thread_stack_size) as i64;
    let max_bytes = thread.isolate.settings.limits.stack.unwrap_or(u64::MAX);
    let stack_bytes = (requested_bytes.max(0) as u64).min(max_bytes);
    let options = ThreadOptions { is_daemon, is_service, priority, stack_bytes };

    let areas = inherited_areas(thread, java_thread);
    match try_launch(thread, java_thread, options, &areas) {
        Ok(()) => {
            thread.set_scalar_at(java_thread, thread.vm.known.thread_is_alive, 1_u64);
            Ok(())
        }
        Err(LaunchError::Scope(error)) => Err(throw::scope_error(thread, error)),
        Err(LaunchError::Resources(cause)) => Err(throw_no_thread(thread, cause)),
    }
}

/// The scope stack that a real-time thread was constructed with, the outermost area first.
pub fn inherited_areas(thread: &Thread, java_thread: Ref) -> Vec<Area> {
    let known = &thread.vm.known;
    let is_realtime = thread.is_instance(java_thread, known.realtime_thread);
    let areas = if is_realtime { thread.reference_at(java_thread, known.inherited_areas) } else { Ref::NULL };
    thread.elements::<u64>(areas).into_iter().map(decode_area).collect()
}

/// Launches a thread with `areas` as its scope stack. It neither throws nor allocates any object, and a failure leaves
/// no record of the thread.
fn try_launch(
    thread: &mut Thread,
    java_thread: Ref,
    options: ThreadOptions,
    areas: &[Area],
) -> std::result::Result<(), LaunchError> {
    let is_carrier = carriers::is_carrier(thread, java_thread);
    let stack = if is_carrier {
        carriers::ensure_idle_worker(thread).map_err(LaunchError::Resources)?;
        Rc::new(Stack::without_room())
    } else {
        let bytes = if options.stack_bytes == 0 { thread.isolate.settings.stack } else { options.stack_bytes };
        let is_service = options.is_service && thread.state.threads().has_room_for_service();
        new_stack(bytes, &thread.isolate.budget.mappings, is_service).map_err(LaunchError::Resources)?
    };

    let (ticket, index) = enlist(&mut thread.state, java_thread, options, stack).map_err(LaunchError::Resources)?;

    if let Err(error) = launch_enlisted(thread, java_thread, ticket, index, is_carrier, areas) {
        let scopes = thread.state.threads_mut().get_mut(index).and_then(|record| record.starting_scopes.take());
        thread.state.threads_mut().remove(index);
        if let Some(scopes) = scopes {
            scopes.dissolve(thread.state.memory_mut());
        }
        return Err(error);
    }
    thread.set_scalar_at(java_thread, thread.vm.known.thread_index, index);
    waiting::set_status(thread, java_thread, Status::Runnable);
    Ok(())
}

/// Gives the thread at `index` its scopes and a native thread. A carrier gets that later, from the pool.
fn launch_enlisted(
    thread: &mut Thread,
    java_thread: Ref,
    ticket: Ticket<State>,
    index: u16,
    is_carrier: bool,
    areas: &[Area],
) -> std::result::Result<(), LaunchError> {
    // Only a real-time thread has a scope stack to inherit.
    let allowance = if areas.is_empty() {
        None
    } else {
        Some(Allowance::new(areas, is_no_heap_thread(thread, java_thread), thread.now()))
    };
    if allowance.is_some() && has_realtime_flag(thread, java_thread, thread.vm.known.is_held_back) {
        ticket.runner().hold_back(true);
    }

    if priorities::is_helper(thread, java_thread) {
        ticket.runner().outrank_peers(true);
    }

    // The scopes count as entered from now on, not from when the thread first runs.
    let scopes = ScopeStack::inherit(thread.state.memory_mut(), areas).map_err(LaunchError::Scope)?;
    if let Area::Scoped(initial) = scopes.current()
        && !is_carrier
    {
        thread.state.memory_mut().unpin_scope(initial, java_thread);
    }

    let record = thread.state.threads_mut().get_mut(index).expect("the thread was just enlisted");
    record.starting_scopes = Some(scopes);
    record.starting_allowance = allowance;

    if is_carrier {
        thread.state.threads_mut().unbound.insert(ticket.runner().clone(), index);
        ticket.leave_to_pool();
        return Ok(());
    }
    let isolate = Arc::clone(&thread.isolate);
    spawn_native(move || live(isolate, ticket.acquire(), index, run_to_end)).map_err(LaunchError::Resources)
}

/// The body of a launched thread. Its error is ignored: only a halt can cause one, and then nothing is left to do.
fn run_to_end(thread: &mut Thread) {
    let outcome = thread.vm.services.run_thread(thread);
    exit::end_thread(thread, outcome).ok();
}
