//! Modules. The VM knows which module each package is in; who reads and exports what, it asks the library.

use atoll_memory_areas::Ref;

use super::loaders::{loader_of, loader_of_present};
use super::mirror::mirror_of;
use crate::class::{ClassRef, Definition, Origin, package_of};
use crate::java;
use crate::loaders::LoaderId;
use crate::thread::{Result, Thread, Thrown};

/// `java` and the packages under it belong to the boot and the platform loader.
pub fn is_prohibited(thread: &Thread, loader: LoaderId, package: &str) -> bool {
    let is_platform = std::ptr::eq(thread.state.loaders()[loader].namespace(), &*thread.vm.platform);
    (package == "java" || package.starts_with("java/")) && loader != LoaderId::BOOT && !is_platform
}

/// The `Module` of a package; null until `java.base` is defined.
pub(super) fn module_object(thread: &mut Thread, loader: LoaderId, package: &str) -> Result<Ref> {
    let record = &thread.state.loaders()[loader];
    match record.packages.get(package) {
        Some(module) => Ok(module.object),
        None if loader == LoaderId::BOOT && record.packages.is_empty() => Ok(Ref::NULL),
        None if loader == LoaderId::BOOT => Ok(thread.state.loaders().boot_unnamed_module),
        None => Ok(thread.reference_at(record.object, thread.vm.known.loader_unnamed_module)),
    }
}

pub fn module_version(thread: &Thread, class: ClassRef) -> Option<String> {
    let loader = &thread.state.loaders()[loader_of_present(thread, class)];
    let module = loader.packages.get(class.package())?;
    module.version.clone()
}

/// A module as messages name it, such as `module java.base`.
fn describe_module(thread: &Thread, module: Ref) -> String {
    match thread.reference_at(module, thread.vm.known.module_name).non_null() {
        Some(name) => format!("module {}", thread.text(name)),
        None => "unnamed module".to_owned(),
    }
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
    // Every module reads `java.base`, which exports these packages to all, so the library need not be asked.
    if from == to || from.is_null() || matches!(target.package(), "java/lang" | "java/util" | "java/io") {
        return Ok(None);
    }

    let reader = describe_module(thread, from);
    let exporter = describe_module(thread, to);
    let package = target.package().replace('/', ".");
    thread.in_lasting_area(|thread| {
        let name = thread.new_string(&package)?;
        if !thread.call_virtual(from, java::Module::canRead, (to,))? {
            return Ok(Some(format!("{reader} does not read {exporter}")));
        }
        if !thread.call_virtual(to, java::Module::isExported, (name, from))? {
            return Ok(Some(format!("{exporter} does not export {package} to {reader}")));
        }
        Ok(None)
    })
}

pub(super) fn check_supertype_modules(thread: &mut Thread, loader: LoaderId, definition: &Definition) -> Result<()> {
    if definition.origin != Origin::Application {
        return Ok(());
    }
    let name = definition.file.name();
    for supertype in definition.supertypes.iter() {
        if let Some(refusal) = module_refusal(thread, loader, package_of(name), supertype)? {
            let message =
                format!("class {} cannot access its supertype {supertype} because {refusal}", name.replace('/', "."));
            return Err(thread.throw(java::IllegalAccessError, message));
        }
    }
    Ok(())
}

/// A loader as messages name it, such as `'app'`.
pub fn describe_loader(thread: &Thread, loader: LoaderId) -> String {
    match thread.state.loaders()[loader].object.non_null() {
        Some(object) => thread.text(thread.reference_at(object, thread.vm.known.loader_description)),
        None => "'bootstrap'".to_owned(),
    }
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
    let first = describe_home(thread, one);
    let second = describe_home(thread, other);
    if first == second {
        format!("{one} and {other} are in {first}")
    } else {
        format!("{one} is in {first}; {other} is in {second}")
    }
}

pub fn throw_class_cast(thread: &mut Thread, from: ClassRef, to: ClassRef) -> Thrown {
    let homes = describe_homes(thread, from, to);
    thread.throw(java::ClassCastException, format!("class {from} cannot be cast to class {to} ({homes})"))
}
