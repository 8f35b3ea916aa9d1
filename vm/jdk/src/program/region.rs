//! Physical memory.

use std::fs::File;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;

use atoll_core::Error;

/// A file that stands for a region of physical memory.
pub struct Region {
    pub name: String,
    pub file: File,
    pub size: u64,
}

impl Region {
    /// One file may not have two names, or raw access could reach the objects of an area.
    pub fn open_all(named: Vec<(String, PathBuf)>) -> Result<Vec<Self>, Error> {
        let regions = named.into_iter().map(Self::open).collect::<Result<Vec<_>, _>>()?;
        let identity = |region: &Self| region.file.metadata().ok().map(|file| (file.dev(), file.ino()));
        let mut pairs = regions.iter().flat_map(|one| regions.iter().map(move |other| (one, other)));
        match pairs.find(|(one, other)| one.name != other.name && identity(one) == identity(other)) {
            Some((one, other)) => {
                Err(Error::Setting(format!("the physical regions `{}` and `{}` are one file", one.name, other.name)))
            }
            None => Ok(regions),
        }
    }

    fn open((name, path): (String, PathBuf)) -> Result<Self, Error> {
        let opened =
            File::options().read(true).write(true).open(&path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let (size, file) = opened.map_err(|error| {
            Error::Setting(format!("the physical region `{name}`: cannot open {}: {error}", path.display()))
        })?;
        Ok(Self { name, file, size })
    }
}
