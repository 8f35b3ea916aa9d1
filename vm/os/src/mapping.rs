//! A mapped file. Its bytes are reached through its [window](super::windows), which survives its truncation.

#![allow(unsafe_code)]

use std::ffi::c_void;
use std::ops::Range;
use std::os::fd::BorrowedFd;
use std::ptr;

use rustix::mm::{Advice, MapFlags, MsyncFlags, ProtFlags, madvise, mmap, msync, munmap};

use super::windows::{Window, handle_faults};
use super::{Errno, Result, checked, system};

#[derive(Clone, Copy, PartialEq)]
pub enum Sharing {
    ReadOnly,
    ReadWrite,
    /// Read and write, straight to persistent memory.
    Synchronous,
    /// Writes go to a private copy.
    Private,
}

pub struct Mapping {
    start: *mut c_void,
    size: usize,
    sharing: Sharing,
}

// SAFETY: the pages belong to no thread, and no Rust reference to them is ever made.
unsafe impl Send for Mapping {}
// SAFETY: as above.
unsafe impl Sync for Mapping {}

impl Mapping {
    pub fn new(file: BorrowedFd, offset: u64, size: usize, sharing: Sharing) -> Result<Self> {
        let protection =
            if sharing == Sharing::ReadOnly { ProtFlags::READ } else { ProtFlags::READ | ProtFlags::WRITE };
        let flags = match sharing {
            Sharing::ReadOnly | Sharing::ReadWrite => MapFlags::SHARED,
            Sharing::Synchronous => MapFlags::SHARED_VALIDATE | MapFlags::SYNC,
            Sharing::Private => MapFlags::PRIVATE,
        };
        // SAFETY: the kernel chooses the address, so nothing is replaced.
        let start = unsafe { mmap(ptr::null_mut(), size, protection, flags, file, offset) }?;
        handle_faults();
        Ok(Self { start, size, sharing })
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    pub(super) fn window(&self) -> Window {
        Window::new(self.start.cast(), self.size, self.is_writable())
    }

    pub(super) fn is_writable(&self) -> bool {
        self.sharing != Sharing::ReadOnly
    }

    pub(super) fn is_private(&self) -> bool {
        self.sharing == Sharing::Private
    }

    /// The address of `length` bytes at `offset`. Fails with `FAULT` unless all of them are in the mapping.
    fn part(&self, offset: usize, length: usize) -> Result<*mut c_void> {
        let is_inside = offset <= self.size && length <= self.size - offset;
        if is_inside { Ok(self.start.wrapping_byte_add(offset)) } else { Err(Errno::FAULT) }
    }

    /// Writes the changed pages of `part` to the device.
    pub fn force(&self, part: Range<usize>) -> Result<()> {
        // SAFETY: the part is within the mapping.
        unsafe { msync(self.part(part.start, part.len())?, part.len(), MsyncFlags::SYNC) }
    }

    pub fn advise(&self, part: Range<usize>, is_needed: bool) -> Result<()> {
        let advice = if is_needed { Advice::WillNeed } else { Advice::LinuxDontNeed };
        // SAFETY: the part is within the mapping, whose contents no Rust code relies on.
        unsafe { madvise(self.part(part.start, part.len())?, part.len(), advice) }
    }

    pub fn is_resident(&self, part: Range<usize>) -> Result<bool> {
        let mut pages = vec![0; part.len().div_ceil(system::page_size())];
        // SAFETY: there is a byte for each page, since the kernel refuses a part that starts within one.
        checked(unsafe { libc::mincore(self.part(part.start, part.len())?, part.len(), pages.as_mut_ptr()) })?;
        Ok(pages.iter().all(|page| page & 1 != 0))
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made, and nothing points into it.
        let _ = unsafe { munmap(self.start, self.size) };
    }
}
