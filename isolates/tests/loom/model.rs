//! Runs a model, and gives it isolates whose state Loom watches.

use std::io::{self, Write};
use std::sync::Arc;

use loom::cell::UnsafeCell;
use loom::thread::{self, JoinHandle};

use crate::sync::Clock;
use crate::{Holder, Priority, RunToken};

/// Tries `model` under both clocks, with up to `preemptions` forced switches in an execution.
pub fn explore(preemptions: usize, model: fn()) {
    explore_with(Clock::Stopped, preemptions, model);
    explore_with(Clock::Running, preemptions, model);
}

/// As [`explore`], under one clock. `LOOM_MAX_PREEMPTIONS` overrides the bound.
pub fn explore_with(clock: Clock, preemptions: usize, model: fn()) {
    report_panics_at_once();
    let mut builder = loom::model::Builder::new();
    builder.preemption_bound.get_or_insert(preemptions);
    builder.check(move || {
        clock.install();
        model();
    });
}

/// Dropping a ticket in a failed model can abort the process, and captured output would be lost.
fn report_panics_at_once() {
    std::panic::set_hook(Box::new(|panic| {
        // Loom's coroutines also end by panics, which have no message.
        if panic.payload_as_str().is_some() {
            let _ = writeln!(io::stderr(), "{} {panic}", std::thread::current().name().unwrap_or("a model"));
        }
    }));
}

/// What lies behind a token. Loom fails the model if two uses of it are not ordered.
pub struct State<T>(UnsafeCell<T>);

impl<T> State<T> {
    #[allow(unsafe_code)]
    pub fn with<R>(&mut self, access: impl FnOnce(&mut T) -> R) -> R {
        // SAFETY: Loom panics before it lets another access overlap this one.
        self.0.with_mut(|value| access(unsafe { &mut *value }))
    }
}

/// A thread that holds its isolate's token.
pub type Thread<T> = Holder<State<T>>;

pub struct Isolate<T> {
    pub token: Arc<RunToken<State<T>>>,
    threads: Vec<JoinHandle<()>>,
}

impl<T: Send + 'static> Isolate<T> {
    pub fn new(state: T) -> Self {
        Self { token: RunToken::new(State(UnsafeCell::new(state))), threads: Vec::new() }
    }

    /// Makes the caller a thread of the isolate.
    pub fn attach(&self, priority: Priority) -> Thread<T> {
        self.token.enlist(priority).acquire()
    }

    /// Starts a thread that has its place in the queue at once, as one that `Thread.start` makes.
    pub fn start(&mut self, priority: Priority, body: impl FnOnce(&mut Thread<T>) + Send + 'static) {
        let ticket = self.token.enlist(priority);
        self.threads.push(thread::spawn(move || body(&mut ticket.acquire())));
    }

    /// Starts a thread that enlists itself, at any point.
    pub fn arrive(&mut self, priority: Priority, body: impl FnOnce(&mut Thread<T>) + Send + 'static) {
        let token = Arc::clone(&self.token);
        self.threads.push(thread::spawn(move || body(&mut token.enlist(priority).acquire())));
    }

    /// Waits for the threads to end, and looks at the state. That needs the token to be free.
    pub fn finish<R>(mut self, look: impl FnOnce(&mut T) -> R) -> R {
        for thread in self.threads.drain(..) {
            thread.join().unwrap();
        }
        self.attach(Priority::PLAIN).with(look)
    }
}

/// Passes synchronization points until `is_done`, as a busy thread does.
pub fn run_until<T>(thread: &mut Thread<T>, is_done: impl Fn(&mut T) -> bool) {
    while !thread.with(&is_done) {
        thread::yield_now();
        thread.synchronize();
    }
}
