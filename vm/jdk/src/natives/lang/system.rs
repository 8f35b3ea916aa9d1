//! `System`, `Runtime` and `Shutdown`.

use atoll_classfile::descriptor::BasicType;
use atoll_core::class::ClassRef;
use atoll_core::object::{arrays, identity_hash};
use atoll_core::thread::{Result, Thread, Thrown};
use atoll_core::{ExitReason, Phase};
use atoll_memory_areas::{Area, Ref, Usage, collect};

use crate::java;
use crate::natives::Registry;
use crate::program::Program;

pub fn register(registry: &mut Registry) {
    let system = registry.class("java/lang/System");
    for (name, field) in
        [("setIn0", java::System::r#in), ("setOut0", java::System::out), ("setErr0", java::System::err)]
    {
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
                collect(thread);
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
    let apart = (now.as_secs() as i64).checked_sub(seconds).filter(|apart| apart.unsigned_abs() < 1 << 32);
    Ok(apart.map_or(-1, |apart| apart * 1_000_000_000 + i64::from(now.subsec_nanos())))
}

fn halt(thread: &mut Thread, status: i32) -> Result<()> {
    let is_orderly = thread.stack.frames().take(3).any(|frame| frame.method().name == "exit");
    let reason = match is_orderly {
        true if thread.own_record().exits_for_another => ExitReason::OtherExit,
        true => ExitReason::SelfExit,
        false => ExitReason::SelfHalt,
    };
    Err(thread.end_isolate(status, reason))
}

fn arraycopy(thread: &mut Thread, from: Ref, from_index: i32, to: Ref, to_index: i32, count: i32) -> Result<()> {
    let (source, target) = (thread.class_of(from), thread.class_of(to));
    let fits = |array, index: i32| thread.range.spans(array, index as u32, count as u32);
    match source.component().zip(target.component()) {
        Some((source, target)) if source.basic_type() == target.basic_type() => {}
        _ => return Err(throw_type_mismatch(thread, source, target)),
    }
    if !fits(from, from_index) || !fits(to, to_index) {
        return Err(throw_out_of_bounds(thread, [(from, from_index), (to, to_index)], count));
    }
    arrays::copy_elements(thread, (from, from_index as u32), (to, to_index as u32), count as u32)
}

/// The elements of an array as HotSpot's `arraycopy` messages name them.
fn element_name(array: ClassRef) -> &'static str {
    array
        .component()
        .filter(|component| component.basic_type() != BasicType::Reference)
        .map_or("object array", |it| it.name)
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
fn throw_out_of_bounds(thread: &mut Thread, ends: [(Ref, i32); 2], count: i32) -> Thrown {
    let ends = || {
        ["source", "destination"].into_iter().zip(ends).map(|(role, (array, index))| (role, array, i64::from(index)))
    };
    let describe =
        |array| format!("out of bounds for {}[{}]", element_name(thread.class_of(array)), thread.range.length(array));
    let negative =
        ends().find(|end| end.2 < 0).map(|(role, array, index)| format!("{role} index {index} {}", describe(array)));
    let too_long = ends()
        .map(|(role, array, index)| (role, array, index + i64::from(count)))
        .find(|end| end.2 > thread.range.length(end.1).into());
    let too_long = too_long
        .filter(|_| count >= 0)
        .map(|(role, array, last)| format!("last {role} index {last} {}", describe(array)));
    let problem = negative.or(too_long).unwrap_or_else(|| format!("length {count} is negative"));
    thread.throw(java::ArrayIndexOutOfBoundsException, format!("arraycopy: {problem}"))
}
