//! The 32-bit reference word, which is all that the core's two checks see of an object.
//!
//! ```text
//!  31 30 29 28         18 17   13 12        2  1  0
//! | tag |  |   region    |  car  |           | X | H |     with the chip's car shift
//!       |<--------- header's word address -->|
//! ```

use crate::Location;

const CAR_BITS: u32 = 5;
const REGION_BITS: u32 = 11;
const TAG_SHIFT: u32 = 30;

const HEAP_TAG: u32 = 0b00;
const IMMORTAL_TAG: u32 = 0b01;
const SCOPED_TAG: u32 = 0b11;

/// The most protected spaces that the cars can tell apart. Car 0 is the common space.
pub const MAX_PROTECTED_SPACES: u32 = (1 << CAR_BITS) - 1;

/// Where the car field starts in a reference. The region field lies just above it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CarShift {
    /// Bit 13, as Sun built it: pages of 8 KiB.
    #[default]
    Chip = 13,
    /// Bit 14, as the memory-spaces paper describes it: pages of 16 KiB.
    Paper = 14,
}

/// A direct picoJava-II reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference(pub u32);

impl Reference {
    /// Null. The core makes no exception for it: it is a word with tag 0 in car 0.
    pub const NULL: Self = Self(0);

    /// A reference to an object at `location`: the tag gives its kind of area, and the car its space.
    ///
    /// # Panics
    ///
    /// If the space has no car. It would share another's, and stores between the two would go unseen.
    #[inline]
    pub fn to(location: Location, shift: CarShift) -> Self {
        let tag = match location {
            Location::Heap { .. } => HEAP_TAG,
            Location::Common | Location::Immortal { .. } => IMMORTAL_TAG,
            Location::Scoped { .. } => SCOPED_TAG,
        };
        let car = location.space().map_or(0, |space| {
            assert!((1..=MAX_PROTECTED_SPACES).contains(&space), "protected space {space} has no car");
            space
        });
        Self(tag << TAG_SHIFT | car << shift as u32)
    }

    /// The two bits of GC_TAG.
    pub fn tag(self) -> u32 {
        self.0 >> TAG_SHIFT
    }

    /// The five bits that CAR_MASK applies to.
    pub fn car(self, shift: CarShift) -> u32 {
        self.field(shift as u32, CAR_BITS)
    }

    /// The eleven bits that REGION_MASK applies to. Sun's regions have nothing to do with memory areas.
    pub fn region(self, shift: CarShift) -> u32 {
        self.field(shift as u32 + CAR_BITS, REGION_BITS)
    }

    fn field(self, start: u32, bits: u32) -> u32 {
        (self.0 >> start) & ((1 << bits) - 1)
    }
}
