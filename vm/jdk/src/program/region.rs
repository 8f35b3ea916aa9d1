//! Physical memory.

use std::fs::File;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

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
        let mut regions = Vec::new();
        for (name, path) in named {
            regions.push(Self::open(name, &path)?);
        }

        for one in &regions {
            for other in &regions {
                if one.name != other.name && one.identity() == other.identity() {
                    let problem = format!("the physical regions `{}` and `{}` are one file", one.name, other.name);
                    return Err(Error::Setting(problem));
                }
            }
        }
        Ok(regions)
    }

    fn open(name: String, path: &Path) -> Result<Self, Error> {
        let cannot_open = |error: io::Error| {
            Error::Setting(format!("the physical region `{name}`: cannot open {}: {error}", path.display()))
        };
        let file = File::options().read(true).write(true).open(path).map_err(cannot_open)?;
        let size = file.metadata().map_err(cannot_open)?.len();
        Ok(Self { name, file, size })
    }

    /// The device and the inode of the file.
    fn identity(&self) -> Option<(u64, u64)> {
        let metadata = self.file.metadata().ok()?;
        Some((metadata.dev(), metadata.ino()))
    }
}
