//! References: 32-bit offsets into an isolate's address range, in units of 8 bytes.

use std::fmt;

/// The kind of area that a reference points into. It is the reference's top two bits, so the
/// barrier's usual case reads no memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The common space. Null has this kind too.
    Common = 0,
    /// The collected heap.
    Heap = 1,
    /// The immortal area.
    Immortal = 2,
    /// Some scope's backing store.
    Scoped = 3,
}

/// A reference to a block, or null. It means nothing outside its own isolate, unless it is common.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Ref(u32);

/// The size of every block.
pub const BLOCK_BYTES: u32 = 32;
/// The blocks that one kind of area can address.
pub(crate) const BLOCKS_PER_KIND: u32 = 1 << 28;

pub(crate) const fn bytes(blocks: u32) -> u64 {
    blocks as u64 * BLOCK_BYTES as u64
}

/// The whole blocks in `size` bytes, as far as they can be addressed.
pub(crate) fn blocks(size: u64) -> u32 {
    (size.min(bytes(BLOCKS_PER_KIND)) / u64::from(BLOCK_BYTES)) as u32
}

impl Ref {
    /// The null reference. It reads as an array without elements.
    pub const NULL: Self = Self(0);

    /// The reference with these bits. Bits that no allocation gave read as nonsense, but stay
    /// inside the address range.
    #[inline]
    pub const fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    /// The reference as a word.
    #[inline]
    pub const fn bits(self) -> u32 {
        self.0
    }

    /// Whether this is null.
    #[inline]
    pub const fn is_null(self) -> bool {
        self.0 == 0
    }

    /// `None` for null.
    #[inline]
    pub const fn non_null(self) -> Option<Self> {
        if self.is_null() { None } else { Some(self) }
    }

    /// The kind of area that it points into.
    #[inline]
    pub const fn kind(self) -> Kind {
        match self.0 >> 30 {
            0 => Kind::Common,
            1 => Kind::Heap,
            2 => Kind::Immortal,
            _ => Kind::Scoped,
        }
    }

    /// A reference to the `block`th block of a kind.
    #[inline]
    pub(crate) const fn to_block(kind: Kind, block: u32) -> Self {
        Self((kind as u32) << 30 | block << 2)
    }

    /// The block's number within its kind.
    #[inline]
    pub(crate) const fn block(self) -> u32 {
        (self.0 >> 2) % BLOCKS_PER_KIND
    }

    /// The block that lies `blocks` further on.
    #[inline]
    pub(crate) const fn plus(self, blocks: u32) -> Self {
        Self(self.0 + (blocks << 2))
    }

    /// The offset in bytes within the address range.
    #[inline]
    pub(crate) const fn offset(self) -> u64 {
        self.0 as u64 * 8
    }
}

impl fmt::Debug for Ref {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_null() { f.write_str("null") } else { write!(f, "{:?}#{}", self.kind(), self.block()) }
    }
}
