//! Telling the VM which packages a new module has.

use std::sync::Arc;

use atoll_core::link::{describe_loader, is_prohibited, loader_id};
use atoll_core::loaders::slots::Slot;
use atoll_core::loaders::{LoaderId, Module};
use atoll_core::object::classes;
use atoll_core::thread::{Result, Thread};
use atoll_memory_areas::Ref;
use foldhash::HashSet;

use crate::java;

pub fn define_module(
    thread: &mut Thread,
    object: Ref,
    version: Option<String>,
    location: Option<String>,
    packages: Vec<String>,
) -> Result<()> {
    let loader_object = thread.field(object, java::Module::loader)?;
    let loader = loader_id(thread, loader_object.non_null())?;
    let name = thread.text_field(object, java::Module::name)?;
    check_module_names(thread, loader, &name, &packages)?;
    classes::keep_with(thread, loader, object)?;
    check_packages_are_free(thread, loader, &packages)?;

    // `java.base` is the first module that the boot loader defines.
    let is_base = loader == LoaderId::BOOT && thread.state.loaders()[loader].packages.is_empty();
    Arc::make_mut(&mut thread.state.loaders_mut()[loader].module_names).insert(name);
    let module = Arc::new(Module { object, version, location });
    Arc::make_mut(&mut thread.state.loaders_mut()[loader].packages)
        .extend(packages.into_iter().map(|package| (package.into(), Arc::clone(&module))));

    if is_base {
        adopt_early_classes(thread, object)?;
    }
    Ok(())
}

/// Throws if one of `packages` is in another module of `loader`, which may be its unnamed one.
fn check_packages_are_free(thread: &mut Thread, loader: LoaderId, packages: &[String]) -> Result<()> {
    let record = &thread.state.loaders()[loader];
    // A class without a named module is in the unnamed one. Only the boot loader defines classes before modules.
    let mut with_classes = HashSet::default();
    if loader != LoaderId::BOOT {
        let defined = record.classes.values().filter(|class| std::ptr::eq(class.namespace, record.namespace()));
        with_classes.extend(defined.map(|class| class.package()));
    }

    let is_taken = |package: &str| record.packages.contains_key(package) || with_classes.contains(package);
    if let Some(package) = packages.iter().find(|package| is_taken(package)) {
        let package = package.replace('/', ".");
        let message = format!("Package {package} is already in another module of the class loader");
        return Err(thread.throw(java::IllegalStateException, message));
    }
    Ok(())
}

/// Puts the classes that were loaded before `java.base` was defined into it.
fn adopt_early_classes(thread: &mut Thread, java_base: Ref) -> Result<()> {
    for id in 0..thread.vm.classes.bound() {
        if let Some(mirror) = Slot::Mirror.get(&thread.range, id).non_null() {
            thread.set_reference_at(mirror, thread.vm.known.class_module, java_base)?;
        }
    }
    Ok(())
}

/// The library leaves these checks to the VM, and turns their exceptions into those of a layer.
fn check_module_names(thread: &mut Thread, loader: LoaderId, name: &str, packages: &[String]) -> Result<()> {
    if name == "java.base" && loader != LoaderId::BOOT {
        return Err(thread.throw(java::IllegalArgumentException, "Only the boot loader may define java.base"));
    }
    if let Some(package) = packages.iter().find(|package| is_prohibited(thread, loader, package)) {
        let loader = describe_loader(thread, loader);
        let package = package.replace('/', ".");
        let message = format!("The loader {loader} tried to define prohibited package name: {package}");
        return Err(thread.throw(java::IllegalArgumentException, message));
    }
    if thread.state.loaders()[loader].module_names.contains(name) {
        return Err(thread.throw(java::IllegalStateException, format!("Module {name} is already defined")));
    }
    Ok(())
}
