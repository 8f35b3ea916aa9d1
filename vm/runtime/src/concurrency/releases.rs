//! The releases of real-time threads and handlers, as the trace and the statistics tell of them.

use atoll_memory_areas::Ref;

use crate::isolate::Periodic;
use crate::thread::{Result, Thread};
use crate::{EventKind, ThreadEvent};

impl Thread {
    fn periodic(&mut self, id: u64) -> Option<&mut Periodic> {
        self.state.releases.as_mut()?.get_mut(id)
    }

    pub fn note_release(&mut self, nano_time: i64, is_periodic: bool) -> Result<()> {
        if self.state.releases.is_none() && self.state.timeline.is_none() {
            return Ok(());
        }
        let (id, now) = (self.id, self.now());
        let due = self.at_nano_time(nano_time).map_or(now, |due| due.min(now));
        self.record_own(ThreadEvent::Released((now - due).as_nanos() as u64));
        if is_periodic && self.state.releases.as_ref().is_some_and(|log| log.lacks(id)) {
            let name = self.name();
            self.state.releases.get_or_insert_default().add(id, name);
        }
        let woken_at = self.state.runner().last_timeout();
        self.periodic(id).into_iter().for_each(|periodic| periodic.release(due, woken_at, now));
        Ok(())
    }

    pub fn note_completion(&mut self) -> Result<()> {
        self.record_own(ThreadEvent::Completes);
        let now = self.state.releases.is_some().then(|| self.now());
        self.periodic(self.id).zip(now).into_iter().for_each(|(periodic, now)| periodic.complete(now));
        Ok(())
    }

    pub fn note_misses(&mut self, thread: Ref, count: u64) -> Result<()> {
        let id = self.id_of(thread);
        self.record_event(EventKind::Thread { id, event: ThreadEvent::Misses(count) });
        self.periodic(id).into_iter().for_each(|periodic| periodic.misses += count);
        Ok(())
    }

    pub fn note_overrun(&mut self, thread: Ref) -> Result<()> {
        let id = self.id_of(thread);
        self.record_event(EventKind::Thread { id, event: ThreadEvent::Overruns });
        self.periodic(id).into_iter().for_each(|periodic| periodic.overruns += 1);
        Ok(())
    }
}
