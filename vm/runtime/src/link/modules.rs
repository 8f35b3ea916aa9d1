//! Modules. The VM knows which module each package is in; who reads and exports what, it asks the library.

use std::sync::Arc;

use atoll_memory_areas::Ref;
use foldhash::HashSet;

use crate::class::{ClassRef, Definition, Origin, package_of};
use crate::loaders::slots::Slot;
use crate::loaders::{LoaderId, Module};
use crate::thread::{Result, Thread, Thrown};

impl Thread {
    pub fn define_module(
        &mut self,
        object: Ref,
        version: Option<String>,
        location: Option<String>,
        packages: Vec<String>,
    ) -> Result<()> {
        let loader = self.field(object, "loader").and_then(|loader| self.loader(loader))?;
        let name = self.text_field(object, "name")?;
        self.check_module_names(loader, &name, &packages)?;
        self.keep_with(loader, object)?;

        let record = &self.state.loaders[loader];
        // A class without a named module is in the unnamed one. Only the boot loader defines classes before modules.
        let defined = record.classes.values().filter(|class| std::ptr::eq(class.namespace, record.namespace()));
        let used: HashSet<_> = defined.filter(|_| loader != LoaderId::BOOT).map(|class| class.package()).collect();
        let known = &record.packages;
        if let Some(package) = packages.iter().find(|it| known.contains_key(it.as_str()) || used.contains(it.as_str()))
        {
            let package = package.replace('/', ".");
            return Err(self.throw(
                "java/lang/IllegalStateException",
                format!("Package {package} is already in another module of the class loader"),
            ));
        }
        let is_base = loader == LoaderId::BOOT && known.is_empty();
        Arc::make_mut(&mut self.state.loaders[loader].module_names).insert(name);
        let module = Arc::new(Module { object, version, location });
        Arc::make_mut(&mut self.state.loaders[loader].packages)
            .extend(packages.into_iter().map(|package| (package.into(), Arc::clone(&module))));
        // The classes that came before `java.base` are all in it.
        for id in (0..self.vm.classes.bound()).filter(|_| is_base) {
            if let Some(mirror) = Slot::Mirror.get(&self.range, id).non_null() {
                self.set_reference_at(mirror, self.vm.known.class_module, object)?;
            }
        }
        Ok(())
    }

    /// The library leaves these checks to the VM, and turns their exceptions into those of a layer.
    fn check_module_names(&mut self, loader: LoaderId, name: &str, packages: &[String]) -> Result<()> {
        const ILLEGAL_ARGUMENT: &str = "java/lang/IllegalArgumentException";
        if name == "java.base" && loader != LoaderId::BOOT {
            return Err(self.throw(ILLEGAL_ARGUMENT, "Only the boot loader may define java.base"));
        }
        if let Some(package) = packages.iter().find(|package| self.is_prohibited(loader, package)) {
            let (loader, package) = (self.describe_loader(loader), package.replace('/', "."));
            let message = format!("The loader {loader} tried to define prohibited package name: {package}");
            return Err(self.throw(ILLEGAL_ARGUMENT, message));
        }
        if self.state.loaders[loader].module_names.contains(name) {
            return Err(self.throw("java/lang/IllegalStateException", format!("Module {name} is already defined")));
        }
        Ok(())
    }

    /// `java` and the packages under it belong to the boot and the platform loader.
    pub(super) fn is_prohibited(&self, loader: LoaderId, package: &str) -> bool {
        let is_platform = std::ptr::eq(self.state.loaders[loader].namespace(), &*self.vm.platform);
        (package == "java" || package.starts_with("java/")) && loader != LoaderId::BOOT && !is_platform
    }

    /// The `Module` of a package; null until `java.base` is defined.
    pub(super) fn module_object(&mut self, loader: LoaderId, package: &str) -> Result<Ref> {
        let record = &self.state.loaders[loader];
        match record.packages.get(package) {
            Some(module) => Ok(module.object),
            None if loader == LoaderId::BOOT && record.packages.is_empty() => Ok(Ref::NULL),
            None if loader == LoaderId::BOOT => Ok(self.state.loaders.boot_unnamed_module),
            None => self.field(record.object, "unnamedModule"),
        }
    }

    pub fn module_version(&self, class: ClassRef) -> Option<String> {
        self.state.loaders[self.loader_of_present(class)].packages.get(class.package())?.version.clone()
    }

    /// A module as messages name it, such as `module java.base`.
    fn describe_module(&mut self, module: Ref) -> String {
        let name = module.non_null().and_then(|module| self.field::<Option<Ref>>(module, "name").ok().flatten());
        name.map_or("unnamed module".to_owned(), |name| format!("module {}", self.text(name)))
    }

    /// Why the module of `loader`'s `package` may not use the public class `target`, if it may not.
    pub(super) fn module_refusal(
        &mut self,
        loader: LoaderId,
        package: &str,
        target: ClassRef,
    ) -> Result<Option<String>> {
        const MODULE: &str = "java/lang/Module";
        let from = self.module_object(loader, package)?;
        let mirror = self.mirror(target)?;
        let to = self.reference_at(mirror, self.vm.known.class_module);
        if from == to || from.is_null() || matches!(target.package(), "java/lang" | "java/util" | "java/io") {
            return Ok(None);
        }
        let [reader, exporter] = [from, to].map(|module| self.describe_module(module));
        let package = target.package().replace('/', ".");
        self.lastingly(|thread| {
            let name = thread.new_string(&package)?;
            let is_exported = "isExported(Ljava/lang/String;Ljava/lang/Module;)Z";
            Ok(if !thread.call_virtual::<bool>(from, MODULE, "canRead(Ljava/lang/Module;)Z", (to,))? {
                Some(format!("{reader} does not read {exporter}"))
            } else if !thread.call_virtual::<bool>(to, MODULE, is_exported, (name, from))? {
                Some(format!("{exporter} does not export {package} to {reader}"))
            } else {
                None
            })
        })
    }

    pub(super) fn check_supertype_modules(&mut self, loader: LoaderId, definition: &Definition) -> Result<()> {
        let name = definition.file.name();
        for supertype in definition.supertypes.iter().filter(|_| definition.origin == Origin::Application) {
            if let Some(refusal) = self.module_refusal(loader, package_of(name), supertype)? {
                let message = format!(
                    "class {} cannot access its supertype {supertype} because {refusal}",
                    name.replace('/', ".")
                );
                return Err(self.throw("java/lang/IllegalAccessError", message));
            }
        }
        Ok(())
    }

    /// A loader as messages name it, such as `'app'`.
    pub fn describe_loader(&mut self, loader: LoaderId) -> String {
        let name = self.state.loaders[loader].object.non_null().and_then(|object| self.field(object, "nameAndId").ok());
        name.map_or("'bootstrap'".to_owned(), |name| self.text(name))
    }

    fn describe_home(&mut self, class: ClassRef) -> String {
        let (Ok(mirror), Ok(loader)) = (self.mirror(class), self.loader_of(class)) else {
            return "another application".to_owned();
        };
        let module = self.describe_module(self.reference_at(mirror, self.vm.known.class_module));
        format!("{module} of loader {}", self.describe_loader(loader))
    }

    /// The modules and loaders of two classes, as HotSpot's messages give them.
    pub fn describe_homes(&mut self, one: ClassRef, other: ClassRef) -> String {
        match [one, other].map(|class| self.describe_home(class)) {
            [first, second] if first == second => format!("{one} and {other} are in {first}"),
            [first, second] => format!("{one} is in {first}; {other} is in {second}"),
        }
    }

    pub fn throw_class_cast(&mut self, from: ClassRef, to: ClassRef) -> Thrown {
        let homes = self.describe_homes(from, to);
        self.throw("java/lang/ClassCastException", format!("class {from} cannot be cast to class {to} ({homes})"))
    }
}
