//! Arrays: contiguous when a run of blocks was at hand, and trees of blocks otherwise.
//!
//! ```text
//! contiguous | type | lock, flags | length | length | elements ...
//! tree       | type | lock, flags | 0      | length | link | link | link | link |
//! ```
//!
//! One comparison with the third word checks for null, the bounds and the layout at once. A tree's
//! inner blocks hold eight links and its leaves 32 bytes, so an element is at most 11 loads away.

use crate::object::flags;
use crate::reference::BLOCK_BYTES;
use crate::{AddressRange, Place, Ref, Word};

/// Where an array has its length if it is contiguous, and else zero.
pub const CONTIGUOUS_LENGTH_BYTE: u32 = 8;
/// Where every array has its length.
pub const LENGTH_BYTE: u32 = 12;
/// Where the elements of a contiguous array start.
pub const ELEMENTS_BYTE: u32 = 16;
const DEPTH_FLAGS: u8 = 0x0f;
const HEAD_LINKS: u64 = 4;
/// The most that is moved in one piece.
const PIECE_BYTES: u64 = 1 << 16;

/// What an array holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    /// Scalars of this many bytes: 1, 2, 4 or 8.
    Scalar(u8),
    /// References.
    Reference,
}

impl Element {
    /// The size of one element.
    #[inline]
    pub const fn bytes(self) -> u32 {
        match self {
            Self::Scalar(bytes) => bytes as u32,
            Self::Reference => 4,
        }
    }

    /// The reference bits of a block full of elements.
    #[inline]
    pub(crate) const fn reference_bits(self) -> u8 {
        if matches!(self, Self::Reference) { u8::MAX } else { 0 }
    }
}

/// The arrays of one type.
#[derive(Clone, Copy, Debug)]
pub struct ArrayShape {
    /// The number that [`AddressRange::type_id`] gives for them.
    pub type_id: u32,
    /// What they hold.
    pub element: Element,
    /// Whether marking one marks what [`crate::Mutator::type_object`] gives.
    pub keeps_type_alive: bool,
}

impl ArrayShape {
    /// The blocks of a contiguous array.
    #[inline]
    pub const fn blocks(self, length: u32) -> u64 {
        (ELEMENTS_BYTE as u64 + length as u64 * self.element.bytes() as u64).div_ceil(BLOCK_BYTES as u64)
    }

    pub(crate) const fn leaves(self, length: u32) -> u64 {
        (length as u64 * self.element.bytes() as u64).div_ceil(BLOCK_BYTES as u64)
    }

    /// Makes `head` the head of a contiguous array.
    #[inline]
    pub(crate) fn format_contiguous(self, range: &AddressRange, head: Ref, length: u32) {
        range.format_block(head, self.element.reference_bits() << 4);
        range.store(Place::in_block(head, 0), self.type_id);
        range.store(Place::in_block(head, CONTIGUOUS_LENGTH_BYTE), length);
        range.store(Place::in_block(head, LENGTH_BYTE), length);
    }

    /// Makes `head` the head of a tree that has no blocks yet, and returns its levels of inner blocks.
    pub(crate) fn format_tree(self, range: &AddressRange, head: Ref, length: u32) -> u32 {
        let depth = (0..).find(|depth| HEAD_LINKS << (3 * depth) >= self.leaves(length)).unwrap_or_default();
        range.format_block(head, u8::MAX << 4);
        range.store(Place::in_block(head, 0), self.type_id);
        range.store(Place::in_block(head, LENGTH_BYTE), length);
        range.store(flags(head), depth as u8);
        depth
    }
}

/// The link towards `leaf` in `block`, which has `below` levels of inner blocks under it.
#[inline]
pub(crate) fn tree_link(block: Ref, is_head: bool, below: u32, leaf: u64) -> Place<Ref> {
    let link = (leaf >> (3 * below)) as u32 % 8;
    Place::in_block(block, if is_head { ELEMENTS_BYTE } else { 0 } + link * 4)
}

impl AddressRange {
    /// The number of elements; 0 for null.
    #[inline]
    pub fn length(&self, array: Ref) -> u32 {
        self.load(Place::in_block(array, LENGTH_BYTE))
    }

    /// Whether `array` has `count` elements from `first` on. A negative `int` is too large for either.
    #[inline]
    pub fn spans(&self, array: Ref, first: u32, count: u32) -> bool {
        u64::from(first) + u64::from(count) <= self.length(array).into()
    }

    /// Whether `array` is a tree of blocks.
    #[inline]
    pub fn is_tree(&self, array: Ref) -> bool {
        self.length(array) != self.load(Place::in_block(array, CONTIGUOUS_LENGTH_BYTE))
    }

    /// The loads that reach an element of `array`, its bounds check included.
    pub fn element_loads(&self, array: Ref) -> u32 {
        // A tree has both lengths and its depth read, and then a link in the head and in each inner block.
        if self.is_tree(array) { 5 + u32::from(self.load(flags(array)) & DEPTH_FLAGS) } else { 2 }
    }

    /// The place of an element, unless the array is null or a tree, or the index out of bounds.
    #[inline]
    pub fn contiguous_element<T: Word>(&self, array: Ref, index: u32) -> Option<Place<T>> {
        (index < self.load(Place::in_block(array, CONTIGUOUS_LENGTH_BYTE)))
            .then(|| Place::at(array.offset() + u64::from(ELEMENTS_BYTE) + u64::from(index) * size_of::<T>() as u64))
    }

    /// The places of `count` elements of a contiguous array, from `first` on. The caller checks the bounds.
    #[inline]
    pub fn contiguous_places<T: Word>(
        &self,
        array: Ref,
        first: u32,
        count: u32,
    ) -> impl Iterator<Item = Place<T>> + use<T> {
        let start = array.offset() + u64::from(ELEMENTS_BYTE);
        (u64::from(first)..u64::from(first) + u64::from(count))
            .map(move |index| Place::at(start + index * size_of::<T>() as u64))
    }

    /// The place of an element, unless the array is null or the index out of bounds.
    #[inline]
    pub fn element<T: Word>(&self, array: Ref, index: u32) -> Option<Place<T>> {
        self.contiguous_element(array, index).or_else(|| {
            (index < self.length(array)).then(|| self.place_at_byte(array, u64::from(index) * size_of::<T>() as u64))
        })
    }

    /// The place `byte` bytes into the elements. The caller checks the bounds and the alignment.
    #[inline]
    pub fn place_at_byte<T: Word>(&self, array: Ref, byte: u64) -> Place<T> {
        Place::at(self.piece(array, byte, 1).0)
    }

    /// Where byte `byte` of the elements lies, and how many of the `wanted` bytes follow on there.
    #[inline]
    fn piece(&self, array: Ref, byte: u64, wanted: u64) -> (u64, usize) {
        if !self.is_tree(array) {
            return (array.offset() + u64::from(ELEMENTS_BYTE) + byte, wanted.min(PIECE_BYTES) as usize);
        }
        let leaf = byte / u64::from(BLOCK_BYTES);
        let within = byte % u64::from(BLOCK_BYTES);
        let depth = u32::from(self.load(flags(array)) & DEPTH_FLAGS);
        let block = (0..=depth).rev().fold(array, |at, below| self.load(tree_link(at, below == depth, below, leaf)));
        (block.offset() + within, wanted.min(u64::from(BLOCK_BYTES) - within) as usize)
    }

    /// Calls `visit` with the offset of each piece of `length` bytes, and its part of `0..length`.
    #[inline]
    fn for_each_piece(&self, array: Ref, byte: u64, length: usize, mut visit: impl FnMut(u64, std::ops::Range<usize>)) {
        let mut done = 0;
        while done < length {
            let (offset, count) = self.piece(array, byte + done as u64, (length - done) as u64);
            visit(offset, done..done + count);
            done += count;
        }
    }

    /// Copies elements out, from byte `byte` on. The caller checks the bounds.
    #[inline]
    pub fn read_bytes(&self, array: Ref, byte: u64, bytes: &mut [u8]) {
        self.for_each_piece(array, byte, bytes.len(), |offset, part| self.read(offset, &mut bytes[part]));
    }

    /// Copies into an array of scalars, from byte `byte` on. The caller checks the bounds.
    #[inline]
    pub fn write_bytes(&self, array: Ref, byte: u64, bytes: &[u8]) {
        self.for_each_piece(array, byte, bytes.len(), |offset, part| self.write(offset, &bytes[part]));
    }

    /// Copies between arrays of scalars, each given with a byte offset, as if through a buffer. The
    /// caller checks the bounds.
    #[inline]
    pub fn copy_bytes(&self, (from, from_byte): (Ref, u64), (to, to_byte): (Ref, u64), length: u64) {
        let (source, readable) = self.piece(from, from_byte, length);
        let (target, writable) = self.piece(to, to_byte, length);
        if readable.min(writable) as u64 == length {
            return self.copy(source, target, readable);
        }
        let mut buffer = [0; 256];
        let mut done = 0;
        while done < length {
            let count = (length - done).min(buffer.len() as u64);
            let at = if to_byte > from_byte { length - done - count } else { done };
            self.read_bytes(from, from_byte + at, &mut buffer[..count as usize]);
            self.write_bytes(to, to_byte + at, &buffer[..count as usize]);
            done += count;
        }
    }
}
