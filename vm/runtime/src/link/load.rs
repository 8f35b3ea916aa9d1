//! From a name to a class, through a loader.

use atoll_classfile::descriptor::{self, BasicType};
use atoll_memory_areas::Ref;

use crate::class::{ClassRef, Origin, Sighting, package_of};
use crate::loaders::LoaderId;
use crate::thread::{Result, Thread};

const NOT_DEFINED: &str = "java/lang/NoClassDefFoundError";

impl Thread {
    /// A class of the boot loader.
    pub fn library_class(&mut self, name: &str) -> Result<ClassRef> {
        self.resolve_name(LoaderId::BOOT, name)
    }

    /// The class that `loader` gives for a name in a class file.
    pub fn resolve_name(&mut self, loader: LoaderId, name: &str) -> Result<ClassRef> {
        let loaded = self.load_class(loader, name);
        match self.catch(loaded)? {
            Ok(Some(class)) => Ok(class),
            Ok(None) => Err(self.throw(NOT_DEFINED, name)),
            Err(exception) if self.class_of(exception).descends_from("java/lang/ClassNotFoundException") => {
                Err(self.throw_caused(NOT_DEFINED, name, exception))
            }
            Err(exception) => Err(self.throw_object(exception)),
        }
    }

    /// The class of a field descriptor, or of `V`.
    pub fn resolve_descriptor(&mut self, loader: LoaderId, descriptor: &str) -> Result<ClassRef> {
        match BasicType::of(descriptor) {
            BasicType::Reference => self.resolve_name(loader, descriptor::class_name(descriptor).unwrap_or(descriptor)),
            basic => Ok(self.vm.known.primitive(basic).class),
        }
    }

    /// Asks `loader` for a class or an array class. `None` if it says nothing but has none.
    pub fn load_class(&mut self, loader: LoaderId, name: &str) -> Result<Option<ClassRef>> {
        if let Some(&class) = self.state.loaders[loader].classes.get(name) {
            return Ok(Some(class));
        }
        if let Some(component) = name.strip_prefix('[') {
            let component = match BasicType::of(component) {
                _ if !descriptor::is_field_descriptor(name) => None,
                BasicType::Reference => {
                    self.load_class(loader, descriptor::class_name(component).unwrap_or(component))?
                }
                basic => Some(self.vm.known.primitive(basic).class),
            };
            return component.map(|component| self.array_class(component)).transpose();
        }
        let class = if loader == LoaderId::BOOT {
            self.load_boot_class(name)?
        } else {
            self.lastingly(|it| it.ask_loader(loader, name))?
        };
        class.map(|class| self.record(loader, class)).transpose()
    }

    fn load_boot_class(&mut self, name: &str) -> Result<Option<ClassRef>> {
        // The image has all modules, but the boot loader only those that were defined to it.
        let is_visible = self.state.loaders[LoaderId::BOOT].packages.contains_key(package_of(name))
            || self.vm.boot.module_of(package_of(name)).is_none_or(|module| module == "java.base");
        let loaded = if is_visible { self.vm.boot.load(name) } else { Ok(None) };
        let class = loaded.map_err(|error| self.throw_link_error(&error))?;
        // The domain also has what other isolates defined as they ran, which this one has not.
        Ok(class.filter(|class| class.origin != Origin::Generated))
    }

    fn ask_loader(&mut self, loader: LoaderId, name: &str) -> Result<Option<ClassRef>> {
        let object = self.hold(self.state.loaders[loader].object);
        let text = self.new_string(&name.replace('/', "."))?;
        let load = |thread: &mut Self| {
            thread.call_virtual(
                object,
                "java/lang/ClassLoader",
                "loadClass(Ljava/lang/String;)Ljava/lang/Class;",
                (text,),
            )
        };
        let is_parallel = !self.field::<Ref>(object, "parallelLockMap")?.is_null();
        let mirror: Option<Ref> = if is_parallel { load(self) } else { self.synchronized(object, load) }?;
        let class = mirror.map(|mirror| self.class_in(mirror)).transpose()?;
        Ok(class.filter(|class| class.name == name && class.file().is_some() && !class.is_hidden))
    }

    /// Makes `class` what its name means to `loader`, unless another thread was first. Returns the meaning.
    pub(super) fn record(&mut self, loader: LoaderId, class: ClassRef) -> Result<ClassRef> {
        if class.owner.is_collectable && !self.state.loaders[loader].classes.contains_key(class.name) {
            let mirror = self.mirror(class)?;
            self.keep_with(loader, mirror)?;
        }
        if let Some(&first) = self.state.loaders[loader].classes.get(class.name) {
            return Ok(first);
        }
        self.check_constraints(loader, class)?;
        // Another isolate has bound shared code under constraints that assume the parent's class of this name.
        let namespace = self.state.loaders[loader].namespace();
        let is_inherited = self.vm.platform.can_hold(class);
        let hides_parents =
            namespace.is_shared && !is_inherited && loader != LoaderId::BOOT && self.vm.boot.has(class.name);
        self.state.loaders[loader].classes.insert(class.name, class);
        if (hides_parents && class.origin != Origin::Library) || namespace.see(class) == Sighting::Diverged {
            self.diverge(loader)?;
        }
        Ok(class)
    }
}
