//! A mapped file that cannot bring the process down.
//!
//! Touching a page that truncation has taken away raises `SIGBUS`, and a handler for that would be
//! process-wide. So the kernel makes each copy, and reports such a page as an error. That costs a system
//! call per access. Only where a sandbox forbids the call are the pages touched directly.

#![allow(unsafe_code)]

use std::ffi::c_void;
use std::ops::Range;
use std::os::fd::BorrowedFd;
use std::ptr;

use rustix::mm::{Advice, MapFlags, MsyncFlags, ProtFlags, madvise, mmap, msync, munmap};

use super::{Errno, Result, checked, system};

/// `process_vm_readv` or `process_vm_writev`.
type Copier = unsafe extern "C" fn(i32, *const libc::iovec, u64, *const libc::iovec, u64, u64) -> isize;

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
    process: i32,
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
        Ok(Self { start, size, sharing, process: std::process::id() as i32 })
    }

    pub(super) fn size(&self) -> usize {
        self.size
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

    /// Has the kernel copy between `ours` and `mapped`. Returns false if it will not.
    ///
    /// # Safety
    /// Whichever of the two `copier` writes to must have `length` bytes that may be written.
    unsafe fn copy(&self, copier: Copier, ours: *mut c_void, mapped: *mut c_void, length: usize) -> Result<bool> {
        let [ours, mapped] = [ours, mapped].map(|iov_base| libc::iovec { iov_base, iov_len: length });
        // SAFETY: the caller's promise.
        match checked(unsafe { copier(self.process, &ours, 1, &mapped, 1, 0) }) {
            Ok(count) if count as usize == length => Ok(true),
            Err(Errno::NOSYS | Errno::PERM) => Ok(false),
            _ => Err(Errno::FAULT),
        }
    }

    pub(super) fn read(&self, offset: usize, bytes: &mut [u8]) -> Result<()> {
        let mapped = self.part(offset, bytes.len())?;
        // SAFETY: `bytes` may be written, and as many bytes are mapped at `mapped`.
        unsafe {
            if !self.copy(libc::process_vm_readv, bytes.as_mut_ptr().cast(), mapped, bytes.len())? {
                ptr::copy_nonoverlapping(mapped.cast(), bytes.as_mut_ptr(), bytes.len());
            }
        }
        Ok(())
    }

    pub(super) fn write(&self, offset: usize, bytes: &[u8]) -> Result<()> {
        if !self.is_writable() {
            return Err(Errno::FAULT);
        }
        let mapped = self.part(offset, bytes.len())?;
        // SAFETY: as many bytes are mapped at `mapped`, for writing.
        unsafe {
            if !self.copy(libc::process_vm_writev, bytes.as_ptr().cast_mut().cast(), mapped, bytes.len())? {
                ptr::copy_nonoverlapping(bytes.as_ptr(), mapped.cast(), bytes.len());
            }
        }
        Ok(())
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
