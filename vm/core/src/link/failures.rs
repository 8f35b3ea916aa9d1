//! A resolution that has failed with a `LinkageError` must always fail the same way (JVMS 5.4.3).
//!
//! The isolate records the class and the message of the first error, and not the object, so that nothing is kept alive.
//! Each later attempt throws a new exception made from that record.

use atoll_memory_areas::Ref;

use super::resolve::find_method;
use crate::binding::LibraryClass;
use crate::class::ClassRef;
use crate::java;
use crate::loaders::{Failure, Summary};
use crate::thread::{Result, Thread, Thrown};

/// A pool entry's failure is recorded under its index, and a call site's under this plus its constant slot.
pub(super) const CALL_SITE_KEYS: u32 = 1 << 16;

/// Runs `resolve` for the pool entry or call site `key` of `host`, unless that has failed before.
pub(super) fn resolving<T>(
    thread: &mut Thread,
    host: ClassRef,
    key: u32,
    resolve: impl FnOnce(&mut Thread) -> Result<T>,
) -> Result<T> {
    repeat_failure(thread, host, key)?;
    let outcome = resolve(thread);
    let outcome = thread.catch(outcome)?;
    // Another thread may have failed while a loader ran for this one, and the first outcome holds for both.
    repeat_failure(thread, host, key)?;

    match outcome {
        Ok(resolved) => Ok(resolved),
        Err(error) => {
            if thread.class_of(error).descends_from(java::LinkageError) {
                record_failure(thread, host, key, error);
            }
            Err(thread.throw_object(error))
        }
    }
}

fn repeat_failure(thread: &mut Thread, host: ClassRef, key: u32) -> Result<()> {
    let notes = thread.state.loaders().notes.get(&host.id);
    match notes.and_then(|notes| notes.failures.get(&key)).cloned() {
        Some(first) => Err(throw_again(thread, &first)),
        None => Ok(()),
    }
}

fn record_failure(thread: &mut Thread, host: ClassRef, key: u32, error: Ref) {
    let cause = thread.reference_at(error, thread.vm.known.throwable_cause);
    // A throwable without a cause has itself there.
    let has_cause = !cause.is_null() && cause != error;
    // As on HotSpot, a pool entry repeats the cause, and a call site does not.
    let repeats_cause = has_cause && key < CALL_SITE_KEYS;

    let error = summarize(thread, error);
    let cause = if repeats_cause { Some(summarize(thread, cause)) } else { None };
    thread.state.loaders_mut().notes.entry(host.id).or_default().failures.insert(key, Failure { error, cause });
}

/// An exception's message, and the nearest of its classes that the boot loader has and that can be made from a message.
fn summarize(thread: &mut Thread, exception: Ref) -> Summary {
    let mut boot_classes = thread.class_of(exception).lineage().filter(|class| thread.vm.boot.domain.can_hold(class));
    let class = boot_classes.find(|class| class.declared_method("<init>", "(Ljava/lang/String;)V").is_some());
    let message = thread.reference_at(exception, thread.vm.known.throwable_message).non_null();
    Summary {
        class: class.map_or(java::Throwable, |class| LibraryClass::new(class.name)),
        message: message.map(|message| thread.text(message)),
    }
}

/// Throws a new exception that is like the recorded one.
pub(super) fn throw_again(thread: &mut Thread, failure: &Failure) -> Thrown {
    thread.throw_made(|thread| {
        let error = new_exception(thread, &failure.error)?;
        if let Some(cause) = &failure.cause {
            let cause = new_exception(thread, cause)?;
            thread.set_reference_at(error, thread.vm.known.throwable_cause, cause)?;
        }
        Ok(error)
    })
}

fn new_exception(thread: &mut Thread, summary: &Summary) -> Result<Ref> {
    let message = match &summary.message {
        Some(message) => Some(thread.new_string(message)?),
        None => None,
    };
    let class = thread.initialized(summary.class)?;
    let constructor = find_method(thread, class, "<init>", "(Ljava/lang/String;)V")?;
    let exception = thread.allocate(class)?;
    thread.call::<()>(constructor, Some(exception), (message,))?;
    Ok(exception)
}
