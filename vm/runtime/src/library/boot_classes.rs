//! The boot loader's classes, which are loaded once for all isolates and without running Java code.
//!
//! They come from the JDK's image, then from Atoll's API, and then from the host's common class path.

use std::fmt::Display;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use atoll_classfile::image::Image;
use memmap2::Mmap;

use super::Jar;
use crate::class::{
    ClassRef, ClassTable, Definition, Domain, LinkError, MAX_HIERARCHY_DEPTH, Origin, Supertypes, check_supertypes,
    package_of, parse_class,
};
use crate::{API_JAR, Error, Jdk};

pub struct BootClasses {
    image: Image<'static>,
    image_bytes: &'static Arc<Mmap>,
    api: Jar,
    /// Each entry of the common class path, with its contents if it is a jar.
    common: Vec<(PathBuf, Option<Jar>)>,
    pub domain: Arc<Domain>,
}

#[allow(unsafe_code)]
fn map(path: &Path) -> std::io::Result<Mmap> {
    // SAFETY: an installed JDK's image is not changed in place; an upgrade replaces the file.
    unsafe { Mmap::map(&File::open(path)?) }
}

impl Jar {
    fn open(path: &Path) -> Result<Self, String> {
        Self::check(path)?;
        let bytes = std::fs::read(path).map_err(|error| inaccessible(path, &error))?;
        Self::parse(bytes.into()).map_err(|problem| corrupt(path, &problem))
    }

    /// Checks that a file has a jar's directory, without reading the rest.
    pub fn check(path: &Path) -> Result<(), String> {
        if !path.metadata().map_err(|error| inaccessible(path, &error))?.is_file() {
            return Err(inaccessible(path, &"it is not a regular file"));
        }
        let file = File::open(path).map_err(|error| inaccessible(path, &error))?;
        let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
        let archive = rawzip::ZipArchive::from_file(file, &mut buffer).map_err(|error| corrupt(path, &error))?;
        let mut entries = archive.entries(&mut buffer);
        while entries.next_entry().map_err(|error| corrupt(path, &error))?.is_some() {}
        Ok(())
    }
}

fn inaccessible(jar: &Path, cause: &dyn Display) -> String {
    format!("Unable to access jarfile {}: {cause}", jar.display())
}

fn corrupt(jar: &Path, cause: &dyn Display) -> String {
    format!("Invalid or corrupt jarfile {}: {cause}", jar.display())
}

impl BootClasses {
    pub fn open(jdk: &Jdk, common_class_path: Vec<PathBuf>, table: &Arc<ClassTable>) -> Result<Self, Error> {
        let domain = Domain::shared(table, None);
        let path = jdk.home().join("lib/modules");
        let unusable = |problem: &dyn Display| Error::Library(format!("{}: {problem}", path.display()));
        let image_bytes = domain.keep(Arc::new(map(&path).map_err(|error| unusable(&error))?));
        let image = Image::new(image_bytes).map_err(|error| unusable(&error))?;
        let entry = |path: PathBuf| {
            let jar = (!path.is_dir()).then(|| Jar::open(&path)).transpose();
            jar.map(|jar| (path, jar)).map_err(|problem| Error::Setting(format!("common class path: {problem}")))
        };
        let common = common_class_path.into_iter().map(entry).collect::<Result<_, _>>()?;
        Ok(Self { image, image_bytes, api: Jar::parse(API_JAR.into()).map_err(Error::Library)?, common, domain })
    }

    #[cfg(test)]
    pub fn base_classes(&self) -> impl Iterator<Item = ClassRef> {
        let resources = self.image.resources().map(Result::unwrap).filter(|(module, _)| *module == "java.base");
        let names = resources.filter_map(|(_, path)| Some(path.strip_suffix(".class")?.to_owned()));
        names.filter(|name| name != "module-info").map(|name| self.require(&name).unwrap())
    }

    pub fn image_bytes(&self) -> &Arc<Mmap> {
        self.image_bytes
    }

    pub fn common_class_path(&self) -> impl Iterator<Item = &PathBuf> {
        self.common.iter().map(|(path, _)| path)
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
        if let Some(module) = self.module_of(package_of(name)) {
            let bytes = self.image.resource(module, &path).map_err(|error| error.to_string())?;
            return Ok(bytes.map(|bytes| (bytes.to_vec(), Origin::Library)));
        }
        if let Some(bytes) = self.api.read(&path)? {
            return Ok(Some((bytes, Origin::Library)));
        }
        // A name with a dot or a leading slash is no class's, and could lead out of a folder.
        for (folder, jar) in self.common.iter().filter(|_| !name.contains('.') && !name.starts_with('/')) {
            if let Some(bytes) =
                jar.as_ref().map_or_else(|| Ok(std::fs::read(folder.join(&path)).ok()), |jar| jar.read(&path))?
            {
                return Ok(Some((bytes, Origin::Application)));
            }
        }
        Ok(None)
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
            return Err(LinkError::new("java/lang/ClassCircularityError", name));
        }
        let found = self.find(name).map_err(|problem| LinkError::new("java/lang/ClassFormatError", problem))?;
        let Some((bytes, origin)) = found else { return Ok(None) };
        let file = parse_class(bytes, Some(name), origin)?;
        subtypes.push(name.to_owned());
        let mut supertype = |name: &str| {
            self.load_under(name, subtypes)?.ok_or_else(|| LinkError::new("java/lang/NoClassDefFoundError", name))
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
