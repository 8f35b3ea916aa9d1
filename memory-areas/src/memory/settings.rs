//! What a [`Memory`](super::Memory) is made with.

use crate::reference::{BLOCKS_PER_KIND, blocks, bytes};
use crate::tables::WORD_BLOCKS;
use crate::{Collector, Quota};

/// The sizes of one isolate's areas, in bytes. None can pass [`Limits::MAX_BYTES`].
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The size that the heap starts with.
    pub initial_heap: u64,
    /// The size that the heap may grow to.
    pub heap: u64,
    /// The immortal area, the image aside.
    pub immortal: u64,
    /// All scopes' backing store.
    pub scopes: u64,
    /// The isolate's share of the common space.
    pub common: u64,
}

impl Limits {
    /// What a reference can address in one kind of area.
    pub const MAX_BYTES: u64 = bytes(BLOCKS_PER_KIND);
}

/// [`Limits`] that several memories can have together.
#[derive(Clone, Debug)]
pub struct Quotas {
    /// In bitmap words, of which a heap holds its present size.
    pub(super) heap: Quota,
    /// These three are in blocks.
    pub(super) immortal: Quota,
    pub(super) scopes: Quota,
    pub(super) common: Quota,
}

impl Quotas {
    /// Quotas of which nothing is used.
    pub fn new(limits: Limits) -> Self {
        let in_blocks = |bytes| Quota::new(blocks(bytes).into());
        Self {
            heap: Quota::new((blocks(limits.heap) / WORD_BLOCKS).into()),
            immortal: in_blocks(limits.immortal),
            scopes: in_blocks(limits.scopes),
            common: in_blocks(limits.common),
        }
    }

    /// The same quotas, but for a new one of the same size for the heap.
    #[must_use]
    pub fn with_own_heap(self) -> Self {
        Self { heap: Quota::new(self.heap.limit()), ..self }
    }
}

/// Modes that test the collector and its user.
#[derive(Clone, Copy, Debug, Default)]
pub struct SelfChecks {
    /// Runs [`Memory::check`](super::Memory::check) before each sweep, panics if it fails, and overwrites what is freed
    /// or emptied.
    pub check_heap: bool,
    /// The blocks to mark or sweep at every allocation; `u32::MAX` is a whole collection.
    pub stress: Option<u32>,
    /// Makes a tree of every heap array that is larger than a block.
    pub tree_arrays: bool,
}

/// All that a [`Memory`](super::Memory) is made with.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The sizes of its areas.
    pub limits: Limits,
    /// Its collector.
    pub collector: Collector,
    /// The modes that test it.
    pub checks: SelfChecks,
}
