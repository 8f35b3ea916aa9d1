//! Objects: a header and fields, in a list of blocks.
//!
//! ```text
//! head block   | type | lock, flags | field | field | field | field | field | link |
//! later blocks | field | field | field | field | field | field | field | link |
//! ```
//!
//! A field in the `n`th block costs `n` loads. Five words fit the head, which is enough for most objects.

use smallvec::{SmallVec, smallvec};

use crate::tables::reference_bits;
use crate::{AddressRange, BLOCK_BYTES, Place, Ref, Word};

const HEADER_BYTES: u32 = 8;
/// Where a header has its flags.
pub const FLAGS_BYTE: u32 = 7;
/// Where a block has the link to the next of its object.
pub const LINK_BYTE: u32 = 28;
const LINK_BIT: u8 = 1 << (LINK_BYTE / 4);

/// The flag of a heap object that acts as immortal. The low flags hold a tree array's depth.
pub const LASTING: u8 = 0x80;

/// Where a field lies: its offset if the object's blocks were laid end to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Field(u32);

impl Field {
    /// Two bytes of every header, zero at first, for the user's locks.
    pub const LOCK_OWNER: Self = Self(4);
    /// One more byte for the user's locks.
    pub const LOCK_STATE: Self = Self(6);

    /// The field at an offset that [`Self::offset`] gave.
    #[inline]
    pub const fn at(offset: u32) -> Self {
        Self(offset)
    }

    /// The offset.
    #[inline]
    pub const fn offset(self) -> u32 {
        self.0
    }

    /// How many links lie between the head block and the field.
    #[inline]
    pub const fn links(self) -> u32 {
        self.0 / BLOCK_BYTES
    }

    /// The field's place in `block`, which is the object itself if the field is behind no link.
    #[inline]
    pub const fn in_block<T: Word>(self, block: Ref) -> Place<T> {
        Place::in_block(block, self.0)
    }
}

/// The blocks of one type's objects: which bytes are taken, and which words are references.
#[derive(Clone, Debug)]
pub struct ObjectShape {
    type_id: u32,
    keeps_type_alive: bool,
    /// For each block, one bit per word.
    references: SmallVec<[u8; 16]>,
    /// For each block, one bit per byte.
    taken: SmallVec<[u32; 4]>,
}

impl ObjectShape {
    /// How many of the last blocks are searched for a gap, so that layout takes linear time.
    const GAP_SEARCH: usize = 4;

    /// The shape of objects without fields.
    pub fn new(type_id: u32) -> Self {
        let taken = smallvec![byte_bits(0, HEADER_BYTES)];
        Self { type_id, keeps_type_alive: false, references: smallvec![0], taken }
    }

    /// A shape for another type that starts with this one's fields. If `keeps_type_alive`, marking
    /// one of its objects marks what [`crate::Mutator::type_object`] gives.
    pub fn extend(&self, type_id: u32, keeps_type_alive: bool) -> Self {
        Self { type_id, keeps_type_alive, ..self.clone() }
    }

    /// Adds a field of 1, 2, 4 or 8 bytes. The `very_last` field of a shape that is never extended
    /// may take the word that a link would need.
    pub fn add_scalar(&mut self, bytes: u32, very_last: bool) -> Field {
        let blocks = self.taken.len();
        let gap = (blocks.saturating_sub(Self::GAP_SEARCH)..blocks).find_map(|block| {
            let end = if very_last && block + 1 == blocks { BLOCK_BYTES } else { LINK_BYTE };
            let mut candidates = (0..=end - bytes).step_by(bytes as usize);
            candidates.find(|&byte| self.taken[block] & byte_bits(byte, bytes) == 0).map(|byte| (block, byte))
        });
        let (block, byte) = gap.unwrap_or_else(|| {
            self.references[blocks - 1] |= LINK_BIT;
            self.references.push(0);
            self.taken.push(0);
            (blocks, 0)
        });
        self.taken[block] |= byte_bits(byte, bytes);
        Field(block as u32 * BLOCK_BYTES + byte)
    }

    /// Adds a field that the collector follows.
    pub fn add_reference(&mut self, very_last: bool) -> Field {
        let field = self.add_scalar(4, very_last);
        self.references[field.links() as usize] |= 1 << (field.0 % BLOCK_BYTES / 4);
        field
    }

    /// The number of blocks in each object.
    #[inline]
    pub fn blocks(&self) -> u32 {
        self.references.len() as u32
    }

    /// For each block, a bit for each word that holds a reference or a link.
    pub fn reference_bits(&self) -> &[u8] {
        &self.references
    }

    /// Whether marking one of its objects marks its type's object.
    #[inline]
    pub fn keeps_type_alive(&self) -> bool {
        self.keeps_type_alive
    }

    /// Makes `block` the zeroed `index`th block of an object.
    #[inline]
    pub(crate) fn format(&self, range: &AddressRange, block: Ref, index: u32) {
        range.format_block(block, self.references[index as usize]);
        if index == 0 {
            range.store(Place::in_block(block, 0), self.type_id);
        }
    }
}

fn byte_bits(first: u32, bytes: u32) -> u32 {
    ((1 << bytes) - 1) << first
}

/// Where `block` keeps the link to the next block of its object.
#[inline]
pub(crate) const fn link(block: Ref) -> Place<Ref> {
    Place::in_block(block, LINK_BYTE)
}

#[inline]
pub(crate) const fn flags(object: Ref) -> Place<u8> {
    Place::in_block(object, FLAGS_BYTE)
}

impl AddressRange {
    /// The type number that `object` was allocated with; 0 for null.
    #[inline]
    pub fn type_id(&self, object: Ref) -> u32 {
        self.load(Place::in_block(object, 0))
    }

    /// The place of a field of `object`.
    #[inline]
    pub fn field<T: Word>(&self, object: Ref, field: Field) -> Place<T> {
        field.in_block((0..field.links()).fold(object, |block, _| self.load(link(block))))
    }

    #[inline]
    pub(crate) fn format_block(&self, block: Ref, references: u8) {
        self.fill(block.offset(), BLOCK_BYTES as usize, 0);
        self.store(reference_bits(block), references);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn five_words_fit_the_head_and_a_sixth_if_it_is_the_very_last() {
        let mut shape = ObjectShape::new(1);
        let offsets: Vec<u32> = (0..5).map(|_| shape.add_reference(false).offset()).collect();
        assert_eq!((offsets, shape.blocks()), (vec![8, 12, 16, 20, 24], 1));
        assert_eq!(shape.clone().add_reference(true), Field::at(28));
        assert_eq!((shape.add_reference(false), shape.blocks()), (Field::at(32), 2));
    }

    #[test]
    fn small_fields_fill_the_gaps_that_alignment_leaves() {
        let mut shape = ObjectShape::new(1);
        let offsets = [1, 8, 2, 1, 4, 8].map(|bytes| shape.add_scalar(bytes, false).offset());
        assert_eq!(offsets, [8, 16, 10, 9, 12, 32]);
    }
}
