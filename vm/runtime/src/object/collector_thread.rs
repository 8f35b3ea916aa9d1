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

impl Thread {
    pub(super) fn summon_collector(&mut self, urgency: Urgency) {
        if self.state.collector_thread.summons >= Some(urgency) {
            return;
        }
        if self.state.collector_thread.runner.is_none() {
            // Without a thread, the allocation that finds no memory does the work.
            let body = |thread: &mut Self| while thread.serve_cycle().is_ok() {};
            self.state.collector_thread.runner = spawn_new(&self.isolate, &mut self.state, true, body).ok();
        }
        self.state.collector_thread.summons = Some(urgency);
        let Some(runner) = &self.state.collector_thread.runner else { return };
        runner.wake();
        if urgency == Urgency::Critical {
            // It runs in the place of the thread that needs memory, so it holds up none above that.
            runner.set_priority(self.state.runner().priority().max(RAISED));
            self.yield_now().ok();
        }
    }

    fn serve_cycle(&mut self) -> Result<()> {
        self.wait_until(Status::Waiting, None, |thread| thread.state.collector_thread.summons.is_some())?;
        if self.state.memory.collector() == Collector::Periodic {
            let into_period = self.uptime().as_nanos() % PERIOD.as_nanos();
            self.wait_until(Status::Sleeping, Some(PERIOD - Duration::from_nanos(into_period as u64)), |_| false)?;
        }
        run_cycle(self);
        self.state.collector_thread.summons = None;
        self.state.runner().set_priority(Priority::PLAIN);
        Ok(())
    }
}
