//! What keeps a class alive, and what it takes of the application's limits.

use atoll_classfile::descriptor::{self, BasicType};
use atoll_memory_areas::{Charge, Kind, Ref};

use super::{limits, throw};
use crate::class::ClassRef;
use crate::java;
use crate::loaders::LoaderId;
use crate::thread::{Result, Thread};

/// About how many bytes the VM keeps for any class.
const CLASS_BYTES: u64 = 1024;
/// About how many more it keeps for each byte of the class file, once the methods have run.
const CLASS_GROWTH: u64 = 4;

/// The class of arrays of `component`.
pub fn array_class(thread: &mut Thread, component: ClassRef) -> Result<ClassRef> {
    if descriptor::dimensions(component.name) >= descriptor::MAX_DIMENSIONS || component.basic_type() == BasicType::Void
    {
        return Err(thread.throw_bare(java::IllegalArgumentException));
    }

    // A new array class counts against the class limit. Any class has 255 of them, which could otherwise use up the
    // VM's ids.
    let is_new = component.known_array_class().is_none();
    let charges = if is_new { Some(reserve_class(thread, 0)?) } else { None };
    let Some(class) = thread.vm.known.array_of(component) else {
        return Err(throw::out_of_class_ids(thread));
    };
    if let Some(charges) = charges {
        charge_class(thread, class, charges);
    }
    Ok(class)
}

/// Keeps `object` alive as long as `loader`.
///
/// It goes to the front of a linked list whose cells are arrays of `[object, next]`. The list hangs from the loader's
/// object, or from the isolate's roots if the loader has none.
pub fn keep_with(thread: &mut Thread, loader: LoaderId, object: Ref) -> Result<()> {
    if object.kind() != Kind::Heap {
        return Ok(());
    }

    let cell = thread.in_lasting_area(|thread| thread.new_object_array(&[object, Ref::NULL]))?;
    let loader_object = thread.state.loaders()[loader].object;
    if loader_object.is_null() {
        let rest = thread.state.replace_kept_list(cell);
        return thread.set_element(cell, 1, rest);
    }

    let rest = thread.reference_at(loader_object, thread.vm.known.loader_kept);
    thread.set_element(cell, 1, rest)?;
    thread.set_reference_at(loader_object, thread.vm.known.loader_kept, cell)
}

/// Keeps a class for the isolate's life, since it has an instance where the collector does not look.
pub(super) fn pin(thread: &mut Thread, class: ClassRef, mirror: Ref) -> Result<()> {
    if thread.state.loaders_mut().notes.entry(class.id).or_default().is_pinned {
        return Ok(());
    }
    keep_with(thread, LoaderId::BOOT, mirror)?;
    thread.state.loaders_mut().notes.entry(class.id).or_default().is_pinned = true;
    Ok(())
}

/// Takes one class of the application's limit, with the memory that the VM keeps for a class file of `bytes`.
pub fn reserve_class(thread: &mut Thread, bytes: usize) -> Result<Vec<Charge>> {
    let Some(count) = limits::reserve(thread, |budget| &budget.classes, 1) else {
        let limit = thread.isolate.budget.classes.limit();
        return Err(thread.throw_out_of_memory(&format!("Metaspace: the limit is {limit} classes")));
    };
    let memory = limits::reserve_native(thread, CLASS_BYTES + CLASS_GROWTH * bytes as u64, "a class (Metaspace)")?;
    Ok(vec![count, memory])
}

/// Holds `charges` for as long as the isolate has `class`.
pub fn charge_class(thread: &mut Thread, class: ClassRef, charges: Vec<Charge>) {
    thread.state.loaders_mut().notes.entry(class.id).or_default().charges = charges;
}
