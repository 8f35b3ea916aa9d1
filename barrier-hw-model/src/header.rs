//! The word that the memory-spaces paper adds to each object, for software to read.
//!
//! ```text
//!  31  30 29       25 24   19 18      14 13    0
//! | type | REGION_ID |       | SPACE_ID |       |
//! ```
//!
//! The paper gives a second layout, which puts the region in the car field; this is the first. The core's
//! two checks never read a header.

use crate::{Layout, Location};

const TYPE_SHIFT: u32 = 30;
const SCOPE_SHIFT: u32 = 25;
const SPACE_SHIFT: u32 = 14;
const FIELD_MASK: u32 = 0x1f;

/// An object's added header word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header(pub u32);

impl Header {
    /// The header of an object at `location`; `None` if five bits cannot number its scope or its space.
    pub fn of(location: Location) -> Option<Self> {
        let scope = location.scope().unwrap_or(0);
        let space = location.space().unwrap_or(0);
        if scope > FIELD_MASK || space > FIELD_MASK {
            return None;
        }
        Some(Self(Layout::Paper.tag(location) << TYPE_SHIFT | scope << SCOPE_SHIFT | space << SPACE_SHIFT))
    }

    /// REGION_TYPE, which is the reference's tag.
    pub fn tag(self) -> u32 {
        self.0 >> TYPE_SHIFT
    }

    /// REGION_ID.
    pub fn scope(self) -> u32 {
        self.0 >> SCOPE_SHIFT & FIELD_MASK
    }

    /// SPACE_ID.
    pub fn space(self) -> u32 {
        self.0 >> SPACE_SHIFT & FIELD_MASK
    }
}
