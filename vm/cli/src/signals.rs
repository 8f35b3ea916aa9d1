//! Passes the signals that the process gets on to its applications, as if each were a process.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::{io, thread};

use atoll_vm::{Isolate, Vm};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::process;

const ENDING: [i32; 3] = [SIGHUP, SIGINT, SIGTERM];

#[derive(Default)]
pub struct Relay {
    isolates: Mutex<Vec<Weak<Isolate>>>,
    is_ending: AtomicBool,
}

/// Whether the process was started with `signal` ignored, as `nohup` and background jobs are.
fn is_ignored(signal: i32) -> bool {
    process::status_mask("SigIgn") >> (signal - 1) & 1 != 0
}

impl Relay {
    /// With `reduce_signals`, which is `-Xrs`, those that end the process or print its threads keep their defaults.
    pub fn start(vm: &Vm, reduce_signals: bool) -> io::Result<Arc<Self>> {
        let mut signals = if reduce_signals {
            Signals::new([0; 0])?
        } else {
            Signals::new(ENDING.into_iter().filter(|&signal| !is_ignored(signal)).chain([SIGQUIT]))?
        };
        let caught = signals.handle();
        // A signal that cannot be caught keeps its usual effect.
        vm.on_signal_wanted(move |signal| drop((!ENDING.contains(&signal)).then(|| caught.add_signal(signal))));
        let relay = Arc::new(Self::default());
        let own = Arc::clone(&relay);
        thread::Builder::new().spawn(move || signals.forever().for_each(|signal| own.pass_on(signal)))?;
        Ok(relay)
    }

    fn pass_on(&self, signal: i32) {
        let isolates = self.isolates.lock().unwrap_or_else(PoisonError::into_inner);
        self.is_ending.fetch_or(ENDING.contains(&signal), Ordering::Relaxed);
        isolates.iter().filter_map(Weak::upgrade).for_each(|isolate| isolate.signal(signal));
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
