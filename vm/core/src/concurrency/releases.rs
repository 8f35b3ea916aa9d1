//! The releases of real-time threads and handlers, as the trace and the statistics tell of them.

use atoll_memory_areas::Ref;

use crate::isolate::Periodic;
use crate::thread::{Result, Thread, timeline};
use crate::{EventKind, ThreadEvent};

fn periodic_record(thread: &mut Thread, id: u64) -> Option<&mut Periodic> {
    thread.state.releases_mut()?.get_mut(id)
}

/// Notes that this thread begins the release that was due at `nano_time`.
pub fn note_release(thread: &mut Thread, nano_time: i64, is_periodic: bool) -> Result<()> {
    if thread.state.releases().is_none() && !thread.state.is_traced() {
        return Ok(());
    }

    let id = thread.id;
    let now = thread.now();
    let due = thread.at_nano_time(nano_time).map_or(now, |due| due.min(now));
    timeline::record_own(thread, ThreadEvent::Released((now - due).as_nanos() as u64));

    if is_periodic && thread.state.releases().is_some_and(|log| log.can_add(id)) {
        let name = thread.name();
        if let Some(log) = thread.state.releases_mut() {
            log.add(id, name);
        }
    }

    let woken_at = thread.state.runner().last_timeout();
    let runner = thread.state.runner().clone();
    if let Some(periodic) = periodic_record(thread, id) {
        periodic.runner = Some(runner);
        periodic.release(due, woken_at, now);
    }
    Ok(())
}

pub fn note_completion(thread: &mut Thread) -> Result<()> {
    timeline::record_own(thread, ThreadEvent::Completes);
    if thread.state.releases().is_some() {
        let now = thread.now();
        if let Some(periodic) = periodic_record(thread, thread.id) {
            periodic.complete(now);
        }
    }
    Ok(())
}

pub fn note_misses(thread: &mut Thread, java_thread: Ref, count: u64) -> Result<()> {
    let id = timeline::id_of(thread, java_thread);
    timeline::record_event(thread, EventKind::Thread { id, event: ThreadEvent::Misses(count) });
    if let Some(periodic) = periodic_record(thread, id) {
        periodic.misses += count;
    }
    Ok(())
}

pub fn note_overrun(thread: &mut Thread, java_thread: Ref) -> Result<()> {
    let id = timeline::id_of(thread, java_thread);
    timeline::record_event(thread, EventKind::Thread { id, event: ThreadEvent::Overruns });
    if let Some(periodic) = periodic_record(thread, id) {
        periodic.overruns += 1;
    }
    Ok(())
}
