//! The blocks of the common space, which every isolate maps at the same offsets.

use std::io;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::range::PAGE_BYTES;
use crate::reference::{blocks, bytes};
use crate::shared_pages::SharedPages;
use crate::tables::COMMON_BYTES;
use crate::{AddressRange, Kind, Ref};

/// Null points at these blocks, which stay zero.
const NULL_BLOCKS: u32 = 1;

/// Shared memory that is allocated by bumping a pointer, from any isolate, and never freed.
pub struct CommonBlocks {
    pages: SharedPages,
    capacity: u32,
    used: AtomicU32,
}

impl CommonBlocks {
    /// The largest size there can be, in bytes.
    pub const MAX_BYTES: u64 = COMMON_BYTES - PAGE_BYTES;

    /// Makes `size` bytes of common memory, or [`Self::MAX_BYTES`] if that is less.
    pub fn new(size: u64) -> io::Result<Self> {
        let capacity = blocks(size.min(Self::MAX_BYTES));
        Ok(Self {
            pages: SharedPages::new(c"atoll-common", mapped_bytes(capacity))?,
            capacity,
            used: AtomicU32::new(0),
        })
    }

    /// The size in bytes.
    pub fn size(&self) -> u64 {
        bytes(self.capacity)
    }

    /// The bytes that all isolates have allocated.
    pub fn consumed(&self) -> u64 {
        bytes(self.used.load(Ordering::Relaxed))
    }

    pub(crate) fn map_range(&self) -> io::Result<AddressRange> {
        AddressRange::map(&self.pages)
    }

    pub(crate) fn take(&self, blocks: u32) -> Option<Ref> {
        let bump = |used: u32| used.checked_add(blocks).filter(|&end| end <= self.capacity);
        let first = self.used.fetch_update(Ordering::Relaxed, Ordering::Relaxed, bump).ok()?;
        Some(Ref::to_block(Kind::Common, NULL_BLOCKS + first))
    }
}

fn mapped_bytes(capacity: u32) -> u64 {
    bytes(NULL_BLOCKS + capacity).next_multiple_of(PAGE_BYTES)
}
