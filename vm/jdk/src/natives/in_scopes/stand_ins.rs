//! Stand-ins for threads, in the library's locks and wait queues.
//!
//! A lock refers to its owner and its waiters. It may not if the thread's object is scoped, and a no-heap thread may not
//! load one that is on the heap. Either way the lock would be left half taken. So the code of these classes is given the
//! thread's *stand-in*: a lasting `Thread` that never runs, and is the same each time. They only compare it, unpark it
//! and interrupt it.

use atoll_core::class::{ClassRef, Origin};
use atoll_core::concurrency::start;
use atoll_core::thread::{Result, Thread, Value};
use atoll_core::{interpreter, link};
use atoll_memory_areas::{Kind, Ref};

use crate::java;
use crate::natives::Registry;

/// The classes that get stand-ins, with their nested ones, beside all that descend from `AbstractOwnableSynchronizer`.
const USERS: [&str; 14] = [
    "java/nio/channels/spi/AbstractInterruptibleChannel",
    "java/util/concurrent/CompletableFuture",
    "java/util/concurrent/Exchanger",
    "java/util/concurrent/FutureTask",
    "java/util/concurrent/LinkedTransferQueue",
    "java/util/concurrent/Phaser",
    "java/util/concurrent/SynchronousQueue",
    "java/util/concurrent/locks/AbstractOwnableSynchronizer",
    "java/util/concurrent/locks/AbstractQueuedLongSynchronizer",
    "java/util/concurrent/locks/AbstractQueuedSynchronizer",
    "java/util/concurrent/locks/ReentrantReadWriteLock",
    "java/util/concurrent/locks/StampedLock",
    "jdk/internal/logger/LoggerFinderLoader",
    "jdk/internal/misc/ThreadTracker",
];

pub fn register(registry: &mut Registry) {
    registry.class("java/lang/Thread").add("currentThread", current_thread);
    registry.class("atoll/internal/StandIn").add("interrupt", interrupt).add("isInterrupted", is_interrupted);
    registry.class("java/util/concurrent/locks/AbstractQueuedSynchronizer").add("isQueued", is_queued);
}

pub(super) fn gets_stand_ins(class: ClassRef) -> bool {
    let outermost = class.name.split('$').next().unwrap_or_default();
    (class.origin == Origin::Library && USERS.contains(&outermost))
        || class.descends_from(java::AbstractOwnableSynchronizer)
}

fn current_thread(thread: &mut Thread) -> Result<Ref> {
    let own = thread.object();
    let caller = thread.stack.frames().nth(1).map(|frame| frame.method().class());
    if own.kind() == Kind::Scoped && caller.is_some_and(gets_stand_ins) { stand_in_for(thread, own) } else { Ok(own) }
}

/// The stand-in for `java_thread`, which is made at its first use.
pub(super) fn stand_in_for(thread: &mut Thread, java_thread: Ref) -> Result<Ref> {
    let mut stand_in = thread.field(java_thread, java::Thread::vmStandIn)?;
    if stand_in.is_null() {
        let made = thread.in_lasting_area(|thread| make_stand_in(thread, java_thread))?;
        // Another thread may have made one meanwhile.
        stand_in = thread.field(java_thread, java::Thread::vmStandIn)?.non_null().unwrap_or(made);
        thread.set_field(java_thread, java::Thread::vmStandIn, stand_in)?;
    }

    // A carrier has another index each time that it is launched.
    let index = thread.field(java_thread, java::Thread::vmIndex)?;
    thread.set_field(stand_in, java::Thread::vmIndex, index)?;
    Ok(stand_in)
}

fn make_stand_in(thread: &mut Thread, java_thread: Ref) -> Result<Ref> {
    let class = link::library_class(thread, java::StandIn)?;
    link::initialize(thread, class)?;
    let stand_in = thread.allocate(class)?;

    let name = thread.field(java_thread, java::Thread::name)?;
    let name = thread.long_contents(name)?;
    let name = thread.new_string_from(&name)?;
    thread.set_field(stand_in, java::Thread::name, name)?;
    for field in [java::Thread::priority, java::Thread::threadStatus] {
        let value = thread.field(java_thread, field)?;
        thread.set_field(stand_in, field, value)?;
    }
    let id = thread.field(java_thread, java::Thread::tid)?;
    thread.set_field(stand_in, java::Thread::tid, id)?;
    Ok(stand_in)
}

/// The index of the running thread that `object` is, or stands in for.
pub fn index_of(thread: &mut Thread, object: Ref) -> Result<Option<u16>> {
    if !thread.is_instance(object, thread.vm.known.thread) {
        return Ok(None);
    }
    if let Some(index) = start::index_of(thread, object) {
        return Ok(Some(index));
    }

    let index = thread.field(object, java::Thread::vmIndex)?;
    let running = thread.state.threads().get(index).and_then(|record| record.stack.object.get().non_null());
    let Some(running) = running else { return Ok(None) };
    let stands_in = thread.field(running, java::Thread::vmStandIn)? == object;
    Ok(stands_in.then_some(index))
}

/// It sets the thread's interrupt status and wakes it, as the library does to put back a status that it has taken.
fn interrupt(thread: &mut Thread, this: Ref) -> Result<()> {
    let Some(record) = index_of(thread, this)?.and_then(|index| thread.state.threads().get(index)) else {
        return Ok(());
    };
    thread.set_scalar_at(record.stack.object.get(), thread.vm.known.thread_interrupted, 1_u8);
    record.runner.wake();
    Ok(())
}

fn is_interrupted(thread: &mut Thread, this: Ref) -> Result<bool> {
    let Some(record) = index_of(thread, this)?.and_then(|index| thread.state.threads().get(index)) else {
        return Ok(false);
    };
    Ok(thread.scalar_at::<u8>(record.stack.object.get(), thread.vm.known.thread_interrupted) != 0)
}

/// A scoped thread is in the queue as its stand-in.
fn is_queued(thread: &mut Thread, _synchronizer: Ref, sought: Ref) -> Result<bool> {
    if sought.kind() == Kind::Scoped {
        let stand_in = stand_in_for(thread, sought)?;
        thread.stack.set(1, stand_in.to_register());
    }
    interpreter::call_original(thread).map(bool::from_register)
}
