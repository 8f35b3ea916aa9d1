//! `atoll.spaces`: the common space, and the application's own.

use atoll_classfile::descriptor::BasicType;
use atoll_core::Rule;
use atoll_core::concurrency::interrupts;
use atoll_core::object::{refusal, strings};
use atoll_core::thread::{Result, Status, Thread};
use atoll_memory_areas::{Area, Kind, Ref, Usage};

use super::Registry;
use crate::java;

pub fn register(registry: &mut Registry) {
    registry
        .class("atoll/spaces/Vm")
        .add("isCommon", |_: &mut Thread, object: Ref| Ok(object.kind() == Kind::Common))
        .add("spaceId", |thread: &mut Thread| Ok(thread.state.space().id().0))
        .add("size", |thread: &mut Thread, common: bool| {
            Ok(if common { thread.vm.common.blocks().size() } else { protected(thread, |usage| usage.limit) })
        })
        .add("consumed", |thread: &mut Thread, common: bool| {
            Ok(if common { thread.vm.common.blocks().consumed() } else { protected(thread, |usage| usage.consumed) })
        })
        .add("allocate", |thread: &mut Thread, factory: Ref| {
            thread.in_area(Area::Common, |thread| thread.call_virtual(factory, java::Supplier::get, ()))
        })
        .add("copyOf", copy_of)
        .add("publish", publish)
        .add("lookup", |thread: &mut Thread, name: Ref| {
            let name = name_in(thread, name)?;
            Ok(thread.vm.common.lookup(&name, None))
        })
        .add("await", await_object);
    registry.class("atoll/internal/Counter").add("awaitChange", await_change).add("announce", announce);
}

fn announce(thread: &mut Thread, counter: Ref) -> Result<()> {
    thread.vm.common.announce(counter);
    thread.poll()
}

/// Waits until a `Counter` no longer has the value `seen`. The thread becomes a watcher before it reads the value, so
/// that it misses no announcement.
fn await_change(thread: &mut Thread, counter: Ref, seen: i64) -> Result<()> {
    let has_changed =
        |thread: &mut Thread| thread.field(counter, java::Counter::count).is_ok_and(|value| value != seen);
    thread.wait_until(Status::Waiting, None, |thread| {
        thread.vm.common.watch(counter, thread.state.runner());
        has_changed(thread) || interrupts::is_interrupted(thread)
    })?;
    if has_changed(thread) { Ok(()) } else { interrupts::check_interrupt(thread, None) }
}

/// One figure, summed over the protected space's areas.
fn protected(thread: &Thread, pick: fn(Usage) -> u64) -> u64 {
    let memory = thread.state.memory();
    [memory.usage(Area::Heap), memory.usage(Area::Immortal), memory.backing_store()].into_iter().map(pick).sum()
}

fn name_in(thread: &mut Thread, string: Ref) -> Result<Vec<u16>> {
    let text = thread.long_contents(string)?;
    Ok(thread.in_bulk(text.bytes().len(), move || text.units().collect()))
}

fn copy_of(thread: &mut Thread, string: Ref) -> Result<Ref> {
    let text = thread.long_contents(string)?;
    thread.in_area(Area::Common, |thread| strings::into_string(thread, text))
}

fn publish(thread: &mut Thread, name: Ref, object: Ref) -> Result<()> {
    let name = name_in(thread, name)?;
    // The directory is outside the common space, but its entries are charged there, so that it is bounded.
    if object.kind() == Kind::Common && thread.vm.common.lookup(&name, None).is_none() {
        thread.in_area(Area::Common, |thread| thread.new_scalar_array(BasicType::Char, name.len()))?;
    }

    thread.vm.common.publish(&name, object).map_err(|_| {
        let attempt = format!("{} cannot be published", refusal::describe_object(thread, object));
        refusal::throw_refusal(thread, Rule::Space, &attempt, None, object)
    })
}

fn await_object(thread: &mut Thread, name: Ref) -> Result<Option<Ref>> {
    let name = name_in(thread, name)?;
    let mut found = None;
    thread.wait_until(Status::Waiting, None, |thread| {
        found = thread.vm.common.lookup(&name, Some(thread.state.runner()));
        found.is_some() || interrupts::is_interrupted(thread)
    })?;
    if found.is_none() {
        interrupts::check_interrupt(thread, None)?;
    }
    Ok(found)
}
