//! What one thread may learn about the others.
//!
//! Another thread's object, its name and its lock may lie in a scope that the asking thread has not entered, and
//! that is emptied as soon as the other runs again. So no reference to them leaves this module. All that is wanted of
//! one thread is copied out with no synchronization point in between. Between two threads there is one, so that a dump
//! of thousands holds up no real-time thread.

use std::rc::Rc;

use atoll_core::class::ClassRef;
use atoll_core::concurrency::start;
use atoll_core::isolate::WaitTally;
use atoll_core::link;
use atoll_core::object::{backtrace, identity_hash};
use atoll_core::stack::Location;
use atoll_core::text::Text;
use atoll_core::thread::{Result, Thread, lock_words, timeline, waiting};
use atoll_memory_areas::Ref;

use crate::java;

pub struct ThreadSnapshot {
    pub id: u64,
    pub name: Text,
    pub is_daemon: bool,
    pub priority: i32,
    /// The value of `Thread.threadStatus`, and the name of its `Thread.State`.
    pub status: u32,
    pub state_name: &'static str,
    pub blocked: WaitTally,
    pub waited: WaitTally,
    /// What it is blocked, waiting or parked on.
    pub lock: Option<LockSnapshot>,
    pub trace: Vec<Location>,
    /// The monitors that the frames of the trace have entered, the last first.
    pub held_monitors: Vec<HeldMonitor>,
}

pub struct HeldMonitor {
    pub class_name: String,
    pub identity_hash: i32,
    /// The position in the trace of the frame that has entered it.
    pub depth: usize,
}

pub struct LockSnapshot {
    pub class_name: String,
    pub identity_hash: i32,
    /// Whether it is an object's monitor, and not what the thread has parked on.
    pub is_monitor: bool,
    /// The id and the name of the thread that holds it.
    pub owner: Option<(u64, Text)>,
}

/// The live threads whose id `is_wanted`, each with `depth` frames at most. The frames' classes are held.
pub fn snapshot_threads(
    thread: &mut Thread,
    is_wanted: impl Fn(u64) -> bool,
    depth: usize,
) -> Result<Vec<ThreadSnapshot>> {
    // Loading may lose the run token, so it comes before the first reference is read.
    let ownable = link::library_class(thread, java::AbstractOwnableSynchronizer)?;
    let mut snapshots = Vec::new();
    let mut add = |thread: &mut Thread, object: Ref| -> Result<()> {
        if is_wanted(timeline::id_of(thread, object)) {
            let mut snapshot = thread.with_handle_scope(|thread| snapshot_thread(thread, object, ownable))?;
            snapshot.trace = trace_of_thread(thread, object, depth).unwrap_or_default();
            snapshot.held_monitors = find_held_monitors(thread, object, snapshot.trace.len());
            snapshots.push(snapshot);
        }
        Ok(())
    };

    // These may wake during the dump, and are not to be counted twice.
    let dormant: Vec<Ref> = thread.state.threads().dormant.iter().map(|&object| thread.hold(object)).collect();
    for index in 1..=thread.state.threads().last_index() {
        let object = thread.state.threads().get(index).and_then(|record| record.stack.object.get().non_null());
        if let Some(object) = object.filter(|object| !dormant.contains(object)) {
            add(thread, object)?;
        }
        thread.poll()?;
    }
    for object in dormant {
        add(thread, object)?;
    }
    Ok(snapshots)
}

/// The trace of a `java.lang.Thread`, with its classes held; `None` unless it is running.
pub fn trace_of_thread(thread: &Thread, object: Ref, depth: usize) -> Option<Vec<Location>> {
    let record = thread.state.threads().get(start::index_of(thread, object)?)?;
    Some(backtrace::trace_of(thread, &record.stack, depth))
}

fn snapshot_thread(thread: &mut Thread, object: Ref, ownable: ClassRef) -> Result<ThreadSnapshot> {
    let (blocked, waited) =
        start::record_of(thread, object).map(|record| (record.blocked, record.waited)).unwrap_or_default();
    Ok(ThreadSnapshot {
        id: timeline::id_of(thread, object),
        name: name_of(thread, object),
        is_daemon: thread.field(object, java::Thread::daemon)?,
        priority: thread.field(object, java::Thread::priority)?,
        status: thread.field(object, java::Thread::threadStatus)? as u32,
        state_name: waiting::state_name(thread, object),
        blocked,
        waited,
        lock: snapshot_lock(thread, object, ownable)?,
        trace: Vec::new(),
        held_monitors: Vec::new(),
    })
}

fn snapshot_lock(thread: &mut Thread, waiter: Ref, ownable: ClassRef) -> Result<Option<LockSnapshot>> {
    let monitor = start::record_of(thread, waiter).and_then(|record| record.awaited_monitor.non_null());
    let blocker = thread.field(waiter, java::Thread::parkBlocker)?.non_null();
    let Some(lock) = monitor.or(blocker) else { return Ok(None) };

    let owner = if monitor.is_some() {
        monitor_owner(thread, lock)
    } else if thread.is_instance(lock, ownable) {
        thread.field(lock, java::AbstractOwnableSynchronizer::exclusiveOwnerThread)?.non_null()
    } else {
        None
    };
    Ok(Some(LockSnapshot {
        class_name: thread.class_of(lock).to_string(),
        identity_hash: identity_hash(lock),
        is_monitor: monitor.is_some(),
        owner: owner.map(|owner| (timeline::id_of(thread, owner), name_of(thread, owner))),
    }))
}

/// The monitors that a thread holds for the first `frames` of its trace.
fn find_held_monitors(thread: &mut Thread, holder: Ref, frames: usize) -> Vec<HeldMonitor> {
    let Some(stack) = start::record_of(thread, holder).map(|record| Rc::clone(&record.stack)) else {
        return Vec::new();
    };
    let mut held = Vec::new();
    for (depth, (index, frame)) in stack.shown_frames().take(frames).enumerate() {
        for register in frame.code().monitor_registers(frame.position()) {
            let object = stack.reference_in(index, register.into());
            // A thread that waits on a monitor has given it up meanwhile.
            if !object.is_null() && monitor_owner(thread, object) == Some(holder) {
                let class_name = thread.class_of(object).to_string();
                held.push(HeldMonitor { class_name, identity_hash: identity_hash(object), depth });
            }
        }
    }
    held
}

/// The `java.lang.Thread` of this isolate that holds `object`'s monitor.
fn monitor_owner(thread: &mut Thread, object: Ref) -> Option<Ref> {
    let owner = lock_words::with_monitor(thread, object, |monitors, _| monitors.owner(object).cloned())?;
    let record = thread.state.threads().iter().find(|record| record.runner == owner)?;
    record.stack.object.get().non_null()
}

fn name_of(thread: &Thread, java_thread: Ref) -> Text {
    thread.contents(thread.range.load(thread.range.field(java_thread, thread.vm.known.thread_name)))
}
