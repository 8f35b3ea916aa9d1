//! The boot loader's classes, which are loaded once for all isolates and without running Java code.
//!
//! They come from the patches of the JDK's modules, then from the JDK's image, then from Atoll's API, and then from the
//! host's common class path.

use std::fmt::Display;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use atoll_classfile::image::Image;
use memmap2::Mmap;

use crate::class::{
    ClassRef, ClassTable, Definition, Domain, LinkError, MAX_HIERARCHY_DEPTH, Origin, Supertypes, check_supertypes,
    package_of, parse_class,
};
use crate::jdk::classes::{ClassPath, Jar};
use crate::jdk::java;
use crate::{API_JAR, Error, Jdk, VmConfig};

pub struct BootClasses {
    image: Image<'static>,
    image_bytes: &'static Arc<Mmap>,
    api: Jar,
    common: ClassPath,
    /// Each patched module of the image, with one folder or jar of its patch.
    patches: Vec<(String, ClassPath)>,
    pub domain: Arc<Domain>,
}

#[allow(unsafe_code)]
fn map(path: &Path) -> std::io::Result<Mmap> {
    // SAFETY: an installed JDK's image is not changed in place; an upgrade replaces the file.
    unsafe { Mmap::map(&File::open(path)?) }
}

impl BootClasses {
    pub fn open(jdk: &Jdk, config: &VmConfig, table: &Arc<ClassTable>) -> Result<Self, Error> {
        // SAFETY: the VM holds its boot classes, and every isolate and compiler thread holds the VM.
        #[allow(unsafe_code)]
        let domain = unsafe { Domain::shared(table, None) };
        let path = jdk.home().join("lib/modules");
        let unusable = |problem: &dyn Display| Error::Library(format!("{}: {problem}", path.display()));
        let image_bytes = domain.keep(Arc::new(map(&path).map_err(|error| unusable(&error))?));
        let image = Image::new(image_bytes).map_err(|error| unusable(&error))?;
        let api = Jar::parse(API_JAR.into()).map_err(Error::Library)?;
        let common = ClassPath::open(config.common_class_path.iter().cloned());
        let common = common.map_err(|problem| Error::Setting(format!("common class path: {problem}")))?;

        let mut patches = Vec::new();
        for (module, path) in &config.patched_modules {
            // The library applies the patches of an application's own modules.
            if image.resource(module, "module-info.class").map_err(|error| unusable(&error))?.is_some() {
                let patch = ClassPath::open([path.clone()]);
                patches.push((module.clone(), patch.map_err(|it| Error::Setting(format!("patch of {module}: {it}")))?));
            }
        }
        Ok(Self { image, image_bytes, api, common, patches, domain })
    }

    /// The module and the name of each class in the image.
    pub fn image_classes(&self) -> impl Iterator<Item = (&'static str, String)> {
        let resources = self.image.resources().flatten();
        let classes = resources.filter_map(|(module, path)| Some((module, path.strip_suffix(".class")?.to_owned())));
        classes.filter(|(_, name)| name != "module-info")
    }

    #[cfg(test)]
    pub fn base_classes(&self) -> impl Iterator<Item = ClassRef> {
        self.image_classes().filter(|(module, _)| *module == "java.base").map(|(_, name)| self.require(&name).unwrap())
    }

    pub fn image_bytes(&self) -> &Arc<Mmap> {
        self.image_bytes
    }

    pub fn common_class_path(&self) -> impl Iterator<Item = &PathBuf> {
        self.common.paths()
    }

    /// The folder or jar of the common class path that has the class `name`.
    pub fn common_location(&self, name: &str) -> Option<&Path> {
        Some(self.common.find(name).ok()??.1)
    }

    /// The module of the image that has `package`.
    pub fn module_of(&self, package: &str) -> Option<&'static str> {
        self.image.module_of_package(package).ok().flatten()
    }

    /// The class file of `name` in the image, whichever loader it belongs to.
    pub fn in_image(&self, name: &str) -> Option<&'static [u8]> {
        self.image.resource(self.module_of(package_of(name))?, &format!("{name}.class")).ok().flatten()
    }

    fn find(&self, name: &str) -> Result<Option<(Vec<u8>, Origin)>, String> {
        let path = format!("{name}.class");
        let module = self.module_of(package_of(name));
        // A package that the image lacks may be one that a patch adds.
        for (_, patch) in self.patches.iter().filter(|(patched, _)| module.is_none_or(|module| module == patched)) {
            if let Some((bytes, _)) = patch.find(name)? {
                // A class that replaces one of the library needs its natives, and the fields that the VM adds.
                let origin = if self.in_image(name).is_some() { Origin::Library } else { Origin::Application };
                return Ok(Some((bytes, origin)));
            }
        }
        if let Some(module) = module {
            let bytes = self.image.resource(module, &path).map_err(|error| error.to_string())?;
            return Ok(bytes.map(|bytes| (bytes.to_vec(), Origin::Library)));
        }
        if let Some(bytes) = self.api.read(&path)? {
            return Ok(Some((bytes, Origin::Library)));
        }
        Ok(self.common.find(name)?.map(|(bytes, _)| (bytes, Origin::Application)))
    }

    /// Whether the JDK, the API or the common class path has a class of this name.
    pub fn has(&self, name: &str) -> bool {
        matches!(self.find(name), Ok(Some(_)))
    }

    /// A class that the VM cannot do without.
    pub fn require(&self, name: &str) -> Result<ClassRef, Error> {
        self.load(name)
            .map_err(|error| Error::Library(error.message))?
            .ok_or_else(|| Error::Library(format!("{name} is missing")))
    }

    pub fn load(&self, name: &str) -> Result<Option<ClassRef>, LinkError> {
        self.load_under(name, &mut Vec::new())
    }

    /// Loads `name` as a supertype of each of `subtypes`.
    fn load_under(&self, name: &str, subtypes: &mut Vec<String>) -> Result<Option<ClassRef>, LinkError> {
        if let Some(&class) = self.domain.defined().get(name) {
            return Ok(Some(class));
        }
        if subtypes.iter().any(|subtype| subtype == name) || subtypes.len() > MAX_HIERARCHY_DEPTH {
            return Err(LinkError::new(java::ClassCircularityError, name));
        }
        let found = self.find(name).map_err(|problem| LinkError::new(java::ClassFormatError, problem))?;
        let Some((bytes, origin)) = found else { return Ok(None) };
        let file = parse_class(bytes, Some(name), origin)?;
        subtypes.push(name.to_owned());
        let mut supertype = |name: &str| {
            self.load_under(name, subtypes)?.ok_or_else(|| LinkError::new(java::NoClassDefFoundError, name))
        };
        let interfaces = file.interfaces().map(&mut supertype).collect::<Result<_, _>>()?;
        let supertypes = Supertypes { superclass: file.super_name().map(supertype).transpose()?, interfaces };
        subtypes.pop();
        let namespace = self.domain.erased();
        let mut defined = self.domain.defined();
        if let Some(&class) = defined.get(name) {
            return Ok(Some(class));
        }
        let definition = Definition { file, supertypes, origin, hidden_name: None, namespace };
        check_supertypes(&definition)?;
        let class = namespace.make_class(definition).ok_or_else(LinkError::out_of_class_ids)?;
        defined.insert(class.name, class);
        Ok(Some(class))
    }
}
