//! Memory that several address ranges map.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_void};
use std::fs::File;
use std::io;
use std::os::fd::FromRawFd;
use std::ptr::{self, NonNull};

/// Pages that start as zeros.
pub(crate) struct SharedPages {
    pub source: Source,
    pub bytes: u64,
}

pub(crate) enum Source {
    File(File),
    /// For when `ulimit -f` allows no file so large. Emulators cannot map these twice, so a file comes first.
    Mapping(NonNull<u8>),
}

// SAFETY: the pages belong to no thread, and are never accessed through this pointer.
unsafe impl Send for SharedPages {}
// SAFETY: as above.
unsafe impl Sync for SharedPages {}

impl SharedPages {
    pub fn new(name: &CStr, bytes: u64) -> io::Result<Self> {
        let source = match nameless_file(name, bytes) {
            Err(error) if error.kind() == io::ErrorKind::FileTooLarge => {
                let access = libc::PROT_READ | libc::PROT_WRITE;
                let flags = libc::MAP_SHARED | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
                // SAFETY: a new mapping at an address of the kernel's choosing overlaps nothing.
                Source::Mapping(mapped(unsafe { libc::mmap(ptr::null_mut(), bytes as usize, access, flags, -1, 0) })?)
            }
            file => Source::File(file?),
        };
        Ok(Self { source, bytes })
    }
}

impl Drop for SharedPages {
    fn drop(&mut self) {
        if let Source::Mapping(pages) = self.source {
            // SAFETY: this is the mapping that `new` made. The ranges have mappings of their own.
            unsafe { libc::munmap(pages.as_ptr().cast(), self.bytes as usize) };
        }
    }
}

/// The result of `mmap` or `mremap`.
pub(crate) fn mapped(address: *mut c_void) -> io::Result<NonNull<u8>> {
    match NonNull::new(address) {
        Some(pages) if address != libc::MAP_FAILED => Ok(pages.cast()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// A file of zeros in memory. `ulimit -f` holds for it too, and is asked first, since passing it raises a signal
/// that ends the process.
pub(crate) fn nameless_file(name: &CStr, bytes: u64) -> io::Result<File> {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: the pointer is to a local.
    unsafe { libc::getrlimit(libc::RLIMIT_FSIZE, &mut limit) };
    if bytes > limit.rlim_cur {
        return Err(io::ErrorKind::FileTooLarge.into());
    }

    // SAFETY: the name is a C string.
    let descriptor = unsafe { libc::memfd_create(name.as_ptr(), libc::MFD_CLOEXEC) };
    if descriptor < 0 {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: the descriptor is new, so nothing else owns it.
    let file = unsafe { File::from_raw_fd(descriptor) };
    file.set_len(bytes)?;
    Ok(file)
}
