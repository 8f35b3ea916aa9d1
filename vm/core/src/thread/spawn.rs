//! From a new native thread to a [`Thread`], and back.
//!
//! The thread that starts another one [`enlist`]s it, while it holds the run token. The new native thread then calls
//! [`live`] once it has the token, which builds the `Thread`, runs its body and retires it.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Arc;

use atoll_isolates::{Holder, Priority, Runner, Ticket};
use atoll_memory_areas::Ref;
use atoll_os::threads::CpuClock;

use super::{Result, Thread, areas, clock, timeline};
use crate::isolate::{Shared, State, ThreadRecord};
use crate::stack::Stack;
use crate::stack::native::{native_stack_limit, new_stack, spawn_native};
use crate::{ExitReason, ThreadEvent};

/// What an isolate exits with if the VM itself fails: that of a process that has aborted.
const INTERNAL_FAILURE: i32 = 134;

/// What kind of thread to start.
#[derive(Clone, Copy)]
pub struct ThreadOptions {
    pub is_daemon: bool,
    /// Whether it serves the VM or the library, and so may be exempt from the application's limits.
    pub is_service: bool,
    pub priority: Priority,
    /// 0 for the application's default.
    pub stack_bytes: u64,
}

impl ThreadOptions {
    pub const SERVICE: Self = Self { is_daemon: true, is_service: true, priority: Priority::PLAIN, stack_bytes: 0 };
}

/// Starts a thread that has no `java.lang.Thread` yet: the main thread, or else a service of the VM.
pub fn spawn_new(
    isolate: &Arc<Shared>,
    state: &mut Holder<State>,
    is_service: bool,
    body: impl FnOnce(&mut Thread) + Send + 'static,
) -> io::Result<Runner> {
    let options = ThreadOptions { is_daemon: is_service, is_service, ..ThreadOptions::SERVICE };
    let is_exempt = is_service && state.threads().has_room_for_service();
    let stack = new_stack(isolate.settings.stack, &isolate.budget.mappings, is_exempt)?;
    let (ticket, index) = enlist(state, Ref::NULL, options, stack)?;

    let isolate = Arc::clone(isolate);
    let runner = ticket.runner().clone();
    if let Err(error) = spawn_native(move || live(isolate, ticket.acquire(), index, body)) {
        state.threads_mut().remove(index);
        return Err(error);
    }
    Ok(runner)
}

/// Gives a new thread its record and its place in the queue for the token.
pub fn enlist(
    state: &mut Holder<State>,
    java_thread: Ref,
    options: ThreadOptions,
    stack: Rc<Stack>,
) -> io::Result<(Ticket<State>, u16)> {
    stack.object.set(java_thread);
    state.memory().shade(java_thread);

    let ticket = state.token().enlist(options.priority);
    let record = ThreadRecord::new(stack, ticket.runner().clone(), options.is_daemon, options.is_service);
    match state.threads_mut().insert(record) {
        Ok(index) => Ok((ticket, index)),
        Err(limit) => Err(io::Error::other(format!("the limit is {limit} threads"))),
    }
}

/// Runs `body` on this native thread, as the Java thread at `index` of the isolate's table.
pub fn live(isolate: Arc<Shared>, mut state: Holder<State>, index: u16, body: impl FnOnce(&mut Thread)) {
    let Some(record) = state.threads_mut().get_mut(index) else { return };
    record.cpu_clock = Some(CpuClock::own());
    let mut thread = Thread {
        stack: Rc::clone(&record.stack),
        scopes: record.starting_scopes.take().unwrap_or_default(),
        allowance: record.starting_allowance.take(),
        range: Arc::clone(state.memory().range()),
        attention: Arc::clone(state.token().attention()),
        vm: Arc::clone(&isolate.vm),
        state,
        isolate,
        index,
        stack_walks: Vec::new(),
        id: 0,
        hand_overs: 0,
        has_lost_objects: false,
        uncharged: None,
        divergences_followed: 0,
        native_priority: Priority::PLAIN,
        native_headroom: 0,
        native_stack_limit: native_stack_limit(),
    };

    timeline::introduce(&mut thread);
    thread.resume();
    containing_panics(&mut thread, body).ok();
    retire(&mut thread);
}

/// Runs `body`. A panic in it ends this isolate, and nothing else.
#[inline]
pub fn containing_panics<T>(thread: &mut Thread, body: impl FnOnce(&mut Thread) -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(|| body(thread)))
        .map_err(|_| thread.end_isolate(INTERNAL_FAILURE, ExitReason::SelfHalt))
}

/// Gives back all that the native thread has in the isolate and in the common space.
fn retire(thread: &mut Thread) {
    clock::report_time(thread);
    timeline::record_own(thread, ThreadEvent::Ends);

    let runner = thread.state.runner().clone();
    thread.vm.common.forget(&runner);
    areas::leave_all_areas(thread);

    let state = &mut *thread.state;
    state.monitors_mut().forget(&runner);
    state.signals_mut().forget(thread.index);
    state.threads_mut().remove(thread.index);
}
