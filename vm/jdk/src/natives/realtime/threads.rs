//! Real-time threads and carriers, their waits and interrupts, and priority ceilings.

use atoll_core::concurrency::{carriers, interrupts, monitors, priorities, releases, start};
use atoll_core::object::throw;
use atoll_core::thread::{Result, Status, Thread, areas, encode_area, lock_words};
use atoll_core::vm::tiering;
use atoll_memory_areas::{Area, Kind, Ref};

use super::areas::{area_in, visible_areas};
use super::timeout;
use crate::natives::Registry;
use crate::{java, launch};

pub fn register(registry: &mut Registry) {
    let vm = registry.class("javax/realtime/Vm");
    vm.add("bind", bind_realtime_thread)
        .add("setLimits", set_limits)
        .add("allocatedInArea", |thread: &mut Thread, this: Ref| thread.field(this, java::RealtimeThread::vmAreaUsed))
        .add("allocatedInImmortal", |thread: &mut Thread, this: Ref| {
            thread.field(this, java::RealtimeThread::vmImmortalUsed)
        })
        .add("maxPriority", |thread: &mut Thread| Ok(thread.isolate.settings.priorities.max()))
        .add("setPriority", priorities::set_priority)
        .add("cpuTime", |thread: &mut Thread, this: Ref| Ok(carriers::cpu_time(thread, this).as_nanos() as u64))
        .add("holdBack", hold_back);

    vm.add("bindCarrier", bind_carrier)
        .add("launch", carriers::launch_carrier)
        .add("addSpareThread", carriers::add_spare)
        .add("setDaemon", set_daemon)
        .add("holdInitialScope", hold_initial_scope)
        .add("listen", launch::listen)
        .add("signalCount", |thread: &mut Thread, signal: i32| Ok(thread.state.signals().count(signal)));

    vm.add("sleepUntil", sleep_until)
        .add("waitOn", |thread: &mut Thread, object: Ref, nanos: i64| monitors::wait(thread, object, timeout(nanos)))
        .add("parkUntil", park_until)
        .add("unpark", unpark);

    vm.add("noteRelease", releases::note_release)
        .add("noteCompletion", releases::note_completion)
        .add("noteMisses", releases::note_misses)
        .add("noteOverrun", releases::note_overrun);

    vm.add("interruptibly", interruptibly)
        .add("isOwnInterruptible", |thread: &mut Thread, exception: Ref| {
            Ok(thread.state.interruptibles().thread_of(exception) == Some(thread.index))
        })
        .add("fire", fire)
        .add("isFired", |thread: &mut Thread, exception: Ref| Ok(interrupts::is_fired(thread, exception)))
        .add("withdraw", |thread: &mut Thread, exception: Ref| Ok(interrupts::withdraw_interrupt(thread, exception)))
        .add("clear", |thread: &mut Thread, exception: Ref| Ok(interrupts::clear_interrupt(thread, exception)))
        .add("isInterrupted", |thread: &mut Thread| Ok(interrupts::is_interrupted(thread)))
        .add("propagate", interrupts::propagate_interrupt);

    vm.add("ceiling", ceiling).add("setCeiling", set_ceiling);
}

fn bind_realtime_thread(thread: &mut Thread, this: Ref, initial: Option<Ref>) -> Result<()> {
    let is_no_heap =
        thread.class_of(this).lineage().any(|class| class.is(java::NoHeapRealtimeThread) && class.is_trusted());
    bind(thread, this, initial, is_no_heap)
}

/// Fixes the scope stack of a thread under construction: its own area's, and then its initial area.
fn bind(thread: &mut Thread, this: Ref, initial: Option<Ref>, is_no_heap: bool) -> Result<()> {
    tiering::compile_in_idle_time(thread);

    let own = thread.state.memory().area_of(this);
    let mut areas: Vec<_> = match own {
        Area::Scoped(_) => thread.in_area(own, |thread| visible_areas(thread)).into_iter().map(encode_area).collect(),
        _ => vec![encode_area(own)],
    };
    if let Some(initial) = initial.map(|initial| area_in(thread, initial))
        && encode_area(initial) != encode_area(own)
    {
        if let Area::Scoped(scope) = initial {
            thread.state.memory_mut().pin_scope(scope, this).map_err(|error| throw::scope_error(thread, error))?;
            thread.track(|tracker, scene| tracker.note_entry(scene, scope));
        }
        areas.push(encode_area(initial));
    }

    // A group refers to its threads, so a scoped thread cannot have one. A no-heap thread has none either.
    if this.kind() == Kind::Scoped || is_no_heap {
        thread.set_field(this, java::Thread::group, Ref::NULL)?;
    }

    let areas = thread.in_area(thread.area_for(this), |thread| thread.new_long_array(&areas))?;
    thread.set_field(this, java::RealtimeThread::vmNoHeap, is_no_heap)?;
    thread.set_field(this, java::RealtimeThread::vmAreas, areas)
}

fn bind_carrier(thread: &mut Thread, this: Ref, initial: Option<Ref>, is_no_heap: bool) -> Result<()> {
    bind(thread, this, initial, is_no_heap)?;
    thread.set_field(this, java::Thread::group, Ref::NULL)?;
    thread.set_field(this, java::RealtimeThread::vmCarrier, true)
}

fn set_limits(thread: &mut Thread, this: Ref, in_area: i64, in_immortal: i64, heap_rate: i64) -> Result<()> {
    thread.set_field(this, java::RealtimeThread::vmAreaLimit, in_area)?;
    thread.set_field(this, java::RealtimeThread::vmImmortalLimit, in_immortal)?;
    thread.set_field(this, java::RealtimeThread::vmHeapRate, heap_rate)
}

fn set_daemon(thread: &mut Thread, carrier: Ref, is_daemon: bool) -> Result<()> {
    if let Some(index) = start::index_of(thread, carrier) {
        thread.state.threads_mut().set_daemon(index, is_daemon);
    }
    thread.set_field(carrier, java::Thread::daemon, is_daemon)
}

fn hold_initial_scope(thread: &mut Thread, carrier: Ref, holds: bool) -> Result<()> {
    if let Some(&Area::Scoped(scope)) = start::inherited_areas(thread, carrier).last() {
        thread.state.memory_mut().hold_scope(scope, carrier, holds);
        areas::scopes_were_left(thread);
    }
    Ok(())
}

fn hold_back(thread: &mut Thread, this: Ref, is_held_back: bool) -> Result<()> {
    thread.set_field(this, java::RealtimeThread::vmHeldBack, is_held_back)?;
    if let Some(record) = start::record_of(thread, this) {
        record.runner.hold_back(is_held_back);
    }
    thread.poll()
}

fn sleep_until(thread: &mut Thread, nano_time: i64) -> Result<()> {
    let deadline = thread.at_nano_time(nano_time);
    thread.wait_with_deadline(Status::Sleeping, deadline, |thread| interrupts::is_interrupted(thread))?;
    interrupts::check_interrupt(thread, Some("sleep interrupted"))
}

fn park_until(thread: &mut Thread, nano_time: i64, is_interruptible: bool) -> Result<()> {
    let deadline = thread.at_nano_time(nano_time);
    let is_done = |thread: &mut Thread| {
        let had_permit = std::mem::take(&mut thread.own_record().has_own_permit);
        had_permit || (is_interruptible && interrupts::is_interrupted(thread))
    };
    let status = if deadline.is_some() { Status::ParkedTimed } else { Status::Parked };
    thread.wait_with_deadline(status, deadline, is_done)?;
    Ok(())
}

fn unpark(thread: &mut Thread, this: Ref) -> Result<()> {
    if let Some(record) = start::record_of(thread, this) {
        record.unpark();
    }
    thread.poll()
}

fn interruptibly(thread: &mut Thread, exception: Ref, logic: Ref) -> Result<bool> {
    interrupts::interruptibly(thread, exception, |thread| {
        thread.call_virtual(exception, java::AsynchronouslyInterruptedException::govern, (logic,))
    })
}

fn fire(thread: &mut Thread, exception: Ref) -> Result<()> {
    interrupts::fire_interrupt(thread, exception);
    thread.poll()
}

/// The priority ceiling of `object`, or without one the default. 0 stands for none.
fn ceiling(thread: &mut Thread, object: Option<Ref>) -> Result<i32> {
    let ceiling = match object {
        Some(object) => lock_words::ceiling_of(thread, object),
        None => thread.state.default_ceiling(),
    };
    Ok(ceiling.map_or(0, |ceiling| thread.isolate.settings.priorities.priority_at(ceiling)))
}

/// Without an object, it is the ceiling of all that are made from now on. 0 stands for none.
fn set_ceiling(thread: &mut Thread, object: Option<Ref>, ceiling: i32) -> Result<()> {
    let ceiling = if ceiling == 0 { None } else { Some(thread.isolate.settings.priorities.level_of(ceiling)) };
    match object {
        None => thread.state.set_default_ceiling(ceiling),
        Some(object) if object.kind() == Kind::Common => {
            let problem = "priorities hold within one application, so a common object has no monitor control";
            return Err(thread.throw(java::UnsupportedOperationException, problem));
        }
        Some(object) => lock_words::set_ceiling(thread, object, ceiling),
    }
    thread.poll()
}
