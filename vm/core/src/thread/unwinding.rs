//! How a thread unwinds: with an exception, or because its isolate ends.
//!
//! Both travel as `Err(Thrown)`. The exception itself waits in the thread's stack, where the collector finds it. A
//! halt is a request on the run token that is never withdrawn, and [`Thread::catch`] does not stop it.

use atoll_memory_areas::Ref;

use super::{Thread, timeline};
use crate::ExitReason;
use crate::isolate::requests;

/// The thread is unwinding: with the exception that its stack holds, or because its isolate is halting.
#[derive(Debug)]
pub struct Thrown;

pub type Result<T> = std::result::Result<T, Thrown>;

impl Thread {
    pub fn is_halting(&self) -> bool {
        self.attention.requests() & requests::HALT != 0
    }

    pub fn throw_object(&mut self, exception: Ref) -> Thrown {
        self.stack.exception.set(exception);
        Thrown
    }

    /// Catches an exception, which is returned as the inner error, and held. A halt goes on unwinding as the outer one.
    pub fn catch<T>(&mut self, result: Result<T>) -> Result<std::result::Result<T, Ref>> {
        match result {
            Ok(value) => Ok(Ok(value)),
            Err(thrown) if self.is_halting() => Err(thrown),
            Err(Thrown) => Ok(Err(self.hold(self.stack.exception.take()))),
        }
    }

    pub fn end_isolate(&mut self, exit_code: i32, reason: ExitReason) -> Thrown {
        timeline::record_heap(self);
        self.isolate.end(&mut self.state, exit_code, reason);
        Thrown
    }
}

pub fn fail_to_boot(thread: &mut Thread, problem: &str) -> Thrown {
    if !thread.is_halting() {
        thread.report(&format!("Error occurred during initialization of VM\n{problem}"));
    }
    thread.end_isolate(1, ExitReason::UncaughtException)
}
