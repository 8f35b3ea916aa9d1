//! An isolate's 32 GiB of address space, and typed access to it. The crate's only other unsafe code is in
//! `shared_pages`.
//!
//! The whole range is mapped, and costs memory only where it is touched. So any offset is safe to
//! read or write, and a wrong reference can spoil nothing but its own isolate.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::marker::PhantomData;
use std::ops::Range;
use std::os::fd::AsRawFd;
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicU8, AtomicU16, AtomicU32, AtomicU64, Ordering};

use crate::shared_pages::{SharedPages, Source, mapped};
use crate::{BLOCK_BYTES, Ref};

const RANGE_BYTES: u64 = 1 << 35;
/// Lets a field of the very last reference, or a bulk operation that starts there, stay mapped.
const SLACK_BYTES: u64 = 1 << 20;
const MAPPED_BYTES: usize = (RANGE_BYTES + SLACK_BYTES) as usize;
const ACCESS: i32 = libc::PROT_READ | libc::PROT_WRITE;
const ZEROS: i32 = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
pub(crate) const PAGE_BYTES: u64 = 4096;
pub(crate) const PAGE_BLOCKS: u32 = PAGE_BYTES as u32 / BLOCK_BYTES;

/// Where a `T` lies. Invariant: the offset is aligned for `T`, and inside the mapping.
pub struct Place<T>(u64, PhantomData<T>);

impl<T> Clone for Place<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Place<T> {}

impl<T> Place<T> {
    #[inline]
    pub(crate) const fn at(offset: u64) -> Self {
        Self(offset & (RANGE_BYTES - size_of::<T>() as u64), PhantomData)
    }

    /// The place `byte` bytes into a block. It needs no masking, which keeps field access short.
    #[inline]
    pub(crate) const fn in_block(block: Ref, byte: u32) -> Self {
        Self(block.offset() + (byte as u64 & (32 - size_of::<T>() as u64)), PhantomData)
    }

    #[inline]
    pub(crate) const fn offset(self) -> u64 {
        self.0
    }

    /// The block that holds this place.
    #[inline]
    pub(crate) const fn block(self) -> Ref {
        Ref::from_bits((self.0 / 32 * 4) as u32)
    }
}

mod sealed {
    pub trait Sealed {}
}

/// What a [`Place`] can hold. Its hidden methods need an address that is mapped, and aligned for the word.
pub trait Word: Copy + sealed::Sealed {
    #[doc(hidden)]
    unsafe fn load(address: *mut u8) -> Self;
    #[doc(hidden)]
    unsafe fn store(address: *mut u8, value: Self);
    #[doc(hidden)]
    unsafe fn exchange(address: *mut u8, expected: Self, value: Self) -> Self;
}

/// A [`Word`] that is no reference, and so needs no barrier.
pub trait Scalar: Word {}

macro_rules! words {
    ($($word:ty: $atomic:ty, $from_bits:expr, $to_bits:expr;)*) => {$(
        impl sealed::Sealed for $word {}

        impl Word for $word {
            #[inline]
            unsafe fn load(address: *mut u8) -> Self {
                // SAFETY: the caller gives a mapped address that is aligned for this word.
                $from_bits(unsafe { <$atomic>::from_ptr(address.cast()) }.load(Ordering::Relaxed))
            }

            #[inline]
            unsafe fn store(address: *mut u8, value: Self) {
                // SAFETY: as for `load`.
                unsafe { <$atomic>::from_ptr(address.cast()) }.store($to_bits(value), Ordering::Relaxed);
            }

            #[inline]
            unsafe fn exchange(address: *mut u8, expected: Self, value: Self) -> Self {
                // SAFETY: as for `load`.
                let atomic = unsafe { <$atomic>::from_ptr(address.cast()) };
                let (Ok(seen) | Err(seen)) =
                    atomic.compare_exchange($to_bits(expected), $to_bits(value), Ordering::SeqCst, Ordering::SeqCst);
                $from_bits(seen)
            }
        }
    )*};
}

words! {
    u8: AtomicU8, u8::from, u8::from;
    u16: AtomicU16, u16::from, u16::from;
    u32: AtomicU32, u32::from, u32::from;
    u64: AtomicU64, u64::from, u64::from;
    Ref: AtomicU32, Ref::from_bits, Ref::bits;
}

impl Scalar for u8 {}
impl Scalar for u16 {}
impl Scalar for u32 {}
impl Scalar for u64 {}

/// The address space of one isolate: its objects, and the tables that describe them.
pub struct AddressRange {
    base: NonNull<u8>,
}

// SAFETY: words are accessed atomically. Bulk operations are not, but they move plain bytes, and only
// the common space is ever used in parallel, where a race gives a racy Java program mixed bytes.
unsafe impl Sync for AddressRange {}
// SAFETY: a mapping belongs to no thread.
unsafe impl Send for AddressRange {}

impl AddressRange {
    /// Maps a new range, with `common` at its start.
    pub(crate) fn map(common: &SharedPages) -> io::Result<Self> {
        // SAFETY: a new mapping at an address of the kernel's choosing overlaps nothing.
        let base = mapped(unsafe { libc::mmap(ptr::null_mut(), MAPPED_BYTES, ACCESS, ZEROS, -1, 0) })?;
        let range = Self { base };
        range.advise(0, MAPPED_BYTES as u64, libc::MADV_NOHUGEPAGE);

        assert!(common.bytes <= RANGE_BYTES);
        match &common.source {
            Source::File(file) => range.replace(0..common.bytes, (libc::MAP_SHARED, file.as_raw_fd(), 0))?,
            Source::Mapping(pages) => {
                let flags = libc::MREMAP_MAYMOVE | libc::MREMAP_FIXED;
                // SAFETY: an old size of 0 maps shared pages once more, and leaves them where they are. They replace
                // the start of the mapping just made, which nothing uses yet.
                mapped(unsafe { libc::mremap(pages.as_ptr().cast(), 0, common.bytes as usize, flags, base.as_ptr()) })?;
            }
        }
        Ok(range)
    }

    /// Tells the kernel whether to use huge pages. A range is sparse: an idle isolate touches a few pages in each of
    /// many tables, and on a machine that always uses huge pages each table would cost 2 MiB.
    fn advise(&self, offset: u64, length: u64, advice: i32) {
        assert!(offset + length <= MAPPED_BYTES as u64);
        // SAFETY: the pages lie inside this mapping, and the advice changes no byte. It may be refused.
        unsafe { libc::madvise(self.address(Place::<u8>::at(offset)).cast(), length as usize, advice) };
    }

    #[inline]
    pub(crate) fn address<T>(&self, place: Place<T>) -> *mut u8 {
        // SAFETY: a place lies inside the mapping.
        unsafe { self.base.as_ptr().add(place.0 as usize) }
    }

    /// The start of `length` bytes. They are all mapped, since the start is in the range and they fit the slack.
    #[inline]
    fn span(&self, offset: u64, length: usize) -> *mut u8 {
        assert!(length as u64 <= SLACK_BYTES, "bulk operations go in bounded steps");
        self.address(Place::<u8>::at(offset))
    }

    /// Reads a word.
    #[inline]
    pub fn load<T: Word>(&self, place: Place<T>) -> T {
        // SAFETY: a place is mapped and aligned.
        unsafe { T::load(self.address(place)) }
    }

    /// Hints that `block` is about to be read.
    #[inline]
    pub(crate) fn prefetch(&self, block: Ref) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a prefetch accesses nothing, and every x86-64 processor has it.
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(self.address(Place::<u8>::in_block(block, 0)).cast());
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = block;
    }

    /// Writes a word that is no reference.
    #[inline]
    pub fn store<T: Scalar>(&self, place: Place<T>, value: T) {
        self.store_unchecked(place, value);
    }

    /// Writes any word. For a reference, the caller answers for the collector's barrier.
    #[inline]
    pub(crate) fn store_unchecked<T: Word>(&self, place: Place<T>, value: T) {
        // SAFETY: a place is mapped and aligned.
        unsafe { T::store(self.address(place), value) }
    }

    /// Atomically writes `value` if the place holds `expected`, and returns what it held.
    #[inline]
    pub fn compare_exchange<T: Scalar>(&self, place: Place<T>, expected: T, value: T) -> T {
        self.exchange_unchecked(place, expected, value)
    }

    #[inline]
    pub(crate) fn exchange_unchecked<T: Word>(&self, place: Place<T>, expected: T, value: T) -> T {
        // SAFETY: a place is mapped and aligned.
        unsafe { T::exchange(self.address(place), expected, value) }
    }

    #[inline]
    pub(crate) fn fill(&self, offset: u64, length: usize, byte: u8) {
        // SAFETY: `span` checked the bytes.
        unsafe { self.span(offset, length).write_bytes(byte, length) }
    }

    #[inline]
    pub(crate) fn copy(&self, from: u64, to: u64, length: usize) {
        // SAFETY: `span` checked both ends, and `copy_to` allows overlap.
        unsafe { self.span(from, length).copy_to(self.span(to, length), length) }
    }

    #[inline]
    pub(crate) fn read(&self, offset: u64, bytes: &mut [u8]) {
        // SAFETY: `span` checked the bytes, and no slice ever points into the range.
        unsafe { self.span(offset, bytes.len()).copy_to_nonoverlapping(bytes.as_mut_ptr(), bytes.len()) }
    }

    #[inline]
    pub(crate) fn write(&self, offset: u64, bytes: &[u8]) {
        // SAFETY: as for `read`.
        unsafe { self.span(offset, bytes.len()).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) }
    }

    /// Replaces whole pages, from block `first` on, with those of a file from an offset on, or else with zeros.
    pub(crate) fn map_file(&self, first: Ref, blocks: u32, file: Option<(&File, u64)>) -> io::Result<()> {
        let source = file.map_or((ZEROS, -1, 0), |(file, at)| (libc::MAP_SHARED, file.as_raw_fd(), at));
        self.replace(first.offset()..first.offset() + u64::from(blocks) * u64::from(BLOCK_BYTES), source)
    }

    /// Replaces whole pages with a private copy of those of a file from an offset on.
    pub(crate) fn map_copy(&self, pages: Range<u64>, file: &File, offset: u64) -> io::Result<()> {
        self.replace(pages, (libc::MAP_PRIVATE | libc::MAP_NORESERVE, file.as_raw_fd(), offset))
    }

    fn replace(&self, pages: Range<u64>, (flags, descriptor, offset): (i32, i32, u64)) -> io::Result<()> {
        assert!(pages.start <= pages.end && pages.end <= RANGE_BYTES);
        let address = self.address(Place::<u8>::at(pages.start));
        let length = pages.end - pages.start;
        let flags = flags | libc::MAP_FIXED;
        // SAFETY: the pages lie inside this mapping, which holds only plain bytes.
        mapped(unsafe { libc::mmap(address.cast(), length as usize, ACCESS, flags, descriptor, offset as i64) })?;
        // With the same advice as its neighbours, a mapping of zeros also merges with them again.
        if descriptor < 0 {
            self.advise(pages.start, length, libc::MADV_NOHUGEPAGE);
        }
        Ok(())
    }

    /// Makes the kernel back these pages now, without changing them. Huge pages cost no more memory
    /// then, and spare the misses in the TLB.
    pub(crate) fn touch(&self, offset: u64, length: u64) {
        self.advise(offset, length, libc::MADV_HUGEPAGE);
        for page in (offset..offset + length).step_by(PAGE_BYTES as usize) {
            let place = Place::<u8>::at(page);
            self.store(place, self.load(place));
        }
    }
}

impl Drop for AddressRange {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `map` made. No Rust reference into it outlives a method call, and whoever
        // runs machine code on `layout::base` answers for keeping the range alive.
        unsafe { libc::munmap(self.base.as_ptr().cast(), MAPPED_BYTES) };
    }
}
