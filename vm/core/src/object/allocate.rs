//! New objects and arrays, in the thread's current area.
//!
//! The fast path takes blocks that are ready, and does nothing else. Limits, priority ceilings, checked runs and
//! collector work are all left to `allocate_slowly`.

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::{Area, BLOCK_BYTES, Exhausted, Kind, Ref, allocate_array, allocate_object};

use super::{Variable, arrays, classes, limits};
use crate::class::ClassRef;
use crate::thread::{Result, Thread, Thrown, lock_words};
use crate::{ExitReason, java, link};

/// The longest array, as on HotSpot.
const MAX_LENGTH: i32 = i32::MAX - 2;

impl Thread {
    /// A new instance of an initialised class, with every field zero.
    pub fn allocate(&mut self, class: ClassRef) -> Result<Ref> {
        let area = self.open_fast_area();
        let fast = area.and_then(|area| self.state.memory_mut().try_allocate_object_in(area, &class.shape));
        self.close_fast_area();
        let object = match fast {
            Some(object) => object,
            None => allocate_slowly(self, class, class.shape.blocks().into(), |thread, area| {
                allocate_object(thread, area, &class.shape)
            })?,
        };
        Ok(self.hold(object))
    }

    /// A new array of the array class `class`.
    pub fn new_array_of_class(&mut self, class: ClassRef, length: i32) -> Result<Ref> {
        let Some(shape) = class.array_shape() else {
            return Err(self.throw(java::InternalError, format!("{class} is no array")));
        };
        check_length(self, length)?;

        let area = self.open_fast_area();
        let fast = self.state.try_new_array(area, class, length as u32);
        self.close_fast_area();
        let array = match fast {
            Some(array) => array,
            None if length > MAX_LENGTH => {
                return Err(throw_heap_exhausted(self, "Requested array size exceeds VM limit"));
            }
            None => allocate_slowly(self, class, shape.blocks(length as u32), |thread, area| {
                allocate_array(thread, area, shape, length as u32)
            })?,
        };
        Ok(self.hold(array))
    }

    pub fn new_array(&mut self, component: ClassRef, length: usize) -> Result<Ref> {
        let class = classes::array_class(self, component)?;
        self.new_array_of_class(class, length.try_into().unwrap_or(i32::MAX))
    }

    pub fn new_scalar_array(&mut self, element: BasicType, length: usize) -> Result<Ref> {
        self.new_array(self.vm.known.primitive(element).class, length)
    }
}

/// Sees to it that the finalizer of `object` is run, if it has one.
pub fn register_finalizer(thread: &mut Thread, object: Ref) -> Result<()> {
    if !thread.class_of(object).has_finalizer {
        return Ok(());
    }
    match object.kind() {
        Kind::Scoped => thread.state.memory_mut().add_finalizable(object),
        Kind::Heap => thread.on_heap(|thread| thread.vm.services.register_finalizer(thread, object))?,
        Kind::Immortal | Kind::Common => {}
    }
    Ok(())
}

pub fn check_length(thread: &mut Thread, length: i32) -> Result<()> {
    if length < 0 {
        return Err(thread.throw(java::NegativeArraySizeException, length.to_string()));
    }
    Ok(())
}

/// Has `allocate` make an instance of `class` in the current area, with all the bookkeeping around that.
fn allocate_slowly(
    thread: &mut Thread,
    class: ClassRef,
    blocks: u64,
    allocate: impl Fn(&mut Thread, Area) -> std::result::Result<Ref, Exhausted>,
) -> Result<Ref> {
    let mut area = thread.scopes.current();
    if class.owner.is_collectable {
        // The object keeps the class alive through its `Class`, so that must exist.
        let mirror = link::mirror_of(thread, class)?;
        if !matches!(area, Area::Heap | Area::Lasting) {
            classes::pin(thread, class, mirror)?;
        }
    }
    if area == Area::Common && !thread.vm.boot.domain.can_hold(class) {
        thread.state.note_common_instance();
    }

    let bytes = blocks * u64::from(BLOCK_BYTES);
    limits::charge_allocation(thread, area, bytes)?;
    let mut allocated = allocate(thread, area);
    if allocated.is_err() && area == Area::Lasting && thread.is_no_heap() && !class.owner.is_collectable {
        // It may not wait for the collector to make room. The object was to act as immortal, so it can as well be that.
        area = Area::Immortal;
        allocated = allocate(thread, area);
    }

    if let Ok(object) = allocated
        && let Some(ceiling) = thread.state.default_ceiling()
        && !matches!(area, Area::Lasting | Area::Common)
    {
        lock_words::set_ceiling(thread, object, Some(ceiling));
    }
    thread.track(|tracker, scene| tracker.note_allocation(scene, allocated.ok(), area, bytes));
    allocated.map_err(|Exhausted(area)| throw_exhausted(thread, area, bytes))
}

/// Throws `OutOfMemoryError`, or ends the isolate if its settings ask for that. They apply only to the heap: a full
/// scope or a reached limit is for the program to handle.
fn throw_heap_exhausted(thread: &mut Thread, message: &str) -> Thrown {
    let Some(status) = thread.isolate.settings.exit_on_out_of_memory else {
        return thread.throw_out_of_memory(message);
    };
    if !thread.is_halting() {
        thread.log(&format!("Terminating due to java.lang.OutOfMemoryError: {message}"));
    }
    thread.end_isolate(status, ExitReason::SelfHalt)
}

fn throw_exhausted(thread: &mut Thread, area: Area, bytes: u64) -> Thrown {
    if matches!(area, Area::Heap | Area::Lasting) {
        return throw_heap_exhausted(thread, "Java heap space");
    }
    let name = thread.scene().describe_area(area);
    let usage = thread.state.memory().usage(area);
    let whose = if area == Area::Common { "this application has used" } else { "it holds" };
    thread.throw_out_of_memory(&format!(
        "no room for {bytes} bytes in {name}: {whose} {} of {}",
        usage.consumed, usage.limit
    ))
}

/// `multianewarray`: an array of the array class `class`, with one of `lengths` for each dimension that is made.
pub fn new_multi_array(thread: &mut Thread, class: ClassRef, lengths: &[i32]) -> Result<Ref> {
    // A negative length is an error even after a length of zero, where the recursion would not reach it. So it takes
    // the place of the first length, and the allocation throws.
    let length = match lengths.iter().find(|&&length| length < 0) {
        Some(&negative) => negative,
        None => lengths.first().copied().unwrap_or(0),
    };
    let array = thread.new_array_of_class(class, length)?;

    if let Some(component) = class.component()
        && lengths.len() > 1
    {
        for index in 0..length {
            thread.with_handle_scope(|thread| {
                let inner = new_multi_array(thread, component, &lengths[1..])?;
                thread.set_element(array, index, inner)?;
                thread.poll()
            })?;
        }
    }
    Ok(array)
}

/// `Object.clone`. Each reference is stored as the program would, since the copy may be in another area.
pub fn clone_object(thread: &mut Thread, original: Ref) -> Result<Ref> {
    let class = thread.class_of(original);
    if class.component().is_some() {
        let length = thread.range.length(original);
        let copy = thread.new_array_of_class(class, length as i32)?;
        arrays::copy_elements(thread, (original, 0), (copy, 0), length)?;
        return Ok(copy);
    }

    let copy = thread.allocate(class)?;
    // The fields that the VM injects belong to the original alone, unless it is an object that names a member.
    let copies_all = class == thread.vm.known.member_name;
    for field in class.instance_fields().iter().filter(|field| copies_all || !field.is_injected) {
        let value = thread.load(Variable::of_field(&thread.range, original, field));
        thread.store(Variable::of_field(&thread.range, copy, field), value)?;
    }
    register_finalizer(thread, copy)?;
    Ok(copy)
}
