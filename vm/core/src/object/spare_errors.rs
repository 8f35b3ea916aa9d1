//! The exceptions that the VM raises in a no-heap thread.
//!
//! Such a thread does no collector work, and while it runs the collector's thread cannot. So its exceptions could fill
//! the heap. It gets new ones only up to [`MAX_GARBAGE_BYTES`] a cycle, and while the heap has room. Beyond that it
//! gets a *spare*: an immortal exception of the same class and message, which has no stack trace and is used again.

use atoll_memory_areas::{Area, Ref};

use super::limits;
use crate::binding::Exception;
use crate::link;
use crate::thread::{Result, Thread, Thrown};

const MAX_GARBAGE_BYTES: u64 = 1 << 20;
/// The free heap that a new exception needs, with the deepest trace.
const ROOM_BYTES: u64 = 32 << 10;
/// Further spares, and those with a longer message, have none. That leaves one for each class.
const MAX_SPARES_WITH_MESSAGES: usize = 64;
const MAX_MESSAGE_BYTES: usize = 512;

/// Throws what `make` makes, which has this class and message, or else a spare.
pub(super) fn throw_new_or_spare(
    thread: &mut Thread,
    class: Exception,
    message: Option<&str>,
    make: impl FnOnce(&mut Thread) -> Result<Ref>,
) -> Thrown {
    if !thread.is_no_heap() {
        return thread.throw_made(make);
    }

    let heap = thread.state.memory().usage(Area::Heap);
    let cycles = thread.state.memory().collector_stats().cycles;
    let spares = thread.state.spare_errors_mut();
    if spares.cycles != cycles {
        spares.cycles = cycles;
        spares.garbage_bytes = 0;
    }

    // It also leaves most of what is free to the other threads.
    let free = heap.limit - heap.consumed;
    if free >= ROOM_BYTES && spares.garbage_bytes < MAX_GARBAGE_BYTES.min(free / 4) {
        let thrown = thread.throw_made(make);
        let taken = thread.state.memory().usage(Area::Heap).consumed.saturating_sub(heap.consumed);
        thread.state.spare_errors_mut().garbage_bytes += taken;
        return thrown;
    }

    limits::collect_or_summon(thread);
    match find_or_make_spare(thread, class, message) {
        Ok(spare) => thread.throw_object(spare),
        Err(thrown) => thrown,
    }
}

fn find_or_make_spare(thread: &mut Thread, class: Exception, message: Option<&str>) -> Result<Ref> {
    let name = class.class().name();
    let made = &thread.state.spare_errors().made;
    let find = |wanted: Option<&str>| {
        let found = made.iter().find(|((class, message), _)| *class == name && message.as_deref() == wanted);
        found.map(|&(_, spare)| spare)
    };
    if let Some(spare) = find(message) {
        return Ok(spare);
    }
    let message = message.filter(|message| made.len() < MAX_SPARES_WITH_MESSAGES && message.len() <= MAX_MESSAGE_BYTES);
    if let Some(spare) = find(message) {
        return Ok(spare);
    }

    // Making it must not fail, since that would raise another exception.
    let immortal = thread.state.memory().usage(Area::Immortal);
    if immortal.limit - immortal.consumed < ROOM_BYTES {
        return Ok(thread.state.spare_out_of_memory());
    }

    // No constructor runs, which leaves the cause, the trace and the suppressed exceptions unchangeable.
    let class = link::library_class(thread, class)?;
    // It is the VM's own, so the thread's memory parameters are set aside.
    let allowance = thread.allowance.take();
    let spare = thread.in_area(Area::Immortal, |thread| {
        let spare = thread.allocate(class)?;
        if let Some(message) = message {
            let message = thread.new_string(message)?;
            thread.set_reference_at(spare, thread.vm.known.throwable_message, message)?;
        }
        Ok(spare)
    });
    thread.allowance = allowance;

    let spare = spare?;
    thread.state.spare_errors_mut().made.push(((name, message.map(str::to_owned)), spare));
    Ok(spare)
}
