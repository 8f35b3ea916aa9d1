//! `jdk.internal.misc.Unsafe`, checked.
//!
//! Its offsets are logical: a field's names that field, and an array's counts bytes as if the array
//! were contiguous. So it cannot reach a header or a link, leave the object or the isolate's own native
//! memory, forge a reference, or store one of the wrong class.

pub mod bytes;
mod values;

use atoll_core::link;
use atoll_core::loaders::slots::Slot;
use atoll_core::object::{ARRAY_BASE, offset_of};
use atoll_core::thread::{Result, Thread, Thrown, Value};
use atoll_memory_areas::Ref;
use atoll_os::system;

use super::Registry;
use super::reflect::call::instantiate;
use super::reflect::members::reflected_field;
use crate::java;

pub fn register(registry: &mut Registry) {
    let natives = registry.class("jdk/internal/misc/Unsafe");
    bytes::register(natives);
    values::register(natives);

    let reflected_offset = |thread: &mut Thread, _: Ref, field: Ref| reflected_field(thread, field).map(offset_of);
    natives
        .nothing(&["registerNatives"])
        .add("objectFieldOffset0", reflected_offset)
        .add("staticFieldOffset0", reflected_offset)
        .add("objectFieldOffset1", named_offset)
        .add("staticFieldBase0", |thread: &mut Thread, _: Ref, field: Ref| {
            let field = reflected_field(thread, field)?;
            link::mirror_of(thread, field.class())
        })
        .constant("arrayBaseOffset0", ARRAY_BASE as i32)
        .add("arrayIndexScale0", index_scale)
        .add("shouldBeInitialized0", |thread: &mut Thread, _: Ref, class: Ref| {
            let class = link::class_in(thread, class)?;
            Ok(class.file().is_some() && !Slot::is_ready(&thread.range, class.id))
        })
        .add("ensureClassInitialized0", |thread: &mut Thread, _: Ref, class: Ref| {
            let class = link::class_in(thread, class)?;
            link::initialize(thread, class)
        })
        .add("allocateInstance", |thread: &mut Thread, _: Ref, class: Ref| {
            let class = link::class_in(thread, class)?;
            instantiate(thread, class)
        })
        .add("throwException", |thread: &mut Thread, _: Ref, exception: Ref| {
            Err::<(), _>(thread.throw_object(exception))
        })
        .add("getLoadAverage0", load_average);

    // A shared scope's memory is freed at once; a racing access then finds a bad address, and throws.
    registry.class("jdk/internal/misc/ScopedMemoryAccess").nothing(&["registerNatives"]).constant("closeScope0", true);
    registry.class("java/util/concurrent/atomic/AtomicLong").constant("VMSupportsCS8", true);
}

fn named_offset(thread: &mut Thread, _: Ref, class: Ref, name: Ref) -> Result<i64> {
    let name = thread.text(name);
    let field = link::class_in(thread, class)?.fields.iter().find(|field| field.name == name && !field.is_injected);
    field.map(offset_of).ok_or_else(|| thread.throw(java::InternalError, name))
}

fn index_scale(thread: &mut Thread, _: Ref, class: Ref) -> Result<u32> {
    let shape = link::class_in(thread, class)?.array_shape();
    shape.map(|shape| shape.element.bytes()).ok_or_else(|| throw_unsafe(thread, "the class is no array"))
}

fn load_average(thread: &mut Thread, _: Ref, array: Ref, count: i32) -> Result<i32> {
    let mut loads = [0.0; 3];
    let found = system::load_average(&mut loads[..count.clamp(0, 3) as usize]);
    for (index, load) in (0..found).zip(loads) {
        let element = thread.element(array, index)?;
        thread.store(element, load.to_register())?;
    }
    Ok(found)
}

fn throw_unsafe(thread: &mut Thread, problem: impl std::fmt::Display) -> Thrown {
    thread.throw(java::InternalError, format!("Atoll refused an unsafe memory access: {problem}"))
}
