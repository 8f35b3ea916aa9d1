//! Where the tables beside the blocks lie.
//!
//! The common space needs only half of its quarter of the address range, so the tables take the
//! other half. Being in the range, they are copied with it.

use crate::{AddressRange, Kind, Place, Ref, Word};

const GIB: u64 = 1 << 30;
/// The most that the common space can hold.
pub(crate) const COMMON_BYTES: u64 = 4 * GIB;
/// Where the table starts that has a byte of reference bits for each block.
pub const REFERENCE_BITS: u64 = 4 * GIB;
/// Where the table starts that has a `u64` for each group. Two scoped objects are in one scope if theirs are equal.
pub const GROUPS: u64 = 5 * GIB;
const BITMAPS: u64 = 6 * GIB;
const USER_TABLES: u64 = 7 * GIB;

/// The blocks of a group, which is the unit of the grey list and of a scope's backing store.
pub(crate) const GROUP_BLOCKS: u32 = 8;
/// The bytes of a group, for which a table has the scope.
pub const GROUP_BYTES: usize = (GROUP_BLOCKS * crate::BLOCK_BYTES) as usize;
/// The blocks that one word of a heap bitmap describes.
pub(crate) const WORD_BLOCKS: u32 = 64;

/// The heap's bitmaps, of one bit per block. Their words are interleaved, to share cache lines.
#[derive(Clone, Copy)]
pub(crate) enum Bitmap {
    /// The block is allocated.
    Used,
    /// The block is grey or black.
    Marked,
    /// The next block belongs to the same contiguous array.
    Continued,
    /// The block heads an object that keeps its type alive.
    Typed,
}

impl Bitmap {
    #[inline]
    pub(crate) const fn word(self, word: u32) -> Place<u64> {
        Place::at(BITMAPS + word as u64 * 32 + self as u64 * 8)
    }
}

#[inline]
const fn reference_bits_offset(block: Ref) -> u64 {
    REFERENCE_BITS + block.offset() / 32
}

/// One bit for each word of `block`, set if the word holds a reference or a link.
#[inline]
pub(crate) const fn reference_bits(block: Ref) -> Place<u8> {
    Place::at(reference_bits_offset(block))
}

/// The entry of `block`'s group: for the heap its grey bits and grey-list link, for a scope its identity.
#[inline]
pub(crate) const fn group(block: Ref) -> Place<u64> {
    Place::at(GROUPS + block.offset() / 256 * 8)
}

impl AddressRange {
    /// The bytes that [`Self::user_table`] can address.
    pub const USER_TABLE_BYTES: u32 = GIB as u32;

    /// A word of the zero-filled table space that the user may lay out as it likes. The collector
    /// never looks there.
    #[inline]
    pub const fn user_table<T: Word>(offset: u32) -> Place<T> {
        Place::at(USER_TABLES + offset as u64 % GIB)
    }

    #[inline]
    pub(crate) fn test_bit(&self, bitmap: Bitmap, block: u32) -> bool {
        self.load(bitmap.word(block / WORD_BLOCKS)) >> (block % WORD_BLOCKS) & 1 != 0
    }

    #[inline]
    pub(crate) fn set_bit(&self, bitmap: Bitmap, block: u32) {
        self.set_bits(bitmap, block / WORD_BLOCKS, 1 << (block % WORD_BLOCKS));
    }

    #[inline]
    pub(crate) fn set_bits(&self, bitmap: Bitmap, word: u32, bits: u64) {
        self.store(bitmap.word(word), self.load(bitmap.word(word)) | bits);
    }

    #[inline]
    pub(crate) fn clear_bits(&self, bitmap: Bitmap, word: u32, bits: u64) {
        self.store(bitmap.word(word), self.load(bitmap.word(word)) & !bits);
    }

    #[inline]
    pub(crate) fn fill_reference_bits(&self, first: Ref, blocks: u32, bits: u8) {
        self.fill(reference_bits_offset(first), blocks as usize, bits);
    }

    /// Calls `visit` with each reference and link in `block`, null ones too.
    #[inline]
    pub(crate) fn for_each_reference(&self, block: Ref, mut visit: impl FnMut(Ref)) {
        let mut words = self.load(reference_bits(block));
        while words != 0 {
            visit(self.load(Place::in_block(block, words.trailing_zeros() * 4)));
            words &= words - 1;
        }
    }
}

/// Where the tables for a heap of `blocks` lie, each as its offset and its length.
pub(crate) fn heap_tables(blocks: u32) -> [(u64, u64); 3] {
    let first = Ref::to_block(Kind::Heap, 0);
    let end = first.plus(blocks);
    [
        (reference_bits(first).offset(), reference_bits(end).offset()),
        (group(first).offset(), group(end).offset()),
        (Bitmap::Used.word(0).offset(), Bitmap::Used.word(blocks / WORD_BLOCKS).offset()),
    ]
    .map(|(start, end)| (start, end - start))
}

/// The bitmap words that the blocks `first..first + count` fall in, each with their bits.
pub(crate) fn words_of(first: u32, count: u32) -> impl Iterator<Item = (u32, u64)> {
    let end = first + count;
    (first / WORD_BLOCKS..end.div_ceil(WORD_BLOCKS)).map(move |word| {
        let start = word * WORD_BLOCKS;
        (word, low_bits(end - start) & !low_bits(first.saturating_sub(start)))
    })
}

/// A word with its lowest `count` bits set.
#[inline]
pub(crate) const fn low_bits(count: u32) -> u64 {
    !u64::MAX.unbounded_shl(count)
}
