//! Finding what a path really names, so that rights can be judged by that.
//!
//! The kernel resolves the path to a descriptor, whose real name is judged. The system call then goes
//! through that descriptor's entry in `/proc`, so a link that is swapped in meanwhile changes nothing.

use std::ffi::OsString;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStringExt;
use std::path::{Component, Path, PathBuf};

use rustix::fs::{Mode, OFlags, openat, readlinkat};

use super::{Errno, Result, errno_of};

/// As many as the kernel follows.
const MAX_LINKS: usize = 40;

/// What a call does with a symbolic link at the end of its path.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// It follows the link.
    Target,
    /// Likewise, and it makes a file if there is none.
    TargetOrNew,
    /// It acts on the link itself.
    Entry,
}

/// A path that cannot come to mean something else.
pub struct Resolved {
    /// The absolute name with its links resolved, by which rights are judged.
    pub real: PathBuf,
    /// What to give the system call, or else why the path leads nowhere.
    pub name: Result<PathBuf>,
    /// Whether the name ends in an entry of a folder, which must not be followed.
    pub is_entry: bool,
    /// Keeps open the descriptor that `name` goes through.
    _anchor: Option<OwnedFd>,
}

impl Resolved {
    /// Resolves `name`, which starts from `folder` if it is relative.
    pub fn new(folder: BorrowedFd, name: &Path, reach: Reach) -> Self {
        Self::following(folder, name, reach, MAX_LINKS).unwrap_or_else(|errno| {
            let real = absolute(&real_name(folder).join(name));
            Self { real, name: Err(errno), is_entry: false, _anchor: None }
        })
    }

    fn following(folder: BorrowedFd, name: &Path, reach: Reach, links_left: usize) -> Result<Self> {
        let open = |path: &Path, flags| openat(folder, path, flags | OFlags::PATH | OFlags::CLOEXEC, Mode::empty());
        let text = name.as_os_str().as_encoded_bytes();
        // The leaf is the last entry of the path. `file_name` would overlook a final `/` or `/.`, which follows it.
        let leaf = if text.ends_with(b"/") || text.ends_with(b"/.") { None } else { name.file_name() };

        // Unless the leaf itself is wanted, let the kernel resolve the whole path.
        let leaf = match leaf {
            Some(leaf) if reach == Reach::Entry => leaf,
            _ => match open(name, OFlags::empty()) {
                Ok(fd) => {
                    let real = real_name(fd.as_fd());
                    let entry = entry_in_proc(fd.as_fd());
                    let name = if leaf.is_none() { entry.join(".") } else { entry };
                    return Ok(Self { real, name: Ok(name), is_entry: false, _anchor: Some(fd) });
                }
                Err(Errno::NOENT) => leaf.ok_or(Errno::NOENT)?,
                Err(errno) => return Err(errno),
            },
        };

        // The leaf is wanted itself, is missing, or is a dangling link. So resolve its folder.
        let parent = open(&Path::new(".").join(name.parent().unwrap_or(name)), OFlags::DIRECTORY)?;
        if reach != Reach::Entry
            && let Ok(target) = readlinkat(&parent, leaf, Vec::new())
        {
            let target = PathBuf::from(OsString::from_vec(target.into_bytes()));
            let links_left = links_left.checked_sub(1).ok_or(Errno::LOOP)?;
            return Self::following(parent.as_fd(), &target, reach, links_left);
        }

        let name =
            if reach == Reach::Target { Err(Errno::NOENT) } else { Ok(entry_in_proc(parent.as_fd()).join(leaf)) };
        Ok(Self { real: real_name(parent.as_fd()).join(leaf), name, is_entry: true, _anchor: Some(parent) })
    }
}

/// Resolves the longest part of `path` that exists, and tidies the rest as text.
pub fn canonical(path: &Path) -> Result<PathBuf> {
    for start in path.ancestors() {
        let mut resolved = match std::fs::canonicalize(start).map_err(errno_of) {
            Ok(resolved) => resolved,
            Err(Errno::NOENT | Errno::NOTDIR | Errno::ACCESS) => continue,
            Err(Errno::LOOP | Errno::NAMETOOLONG) if start == path => continue,
            Err(errno) => return Err(errno),
        };
        for component in path.components().skip(start.components().count()) {
            match component {
                Component::ParentDir => _ = resolved.pop(),
                _ => resolved.push(component),
            }
        }
        return Ok(resolved);
    }
    Ok(path.to_owned())
}

pub(super) fn absolute(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    canonical(&path).unwrap_or(path)
}

fn entry_in_proc(fd: BorrowedFd) -> PathBuf {
    match fd.as_raw_fd() {
        libc::AT_FDCWD => "/proc/self/cwd".into(),
        number => format!("/proc/self/fd/{number}").into(),
    }
}

/// The real name of an open file.
pub fn real_name(fd: BorrowedFd) -> PathBuf {
    std::fs::read_link(entry_in_proc(fd)).unwrap_or_default()
}
