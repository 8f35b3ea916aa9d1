//! POSIX signals. The host passes them on to each application, as if it were a process.

use std::sync::Arc;

use atoll_core::ExitReason;
use atoll_core::concurrency::start;
use atoll_core::isolate::{Lifecycle, Shared, State};
use atoll_core::thread::spawn::spawn_new;
use atoll_core::thread::{Result, Thread};
use atoll_isolates::Holder;
use atoll_memory_areas::Ref;
use libc::{SIGBUS, SIGFPE, SIGHUP, SIGILL, SIGINT, SIGKILL, SIGQUIT, SIGSEGV, SIGSTOP, SIGSYS, SIGTERM};

use crate::program::Program;
use crate::snapshots::ThreadSnapshot;
use crate::{java, snapshots, threads};

/// The kernel lets no process catch the first two. The others would mean that the VM itself is broken.
const UNCATCHABLE: [i32; 6] = [SIGKILL, SIGSTOP, SIGBUS, SIGFPE, SIGILL, SIGSEGV];
/// The library's handler numbers for a signal's default action, and for ignoring it.
const DEFAULT: i64 = 0;
const IGNORED: i64 = 1;
/// What tells the library that a signal belongs to the VM or the kernel.
const RESERVED: i64 = -1;

/// Gives an isolate a signal from outside.
pub fn send_signal(life: &Lifecycle, number: i32) {
    life.control(|isolate, state| deliver(isolate, state, number));
}

/// A signal goes to the carriers that listen for it, or else to a new thread that handles it. If neither takes it, one
/// that asks for termination halts the isolate, with the status that a shell would report.
fn deliver(isolate: &Arc<Shared>, state: &mut Holder<State>, number: i32) {
    if state.tell_listeners(number) {
        return;
    }

    let has_handler = state.has_booted() && (number == SIGQUIT || state.signals().handlers.contains_key(&number));
    if has_handler && spawn_new(isolate, state, true, move |thread| dispatch_signal(thread, number)).is_ok() {
        return;
    }

    if matches!(number, SIGHUP | SIGINT | SIGTERM | SIGKILL) {
        isolate.end(state, 128 + number, ExitReason::OtherHalt);
    }
}

/// Installs one of the library's handlers, and returns the former.
pub fn handle_signal(thread: &mut Thread, number: i32, handler: i64) -> Result<i64> {
    let is_reduced = Program::of(thread).flags.reduce_signals && matches!(number, SIGHUP | SIGINT | SIGTERM);
    if is_reduced || number == SIGQUIT || UNCATCHABLE.contains(&number) {
        return Ok(RESERVED);
    }
    // A signal that the process does not catch has its default action already, such as stopping at Ctrl-Z.
    if handler != DEFAULT {
        thread.vm.want_signal(number);
    }
    let handlers = &mut thread.state.signals_mut().handlers;
    let former = if handler == DEFAULT { handlers.remove(&number) } else { handlers.insert(number, handler) };
    Ok(former.unwrap_or(DEFAULT))
}

/// Makes `carrier` listen for `signal`, or stop listening.
pub fn listen(thread: &mut Thread, carrier: Ref, signal: i32, listens: bool) -> Result<()> {
    if !(1..=SIGSYS).contains(&signal) || UNCATCHABLE.contains(&signal) {
        return Err(thread.throw(java::IllegalArgumentException, format!("signal {signal} cannot be caught")));
    }
    let Some(index) = start::index_of(thread, carrier) else { return Ok(()) };
    thread.state.signals_mut().set_listening(signal, index, listens);
    if listens {
        thread.vm.want_signal(signal);
    }
    Ok(())
}

/// `Signal.raise`, which reaches this application alone.
pub fn raise_signal(thread: &mut Thread, number: i32) -> Result<()> {
    if thread.state.tell_listeners(number) { thread.poll() } else { call_signal_handler(thread, number) }
}

fn call_signal_handler(thread: &mut Thread, number: i32) -> Result<()> {
    thread.call_static(java::Signal::dispatch, (number,))
}

/// The body of a new daemon thread that handles one signal.
fn dispatch_signal(thread: &mut Thread, number: i32) {
    if number == SIGQUIT {
        // Only a halt can make the dump fail.
        dump_threads(thread).ok();
        return;
    }
    if thread.state.signals().handlers.get(&number) == Some(&IGNORED) {
        return;
    }

    let is_attached = threads::attach(thread, thread.state.main_group(), "Signal Dispatcher").is_ok();
    if !is_attached || call_signal_handler(thread, number).is_err() {
        thread.end_isolate(128 + number, ExitReason::OtherHalt);
    }
}

fn dump_threads(thread: &mut Thread) -> Result<()> {
    let mut dump = format!("Full thread dump Atoll ({}):\n", env!("CARGO_PKG_VERSION"));
    let snapshots = snapshots::snapshot_threads(thread, |_| true, usize::MAX)?;
    for ThreadSnapshot { name, is_daemon, state_name, trace, .. } in snapshots {
        let daemon = if is_daemon { " daemon" } else { "" };
        dump += &format!("\n\"{name}\"{daemon}\n   java.lang.Thread.State: {state_name}\n");
        for location in trace {
            dump += &format!("\tat {location}\n");
        }
    }
    thread.log(&dump);
    Ok(())
}
