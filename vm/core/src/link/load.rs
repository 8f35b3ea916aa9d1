//! From a name to a class, through a loader (JVMS 5.3).
//!
//! A loader's first answer for a name is recorded, and holds from then on. The boot loader is the VM's own, and any
//! other is asked through its `loadClass`. An array class is made from its component, and is not recorded.

use std::sync::Arc;

use atoll_classfile::descriptor::{self, BasicType};

use super::constraints::check_constraints;
use super::divergence::diverge;
use super::mirror::{class_in, mirror_of};
use crate::binding::LibraryClass;
use crate::class::{ClassRef, Origin, Sighting, package_of};
use crate::concurrency::monitors;
use crate::java;
use crate::loaders::LoaderId;
use crate::object::{classes, throw};
use crate::thread::{Result, Thread};

/// A class of the boot loader.
pub fn library_class(thread: &mut Thread, class: impl Into<LibraryClass>) -> Result<ClassRef> {
    resolve_name(thread, LoaderId::BOOT, class.into().name())
}

/// The class that `loader` gives for a name in a class file.
pub fn resolve_name(thread: &mut Thread, loader: LoaderId, name: &str) -> Result<ClassRef> {
    let loaded = load_class(thread, loader, name);
    match thread.catch(loaded)? {
        Ok(Some(class)) => Ok(class),
        Ok(None) => Err(thread.throw(java::NoClassDefFoundError, name)),
        Err(exception) if thread.class_of(exception).descends_from(java::ClassNotFoundException) => {
            Err(thread.throw_caused(java::NoClassDefFoundError, name, exception))
        }
        Err(exception) => Err(thread.throw_object(exception)),
    }
}

/// The class of a field descriptor, or of `V`.
pub fn resolve_descriptor(thread: &mut Thread, loader: LoaderId, descriptor: &str) -> Result<ClassRef> {
    match BasicType::of(descriptor) {
        BasicType::Reference => resolve_name(thread, loader, descriptor::class_name(descriptor).unwrap_or(descriptor)),
        basic => Ok(thread.vm.known.primitive(basic).class),
    }
}

/// Asks `loader` for a class or an array class. `None` if it has none, but throws nothing.
pub fn load_class(thread: &mut Thread, loader: LoaderId, name: &str) -> Result<Option<ClassRef>> {
    if let Some(&class) = thread.state.loaders()[loader].classes.get(name) {
        return Ok(Some(class));
    }

    if let Some(component) = name.strip_prefix('[') {
        if !descriptor::is_field_descriptor(name) {
            return Ok(None);
        }
        let component = match BasicType::of(component) {
            BasicType::Reference => load_class(thread, loader, descriptor::class_name(component).unwrap_or(component))?,
            basic => Some(thread.vm.known.primitive(basic).class),
        };
        let Some(component) = component else { return Ok(None) };
        return Ok(Some(classes::array_class(thread, component)?));
    }

    let class = if loader == LoaderId::BOOT {
        load_boot_class(thread, name)?
    } else {
        thread.in_lasting_area(|thread| ask_loader(thread, loader, name))?
    };
    let Some(class) = class else { return Ok(None) };
    Ok(Some(record_class(thread, loader, class)?))
}

fn load_boot_class(thread: &mut Thread, name: &str) -> Result<Option<ClassRef>> {
    // The image has all modules, but the boot loader only those that were defined to it.
    let is_visible = thread.state.loaders()[LoaderId::BOOT].packages.contains_key(package_of(name))
        || thread.vm.boot.source.module_of(package_of(name)).is_none_or(|module| module == "java.base");
    if !is_visible {
        return Ok(None);
    }

    let vm = Arc::clone(&thread.vm);
    let class = thread.preemptibly(|| vm.boot.load(name)).map_err(|error| throw::link_error(thread, &error))?;
    // The domain also has what other isolates defined as they ran, which this one has not.
    Ok(class.filter(|class| class.origin != Origin::Generated))
}

/// Calls `loadClass`, under the loader's monitor unless it is parallel capable.
fn ask_loader(thread: &mut Thread, loader: LoaderId, name: &str) -> Result<Option<ClassRef>> {
    let object = thread.hold(thread.state.loaders()[loader].object);
    let binary_name = thread.new_string(&name.replace('/', "."))?;
    let load = |thread: &mut Thread| thread.call_virtual(object, java::ClassLoader::loadClass, (binary_name,));
    let is_parallel = !thread.reference_at(object, thread.vm.known.loader_parallel_locks).is_null();
    let mirror = if is_parallel { load(thread)? } else { monitors::synchronized(thread, object, load)? };
    if mirror.is_null() {
        return Ok(None);
    }

    // A loader may return any class at all.
    let class = class_in(thread, mirror)?;
    let is_requested = class.name == name && class.file().is_some() && !class.is_hidden;
    Ok(is_requested.then_some(class))
}

/// Makes `class` what its name means to `loader`, unless another thread was first. Returns the meaning.
pub(super) fn record_class(thread: &mut Thread, loader: LoaderId, class: ClassRef) -> Result<ClassRef> {
    if class.owner.is_collectable && !thread.state.loaders()[loader].classes.contains_key(class.name) {
        let mirror = mirror_of(thread, class)?;
        classes::keep_with(thread, loader, mirror)?;
    }
    if let Some(&first) = thread.state.loaders()[loader].classes.get(class.name) {
        return Ok(first);
    }
    check_constraints(thread, loader, class)?;

    // A class that shadows one of the boot loader's diverges at once: another isolate may have bound shared code under
    // constraints that assume the boot loader's class of this name.
    let namespace = thread.state.loaders()[loader].namespace();
    let is_inherited = thread.vm.platform.can_hold(class);
    let shadows_boot_class =
        namespace.is_shared && !is_inherited && loader != LoaderId::BOOT && thread.vm.boot.has(class.name);
    thread.state.loaders_mut()[loader].classes.insert(class.name, class);
    if (shadows_boot_class && class.origin != Origin::Library) || namespace.see(class) == Sighting::Diverged {
        diverge(thread, loader)?;
    }
    Ok(class)
}
