//! Passes the signals that the process gets on to its applications, as if each were a process.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::{io, thread};

use atoll_vm::{Isolate, Vm};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::process;

/// The signals with which a user asks the process to end.
const ENDING: [i32; 3] = [SIGHUP, SIGINT, SIGTERM];

/// The isolates that signals are passed on to, by a thread that lives as long as the process.
#[derive(Default)]
pub struct Relay {
    isolates: Mutex<Vec<Weak<Isolate>>>,
    is_ending: AtomicBool,
}

/// Whether the process was started with `signal` ignored, as `nohup` and background jobs are.
fn is_ignored(signal: i32) -> bool {
    (process::status_mask("SigIgn") >> (signal - 1)) & 1 != 0
}

impl Relay {
    /// Starts to catch signals. With `reduce_signals`, which is `-Xrs`, those that end the process or print its threads
    /// keep their defaults.
    pub fn start(vm: &Vm, reduce_signals: bool) -> io::Result<Arc<Self>> {
        let mut signals = if reduce_signals {
            Signals::new([0; 0])?
        } else {
            Signals::new(ENDING.into_iter().filter(|&signal| !is_ignored(signal)).chain([SIGQUIT]))?
        };

        // An application may ask for further signals. Whether the ending ones are caught was settled above.
        let caught = signals.handle();
        vm.on_signal_wanted(move |signal| {
            if !ENDING.contains(&signal) {
                // A signal that cannot be caught keeps its usual effect.
                let _ = caught.add_signal(signal);
            }
        });

        let relay = Arc::new(Self::default());
        let thread_relay = Arc::clone(&relay);
        thread::Builder::new().spawn(move || {
            for signal in signals.forever() {
                thread_relay.pass_on(signal);
            }
        })?;
        Ok(relay)
    }

    fn pass_on(&self, signal: i32) {
        let isolates = self.isolates.lock().unwrap_or_else(PoisonError::into_inner);
        // The flag is set under the lock, so `adopt` either sees it or has already listed its isolate.
        self.is_ending.fetch_or(ENDING.contains(&signal), Ordering::Relaxed);
        for isolate in isolates.iter().filter_map(Weak::upgrade) {
            isolate.signal(signal);
        }
    }

    /// Gives `isolate` all signals from now on. One that starts after the user asked for the end is ended.
    pub fn adopt(&self, isolate: Isolate) -> Arc<Isolate> {
        let isolate = Arc::new(isolate);
        let mut isolates = self.isolates.lock().unwrap_or_else(PoisonError::into_inner);
        isolates.retain(|isolate| isolate.strong_count() > 0);
        isolates.push(Arc::downgrade(&isolate));
        if self.is_ending() {
            isolate.signal(SIGTERM);
        }
        isolate
    }

    /// Whether the user has asked for the end, so that nothing is to be restarted.
    pub fn is_ending(&self) -> bool {
        self.is_ending.load(Ordering::Relaxed)
    }
}
