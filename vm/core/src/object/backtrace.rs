//! Stack traces.
//!
//! A throwable keeps a `long[]` with one word per frame. If a frame's class could be unloaded, it keeps
//! an `Object[]` of that array and those classes instead.

use atoll_memory_areas::{Ref, Work};

use crate::loaders::slots::Slot;
use crate::stack::{Frame, Location, Stack};
use crate::thread::{Result, Thread};

/// The most frames in a trace, as on HotSpot.
const MAX_DEPTH: usize = 1024;

/// Marks the first word of a trace whose real first frame is hidden. No class id reaches this bit.
const UNDER_HIDDEN: u64 = 1 << 63;

pub fn fill_in_stack_trace(thread: &mut Thread, throwable: Ref) -> Result<()> {
    let class = thread.class_of(throwable);
    let is_own =
        |location: &Location, name: &str| location.method.name == name && class.is_subtype_of(location.method.class());
    let trace =
        thread.stack.trace().skip_while(|it| is_own(it, "fillInStackTrace")).skip_while(|it| is_own(it, "<init>"));
    let locations: Vec<_> = trace.take(MAX_DEPTH).collect();
    thread.state.memory().meter.count(Work::Walking, locations.len());
    thread.yield_if_requested();
    let mut words: Vec<_> = locations.iter().map(|location| location.encode()).collect();
    let is_making = |frame: Frame| ["fillInStackTrace", "<init>"].iter().any(|name| is_own(&frame.into(), name));
    if thread.stack.frames().find(|&frame| !is_making(frame)).is_some_and(|frame| frame.code().is_hidden)
        && let Some(first) = words.first_mut()
    {
        *first |= UNDER_HIDDEN;
    }
    let mut kept: Vec<_> = locations.iter().map(|it| it.method.class()).filter(|it| it.owner.is_collectable).collect();
    kept.dedup();
    let backtrace = thread.in_area(thread.area_for(throwable), |thread| {
        let words = thread.new_long_array(&words)?;
        let mirrors = kept.iter().map(|class| Slot::Mirror.get(&thread.range, class.id));
        if kept.is_empty() {
            Ok(words)
        } else {
            thread.new_object_array(&[words].into_iter().chain(mirrors).collect::<Vec<_>>())
        }
    })?;
    thread.set_reference_at(throwable, thread.vm.known.backtrace, backtrace)?;
    thread.range.store(thread.range.field(throwable, thread.vm.known.backtrace_depth), locations.len() as u32);
    Ok(())
}

/// The words of `throwable`'s trace. Reflection can put anything in its field, so nothing is taken on trust.
fn trace_words(thread: &Thread, throwable: Ref) -> Vec<u64> {
    let is_array = |object: &Ref, name| !object.is_null() && thread.class_of(*object).name == name;
    let backtrace = thread.reference_at(throwable, thread.vm.known.backtrace);
    let words = if is_array(&backtrace, "[Ljava/lang/Object;") {
        thread.elements(backtrace).first().copied()
    } else {
        Some(backtrace)
    };
    thread.elements(words.filter(|words| is_array(words, "[J")).unwrap_or_default())
}

fn decode_location(thread: &Thread, word: u64) -> Option<Location> {
    let class = thread.present_class(((word & !UNDER_HIDDEN) >> 32) as u32)?;
    Some(Location { method: class.methods.get(usize::from((word >> 16) as u16))?, bci: u32::from(word as u16) })
}

/// The trace of `throwable`.
pub fn locations(thread: &Thread, throwable: Ref) -> Vec<Location> {
    trace_words(thread, throwable).into_iter().filter_map(|word| decode_location(thread, word)).collect()
}

/// Where `throwable` was made, unless that was in a hidden frame.
pub fn birthplace(thread: &Thread, throwable: Ref) -> Option<Location> {
    decode_location(thread, *trace_words(thread, throwable).first().filter(|&word| word & UNDER_HIDDEN == 0)?)
}

/// The first `depth` frames of any thread's trace. Their classes are held.
pub fn trace_of(thread: &Thread, stack: &Stack, depth: usize) -> Vec<Location> {
    let trace: Vec<_> = stack.trace().take(depth.min(MAX_DEPTH)).collect();
    for location in &trace {
        thread.hold(Slot::Mirror.get(&thread.range, location.method.class_id));
    }
    trace
}
