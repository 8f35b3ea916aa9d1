//! Stack traces.
//!
//! A throwable keeps a `long[]` with one word per frame. If a frame's class could be unloaded, it keeps
//! an `Object[]` of that array and those classes instead.

use atoll_memory_areas::{Ref, Work};

use crate::class::ClassRef;
use crate::loaders::slots::Slot;
use crate::stack::{Frame, Location, Stack};
use crate::thread::{Result, Thread};

/// The most frames in a trace, as on HotSpot.
const MAX_DEPTH: usize = 1024;

/// Marks the first word of a trace whose real first frame is hidden. No class id reaches this bit.
const UNDER_HIDDEN: u64 = 1 << 63;

/// `Throwable.fillInStackTrace`. The frames that are only making the throwable are left out.
pub fn fill_in_stack_trace(thread: &mut Thread, throwable: Ref) -> Result<()> {
    let class = thread.class_of(throwable);
    let locations: Vec<_> = thread
        .stack
        .trace()
        .skip_while(|location| is_in_method_of(location, class, "fillInStackTrace"))
        .skip_while(|location| is_in_method_of(location, class, "<init>"))
        .take(MAX_DEPTH)
        .collect();
    thread.state.memory().meter.count(Work::Walking, locations.len());
    thread.yield_if_requested();

    let is_under_hidden = is_made_in_hidden_frame(&thread.stack, class);
    set_trace(thread, throwable, &locations, is_under_hidden)
}

/// Gives `throwable` a trace, whose classes the caller keeps alive.
pub fn set_trace(thread: &mut Thread, throwable: Ref, locations: &[Location], is_under_hidden: bool) -> Result<()> {
    let mut words: Vec<_> = locations.iter().map(|location| location.encode()).collect();
    if is_under_hidden && let Some(first) = words.first_mut() {
        *first |= UNDER_HIDDEN;
    }

    let classes = locations.iter().map(|location| location.method.class());
    let mut unloadable: Vec<_> = classes.filter(|class| class.owner.is_collectable).collect();
    unloadable.dedup();

    let backtrace = thread.in_area(thread.area_for(throwable), |thread| new_backtrace(thread, &words, &unloadable))?;
    thread.set_reference_at(throwable, thread.vm.known.backtrace, backtrace)?;
    thread.set_scalar_at(throwable, thread.vm.known.backtrace_depth, locations.len() as u32);
    Ok(())
}

/// Whether `location` is in a method called `name` of `class` or one of its supertypes.
fn is_in_method_of(location: &Location, class: ClassRef, name: &str) -> bool {
    location.method.name == name && class.is_subtype_of(location.method.class())
}

/// Whether the frame that is making a throwable of `class` is one that traces leave out.
fn is_made_in_hidden_frame(stack: &Stack, class: ClassRef) -> bool {
    let is_constructing = |frame: Frame| {
        let location = Location::from(frame);
        is_in_method_of(&location, class, "fillInStackTrace") || is_in_method_of(&location, class, "<init>")
    };
    let maker = stack.frames().find(|&frame| !is_constructing(frame));
    maker.is_some_and(|frame| frame.code().is_hidden)
}

/// What a throwable keeps: the array of `words`, together with the mirrors that keep the `unloadable` classes alive.
fn new_backtrace(thread: &mut Thread, words: &[u64], unloadable: &[ClassRef]) -> Result<Ref> {
    let words = thread.new_long_array(words)?;
    if unloadable.is_empty() {
        return Ok(words);
    }

    let mirrors = unloadable.iter().map(|class| Slot::Mirror.get(&thread.range, class.id));
    let elements: Vec<_> = std::iter::once(words).chain(mirrors).collect();
    thread.new_object_array(&elements)
}

/// The words of `throwable`'s trace. Reflection can put anything in its field, so nothing is taken on trust.
fn trace_words(thread: &Thread, throwable: Ref) -> Vec<u64> {
    let is_array = |object: Ref, name| !object.is_null() && thread.class_of(object).name == name;

    let mut words = thread.reference_at(throwable, thread.vm.known.backtrace);
    if is_array(words, "[Ljava/lang/Object;") {
        words = thread.elements(words).first().copied().unwrap_or(Ref::NULL);
    }
    if is_array(words, "[J") { thread.elements(words) } else { Vec::new() }
}

/// The inverse of [`Location::encode`]; `None` if the word names no method that this isolate has.
fn decode_location(thread: &Thread, word: u64) -> Option<Location> {
    let class_id = ((word & !UNDER_HIDDEN) >> 32) as u32;
    let method_index = (word >> 16) as u16;
    let bci = word as u16;

    let class = thread.present_class(class_id)?;
    let method = class.methods.get(usize::from(method_index))?;
    Some(Location { method, bci: u32::from(bci) })
}

/// The trace of `throwable`.
pub fn locations(thread: &Thread, throwable: Ref) -> Vec<Location> {
    trace_words(thread, throwable).into_iter().filter_map(|word| decode_location(thread, word)).collect()
}

/// Where `throwable` was made, unless that was in a hidden frame.
pub fn birthplace(thread: &Thread, throwable: Ref) -> Option<Location> {
    let first = *trace_words(thread, throwable).first()?;
    if first & UNDER_HIDDEN != 0 {
        return None;
    }
    decode_location(thread, first)
}

/// The first `depth` frames of any thread's trace. Their classes are held.
pub fn trace_of(thread: &Thread, stack: &Stack, depth: usize) -> Vec<Location> {
    let trace: Vec<_> = stack.trace().take(depth.min(MAX_DEPTH)).collect();
    for location in &trace {
        thread.hold(Slot::Mirror.get(&thread.range, location.method.class_id));
    }
    trace
}
