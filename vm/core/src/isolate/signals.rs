//! What an isolate wants to happen at each POSIX signal.

use foldhash::HashMap;

use super::State;

#[derive(Clone, Default)]
pub struct Signals {
    /// What the library has asked to happen at each signal.
    pub handlers: HashMap<i32, i64>,
    /// Each signal that is bound to an event, with the carrier that waits for it.
    listeners: Vec<(i32, u16)>,
    counts: HashMap<i32, u64>,
}

impl Signals {
    /// How often a signal has arrived while a carrier listened.
    pub fn count(&self, signal: i32) -> u64 {
        self.counts.get(&signal).copied().unwrap_or(0)
    }

    pub fn set_listening(&mut self, signal: i32, thread: u16, listens: bool) {
        self.listeners.retain(|&listener| listener != (signal, thread));
        if listens {
            self.listeners.push((signal, thread));
        }
    }

    pub fn forget(&mut self, thread: u16) {
        self.listeners.retain(|&(_, listener)| listener != thread);
    }
}

impl State {
    /// Wakes the carriers that listen for a signal, and returns whether there are any.
    pub fn tell_listeners(&mut self, number: i32) -> bool {
        let mut is_heard = false;
        for &(signal, listener) in &self.signals.listeners {
            if signal == number
                && let Some(record) = self.threads.get_mut(listener)
            {
                record.unpark();
                is_heard = true;
            }
        }
        *self.signals.counts.entry(number).or_default() += u64::from(is_heard);
        is_heard
    }
}
