//! What one thread may learn about the others.
//!
//! Another thread's object, its name and its lock may lie in a scope that the asking thread has not entered, and
//! that is emptied as soon as the other runs again. So no reference to them leaves this module. All that is wanted is
//! copied out first, with no synchronization point in between.

use std::sync::Arc;

use atoll_memory_areas::Ref;

use crate::class::ClassRef;
use crate::isolate::WaitTally;
use crate::object::identity_hash;
use crate::stack::Location;
use crate::text::Text;
use crate::thread::{Result, Thread, Upcalls};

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

impl Thread {
    /// The live threads whose id `is_wanted`, each with `depth` frames at most. The classes of those are held.
    pub fn snapshot_threads(&mut self, is_wanted: impl Fn(u64) -> bool, depth: usize) -> Result<Vec<ThreadSnapshot>> {
        // Loading may lose the run token, so it comes before the first reference is read.
        let ownable = Upcalls::library_class(self, "java/util/concurrent/locks/AbstractOwnableSynchronizer")?;
        let objects: Vec<Ref> = self.state.threads.objects().filter(|&it| is_wanted(self.id_of(it))).collect();

        let mut snapshots = Vec::new();
        for object in objects {
            let mut snapshot = self.briefly(|thread| thread.snapshot_thread(object, ownable))?;
            snapshot.trace = self.trace_of_thread(object, depth).unwrap_or_default();
            snapshot.held_monitors = self.held_monitors(object, snapshot.trace.len());
            snapshots.push(snapshot);
        }
        Ok(snapshots)
    }

    /// The trace of a `java.lang.Thread`, with its classes held; `None` unless it is running.
    pub fn trace_of_thread(&self, object: Ref, depth: usize) -> Option<Vec<Location>> {
        let record = self.state.threads.get(self.index_of(object)?)?;
        Some(self.trace_of(&record.stack, depth))
    }

    fn snapshot_thread(&mut self, object: Ref, ownable: ClassRef) -> Result<ThreadSnapshot> {
        let (blocked, waited) =
            self.record_of(object).map(|record| (record.blocked, record.waited)).unwrap_or_default();
        Ok(ThreadSnapshot {
            id: self.id_of(object),
            name: self.name_of(object),
            is_daemon: self.field(object, "daemon")?,
            priority: self.field(object, "priority")?,
            status: self.field(object, "threadStatus")?,
            state_name: self.state_name(object),
            blocked,
            waited,
            lock: self.snapshot_lock(object, ownable)?,
            trace: Vec::new(),
            held_monitors: Vec::new(),
        })
    }

    fn snapshot_lock(&mut self, waiter: Ref, ownable: ClassRef) -> Result<Option<LockSnapshot>> {
        let monitor = self.record_of(waiter).and_then(|record| record.awaited_monitor.non_null());
        let blocker: Option<Ref> = self.field(waiter, "parkBlocker")?;
        let Some(lock) = monitor.or(blocker) else { return Ok(None) };

        let owner = if monitor.is_some() {
            self.monitor_owner(lock)
        } else if self.is_instance(lock, ownable) {
            self.field(lock, "exclusiveOwnerThread")?
        } else {
            None
        };
        Ok(Some(LockSnapshot {
            class_name: self.class_of(lock).to_string(),
            identity_hash: identity_hash(lock),
            is_monitor: monitor.is_some(),
            owner: owner.map(|owner| (self.id_of(owner), self.name_of(owner))),
        }))
    }

    /// The monitors that a thread holds for the first `frames` of its trace.
    fn held_monitors(&mut self, holder: Ref, frames: usize) -> Vec<HeldMonitor> {
        let Some(stack) = self.record_of(holder).map(|record| Arc::clone(&record.stack)) else { return Vec::new() };
        let mut held = Vec::new();
        for (depth, (index, frame)) in stack.shown_frames().take(frames).enumerate() {
            for register in frame.code().monitor_registers(frame.position()) {
                let object = stack.reference_in(index, register.into());
                // A thread that waits on a monitor has given it up meanwhile.
                if !object.is_null() && self.monitor_owner(object) == Some(holder) {
                    let class_name = self.class_of(object).to_string();
                    held.push(HeldMonitor { class_name, identity_hash: identity_hash(object), depth });
                }
            }
        }
        held
    }

    /// The `java.lang.Thread` of this isolate that holds `object`'s monitor.
    fn monitor_owner(&mut self, object: Ref) -> Option<Ref> {
        let owner = self.with_monitor(object, |monitors, _| monitors.owner(object).cloned())?;
        let record = self.state.threads.iter().find(|record| record.runner == owner)?;
        record.stack.object.get().non_null()
    }

    fn name_of(&self, thread: Ref) -> Text {
        self.contents(self.range.load(self.range.field(thread, self.vm.known.thread_name)))
    }
}
