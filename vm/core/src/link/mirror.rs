//! Mirrors: each isolate's `Class` object for a class, which also holds its statics there.

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::Ref;

use super::load::resolve_name;
use super::loaders::loader_of;
use super::modules::{describe_loader, module_object};
use crate::class::{ClassRef, Origin};
use crate::java;
use crate::loaders::LoaderId;
use crate::loaders::slots::Slot;
use crate::object::classes;
use crate::thread::{Result, Thread};

/// The `Class` object of `class`.
#[inline]
pub fn mirror_of(thread: &mut Thread, class: ClassRef) -> Result<Ref> {
    match Slot::Mirror.get(&thread.range, class.id).non_null() {
        Some(mirror) => Ok(thread.hold(mirror)),
        None => thread.in_lasting_area(|thread| make_unloaded_mirror(thread, class)),
    }
}

/// The class that a `Class` object stands for.
#[inline]
pub fn class_in(thread: &mut Thread, mirror: Ref) -> Result<ClassRef> {
    let is_mirror = thread.non_null(mirror).map(|mirror| thread.class_of(mirror) == thread.vm.known.class)?;
    let class = is_mirror
        .then(|| thread.range.load(thread.range.field(mirror, thread.vm.known.class_id)))
        .and_then(|id| thread.vm.classes.get(id));
    class.ok_or_else(|| thread.throw(java::InternalError, "the object stands for no class"))
}

/// Makes the mirror of a class that no loader of this isolate has defined.
#[cold]
fn make_unloaded_mirror(thread: &mut Thread, class: ClassRef) -> Result<Ref> {
    if let Some(component) = class.component() {
        let inner = mirror_of(thread, component)?;
        let loader = loader_of(thread, component)?;
        let mirror = make_mirror(thread, class, loader)?;
        thread.set_reference_at(mirror, thread.vm.known.class_component, inner)?;
        return thread.set_reference_at(inner, thread.vm.known.class_array, mirror).map(|()| mirror);
    }
    if let Origin::Lambda(host) = class.origin {
        let host_mirror = mirror_of(thread, host)?;
        let loader = loader_of(thread, host)?;
        let mirror = make_mirror(thread, class, loader)?;
        let domain = thread.reference_at(host_mirror, thread.vm.known.class_protection_domain);
        thread.set_reference_at(mirror, thread.vm.known.class_protection_domain, domain)?;
        return classes::keep_with(thread, loader, mirror).map(|()| mirror);
    }
    if std::ptr::eq(class.owner, &*thread.vm.boot.domain) {
        return make_mirror(thread, class, LoaderId::BOOT);
    }
    // A common object has brought the class. It can be used if this isolate's loader gives the same.
    let loader = thread
        .state
        .loaders()
        .iter()
        .find(|(_, loader)| std::ptr::eq(loader.namespace(), class.owner))
        .map(|(id, _)| id);
    if let Some(loader) = loader {
        resolve_name(thread, loader, class.name)?;
    }
    let mirror = Slot::Mirror.get(&thread.range, class.id).non_null();
    mirror.ok_or_else(|| thread.throw(java::LinkageError, format!("class {class} is private to another application")))
}

/// Gives `class` its `Class` object and its statics, unless it has them. The current area is lasting.
pub(super) fn make_mirror(thread: &mut Thread, class: ClassRef, loader: LoaderId) -> Result<Ref> {
    let mirror = thread.allocate(thread.vm.known.class)?;
    let references = (class.static_references > 0)
        .then(|| thread.new_array(thread.vm.known.object, class.static_references as usize));
    let references = references.transpose()?.unwrap_or_default();
    let scalars =
        (class.static_scalars > 0).then(|| thread.new_scalar_array(BasicType::Long, class.static_scalars as usize));
    let scalars = scalars.transpose()?.unwrap_or_default();
    let package = if class.element().file().is_some() { class.package() } else { "java/lang" };
    let module = module_object(thread, loader, package)?;
    if !class.owner.is_collectable {
        classes::keep_with(thread, loader, mirror)?;
    }
    // Another thread may have been first while this one allocated.
    if let Some(first) = Slot::Mirror.get(&thread.range, class.id).non_null() {
        return Ok(thread.hold(first));
    }
    let known = &thread.vm.known;
    let loader_object = thread.state.loaders()[loader].object;
    thread.range.store(thread.range.field(mirror, known.class_id), class.id);
    let fields = [
        (known.class_references, references),
        (known.class_scalars, scalars),
        (known.class_loader, loader_object),
        (known.class_module, module),
    ];
    fields.into_iter().try_for_each(|(field, value)| thread.set_reference_at(mirror, field, value))?;
    for (slot, value) in [(Slot::Mirror, mirror), (Slot::References, references), (Slot::Scalars, scalars)] {
        slot.set(&thread.range, class.id, value);
    }
    thread.range.store(Slot::loader(class.id), loader.0);
    thread.state.loaders_mut().loaded += 1;
    if thread.state.monitoring().verbose_class && class.file().is_some() {
        let seconds = thread.isolate.requested_at.elapsed().as_secs_f64();
        let loader = describe_loader(thread, loader);
        thread.log(&format!("[{seconds:.3}s][info][class,load] {class} loader: {loader}"));
    }
    Ok(mirror)
}

pub fn new_class_array(thread: &mut Thread, classes: impl IntoIterator<Item = ClassRef>) -> Result<Ref> {
    thread.array_from(thread.vm.known.class, classes, mirror_of)
}
