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
    let loader = thread.field(object, java::Module::loader).and_then(|loader| loader_id(thread, loader.non_null()))?;
    let name = thread.text_field(object, java::Module::name)?;
    check_module_names(thread, loader, &name, &packages)?;
    classes::keep_with(thread, loader, object)?;

    let record = &thread.state.loaders()[loader];
    // A class without a named module is in the unnamed one. Only the boot loader defines classes before modules.
    let defined = record.classes.values().filter(|class| std::ptr::eq(class.namespace, record.namespace()));
    let used: HashSet<_> = defined.filter(|_| loader != LoaderId::BOOT).map(|class| class.package()).collect();
    let known = &record.packages;
    if let Some(package) = packages.iter().find(|it| known.contains_key(it.as_str()) || used.contains(it.as_str())) {
        let package = package.replace('/', ".");
        return Err(thread.throw(
            java::IllegalStateException,
            format!("Package {package} is already in another module of the class loader"),
        ));
    }
    let is_base = loader == LoaderId::BOOT && known.is_empty();
    Arc::make_mut(&mut thread.state.loaders_mut()[loader].module_names).insert(name);
    let module = Arc::new(Module { object, version, location });
    Arc::make_mut(&mut thread.state.loaders_mut()[loader].packages)
        .extend(packages.into_iter().map(|package| (package.into(), Arc::clone(&module))));
    // The classes that came before `java.base` are all in it.
    for id in (0..thread.vm.classes.bound()).filter(|_| is_base) {
        if let Some(mirror) = Slot::Mirror.get(&thread.range, id).non_null() {
            thread.set_reference_at(mirror, thread.vm.known.class_module, object)?;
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
        let (loader, package) = (describe_loader(thread, loader), package.replace('/', "."));
        let message = format!("The loader {loader} tried to define prohibited package name: {package}");
        return Err(thread.throw(java::IllegalArgumentException, message));
    }
    if thread.state.loaders()[loader].module_names.contains(name) {
        return Err(thread.throw(java::IllegalStateException, format!("Module {name} is already defined")));
    }
    Ok(())
}
