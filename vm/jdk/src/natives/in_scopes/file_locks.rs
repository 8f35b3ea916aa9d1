//! The library's table of all file locks, which cannot list those of a scoped channel.
//!
//! Such a channel keeps its locks to itself. So an overlap with another channel's lock is left to the operating system.

use atoll_core::interpreter;
use atoll_core::thread::{Result, Thread, Value};
use atoll_memory_areas::{Kind, Ref};

use crate::java;
use crate::natives::Registry;

pub fn register(registry: &mut Registry) {
    let table = registry.class("sun/nio/ch/FileLockTable");
    for (name, method) in [("add", java::ScopedFileLocks::add), ("remove", java::ScopedFileLocks::remove)] {
        table.add(name, move |thread: &mut Thread, this: Ref, lock: Ref| {
            with_locks(thread, this, |thread, locks| thread.call_static(method, (locks, lock)))
        });
    }
    table.add("removeAll", |thread: &mut Thread, this: Ref| {
        with_locks(thread, this, |thread, locks| thread.call_static(java::ScopedFileLocks::removeAll, (locks,)))
    });
}

/// Has `scoped` work on the set of a scoped channel's locks. For any other channel the original runs.
fn with_locks<R: Value>(
    thread: &mut Thread,
    this: Ref,
    scoped: impl FnOnce(&mut Thread, Ref) -> Result<R>,
) -> Result<R> {
    if this.kind() != Kind::Scoped {
        return thread.in_lasting_area(interpreter::call_original).map(R::from_register);
    }
    let locks = thread.field(this, java::FileLockTable::locks)?;
    thread.in_area(thread.area_for(this), |thread| scoped(thread, locks))
}
