//! The thread of the periodic and the snapshot collector, which also works for no-heap threads. It
//! starts when it is first summoned.

use std::time::Duration;

use atoll_isolates::Priority;
use atoll_memory_areas::{Collector, Urgency, run_cycle};

use crate::thread::spawn::spawn_new;
use crate::thread::{Result, Status, Thread};

/// The periodic collector begins a cycle only at a multiple of this.
const PERIOD: Duration = Duration::from_millis(10);
/// Above the plain threads, and below the real-time ones.
const RAISED: Priority = Priority(1);

/// Asks the collector's thread for a cycle, unless one has been asked for at least as urgently.
pub(super) fn summon_collector(thread: &mut Thread, urgency: Urgency) {
    if thread.state.collector_thread().summons >= Some(urgency) {
        return;
    }

    if thread.state.collector_thread().runner.is_none() {
        let serve_until_halt = |thread: &mut Thread| while serve_cycle(thread).is_ok() {};
        let spawned = spawn_new(&thread.isolate, &mut thread.state, true, serve_until_halt);
        // If no thread can be started, the allocation that finds no memory does the work.
        thread.state.collector_thread_mut().runner = spawned.ok();
    }

    thread.state.collector_thread_mut().summons = Some(urgency);
    let Some(runner) = &thread.state.collector_thread().runner else { return };
    runner.wake();
    if urgency == Urgency::Critical {
        // The collector runs in the place of the thread that needs memory. It takes that thread's priority, so it
        // holds up no real-time thread above it.
        runner.set_priority(thread.state.runner().priority().max(RAISED));
        thread.yield_now().ok();
    }
}

/// Waits for a summons, and runs one cycle. It fails only when the isolate halts.
fn serve_cycle(thread: &mut Thread) -> Result<()> {
    thread.wait_until(Status::Waiting, None, |thread| thread.state.collector_thread().summons.is_some())?;
    if thread.state.memory().collector() == Collector::Periodic {
        let into_period = thread.uptime().as_nanos() % PERIOD.as_nanos();
        let rest_of_period = PERIOD - Duration::from_nanos(into_period as u64);
        thread.wait_until(Status::Sleeping, Some(rest_of_period), |_| false)?;
    }

    run_cycle(thread);
    thread.state.collector_thread_mut().summons = None;
    thread.state.runner().set_priority(Priority::PLAIN);
    Ok(())
}
