//! Mirrors: each isolate's `Class` object for a class, which also holds its statics there.

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::Ref;

use crate::class::{ClassRef, Origin};
use crate::loaders::LoaderId;
use crate::loaders::slots::Slot;
use crate::thread::{Result, Thread};

impl Thread {
    /// The `Class` object of `class`.
    #[inline]
    pub fn mirror(&mut self, class: ClassRef) -> Result<Ref> {
        match Slot::Mirror.get(&self.range, class.id).non_null() {
            Some(mirror) => Ok(self.hold(mirror)),
            None => self.lastingly(|thread| thread.meet(class)),
        }
    }

    /// The class that a `Class` object stands for.
    #[inline]
    pub fn class_in(&mut self, mirror: Ref) -> Result<ClassRef> {
        let is_mirror = self.non_null(mirror).map(|mirror| self.class_of(mirror) == self.vm.known.class)?;
        let class = is_mirror
            .then(|| self.range.load(self.range.field(mirror, self.vm.known.class_id)))
            .and_then(|id| self.vm.classes.get(id));
        class.ok_or_else(|| self.throw("java/lang/InternalError", "the object stands for no class"))
    }

    /// Makes the mirror of a class that no loader of this isolate has defined.
    #[cold]
    fn meet(&mut self, class: ClassRef) -> Result<Ref> {
        if let Some(component) = class.component() {
            let inner = self.mirror(component)?;
            let loader = self.loader_of(component)?;
            let mirror = self.make_mirror(class, loader)?;
            self.set_reference_at(mirror, self.vm.known.class_component, inner)?;
            return self.set_reference_at(inner, self.vm.known.class_array, mirror).map(|()| mirror);
        }
        if let Origin::Lambda(host) = class.origin {
            let host_mirror = self.mirror(host)?;
            let loader = self.loader_of(host)?;
            let mirror = self.make_mirror(class, loader)?;
            let domain = self.field::<Ref>(host_mirror, "vmProtectionDomain")?;
            self.set_field(mirror, "vmProtectionDomain", domain)?;
            return self.keep_with(loader, mirror).map(|()| mirror);
        }
        if std::ptr::eq(class.owner, &*self.vm.boot.domain) {
            return self.make_mirror(class, LoaderId::BOOT);
        }
        // A common object has brought the class. It can be used if this isolate's loader gives the same.
        let loader = self
            .state
            .loaders
            .iter()
            .find(|(_, loader)| std::ptr::eq(loader.namespace(), class.owner))
            .map(|(id, _)| id);
        if let Some(loader) = loader {
            self.resolve_name(loader, class.name)?;
        }
        let mirror = Slot::Mirror.get(&self.range, class.id).non_null();
        mirror.ok_or_else(|| {
            self.throw("java/lang/LinkageError", format!("class {class} is private to another application"))
        })
    }

    /// Gives `class` its `Class` object and its statics, unless it has them. The current area is lasting.
    pub(super) fn make_mirror(&mut self, class: ClassRef, loader: LoaderId) -> Result<Ref> {
        let mirror = self.allocate(self.vm.known.class)?;
        let references = (class.static_references > 0)
            .then(|| self.new_array(self.vm.known.object, class.static_references as usize));
        let references = references.transpose()?.unwrap_or_default();
        let scalars =
            (class.static_scalars > 0).then(|| self.new_scalar_array(BasicType::Long, class.static_scalars as usize));
        let scalars = scalars.transpose()?.unwrap_or_default();
        let package = if class.element().file().is_some() { class.package() } else { "java/lang" };
        let module = self.module_object(loader, package)?;
        if !class.owner.is_collectable {
            self.keep_with(loader, mirror)?;
        }
        // Another thread may have been first while this one allocated.
        if let Some(first) = Slot::Mirror.get(&self.range, class.id).non_null() {
            return Ok(self.hold(first));
        }
        let known = &self.vm.known;
        let loader_object = self.state.loaders[loader].object;
        self.range.store(self.range.field(mirror, known.class_id), class.id);
        let fields = [
            (known.class_references, references),
            (known.class_scalars, scalars),
            (known.class_loader, loader_object),
            (known.class_module, module),
        ];
        fields.into_iter().try_for_each(|(field, value)| self.set_reference_at(mirror, field, value))?;
        for (slot, value) in [(Slot::Mirror, mirror), (Slot::References, references), (Slot::Scalars, scalars)] {
            slot.set(&self.range, class.id, value);
        }
        self.range.store(Slot::loader(class.id), loader.0);
        self.state.loaders.loaded += 1;
        if self.state.monitoring.verbose_class && class.file().is_some() {
            let seconds = self.isolate.requested_at.elapsed().as_secs_f64();
            let loader = self.describe_loader(loader);
            self.log(&format!("[{seconds:.3}s][info][class,load] {class} loader: {loader}"));
        }
        Ok(mirror)
    }

    pub fn new_class_array(&mut self, classes: impl IntoIterator<Item = ClassRef>) -> Result<Ref> {
        self.array_from(self.vm.known.class, classes, Self::mirror)
    }
}
