//! Where the boot loader's classes come from: the patches of the JDK's modules, then the JDK's image, then Atoll's API,
//! and then the host's common class path.

mod class_path;
mod jar;

use std::any::Any;
use std::fmt::Display;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use atoll_classfile::image::Image;
use atoll_core::class::{Origin, package_of};
use atoll_core::library::ClassSource;
use atoll_core::vm::Core;
use atoll_core::{Error, VmConfig};
use memmap2::Mmap;

use self::class_path::ClassPath;
pub use self::jar::Jar;
use crate::{API_JAR, Jdk};

pub struct JdkClasses {
    pub jdk: Jdk,
    /// The JDK's `lib/modules`.
    pub image_bytes: Arc<Mmap>,
    api: Jar,
    common: ClassPath,
    /// Each patched module of the image, with one folder or jar of its patch.
    patches: Vec<(String, ClassPath)>,
}

#[allow(unsafe_code)]
fn map(path: &Path) -> std::io::Result<Mmap> {
    // SAFETY: an installed JDK's image is not changed in place; an upgrade replaces the file.
    unsafe { Mmap::map(&File::open(path)?) }
}

impl JdkClasses {
    pub fn open(jdk: Jdk, config: &VmConfig) -> Result<Self, Error> {
        let path = jdk.home().join("lib/modules");
        let unusable = |problem: &dyn Display| Error::Library(format!("{}: {problem}", path.display()));
        let image_bytes = Arc::new(map(&path).map_err(|error| unusable(&error))?);
        let image = Image::new(&image_bytes).map_err(|error| unusable(&error))?;
        let api = Jar::parse(API_JAR.into()).map_err(Error::Library)?;
        let common = ClassPath::open(config.common_class_path.iter().cloned());
        let common = common.map_err(|problem| Error::Setting(format!("common class path: {problem}")))?;

        let mut patches = Vec::new();
        for (module, path) in &config.patched_modules {
            // The library applies the patches of an application's own modules.
            let is_in_image = image.resource(module, "module-info.class").map_err(|error| unusable(&error))?.is_some();
            if is_in_image {
                let patch = ClassPath::open([path.clone()]);
                let patch = patch.map_err(|problem| Error::Setting(format!("patch of {module}: {problem}")))?;
                patches.push((module.clone(), patch));
            }
        }
        Ok(Self { jdk, image_bytes, api, common, patches })
    }

    /// Those that `vm` was made with.
    pub fn of(vm: &Core) -> &Self {
        let source: &dyn Any = &*vm.boot.source;
        source.downcast_ref().expect("this crate has made the VM")
    }

    /// This reads only the image's header.
    fn image(&self) -> Image<'_> {
        Image::new(&self.image_bytes).expect("the image was checked when it was opened")
    }

    /// The module and the name of each class in the image.
    pub fn image_classes(&self) -> Vec<(&str, String)> {
        let image = self.image();
        let resources = image.resources().flatten();
        let classes = resources.filter_map(|(module, path)| Some((module, path.strip_suffix(".class")?.to_owned())));
        classes.filter(|(_, name)| name != "module-info").collect()
    }

    pub fn common_class_path(&self) -> impl Iterator<Item = &PathBuf> {
        self.common.paths()
    }

    /// The folder or jar of the common class path that has the class `name`.
    pub fn common_location(&self, name: &str) -> Option<&Path> {
        let Ok(Some((_, location))) = self.common.find(name) else { return None };
        Some(location)
    }
}

impl ClassSource for JdkClasses {
    fn find(&self, name: &str) -> Result<Option<(Vec<u8>, Origin)>, String> {
        let path = format!("{name}.class");
        let module = self.module_of(package_of(name));

        // A package that the image lacks may be one that a patch adds.
        for (_, patch) in self.patches.iter().filter(|(patched, _)| module.is_none_or(|module| module == patched)) {
            if let Some((bytes, _)) = patch.find(name)? {
                // A class that replaces one of the library needs its natives, and the fields that the VM adds.
                let origin =
                    if self.library_class_file(name).is_some() { Origin::Library } else { Origin::Application };
                return Ok(Some((bytes, origin)));
            }
        }

        if let Some(module) = module {
            let bytes = self.image().resource(module, &path).map_err(|error| error.to_string())?;
            return Ok(bytes.map(|bytes| (bytes.to_vec(), Origin::Library)));
        }
        if let Some(bytes) = self.api.read(&path)? {
            return Ok(Some((bytes, Origin::Library)));
        }
        Ok(self.common.find(name)?.map(|(bytes, _)| (bytes, Origin::Application)))
    }

    fn module_of(&self, package: &str) -> Option<&str> {
        self.image().module_of_package(package).ok().flatten()
    }

    fn library_class_file(&self, name: &str) -> Option<&[u8]> {
        let module = self.module_of(package_of(name))?;
        self.image().resource(module, &format!("{name}.class")).ok().flatten()
    }
}
