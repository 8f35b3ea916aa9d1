//! From a `ClassLoader` or a class to the isolate's record of its loader.

use atoll_memory_areas::Ref;

use super::mirror::mirror_of;
use crate::class::ClassRef;
use crate::loaders::LoaderId;
use crate::loaders::slots::Slot;
use crate::object::refusal;
use crate::thread::{Result, Thread};

/// The record of a `ClassLoader`, which is made on first use.
pub fn loader_id(thread: &mut Thread, object: Option<Ref>) -> Result<LoaderId> {
    let Some(object) = object else { return Ok(LoaderId::BOOT) };
    let index = thread.range.field::<u32>(object, thread.vm.known.loader_index);
    if thread.range.load(index) == 0 {
        refusal::require_unscoped(thread, object, "a class loader, which its classes refer to")?;
        let class = thread.class_of(object);
        let id = thread.state.loaders_mut().add(&thread.vm, object, class);
        thread.range.store(index, id.0);
    }
    Ok(LoaderId(thread.range.load(index)))
}

/// The defining loader of `class`.
pub fn loader_of(thread: &mut Thread, class: ClassRef) -> Result<LoaderId> {
    // Making the mirror fills in the loader's slot. An empty slot already stands for the boot loader.
    if !std::ptr::eq(class.namespace, &*thread.vm.boot.domain) {
        mirror_of(thread, class)?;
    }
    Ok(loader_of_present(thread, class))
}

/// As [`loader_of`], for a class that the isolate is known to have.
pub(super) fn loader_of_present(thread: &Thread, class: ClassRef) -> LoaderId {
    LoaderId(thread.range.load(Slot::loader(class.id)))
}
