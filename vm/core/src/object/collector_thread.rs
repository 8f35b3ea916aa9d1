//! The thread of the periodic and the snapshot collector, which also works for no-heap threads. It
//! starts when it is first summoned.

use std::time::Duration;

use atoll_isolates::Priority;
use atoll_memory_areas::{Collector, Urgency, run_cycle};

use crate::thread::spawn::spawn_new;
use crate::thread::{Result, Status, Thread};

const PERIOD: Duration = Duration::from_millis(10);
/// Above the plain threads, and below the real-time ones.
const RAISED: Priority = Priority(1);

pub(super) fn summon_collector(thread: &mut Thread, urgency: Urgency) {
    if thread.state.collector_thread().summons >= Some(urgency) {
        return;
    }
    if thread.state.collector_thread().runner.is_none() {
        // Without a thread, the allocation that finds no memory does the work.
        let body = |thread: &mut Thread| while serve_cycle(thread).is_ok() {};
        thread.state.collector_thread_mut().runner = spawn_new(&thread.isolate, &mut thread.state, true, body).ok();
    }
    thread.state.collector_thread_mut().summons = Some(urgency);
    let Some(runner) = &thread.state.collector_thread().runner else { return };
    runner.wake();
    if urgency == Urgency::Critical {
        // It runs in the place of the thread that needs memory, so it holds up none above that.
        runner.set_priority(thread.state.runner().priority().max(RAISED));
        thread.yield_now().ok();
    }
}

fn serve_cycle(thread: &mut Thread) -> Result<()> {
    thread.wait_until(Status::Waiting, None, |thread| thread.state.collector_thread().summons.is_some())?;
    if thread.state.memory().collector() == Collector::Periodic {
        let into_period = thread.uptime().as_nanos() % PERIOD.as_nanos();
        thread.wait_until(Status::Sleeping, Some(PERIOD - Duration::from_nanos(into_period as u64)), |_| false)?;
    }
    run_cycle(thread);
    thread.state.collector_thread_mut().summons = None;
    thread.state.runner().set_priority(Priority::PLAIN);
    Ok(())
}
