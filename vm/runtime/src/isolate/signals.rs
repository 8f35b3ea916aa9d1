//! POSIX signals. The host passes them on to each application, as if it were a process.

use std::fmt::Write;
use std::sync::Arc;

use atoll_isolates::Holder;
use atoll_memory_areas::Ref;
use foldhash::HashMap;
use libc::{SIGBUS, SIGFPE, SIGHUP, SIGILL, SIGINT, SIGKILL, SIGQUIT, SIGSEGV, SIGSTOP, SIGSYS, SIGTERM};

use super::{Shared, State};
use crate::ExitReason;
use crate::thread::{Result, Thread, ThreadRecord, spawn_new};

/// The kernel lets no process catch the first two. The others would mean that the VM itself is broken.
const UNCATCHABLE: [i32; 6] = [SIGKILL, SIGSTOP, SIGBUS, SIGFPE, SIGILL, SIGSEGV];
/// The library's values for a signal's default action, and for none.
const DEFAULT: i64 = 0;
const IGNORED: i64 = 1;

#[derive(Clone, Default)]
pub struct Signals {
    /// What the library has asked to happen at each signal.
    handlers: HashMap<i32, i64>,
    /// Each signal that is bound to an event, with the carrier that waits for it.
    listeners: Vec<(i32, u16)>,
    counts: HashMap<i32, u64>,
}

impl Signals {
    /// How often a signal has arrived while a carrier listened.
    pub fn count(&self, signal: i32) -> u64 {
        self.counts.get(&signal).copied().unwrap_or(0)
    }

    pub fn forget(&mut self, thread: u16) {
        self.listeners.retain(|&(_, listener)| listener != thread);
    }
}

impl State {
    /// Returns whether any carrier listens for the signal.
    fn tell_listeners(&mut self, number: i32) -> bool {
        let mut is_heard = false;
        for &(_, listener) in self.signals.listeners.iter().filter(|&&(signal, _)| signal == number) {
            is_heard |= self.threads.get_mut(listener).map(ThreadRecord::unpark).is_some();
        }
        *self.signals.counts.entry(number).or_default() += u64::from(is_heard);
        is_heard
    }
}

impl Shared {
    pub(super) fn signal(self: &Arc<Self>, state: &mut Holder<State>, number: i32) {
        let is_delivered = state.tell_listeners(number)
            || (state.has_booted
                && (number == SIGQUIT || state.signals.handlers.contains_key(&number))
                && spawn_new(self, state, true, move |thread| thread.dispatch_signal(number)).is_ok());
        if !is_delivered && matches!(number, SIGHUP | SIGINT | SIGTERM | SIGKILL) {
            self.end(state, 128 + number, ExitReason::OtherHalt);
        }
    }
}

impl Thread {
    /// Installs one of the library's handlers, and returns the former.
    pub fn handle_signal(&mut self, number: i32, handler: i64) -> Result<i64> {
        self.vm.want_signal(number);
        let handlers = &mut self.state.signals.handlers;
        let former = if handler == DEFAULT { handlers.remove(&number) } else { handlers.insert(number, handler) };
        Ok(former.unwrap_or(DEFAULT))
    }

    pub fn listen(&mut self, carrier: Ref, signal: i32, listens: bool) -> Result<()> {
        if !(1..=SIGSYS).contains(&signal) || UNCATCHABLE.contains(&signal) {
            return Err(self.throw("java/lang/IllegalArgumentException", format!("signal {signal} cannot be caught")));
        }
        let Some(index) = self.index_of(carrier) else { return Ok(()) };
        self.state.signals.listeners.retain(|&listener| listener != (signal, index));
        if listens {
            self.vm.want_signal(signal);
            self.state.signals.listeners.push((signal, index));
        }
        Ok(())
    }

    /// `Signal.raise`, which reaches this application alone.
    pub fn raise_signal(&mut self, number: i32) -> Result<()> {
        if self.state.tell_listeners(number) { self.poll() } else { self.call_signal_handler(number) }
    }

    fn call_signal_handler(&mut self, number: i32) -> Result<()> {
        self.call_static("jdk/internal/misc/Signal", "dispatch(I)V", (number,))
    }

    /// The body of a new daemon thread that handles one signal.
    fn dispatch_signal(&mut self, number: i32) {
        if number == SIGQUIT {
            return self.dump_threads();
        }
        if self.state.signals.handlers.get(&number) == Some(&IGNORED) {
            return;
        }
        let attached = self.attach(self.state.main_group, "Signal Dispatcher");
        if attached.and_then(|()| self.call_signal_handler(number)).is_err() {
            self.end_isolate(128 + number, ExitReason::OtherHalt);
        }
    }

    fn dump_threads(&mut self) {
        let mut dump = format!("Full thread dump Atoll ({}):\n", env!("CARGO_PKG_VERSION"));
        for (thread, trace) in self.thread_traces() {
            let name = self.text_field(thread, "name").unwrap_or_default();
            let daemon = if self.field(thread, "daemon").unwrap_or(false) { " daemon" } else { "" };
            write!(dump, "\n\"{name}\"{daemon}\n   java.lang.Thread.State: {}\n", self.state_name(thread)).ok();
            trace.iter().for_each(|location| dump += &format!("\tat {location}\n"));
        }
        self.log(&dump);
    }
}
