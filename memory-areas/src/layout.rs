//! Where things lie, for a user that generates machine code for the usual cases.
//!
//! Offsets are in bytes. A reference times [`REFERENCE_UNIT`] is its block's offset from [`base`].

pub use crate::array::{CONTIGUOUS_LENGTH_BYTE, ELEMENTS_BYTE, LENGTH_BYTE};
use crate::bump::BumpPointer;
use crate::heap::Buffer;
pub use crate::memory::allocate::SMALL_BLOCKS;
pub use crate::object::{FLAGS_BYTE, LASTING, LINK_BYTE};
use crate::tables::Bitmap;
pub use crate::tables::{GROUPS, REFERENCE_BITS};
use crate::{AddressRange, Area, Kind, Memory, Place, Word};

/// The bytes by which a reference counts.
pub const REFERENCE_UNIT: u32 = 8;
/// In the allocation buffer, the `u32` number of a stretch of 64 heap blocks.
pub const BUFFER_WORD: usize = std::mem::offset_of!(Buffer, word);
/// In the allocation buffer, a `u64` with a bit for each block of that stretch that may be taken.
pub const BUFFER_FREE: usize = std::mem::offset_of!(Buffer, free);
/// In a bump pointer, the `u32` numbers of the first free block and of the first that may not be taken.
pub const BUMP_TOP: usize = std::mem::offset_of!(BumpPointer, top);
/// See [`BUMP_TOP`].
pub const BUMP_END: usize = std::mem::offset_of!(BumpPointer, end);
/// In a bump pointer, the reference of block 0.
pub const BUMP_ORIGIN: usize = std::mem::offset_of!(BumpPointer, origin);

/// Where the first `u64` lies that has a bit for each of 64 heap blocks, set if its object keeps its type alive.
pub const TYPED_BITS: u64 = Bitmap::Typed.word(0).offset();
/// The bytes from one such word to the next.
pub const TYPED_BITS_STRIDE: u64 = Bitmap::Typed.word(1).offset() - TYPED_BITS;

static EMPTY: Buffer = Buffer { word: 0, free: 0 };
static NO_WINDOW: BumpPointer = BumpPointer::new(Kind::Scoped, 0);

/// The least reference of a kind.
pub const fn first(kind: Kind) -> u32 {
    (kind as u32) << 30
}

/// The address at which a range starts.
#[inline]
pub fn base(range: &AddressRange) -> usize {
    range.address(Place::<u8>::at(0)).expose_provenance()
}

/// The offset of a place in its range.
pub const fn offset<T>(place: Place<T>) -> u64 {
    place.offset()
}

/// The place at an offset.
#[inline]
pub const fn place<T: Word>(offset: u64) -> Place<T> {
    Place::at(offset)
}

/// The address of the allocation buffer, whose blocks are paid for.
#[inline]
pub fn buffer(memory: &mut Memory) -> usize {
    std::ptr::from_mut(&mut memory.heap.buffer).expose_provenance()
}

/// The address of a buffer that is always empty.
#[inline]
pub fn empty_buffer() -> usize {
    std::ptr::from_ref(&EMPTY).expose_provenance()
}

/// A reference may be stored without the collector's barrier in any object whose own reference is less than this.
#[inline]
pub fn barrier_from(memory: &Memory) -> u64 {
    memory.barrier_from / u64::from(REFERENCE_UNIT)
}

/// In any object whose reference is less than this, any value may be stored without a check or the collector's barrier,
/// unless the object is common.
#[inline]
pub fn doubt_from(memory: &Memory) -> u64 {
    if has_scopes(memory) { 0 } else { barrier_from(memory) }
}

/// Whether any reference could be to a scoped object.
#[inline]
pub fn has_scopes(memory: &Memory) -> bool {
    !memory.scopes.is_empty()
}

/// The address of the bump pointer of `area`, which is immortal or on the caller's scope stack. For any other it is
/// that of a pointer with no room. It holds until the memory is next used for anything but allocating from it.
#[inline]
pub fn bump_pointer(memory: &mut Memory, area: Option<Area>) -> usize {
    match area.and_then(|area| memory.bump_pointer(area)) {
        Some(pointer) => std::ptr::from_mut(pointer).expose_provenance(),
        None => std::ptr::from_ref(&NO_WINDOW).expose_provenance(),
    }
}

/// How many blocks the [bump pointer](bump_pointer) of `area` has left.
#[inline]
pub fn window_room(memory: &mut Memory, area: Area) -> u64 {
    memory.bump_pointer(area).map_or(0, |pointer| (pointer.end - pointer.top).into())
}

/// Whether the collector's barrier applies to a store of any value. Otherwise it applies only to values on the heap.
#[inline]
pub fn shades_old_values(memory: &Memory) -> bool {
    memory.marks_snapshot()
}
