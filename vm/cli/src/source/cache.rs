//! Compiled sources, kept between runs in the user's cache folder.
//!
//! Which other files a compilation reads is known only afterwards, so there are two steps. The digest of
//! the request names a list of those files. The digest of the request and of their contents names a folder
//! of classes. Both appear by a rename, and a folder never changes afterwards, so a reader needs no lock.

use std::ffi::OsStr;
use std::fs::{File, TryLockError};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use sha2::{Digest, Sha256};
use tempfile::{NamedTempFile, TempDir};

const WORKSPACE_PREFIX: &str = "compiling-";
const ABANDONED_AFTER: Duration = Duration::from_secs(24 * 60 * 60);

/// A digest of everything that decides a result.
#[derive(Clone, Default)]
pub struct Key(Sha256);

impl Key {
    /// The length goes first, so that no two lists of parts give the same bytes.
    pub fn add(&mut self, part: impl AsRef<[u8]>) {
        self.0.update((part.as_ref().len() as u64).to_le_bytes());
        self.0.update(part);
    }

    pub fn add_path(&mut self, path: &Path) {
        self.add(path.as_os_str().as_bytes());
    }

    fn name(&self) -> String {
        format!("{:.32x}", self.0.clone().finalize())
    }
}

/// A folder to compile in, which goes when this is dropped.
pub struct Workspace {
    folder: TempDir,
    /// Its age does not show that it is abandoned: a program may run for days from classes that were not cached.
    _lock: File,
}

impl Workspace {
    /// One among the system's temporary files, for when the cache cannot be written.
    pub fn temporary() -> io::Result<Self> {
        Self::locked(TempDir::with_prefix("atoll-")?)
    }

    fn locked(folder: TempDir) -> io::Result<Self> {
        let lock = File::open(&folder)?;
        // On a file system without locks, its age alone protects it.
        let _ = lock.try_lock();
        Ok(Self { folder, _lock: lock })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

pub struct Cache {
    folder: PathBuf,
}

impl Cache {
    /// The user's cache, unless there is nowhere to keep one.
    pub fn open() -> Option<Self> {
        let variable = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
        let base = variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")))?;
        let folder = base.join("atoll/classes");
        fs::create_dir_all(&folder).ok()?;
        Some(Self { folder })
    }

    /// A workspace from which a rename can reach the cache. Those that interrupted runs left behind are removed.
    pub fn workspace(&self) -> io::Result<Workspace> {
        for abandoned in super::files_in(&self.folder).into_iter().filter(|path| is_abandoned_workspace(path)) {
            // Another process may be removing it too.
            let _ = fs::remove_dir_all(abandoned);
        }
        Workspace::locked(TempDir::with_prefix_in(WORKSPACE_PREFIX, &self.folder)?)
    }

    /// The classes for `request`, if none of the files that they were made from has changed.
    pub fn find(&self, request: &Key) -> Option<PathBuf> {
        let list = fs::read(self.list_path(request)).ok()?;
        let paths = list.split(|&byte| byte == 0).filter(|path| !path.is_empty());
        let inputs: Vec<PathBuf> = paths.map(|path| OsStr::from_bytes(path).into()).collect();

        let place = self.place(request, &inputs).ok()?;
        if place.is_dir() { Some(place) } else { None }
    }

    /// Where the classes belong that are made from `inputs` as they are now.
    pub fn place(&self, request: &Key, inputs: &[PathBuf]) -> io::Result<PathBuf> {
        let mut key = request.clone();
        for input in inputs {
            key.add_path(input);
            key.add(fs::read(input)?);
        }
        Ok(self.folder.join(key.name()))
    }

    /// Moves `classes` to their `place`. After an error they are still where they were.
    pub fn keep(&self, request: &Key, inputs: &[PathBuf], classes: &Path, place: &Path) -> io::Result<()> {
        let mut list = NamedTempFile::new_in(&self.folder)?;
        let paths = Vec::from_iter(inputs.iter().map(|input| input.as_os_str().as_bytes()));
        list.write_all(&paths.join(&0))?;
        list.persist(self.list_path(request))?;

        match fs::rename(classes, place) {
            // Another process has been quicker, with the same result.
            Err(_) if place.is_dir() => Ok(()),
            result => result,
        }
    }

    /// The file that lists the inputs of `request`, with a zero byte between their paths.
    fn list_path(&self, request: &Key) -> PathBuf {
        self.folder.join(request.name()).with_extension("inputs")
    }
}

/// Whether `path` is an old workspace that no process has locked.
fn is_abandoned_workspace(path: &Path) -> bool {
    let age = || path.metadata().ok()?.modified().ok()?.elapsed().ok();
    path.file_name().is_some_and(|name| name.as_bytes().starts_with(WORKSPACE_PREFIX.as_bytes()))
        && age().is_some_and(|age| age > ABANDONED_AFTER)
        && File::open(path).is_ok_and(|folder| !matches!(folder.try_lock(), Err(TryLockError::WouldBlock)))
}
