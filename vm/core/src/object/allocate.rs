//! New objects and arrays, in the thread's current area.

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
        let quick =
            self.allocates_on_heap().then(|| self.state.memory_mut().try_allocate_object(&class.shape)).flatten();
        let object = match quick {
            Some(object) => object,
            None => allocate_slowly(self, class, class.shape.blocks().into(), |it, area| {
                allocate_object(it, area, &class.shape)
            })?,
        };
        Ok(self.hold(object))
    }

    /// A new array of the array class `class`.
    pub fn new_array_of_class(&mut self, class: ClassRef, length: i32) -> Result<Ref> {
        let shape =
            class.array_shape().ok_or_else(|| self.throw(java::InternalError, format!("{class} is no array")))?;
        check_length(self, length)?;
        let quick = self.allocates_on_heap().then(|| self.state.try_new_array(class, length as u32)).flatten();
        let array = match quick {
            Some(array) => array,
            None if length > MAX_LENGTH => {
                return Err(throw_heap_exhausted(self, "Requested array size exceeds VM limit"));
            }
            None => allocate_slowly(self, class, shape.blocks(length as u32), |it, area| {
                allocate_array(it, area, shape, length as u32)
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
    if length < 0 { Err(thread.throw(java::NegativeArraySizeException, length.to_string())) } else { Ok(()) }
}

fn allocate_slowly(
    thread: &mut Thread,
    class: ClassRef,
    blocks: u64,
    allocate: impl FnOnce(&mut Thread, Area) -> std::result::Result<Ref, Exhausted>,
) -> Result<Ref> {
    let area = thread.scopes.current();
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
    let allocated = allocate(thread, area);
    if let (Ok(object), Some(ceiling)) = (allocated, thread.state.default_ceiling())
        && !matches!(area, Area::Lasting | Area::Common)
    {
        lock_words::set_ceiling(thread, object, Some(ceiling));
    }
    thread.track(|tracker, scene| tracker.note_allocation(scene, allocated.ok(), area, bytes));
    allocated.map_err(|Exhausted(area)| throw_exhausted(thread, area, bytes))
}

/// A full scope or a reached limit is a program's own business. Only a full heap can be made to end it.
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

pub fn new_multi_array(thread: &mut Thread, class: ClassRef, lengths: &[i32]) -> Result<Ref> {
    // A negative length is an error even behind a zero, so it is tried first.
    let length = lengths.iter().find(|&&length| length < 0).or(lengths.first()).copied().unwrap_or(0);
    let array = thread.new_array_of_class(class, length)?;
    if let Some(component) = class.component().filter(|_| lengths.len() > 1) {
        for index in 0..length {
            thread.with_handle_scope(|thread| {
                let inner = new_multi_array(thread, component, &lengths[1..])?;
                thread.set_element(array, index, inner).and_then(|()| thread.poll())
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
        return arrays::copy_elements(thread, (original, 0), (copy, 0), length).map(|()| copy);
    }
    let copy = thread.allocate(class)?;
    // What the VM adds to an object belongs to that object alone, unless it names a member.
    let copies_all = class == thread.vm.known.member_name;
    for field in class.instance_fields().iter().filter(|field| copies_all || !field.is_injected) {
        let value = thread.load(Variable::of_field(&thread.range, original, field));
        thread.store(Variable::of_field(&thread.range, copy, field), value)?;
    }
    register_finalizer(thread, copy)?;
    Ok(copy)
}
