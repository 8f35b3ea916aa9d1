//! `System`, `Runtime` and `Shutdown`.

use atoll_classfile::descriptor::BasicType;
use atoll_core::class::ClassRef;
use atoll_core::object::{arrays, identity_hash, limits};
use atoll_core::thread::{Result, Thread, Thrown};
use atoll_core::{ExitReason, Phase};
use atoll_memory_areas::{Area, Ref, Usage};

use crate::java;
use crate::natives::Registry;
use crate::program::Program;

pub fn register(registry: &mut Registry) {
    let system = registry.class("java/lang/System");
    let streams = [("setIn0", java::System::r#in), ("setOut0", java::System::out), ("setErr0", java::System::err)];
    for (name, field) in streams {
        system.add(name, move |thread: &mut Thread, stream: Option<Ref>| thread.set_static_field(field, stream));
    }
    system
        .nothing(&["registerNatives"])
        .add("arraycopy", arraycopy)
        .add("identityHashCode", |_: &mut Thread, object: Option<Ref>| Ok(object.map_or(0, identity_hash)))
        .add("currentTimeMillis", |thread: &mut Thread| Ok(thread.since_epoch().as_millis() as i64))
        .add("nanoTime", |thread: &mut Thread| Ok(thread.nano_time().as_nanos() as i64))
        .add("mapLibraryName", |thread: &mut Thread, name: Ref| {
            thread.new_string(&format!("lib{}.so", thread.text(name)))
        });

    let heap =
        |pick: fn(Usage) -> u64| move |thread: &mut Thread, _: Ref| Ok(pick(thread.state.memory().usage(Area::Heap)));
    registry
        .class("java/lang/Runtime")
        .add("availableProcessors", |thread: &mut Thread, _: Ref| Ok(Program::of(thread).processors()))
        .add("freeMemory", heap(|heap| heap.size - heap.consumed))
        .add("totalMemory", heap(|heap| heap.size))
        .add("maxMemory", heap(|heap| heap.limit))
        .add("gc", |thread: &mut Thread, _: Ref| {
            if !Program::of(thread).flags.ignore_explicit_gc {
                limits::collect_or_summon(thread);
            }
            thread.poll()
        });

    registry
        .class("java/lang/Shutdown")
        .add("beforeHalt", |thread: &mut Thread| {
            thread.isolate.life.advance(Phase::Exiting, None);
            Ok(())
        })
        .add("halt0", halt);
    registry.class("jdk/internal/misc/VM").add("getNanoTimeAdjustment", nano_time_adjustment);
}

/// The nanoseconds since `seconds` after the epoch, or -1 if that is more than 2^32 seconds away.
fn nano_time_adjustment(thread: &mut Thread, seconds: i64) -> Result<i64> {
    let now = thread.since_epoch();
    match (now.as_secs() as i64).checked_sub(seconds) {
        Some(apart) if apart.unsigned_abs() < 1 << 32 => Ok(apart * 1_000_000_000 + i64::from(now.subsec_nanos())),
        _ => Ok(-1),
    }
}

fn halt(thread: &mut Thread, status: i32) -> Result<()> {
    // `Shutdown.exit` ends in a halt too, and only the callers tell the two apart.
    let is_exit = thread.stack.frames().take(3).any(|frame| frame.method().is(java::Shutdown::exit));
    let reason = if !is_exit {
        ExitReason::SelfHalt
    } else if thread.own_record().exits_for_another {
        ExitReason::OtherExit
    } else {
        ExitReason::SelfExit
    };
    Err(thread.end_isolate(status, reason))
}

fn arraycopy(thread: &mut Thread, from: Ref, from_index: i32, to: Ref, to_index: i32, count: i32) -> Result<()> {
    let source = thread.class_of(from);
    let target = thread.class_of(to);
    match (source.component(), target.component()) {
        (Some(source), Some(target)) if source.basic_type() == target.basic_type() => {}
        _ => return Err(throw_type_mismatch(thread, source, target)),
    }

    let fits = |array, index: i32| thread.range.spans(array, index as u32, count as u32);
    if !fits(from, from_index) || !fits(to, to_index) {
        return Err(throw_out_of_bounds(thread, (from, from_index), (to, to_index), count));
    }
    arrays::copy_elements(thread, (from, from_index as u32), (to, to_index as u32), count as u32)
}

/// The elements of an array as HotSpot's `arraycopy` messages name them.
fn element_name(array: ClassRef) -> &'static str {
    match array.component() {
        Some(component) if component.basic_type() != BasicType::Reference => component.name,
        _ => "object array",
    }
}

#[cold]
fn throw_type_mismatch(thread: &mut Thread, source: ClassRef, target: ClassRef) -> Thrown {
    let problem = match (source.component(), target.component()) {
        (None, _) => format!("source type {source} is not an array"),
        (_, None) => format!("destination type {target} is not an array"),
        _ => format!("type mismatch: can not copy {}[] into {}[]", element_name(source), element_name(target)),
    };
    thread.throw(java::ArrayStoreException, format!("arraycopy: {problem}"))
}

#[cold]
fn throw_out_of_bounds(thread: &mut Thread, source: (Ref, i32), destination: (Ref, i32), count: i32) -> Thrown {
    let problem = describe_out_of_bounds(thread, source, destination, count);
    thread.throw(java::ArrayIndexOutOfBoundsException, format!("arraycopy: {problem}"))
}

/// Names the first problem among a negative index, a range that ends past its array, and a negative length.
fn describe_out_of_bounds(thread: &Thread, source: (Ref, i32), destination: (Ref, i32), count: i32) -> String {
    let sides = [("source", source), ("destination", destination)];
    let out_of_bounds =
        |array| format!("out of bounds for {}[{}]", element_name(thread.class_of(array)), thread.range.length(array));

    for (role, (array, index)) in sides {
        if index < 0 {
            return format!("{role} index {index} {}", out_of_bounds(array));
        }
    }
    for (role, (array, index)) in sides {
        let last = i64::from(index) + i64::from(count);
        if count >= 0 && last > thread.range.length(array).into() {
            return format!("last {role} index {last} {}", out_of_bounds(array));
        }
    }
    format!("length {count} is negative")
}
