//! Real-time threads and carriers, their waits and interrupts, and priority ceilings.

use atoll_isolates::Priority;
use atoll_memory_areas::{Area, Kind, Ref};

use super::areas::{area_in, visible_areas};
use super::timeout;
use crate::class::code::ASYNCHRONOUS_INTERRUPT;
use crate::isolate::ThreadRecord;
use crate::natives::Registry;
use crate::thread::{Result, Status, Thread, encode_area};

const NO_HEAP: &str = "javax/realtime/NoHeapRealtimeThread";

pub fn register(registry: &mut Registry) {
    let vm = registry.class("javax/realtime/Vm");
    vm.add("bind", |thread: &mut Thread, this: Ref, initial: Option<Ref>| {
        let is_no_heap = thread.class_of(this).lineage().any(|class| class.name == NO_HEAP && class.is_trusted());
        bind(thread, this, initial, is_no_heap)
    })
    .add("setLimits", |thread: &mut Thread, this: Ref, in_area: i64, in_immortal: i64, rate: i64| {
        let limits = [("vmAreaLimit", in_area), ("vmImmortalLimit", in_immortal), ("vmHeapRate", rate)];
        limits.into_iter().try_for_each(|(field, limit)| thread.set_field(this, field, limit))
    })
    .add("setPriority", Thread::set_priority)
    .add("cpuTime", |thread: &mut Thread, this: Ref| Ok(thread.cpu_time(this).as_nanos() as u64))
    .add("holdBack", hold_back);

    vm.add("bindCarrier", bind_carrier)
        .add("launch", Thread::launch_carrier)
        .add("addSpareThread", Thread::add_spare)
        .add("setDaemon", set_daemon)
        .add("holdInitialScope", hold_initial_scope)
        .add("listen", Thread::listen)
        .add("signalCount", |thread: &mut Thread, signal: i32| Ok(thread.state.signals.count(signal)));

    vm.add("sleepUntil", sleep_until)
        .add("waitOn", |thread: &mut Thread, object: Ref, nanos: i64| thread.wait(object, timeout(nanos)))
        .add("parkUntil", park_until)
        .add("unpark", |thread: &mut Thread, this: Ref| {
            thread.record_of(this).map(ThreadRecord::unpark);
            thread.poll()
        });

    vm.add("noteRelease", Thread::note_release)
        .add("noteCompletion", Thread::note_completion)
        .add("noteMisses", Thread::note_misses)
        .add("noteOverrun", Thread::note_overrun);

    vm.add("interruptibly", |thread: &mut Thread, exception: Ref, logic: Ref| {
        let govern = "govern(Ljavax/realtime/Interruptible;)V";
        thread.interruptibly(exception, |it| it.call_virtual(exception, ASYNCHRONOUS_INTERRUPT, govern, (logic,)))
    })
    .add("fire", |thread: &mut Thread, exception: Ref| {
        thread.fire_interrupt(exception);
        thread.poll()
    })
    .add("clear", |thread: &mut Thread, exception: Ref| Ok(thread.clear_interrupt(exception)))
    .add("propagate", Thread::propagate_interrupt);

    vm.add("ceiling", |thread: &mut Thread, object: Option<Ref>| {
        let ceiling = object.map_or(thread.state.default_ceiling, |object| thread.ceiling(object));
        Ok(ceiling.map_or(0, |ceiling| i32::from(ceiling.0)))
    })
    .add("setCeiling", set_ceiling);
}

/// Fixes the scope stack of a thread under construction: its own area's, and then its initial area.
fn bind(thread: &mut Thread, this: Ref, initial: Option<Ref>, is_no_heap: bool) -> Result<()> {
    thread.compile_in_idle_time();
    let own = thread.state.memory.area_of(this);
    let mut areas: Vec<_> = match own {
        Area::Scoped(_) => thread.in_area(own, |thread| visible_areas(thread)).into_iter().map(encode_area).collect(),
        _ => vec![encode_area(own)],
    };
    if let Some(initial) =
        initial.map(|initial| area_in(thread, initial)).filter(|&it| encode_area(it) != encode_area(own))
    {
        if let Area::Scoped(scope) = initial {
            thread.state.memory.pin_scope(scope, this).map_err(|error| thread.throw_scope_error(error))?;
            thread.track(|tracker, scene| tracker.note_entry(scene, scope));
        }
        areas.push(encode_area(initial));
    }
    if this.kind() == Kind::Scoped || is_no_heap {
        thread.set_field(this, "group", Ref::NULL)?;
    }
    let areas = thread.in_area(thread.area_for(this), |thread| thread.new_long_array(&areas))?;
    thread.set_field(this, "vmNoHeap", is_no_heap)?;
    thread.set_field(this, "vmAreas", areas)
}

fn bind_carrier(thread: &mut Thread, this: Ref, initial: Option<Ref>, is_no_heap: bool) -> Result<()> {
    bind(thread, this, initial, is_no_heap)?;
    thread.set_field(this, "group", Ref::NULL)?;
    thread.set_field(this, "vmCarrier", true)
}

fn set_daemon(thread: &mut Thread, carrier: Ref, is_daemon: bool) -> Result<()> {
    if let Some(index) = thread.index_of(carrier) {
        thread.state.threads.set_daemon(index, is_daemon);
    }
    thread.set_field(carrier, "daemon", is_daemon)
}

fn hold_initial_scope(thread: &mut Thread, carrier: Ref, holds: bool) -> Result<()> {
    if let Some(&Area::Scoped(scope)) = thread.inherited_areas(carrier).last() {
        thread.state.memory.hold_scope(scope, carrier, holds);
        thread.scopes_were_left();
    }
    Ok(())
}

fn hold_back(thread: &mut Thread, this: Ref, is_held_back: bool) -> Result<()> {
    thread.set_field(this, "vmHeldBack", is_held_back)?;
    if let Some(record) = thread.record_of(this) {
        record.runner.hold_back(is_held_back);
    }
    thread.poll()
}

fn sleep_until(thread: &mut Thread, nano_time: i64) -> Result<()> {
    thread.wait_with_deadline(Status::Sleeping, thread.at_nano_time(nano_time), |thread| thread.is_interrupted())?;
    thread.check_interrupt(Some("sleep interrupted"))
}

fn park_until(thread: &mut Thread, nano_time: i64, is_interruptible: bool) -> Result<()> {
    let deadline = thread.at_nano_time(nano_time);
    let is_done = |thread: &mut Thread| {
        std::mem::take(&mut thread.own_record().has_own_permit) || (is_interruptible && thread.is_interrupted())
    };
    let status = if deadline.is_some() { Status::ParkedTimed } else { Status::Parked };
    thread.wait_with_deadline(status, deadline, is_done).map(drop)
}

/// Without an object, it is the ceiling of all that are made from now on. 0 stands for none.
fn set_ceiling(thread: &mut Thread, object: Option<Ref>, ceiling: i32) -> Result<()> {
    let ceiling = u8::try_from(ceiling).ok().map(Priority).filter(|&ceiling| ceiling != Priority::PLAIN);
    match object {
        None => thread.state.default_ceiling = ceiling,
        Some(object) if object.kind() == Kind::Common => {
            let problem = "priorities hold within one application, so a common object has no monitor control";
            return Err(thread.throw("java/lang/UnsupportedOperationException", problem));
        }
        Some(object) => thread.set_ceiling(object, ceiling),
    }
    thread.poll()
}
