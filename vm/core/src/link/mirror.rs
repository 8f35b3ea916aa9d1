//! Mirrors: each isolate's `Class` object for a class, which also holds its statics there.
//!
//! A class gets its mirror when a loader of the isolate defines it. Arrays, lambdas' classes and the boot loader's
//! classes get theirs on first use.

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
    let mirror = thread.non_null(mirror)?;
    if thread.class_of(mirror) == thread.vm.known.class {
        let id = thread.range.load(thread.range.field(mirror, thread.vm.known.class_id));
        if let Some(class) = thread.vm.classes.get(id) {
            return Ok(class);
        }
    }
    Err(thread.throw(java::InternalError, "the object stands for no class"))
}

/// Makes the mirror of a class that no loader of this isolate has defined.
#[cold]
fn make_unloaded_mirror(thread: &mut Thread, class: ClassRef) -> Result<Ref> {
    if let Some(component) = class.component() {
        make_array_mirror(thread, class, component)
    } else if let Origin::Lambda(host) = class.origin {
        make_lambda_mirror(thread, class, host)
    } else if std::ptr::eq(class.owner, &*thread.vm.boot.domain) {
        make_mirror(thread, class, LoaderId::BOOT)
    } else {
        load_foreign_mirror(thread, class)
    }
}

/// The mirrors of an array class and of its component refer to each other, and so live equally long.
fn make_array_mirror(thread: &mut Thread, class: ClassRef, component: ClassRef) -> Result<Ref> {
    let component_mirror = mirror_of(thread, component)?;
    let loader = loader_of(thread, component)?;
    let mirror = make_mirror(thread, class, loader)?;
    thread.set_reference_at(mirror, thread.vm.known.class_component, component_mirror)?;
    thread.set_reference_at(component_mirror, thread.vm.known.class_array, mirror)?;
    Ok(mirror)
}

/// A lambda's class has the loader and the protection domain of its host.
fn make_lambda_mirror(thread: &mut Thread, class: ClassRef, host: ClassRef) -> Result<Ref> {
    let host_mirror = mirror_of(thread, host)?;
    let loader = loader_of(thread, host)?;
    let mirror = make_mirror(thread, class, loader)?;
    let protection_domain = thread.reference_at(host_mirror, thread.vm.known.class_protection_domain);
    thread.set_reference_at(mirror, thread.vm.known.class_protection_domain, protection_domain)?;
    classes::keep_with(thread, loader, mirror)?;
    Ok(mirror)
}

/// The mirror of a class that a common object has brought. It can be used if this isolate's loader gives the same.
fn load_foreign_mirror(thread: &mut Thread, class: ClassRef) -> Result<Ref> {
    let sharing = thread.state.loaders().iter().find(|(_, loader)| std::ptr::eq(loader.namespace(), class.owner));
    if let Some((loader, _)) = sharing {
        resolve_name(thread, loader, class.name)?;
    }
    match Slot::Mirror.get(&thread.range, class.id).non_null() {
        Some(mirror) => Ok(mirror),
        None => Err(thread.throw(java::LinkageError, format!("class {class} is private to another application"))),
    }
}

/// Gives `class` its `Class` object and its statics, unless it has them. The current area is lasting.
pub(super) fn make_mirror(thread: &mut Thread, class: ClassRef, loader: LoaderId) -> Result<Ref> {
    let mirror = thread.allocate(thread.vm.known.class)?;
    let references = match class.static_references {
        0 => Ref::NULL,
        count => thread.new_array(thread.vm.known.object, count as usize)?,
    };
    let scalars = match class.static_scalars {
        0 => Ref::NULL,
        count => thread.new_scalar_array(BasicType::Long, count as usize)?,
    };
    // Primitive types and their arrays are in the module of `java.lang`.
    let package = if class.element().file().is_some() { class.package() } else { "java/lang" };
    let module = module_object(thread, loader, package)?;
    if !class.owner.is_collectable {
        classes::keep_with(thread, loader, mirror)?;
    }

    // Another thread may have been first while this one allocated.
    if let Some(first) = Slot::Mirror.get(&thread.range, class.id).non_null() {
        return Ok(thread.hold(first));
    }

    let loader_object = thread.state.loaders()[loader].object;
    thread.range.store(thread.range.field(mirror, thread.vm.known.class_id), class.id);
    thread.set_reference_at(mirror, thread.vm.known.class_references, references)?;
    thread.set_reference_at(mirror, thread.vm.known.class_scalars, scalars)?;
    thread.set_reference_at(mirror, thread.vm.known.class_loader, loader_object)?;
    thread.set_reference_at(mirror, thread.vm.known.class_module, module)?;

    Slot::Mirror.set(&thread.range, class.id, mirror);
    Slot::References.set(&thread.range, class.id, references);
    Slot::Scalars.set(&thread.range, class.id, scalars);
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
