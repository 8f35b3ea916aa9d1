//! `Object`, `String` and `java.lang.ref`.

use std::time::Duration;

use atoll_core::concurrency::monitors;
use atoll_core::link;
use atoll_core::object::{Variable, allocate, identity_hash, intern};
use atoll_core::thread::{Result, Status, Thread, Value};
use atoll_memory_areas::Ref;

use crate::java;
use crate::natives::Registry;

pub fn register(registry: &mut Registry) {
    registry
        .class("java/lang/Object")
        .add("getClass", |thread: &mut Thread, this: Ref| link::mirror_of(thread, thread.class_of(this)))
        .add("hashCode", |_: &mut Thread, this: Ref| Ok(identity_hash(this)))
        .add("clone", clone)
        .add("notify", |thread: &mut Thread, this: Ref| monitors::notify(thread, this, false))
        .add("notifyAll", |thread: &mut Thread, this: Ref| monitors::notify(thread, this, true))
        .add("wait", wait);
    registry.class("java/lang/String").add("intern", intern::intern_string);
    registry.class("java/lang/StringUTF16").constant("isBigEndian", cfg!(target_endian = "big"));
    registry
        .class("java/lang/ref/Reference")
        .add("refersTo0", refers_to)
        .add("clear0", |thread: &mut Thread, this: Ref| thread.store(Variable::referent(this), 0))
        .add("hasReferencePendingList", |thread: &mut Thread| Ok(!thread.state.references().pending.is_null()))
        .add("getAndClearReferencePendingList", |thread: &mut Thread| {
            Ok(std::mem::take(&mut thread.state.references_mut().pending))
        })
        .add("waitForReferencePendingList", await_pending_references);
    registry.class("java/lang/ref/PhantomReference").add("refersTo0", refers_to);
}

pub fn timeout(thread: &mut Thread, millis: i64) -> Result<Duration> {
    match u64::try_from(millis) {
        Ok(millis) => Ok(Duration::from_millis(millis)),
        Err(_) => Err(thread.throw(java::IllegalArgumentException, "timeout value is negative")),
    }
}

/// Zero milliseconds set no limit.
fn wait(thread: &mut Thread, this: Ref, millis: i64) -> Result<()> {
    let timeout = timeout(thread, millis)?;
    monitors::wait(thread, this, if millis > 0 { Some(timeout) } else { None })
}

fn clone(thread: &mut Thread, this: Ref) -> Result<Ref> {
    let class = thread.class_of(this);
    if !class.is_subtype_of(thread.vm.known.cloneable) || class.strength.is_some() {
        return Err(thread.throw(java::CloneNotSupportedException, class.to_string()));
    }
    allocate::clone_object(thread, this)
}

fn refers_to(thread: &mut Thread, this: Ref, object: Option<Ref>) -> Result<bool> {
    Ok(thread.load(Variable::referent(this)) == object.to_register())
}

fn await_pending_references(thread: &mut Thread) -> Result<()> {
    thread.state.references_mut().handler = Some(thread.state.runner().clone());
    thread.wait_until(Status::Runnable, None, |thread| !thread.state.references().pending.is_null())?;
    Ok(())
}
