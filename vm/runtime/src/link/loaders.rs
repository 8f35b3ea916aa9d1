//! From a `ClassLoader` or a class to the isolate's record of its loader.

use atoll_memory_areas::Ref;

use crate::class::ClassRef;
use crate::loaders::LoaderId;
use crate::loaders::slots::Slot;
use crate::thread::{Result, Thread};

impl Thread {
    /// The record of a `ClassLoader`, which is made on first use.
    pub fn loader(&mut self, object: Option<Ref>) -> Result<LoaderId> {
        let Some(object) = object else { return Ok(LoaderId::BOOT) };
        let index = self.range.field::<u32>(object, self.vm.known.loader_index);
        if self.range.load(index) == 0 {
            self.require_unscoped(object, "a class loader, which its classes refer to")?;
            let name = self.class_of(object).name;
            self.range.store(index, self.state.loaders.add(&self.vm, object, name).0);
        }
        Ok(LoaderId(self.range.load(index)))
    }

    /// The defining loader of `class`.
    pub fn loader_of(&mut self, class: ClassRef) -> Result<LoaderId> {
        if !std::ptr::eq(class.namespace, &*self.vm.boot.domain) {
            self.mirror(class)?;
        }
        Ok(self.loader_of_present(class))
    }

    /// As [`Self::loader_of`], for a class that the isolate is known to have.
    pub(super) fn loader_of_present(&self, class: ClassRef) -> LoaderId {
        LoaderId(self.range.load(Slot::loader(class.id)))
    }
}
