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

/// The most protected spaces that every hardware barrier can tell apart.
pub const MAX_PROTECTED_SPACES: u32 = (1 << CAR_BITS) - 1;

/// What a reference's tag, region and car stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    /// Tags 0 for the heap, 1 for immortal and common, and 3 for scoped. Car 0 is the common space.
    #[default]
    Paper,
    /// Tags 0 for common, 1 for the heap, 2 for immortal and 3 for scoped. The top bit of the region sets
    /// the protected spaces apart, so they can have all cars.
    Tuned,
}

impl Layout {
    /// The most protected spaces.
    pub fn most_spaces(self) -> u32 {
        match self {
            Self::Paper => MAX_PROTECTED_SPACES,
            // The common space needs no car of its own.
            Self::Tuned => MAX_PROTECTED_SPACES + 1,
        }
    }

    pub(crate) fn tag(self, location: Location) -> u32 {
        match (self, location) {
            (Self::Paper, Location::Heap { .. }) | (Self::Tuned, Location::Common) => 0,
            (Self::Paper, Location::Common | Location::Immortal { .. }) | (Self::Tuned, Location::Heap { .. }) => 1,
            (Self::Tuned, Location::Immortal { .. }) => 2,
            (_, Location::Scoped { .. }) => 3,
        }
    }
}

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
    pub fn to(location: Location, layout: Layout, shift: CarShift) -> Self {
        const PROTECTED_REGION: u32 = 1 << (CAR_BITS + REGION_BITS - 1);
        // The region and the car together.
        let address = match location.space() {
            None => 0,
            Some(space) => {
                assert!((1..=layout.most_spaces()).contains(&space), "protected space {space} has no car");
                if layout == Layout::Tuned { PROTECTED_REGION | (space - 1) } else { space }
            }
        };
        Self(layout.tag(location) << TAG_SHIFT | address << shift as u32)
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
