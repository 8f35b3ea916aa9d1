//! The heap's free blocks.
//!
//! A bitmap says which blocks are used, and two sets say which of its words have a free block and
//! which are wholly free. Neighbours therefore merge by themselves, and finding a free block takes
//! bounded time. Low addresses go first, which keeps the touched part of the heap small.

mod index_set;
mod runs;

pub(crate) use index_set::IndexSet;
pub(crate) use runs::{SHORT_RUN_BLOCKS, STEP_WORDS};

use crate::tables::{Bitmap, WORD_BLOCKS, low_bits};
use crate::{AddressRange, Charge, Kind, Quota, Ref};

/// The least that the heap grows by: 1 MiB, in bitmap words.
const CHUNK_WORDS: u32 = 512;

/// The free blocks of one bitmap word, claimed together so that allocation is a few instructions.
#[derive(Default)]
pub(crate) struct Buffer {
    pub word: u32,
    pub free: u64,
}

impl Buffer {
    #[inline]
    fn block(&self, bit: u32) -> Ref {
        Ref::to_block(Kind::Heap, self.word * WORD_BLOCKS + bit)
    }

    #[inline]
    pub fn take(&mut self) -> Option<Ref> {
        (self.free != 0).then(|| {
            let block = self.block(self.free.trailing_zeros());
            self.free &= self.free - 1;
            block
        })
    }

    /// Takes a few blocks in a row.
    #[inline]
    pub fn take_run(&mut self, range: &AddressRange, blocks: u32) -> Option<Ref> {
        // A bit stays set only if it starts `blocks` free blocks in a row.
        let starts = (1..blocks).fold(self.free, |starts, _| starts & starts >> 1);
        (starts != 0).then(|| {
            let bit = starts.trailing_zeros();
            self.free &= !(low_bits(blocks) << bit);
            range.set_bits(Bitmap::Continued, self.word, low_bits(blocks - 1) << bit);
            self.block(bit)
        })
    }

    /// Whether at least `blocks` blocks are free, in a row or not.
    #[inline]
    pub fn has(&self, blocks: u32) -> bool {
        // Clear the lowest set bit `blocks - 1` times, and see whether one is left.
        (1..blocks).fold(self.free, |free, _| free & free.wrapping_sub(1)) != 0
    }
}

pub(crate) struct Heap {
    pub buffer: Buffer,
    /// The blocks claimed, those in the buffer included.
    pub used: u32,
    /// How often blocks have been claimed. It tells a thread whether others have allocated meanwhile.
    pub claims: u64,
    /// The bitmap words ever handed out. All blocks from there on are free, and zero.
    pub top: u32,
    /// The present size and the most it may grow to, in bitmap words.
    size: u32,
    limit: u32,
    /// Its size, until the memory is released.
    pub charge: Charge,
    /// Whether other heaps draw on its quota, so that it is no larger than it has to be.
    pub is_shared: bool,
    with_free_block: IndexSet,
    wholly_free: IndexSet,
    /// The block at which the search for a short run goes on.
    short_rover: u32,
    /// The word at which the search for a long run goes on.
    long_rover: u32,
    /// Blocks claimed from this word on are black, since the sweep has still to pass there.
    pub black_from: u32,
}

impl Heap {
    pub fn new(initial_blocks: u32, quota: &Quota) -> Self {
        let limit = quota.limit() as u32;
        let mut charge = quota.open();
        Self {
            buffer: Buffer::default(),
            used: 0,
            claims: 0,
            top: 0,
            size: charge.add_up_to((initial_blocks / WORD_BLOCKS).into()) as u32,
            limit,
            charge,
            is_shared: false,
            with_free_block: IndexSet::new(limit),
            wholly_free: IndexSet::new(limit),
            short_rover: 0,
            long_rover: 0,
            black_from: u32::MAX,
        }
    }

    /// The present size in blocks: the M of P = M/F.
    pub fn size(&self) -> u32 {
        self.size * WORD_BLOCKS
    }

    pub fn limit(&self) -> u32 {
        self.limit * WORD_BLOCKS
    }

    /// The free blocks: the F of P = M/F.
    pub fn free(&self) -> u32 {
        self.size() - self.used
    }

    /// The blocks that belong to objects, live or not.
    pub fn allocated(&self) -> u32 {
        self.used - self.buffer.free.count_ones()
    }

    pub fn summary_bytes(&self) -> u64 {
        self.with_free_block.bytes() + self.wholly_free.bytes()
    }

    /// Adds a chunk with room for `blocks`, as far as the limit allows. Returns whether it grew.
    pub fn grow(&mut self, blocks: u32) -> bool {
        let before = self.size;
        let chunk = CHUNK_WORDS.max(self.size / 8).max(blocks.div_ceil(WORD_BLOCKS));
        self.size += self.charge.add_up_to(chunk.min(self.limit - self.size).into()) as u32;
        self.size > before
    }

    /// Shrinks to what was ever handed out, or to one chunk, and leaves the rest of the quota to other heaps.
    pub fn give_up_unused(&mut self) {
        let unused = self.size.saturating_sub(self.top.max(CHUNK_WORDS));
        self.size -= unused;
        self.charge.remove(unused.into());
        self.is_shared = true;
    }

    /// The first word from `word` on that has a free block.
    fn next_with_free_block(&mut self, word: u32) -> Option<u32> {
        if let Some(found) = self.with_free_block.next(word) {
            return Some(found);
        }
        if self.top >= self.size {
            return None;
        }

        // Hand out the first word that was never used.
        let fresh = self.top;
        self.with_free_block.insert(fresh);
        self.wholly_free.insert(fresh);
        self.top += 1;
        Some(fresh)
    }

    /// The blocks that [`Self::refill`] would claim now.
    pub fn next_refill(&mut self, range: &AddressRange) -> u32 {
        self.next_with_free_block(0).map_or(0, |word| range.load(Bitmap::Used.word(word)).count_zeros())
    }

    /// Fills the buffer if it is empty, and says whether it now has a block.
    pub fn refill(&mut self, range: &AddressRange) -> bool {
        if self.buffer.free == 0
            && let Some(word) = self.next_with_free_block(0)
        {
            self.buffer = Buffer { word, free: !range.load(Bitmap::Used.word(word)) };
            self.claim(range, word, self.buffer.free);
        }
        self.buffer.free != 0
    }

    /// Gives the buffer's blocks back, since their colour is about to be wrong.
    pub fn return_buffer(&mut self, range: &AddressRange) {
        let Buffer { word, free } = std::mem::take(&mut self.buffer);
        if free != 0 {
            range.clear_bits(Bitmap::Marked, word, free);
            self.release(range, word, free);
        }
    }

    fn claim(&mut self, range: &AddressRange, word: u32, blocks: u64) {
        range.set_bits(Bitmap::Used, word, blocks);
        if word >= self.black_from {
            range.set_bits(Bitmap::Marked, word, blocks);
        }
        self.used += blocks.count_ones();
        self.claims += 1;
        self.wholly_free.remove(word);
        if range.load(Bitmap::Used.word(word)) == u64::MAX {
            self.with_free_block.remove(word);
        } else {
            self.with_free_block.insert(word);
        }
    }

    /// Frees some blocks of one word. It touches no block.
    pub fn release(&mut self, range: &AddressRange, word: u32, blocks: u64) {
        for bitmap in [Bitmap::Used, Bitmap::Continued, Bitmap::Typed] {
            range.clear_bits(bitmap, word, blocks);
        }
        self.used -= blocks.count_ones();
        self.with_free_block.insert(word);
        self.short_rover = self.short_rover.min(word * WORD_BLOCKS);
        if range.load(Bitmap::Used.word(word)) == 0 {
            self.wholly_free.insert(word);
        }
    }
}
