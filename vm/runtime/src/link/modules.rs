//! Modules. The VM knows which module each package is in; who reads and exports what, it asks the library.

use std::sync::Arc;

use atoll_memory_areas::Ref;
use foldhash::HashSet;

use super::loaders::{loader_id, loader_of, loader_of_present};
use super::mirror::mirror_of;
use crate::class::{ClassRef, Definition, Origin, package_of};
use crate::jdk::java;
use crate::loaders::slots::Slot;
use crate::loaders::{LoaderId, Module};
use crate::object::classes;
use crate::thread::{Result, Thread, Thrown};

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

    let record = &thread.state.loaders[loader];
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
    Arc::make_mut(&mut thread.state.loaders[loader].module_names).insert(name);
    let module = Arc::new(Module { object, version, location });
    Arc::make_mut(&mut thread.state.loaders[loader].packages)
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
    if thread.state.loaders[loader].module_names.contains(name) {
        return Err(thread.throw(java::IllegalStateException, format!("Module {name} is already defined")));
    }
    Ok(())
}

/// `java` and the packages under it belong to the boot and the platform loader.
pub(super) fn is_prohibited(thread: &Thread, loader: LoaderId, package: &str) -> bool {
    let is_platform = std::ptr::eq(thread.state.loaders[loader].namespace(), &*thread.vm.platform);
    (package == "java" || package.starts_with("java/")) && loader != LoaderId::BOOT && !is_platform
}

/// The `Module` of a package; null until `java.base` is defined.
pub(super) fn module_object(thread: &mut Thread, loader: LoaderId, package: &str) -> Result<Ref> {
    let record = &thread.state.loaders[loader];
    match record.packages.get(package) {
        Some(module) => Ok(module.object),
        None if loader == LoaderId::BOOT && record.packages.is_empty() => Ok(Ref::NULL),
        None if loader == LoaderId::BOOT => Ok(thread.state.loaders.boot_unnamed_module),
        None => thread.field(record.object, java::ClassLoader::unnamedModule),
    }
}

pub fn module_version(thread: &Thread, class: ClassRef) -> Option<String> {
    thread.state.loaders[loader_of_present(thread, class)].packages.get(class.package())?.version.clone()
}

/// A module as messages name it, such as `module java.base`.
fn describe_module(thread: &mut Thread, module: Ref) -> String {
    let name = module.non_null().and_then(|module| thread.field(module, java::Module::name).ok()?.non_null());
    name.map_or("unnamed module".to_owned(), |name| format!("module {}", thread.text(name)))
}

/// Why the module of `loader`'s `package` may not use the public class `target`, if it may not.
pub(super) fn module_refusal(
    thread: &mut Thread,
    loader: LoaderId,
    package: &str,
    target: ClassRef,
) -> Result<Option<String>> {
    let from = module_object(thread, loader, package)?;
    let mirror = mirror_of(thread, target)?;
    let to = thread.reference_at(mirror, thread.vm.known.class_module);
    if from == to || from.is_null() || matches!(target.package(), "java/lang" | "java/util" | "java/io") {
        return Ok(None);
    }
    let [reader, exporter] = [from, to].map(|module| describe_module(thread, module));
    let package = target.package().replace('/', ".");
    thread.lastingly(|thread| {
        let name = thread.new_string(&package)?;
        Ok(if !thread.call_virtual(from, java::Module::canRead, (to,))? {
            Some(format!("{reader} does not read {exporter}"))
        } else if !thread.call_virtual(to, java::Module::isExported, (name, from))? {
            Some(format!("{exporter} does not export {package} to {reader}"))
        } else {
            None
        })
    })
}

pub(super) fn check_supertype_modules(thread: &mut Thread, loader: LoaderId, definition: &Definition) -> Result<()> {
    let name = definition.file.name();
    for supertype in definition.supertypes.iter().filter(|_| definition.origin == Origin::Application) {
        if let Some(refusal) = module_refusal(thread, loader, package_of(name), supertype)? {
            let message =
                format!("class {} cannot access its supertype {supertype} because {refusal}", name.replace('/', "."));
            return Err(thread.throw(java::IllegalAccessError, message));
        }
    }
    Ok(())
}

/// A loader as messages name it, such as `'app'`.
pub fn describe_loader(thread: &mut Thread, loader: LoaderId) -> String {
    let name = thread.state.loaders[loader]
        .object
        .non_null()
        .and_then(|object| thread.field(object, java::ClassLoader::nameAndId).ok());
    name.map_or("'bootstrap'".to_owned(), |name| thread.text(name))
}

fn describe_home(thread: &mut Thread, class: ClassRef) -> String {
    let (Ok(mirror), Ok(loader)) = (mirror_of(thread, class), loader_of(thread, class)) else {
        return "another application".to_owned();
    };
    let module = describe_module(thread, thread.reference_at(mirror, thread.vm.known.class_module));
    format!("{module} of loader {}", describe_loader(thread, loader))
}

/// The modules and loaders of two classes, as HotSpot's messages give them.
pub fn describe_homes(thread: &mut Thread, one: ClassRef, other: ClassRef) -> String {
    match [one, other].map(|class| describe_home(thread, class)) {
        [first, second] if first == second => format!("{one} and {other} are in {first}"),
        [first, second] => format!("{one} is in {first}; {other} is in {second}"),
    }
}

pub fn throw_class_cast(thread: &mut Thread, from: ClassRef, to: ClassRef) -> Thrown {
    let homes = describe_homes(thread, from, to);
    thread.throw(java::ClassCastException, format!("class {from} cannot be cast to class {to} ({homes})"))
}
