//! Folders and jars that the boot loader searches, by the rules of an application's class path.

use std::ffi::OsStr;
use std::fmt::Display;
use std::fs::{self, File};
use std::ops::RangeInclusive;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use super::Jar;

/// The releases whose classes a multi-release jar may offer to this VM.
const RELEASES: RangeInclusive<u32> = 9..=17;

#[derive(Default)]
pub struct ClassPath(Vec<Entry>);

struct Entry {
    /// Canonical, so that it does not depend on any application's `user.dir`.
    path: PathBuf,
    /// `None` for a folder.
    jar: Option<Jar>,
    is_multi_release: bool,
}

impl ClassPath {
    /// Opens `paths`, which must all be usable, each followed by what its `Class-Path` leads to.
    pub fn open(paths: impl IntoIterator<Item = PathBuf>) -> Result<Self, String> {
        let mut class_path = Self::default();
        for path in paths {
            let mut referred = class_path.add(&path)?;
            while let Some(path) = referred.pop() {
                // As on a class path, what a manifest names need not be there.
                referred.extend(class_path.add(&path).unwrap_or_default());
            }
        }
        Ok(class_path)
    }

    /// Adds an entry unless it is there, and returns those that it refers to, the last first.
    fn add(&mut self, given: &Path) -> Result<Vec<PathBuf>, String> {
        let path = given.canonicalize().map_err(|error| inaccessible(given, &error))?;
        if self.paths().any(|known| *known == path) {
            return Ok(Vec::new());
        }
        let jar = if path.is_dir() { None } else { Some(Jar::open(given)?) };
        let attribute = |name| jar.as_ref().and_then(|jar| jar.attribute(name)).unwrap_or_default();

        let is_multi_release = attribute("Multi-Release").eq_ignore_ascii_case("true");
        let referred = attribute("Class-Path").split_whitespace().rev().map(|url| resolve(&path, url)).collect();
        self.0.push(Entry { path, jar, is_multi_release });
        Ok(referred)
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.0.iter().map(|entry| &entry.path)
    }

    /// The class file of `name`, with the folder or jar that has it.
    pub fn find(&self, name: &str) -> Result<Option<(Vec<u8>, &Path)>, String> {
        // A name with a dot or a leading slash is no class's, and could lead out of a folder.
        if name.contains('.') || name.starts_with('/') {
            return Ok(None);
        }
        for entry in &self.0 {
            if let Some(bytes) = entry.read(&format!("{name}.class"))? {
                return Ok(Some((bytes, &entry.path)));
            }
        }
        Ok(None)
    }
}

impl Entry {
    fn read(&self, file: &str) -> Result<Option<Vec<u8>>, String> {
        let Some(jar) = &self.jar else { return Ok(fs::read(self.path.join(file)).ok()) };
        if self.is_multi_release {
            for release in RELEASES.rev() {
                if let Some(bytes) = jar.read(&format!("META-INF/versions/{release}/{file}"))? {
                    return Ok(Some(bytes));
                }
            }
        }
        jar.read(file)
    }
}

/// The file of a URL in the `Class-Path` of `jar`.
fn resolve(jar: &Path, url: &str) -> PathBuf {
    let path: Vec<u8> = percent_decode_str(url.strip_prefix("file:").unwrap_or(url)).collect();
    jar.with_file_name("").join(OsStr::from_bytes(&path))
}

impl Jar {
    fn open(path: &Path) -> Result<Self, String> {
        Self::check(path)?;
        let bytes = fs::read(path).map_err(|error| inaccessible(path, &error))?;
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
