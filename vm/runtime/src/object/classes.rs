//! What keeps a class alive, and what it takes of the application's limits.

use atoll_classfile::descriptor::{self, BasicType};
use atoll_memory_areas::{Charge, Kind, Ref};

use crate::class::ClassRef;
use crate::loaders::LoaderId;
use crate::thread::{Result, Thread};

/// About what the VM keeps for a class, and for each byte of its class file once its methods have run.
const CLASS_BYTES: u64 = 1024;
const CLASS_GROWTH: u64 = 4;

impl Thread {
    /// The class of arrays of `component`.
    pub fn array_class(&mut self, component: ClassRef) -> Result<ClassRef> {
        if descriptor::dimensions(component.name) >= descriptor::MAX_DIMENSIONS
            || component.basic_type() == BasicType::Void
        {
            return Err(self.throw_bare("java/lang/IllegalArgumentException"));
        }
        // Any class has 255 array classes, which could otherwise use up the VM's ids.
        let charges = component.known_array_class().is_none().then(|| self.reserve_class(0)).transpose()?;
        let class = self.vm.known.array_of(component).ok_or_else(|| self.throw_out_of_class_ids())?;
        charges.into_iter().for_each(|charges| self.charge_class(class, charges));
        Ok(class)
    }

    /// Keeps `object` alive as long as `loader`, in a list of two-element arrays.
    pub fn keep_with(&mut self, loader: LoaderId, object: Ref) -> Result<()> {
        if object.kind() != Kind::Heap {
            return Ok(());
        }
        let cell = self.lastingly(|thread| thread.new_object_array(&[object, Ref::NULL]))?;
        let holder = self.state.loaders[loader].object;
        if holder.is_null() {
            self.state.memory.shade(cell);
            let rest = std::mem::replace(&mut self.state.roots.kept, cell);
            return self.set_element(cell, 1, rest);
        }
        self.set_element(cell, 1, self.reference_at(holder, self.vm.known.loader_kept))?;
        self.set_reference_at(holder, self.vm.known.loader_kept, cell)
    }

    /// Keeps a class for the isolate's life, since it has an instance where the collector does not look.
    pub(super) fn pin(&mut self, class: ClassRef, mirror: Ref) -> Result<()> {
        if self.state.loaders.notes.entry(class.id).or_default().is_pinned {
            return Ok(());
        }
        self.keep_with(LoaderId::BOOT, mirror)?;
        self.state.loaders.notes.entry(class.id).or_default().is_pinned = true;
        Ok(())
    }

    /// Takes one class of the application's limit, with the memory that the VM keeps for a class file of `bytes`.
    pub fn reserve_class(&mut self, bytes: usize) -> Result<Vec<Charge>> {
        let Some(count) = self.reserve(|budget| &budget.classes, 1) else {
            let limit = self.isolate.budget.classes.limit();
            return Err(self.throw_out_of_memory(&format!("Metaspace: the limit is {limit} classes")));
        };
        Ok(vec![count, self.reserve_native(CLASS_BYTES + CLASS_GROWTH * bytes as u64, "a class (Metaspace)")?])
    }

    /// Holds `charges` for as long as the isolate has `class`.
    pub fn charge_class(&mut self, class: ClassRef, charges: Vec<Charge>) {
        self.state.loaders.notes.entry(class.id).or_default().charges = charges;
    }
}
