//! `ThreadMXBean`. It is served from [snapshots](ThreadSnapshot), so Java code never gets another thread's objects.

use atoll_core::concurrency::start;
use atoll_core::link;
use atoll_core::object::arrays;
use atoll_core::thread::{Result, Status, Thread, timeline, waiting};
use atoll_memory_areas::Ref;
use foldhash::{HashMap, HashSet};

use super::UNDEFINED;
use crate::natives::Registry;
use crate::natives::lang::trace_elements::new_stack_trace;
use crate::snapshots::ThreadSnapshot;
use crate::{java, snapshots};

pub fn register(registry: &mut Registry) {
    registry
        .class("sun/management/VMManagementImpl")
        .add("getLiveThreadCount", |thread: &mut Thread, _: Ref| Ok(thread.state.threads().objects().count() as i32))
        .add("getDaemonThreadCount", |thread: &mut Thread, _: Ref| {
            let snapshots = snapshots::snapshot_threads(thread, |_| true, 0)?;
            Ok(snapshots.iter().filter(|snapshot| snapshot.is_daemon).count() as i32)
        })
        .add("getPeakThreadCount", |thread: &mut Thread, _: Ref| Ok(thread.state.threads().peak))
        .add("getTotalThreadCount", |thread: &mut Thread, _: Ref| Ok(thread.state.threads().started));
    registry
        .class("sun/management/ThreadImpl")
        .add("getThreads", |thread: &mut Thread| {
            let ids = thread.state.threads().objects().map(|object| timeline::id_of(thread, object)).collect();
            stand_ins(thread, ids)
        })
        .add("resetPeakThreadCount0", |thread: &mut Thread| {
            thread.state.threads_mut().reset_peak();
            Ok(())
        })
        .add("findMonitorDeadlockedThreads0", |thread: &mut Thread| deadlocked_threads(thread, false))
        .add("findDeadlockedThreads0", |thread: &mut Thread| deadlocked_threads(thread, true))
        // This replaces Java code that would refuse, since the VM cannot list all the locks that a thread holds.
        // Finding a deadlock needs only the owners of those that threads wait for.
        .add("findDeadlockedThreads", |thread: &mut Thread, _: Ref| {
            thread.call_static(java::ManagementUtil::checkMonitorAccess, ())?;
            let Some(ids) = deadlocked_ids(thread, true)? else { return Ok(None) };
            Ok(Some(thread.new_long_array(&ids)?))
        })
        .add("getThreadInfo1", |thread: &mut Thread, ids: Ref, depth: i32, result: Ref| {
            let infos = thread_infos(thread, Some(ids), depth, false)?;
            let count = thread.range.length(infos).min(thread.range.length(result));
            arrays::copy_elements(thread, (infos, 0), (result, 0), count)
        })
        .add("dumpThreads0", |thread: &mut Thread, ids: Option<Ref>, with_monitors: bool, _: bool, depth: i32| {
            thread_infos(thread, ids, depth, with_monitors)
        });
    register_times(registry);
}

fn register_times(registry: &mut Registry) {
    registry
        .class("sun/management/VMManagementImpl")
        .add("isThreadCpuTimeEnabled", |thread: &mut Thread, _: Ref| Ok(thread.state.monitoring().reports_cpu_time))
        .add("isThreadContentionMonitoringEnabled", |thread: &mut Thread, _: Ref| {
            Ok(thread.state.monitoring().times_waits)
        });
    registry
        .class("sun/management/ThreadImpl")
        .add("setThreadCpuTimeEnabled0", |thread: &mut Thread, is_on: bool| {
            thread.state.monitoring_mut().reports_cpu_time = is_on;
            Ok(())
        })
        .add("setThreadContentionMonitoringEnabled0", |thread: &mut Thread, is_on: bool| {
            thread.state.monitoring_mut().times_waits = is_on;
            Ok(())
        })
        // The library only ever asks this for all threads.
        .add("resetContentionTimes0", |thread: &mut Thread, _id: i64| {
            for record in thread.state.threads_mut().iter_mut() {
                record.blocked.reset_time();
                record.waited.reset_time();
            }
            Ok(())
        })
        .add("getThreadTotalCpuTime0", |thread: &mut Thread, id: u64| Ok(cpu_nanos(thread, id, CpuTime::Total)))
        .add("getThreadUserCpuTime0", |thread: &mut Thread, id: u64| Ok(cpu_nanos(thread, id, CpuTime::User)))
        .add("getThreadTotalCpuTime1", |thread: &mut Thread, ids: Ref, times: Ref| {
            fill_times(thread, ids, times, CpuTime::Total)
        })
        .add("getThreadUserCpuTime1", |thread: &mut Thread, ids: Ref, times: Ref| {
            fill_times(thread, ids, times, CpuTime::User)
        });
}

/// Which part of a thread's processor time is asked for.
#[derive(Clone, Copy)]
enum CpuTime {
    Total,
    User,
}

/// The processor time of the thread with this id, or of the caller for 0.
fn cpu_nanos(thread: &mut Thread, id: u64, kind: CpuTime) -> i64 {
    let id = if id == 0 { timeline::id_of(thread, thread.object()) } else { id };
    let Some(object) = thread.state.threads().objects().find(|&object| timeline::id_of(thread, object) == id) else {
        return UNDEFINED;
    };
    // A thread that has no clock has not run yet.
    let Some(clock) = start::record_of(thread, object).and_then(|record| record.cpu_clock) else { return 0 };
    let clock = match kind {
        CpuTime::Total => clock,
        CpuTime::User => clock.in_user_mode(),
    };
    clock.read().map_or(0, |time| time.as_nanos() as i64)
}

fn fill_times(thread: &mut Thread, ids: Ref, times: Ref, kind: CpuTime) -> Result<()> {
    for (index, id) in (0..).zip(thread.elements(ids)) {
        let nanos = cpu_nanos(thread, id, kind);
        let element = thread.element(times, index)?;
        thread.store(element, nanos as u64)?;
        thread.poll()?;
    }
    Ok(())
}

/// A `Thread[]` of blank objects with these ids. The bean reads nothing else of them, and the real ones may be scoped.
fn stand_ins(thread: &mut Thread, ids: Vec<u64>) -> Result<Ref> {
    let class = thread.vm.known.thread;
    thread.array_from(class, ids, |thread, id| {
        let stand_in = thread.allocate(class)?;
        thread.set_field(stand_in, java::Thread::tid, id)?;
        Ok(stand_in)
    })
}

/// The id of the thread that `waiter` cannot go on without. A lock of `java.util.concurrent` counts only `with_locks`.
fn blocker_of(waiter: &ThreadSnapshot, with_locks: bool) -> Option<u64> {
    let lock = waiter.lock.as_ref()?;
    // A thread in `Object.wait` needs a notification, which need not come from the monitor's present owner.
    let counts = if lock.is_monitor { waiter.status == Status::Blocked as u32 } else { with_locks };
    let (owner, _) = lock.owner.as_ref()?;
    if counts { Some(*owner) } else { None }
}

/// The ids of the threads that wait for each other in a cycle, both `before` and `after`.
fn find_cycles(before: &[ThreadSnapshot], after: &[ThreadSnapshot], with_locks: bool) -> Vec<u64> {
    let wait_of = |waiter: &ThreadSnapshot| {
        Some((waiter.id, blocker_of(waiter, with_locks)?, waiter.blocked.count, waiter.waited.count))
    };
    let earlier: HashSet<_> = before.iter().filter_map(wait_of).collect();
    let unchanged = after.iter().filter_map(wait_of).filter(|wait| earlier.contains(wait));
    let waits_for: HashMap<u64, u64> = unchanged.map(|(waiter, blocker, ..)| (waiter, blocker)).collect();

    // A chain may run into a cycle that it is no part of, so follow it for no more steps than there are waiters.
    let is_in_cycle = |start: &u64| {
        let chain = std::iter::successors(waits_for.get(start), |id| waits_for.get(id));
        chain.take(waits_for.len()).any(|id| id == start)
    };
    after.iter().map(|snapshot| snapshot.id).filter(is_in_cycle).collect()
}

fn deadlocked_threads(thread: &mut Thread, with_locks: bool) -> Result<Option<Ref>> {
    let Some(ids) = deadlocked_ids(thread, with_locks)? else { return Ok(None) };
    Ok(Some(stand_ins(thread, ids)?))
}

/// The ids of the threads that wait for each other in a cycle, if there are any.
fn deadlocked_ids(thread: &mut Thread, with_locks: bool) -> Result<Option<Vec<u64>>> {
    // Threads run between the snapshots of one pass. But those that are in the same wait in two passes were all in it
    // at the moment between the two.
    let before = snapshots::snapshot_threads(thread, |_| true, 0)?;
    let after = snapshots::snapshot_threads(thread, |_| true, 0)?;
    let stuck = thread.preemptibly(move || find_cycles(&before, &after, with_locks));
    if stuck.is_empty() { Ok(None) } else { Ok(Some(stuck)) }
}

/// A `ThreadInfo[]` for the threads with these ids, or for all. A negative `depth` asks for whole traces.
fn thread_infos(thread: &mut Thread, ids: Option<Ref>, depth: i32, with_monitors: bool) -> Result<Ref> {
    let ids: Option<Vec<u64>> = ids.map(|ids| thread.elements(ids));
    let wanted: Option<HashSet<u64>> = ids.as_ref().map(|ids| ids.iter().copied().collect());
    let is_wanted = |id| wanted.as_ref().is_none_or(|wanted| wanted.contains(&id));
    let snapshots = snapshots::snapshot_threads(thread, is_wanted, usize::try_from(depth).unwrap_or(usize::MAX))?;

    let by_id: HashMap<u64, &ThreadSnapshot> = snapshots.iter().map(|snapshot| (snapshot.id, snapshot)).collect();
    let ids = ids.unwrap_or_else(|| snapshots.iter().map(|snapshot| snapshot.id).collect());
    let class = thread.initialized(java::ThreadInfo)?;
    thread.array_from(class, ids, |thread, id| {
        let Some(snapshot) = by_id.get(&id) else { return Ok(Ref::NULL) };
        let info = thread.allocate(class)?;
        describe_thread(thread, info, snapshot)?;
        describe_lock(thread, info, snapshot)?;
        if with_monitors {
            describe_held_monitors(thread, info, snapshot)?;
        }
        Ok(info)
    })
}

/// Fills in a blank `ThreadInfo`. Its constructors would need the thread and its lock themselves.
fn describe_thread(thread: &mut Thread, info: Ref, snapshot: &ThreadSnapshot) -> Result<()> {
    thread.set_field(info, java::ThreadInfo::threadId, snapshot.id)?;
    thread.set_field(info, java::ThreadInfo::daemon, snapshot.is_daemon)?;
    thread.set_field(info, java::ThreadInfo::priority, snapshot.priority)?;

    let now = waiting::time_of_waits(thread);
    for (tally, count, time) in [
        (snapshot.blocked, java::ThreadInfo::blockedCount, java::ThreadInfo::blockedTime),
        (snapshot.waited, java::ThreadInfo::waitedCount, java::ThreadInfo::waitedTime),
    ] {
        thread.set_field(info, count, tally.count)?;
        thread.set_field(info, time, now.map_or(UNDEFINED, |now| tally.time(now).as_millis() as i64))?;
    }

    let name = thread.new_string_from(&snapshot.name)?;
    thread.set_field(info, java::ThreadInfo::threadName, name)?;
    let state: Ref = thread.call_static(java::ManagementFactoryHelper::toThreadState, (snapshot.status,))?;
    thread.set_field(info, java::ThreadInfo::threadState, state)?;
    let trace = new_stack_trace(thread, snapshot.trace.clone())?;
    thread.set_field(info, java::ThreadInfo::stackTrace, trace)?;

    for (field, constant) in [
        (java::ThreadInfo::lockedMonitors, java::ThreadInfo::EMPTY_MONITORS),
        (java::ThreadInfo::lockedSynchronizers, java::ThreadInfo::EMPTY_SYNCS),
    ] {
        let none: Ref = thread.static_field(constant)?;
        thread.set_field(info, field, none)?;
    }
    Ok(())
}

fn describe_held_monitors(thread: &mut Thread, info: Ref, snapshot: &ThreadSnapshot) -> Result<()> {
    let trace: Ref = thread.field(info, java::ThreadInfo::stackTrace)?;
    let class = link::library_class(thread, java::MonitorInfo)?;
    let monitors = thread.array_from(class, &snapshot.held_monitors, |thread, monitor| {
        let class_name = thread.new_string(&monitor.class_name)?;
        let frame = thread.get_element(trace, monitor.depth as i32)?;
        let arguments = (class_name, monitor.identity_hash, monitor.depth as i32, frame);
        thread.construct(java::MonitorInfo::new, arguments)
    })?;
    thread.set_field(info, java::ThreadInfo::lockedMonitors, monitors)
}

fn describe_lock(thread: &mut Thread, info: Ref, snapshot: &ThreadSnapshot) -> Result<()> {
    thread.set_field(info, java::ThreadInfo::lockOwnerId, UNDEFINED)?;
    let Some(lock) = &snapshot.lock else { return Ok(()) };

    let class_name = thread.new_string(&lock.class_name)?;
    let lock_info = thread.construct(java::LockInfo::new, (class_name, lock.identity_hash))?;
    thread.set_field(info, java::ThreadInfo::lock, lock_info)?;
    let lock_name = thread.new_string(&format!("{}@{:x}", lock.class_name, lock.identity_hash))?;
    thread.set_field(info, java::ThreadInfo::lockName, lock_name)?;

    let Some((owner_id, owner_name)) = &lock.owner else { return Ok(()) };
    thread.set_field(info, java::ThreadInfo::lockOwnerId, *owner_id)?;
    let owner_name = thread.new_string_from(owner_name)?;
    thread.set_field(info, java::ThreadInfo::lockOwnerName, owner_name)
}
