//! The two registers that govern the barrier. Both are zero after a reset, so nothing traps.

use std::ops::BitOr;

/// The GC_CONFIG register: REGION_MASK in bits 31:21, CAR_MASK in 20:16 and WB_VECTOR in 15:0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GcConfig(pub u32);

impl GcConfig {
    /// The region bits in which two references must agree for the page check to apply.
    pub const fn region_mask(self) -> u32 {
        self.0 >> 21
    }

    /// The car bits in which a difference traps.
    pub const fn car_mask(self) -> u32 {
        (self.0 >> 16) & 0x1f
    }

    /// The pairs of tags that trap: bit `4 * target's tag + value's tag`.
    pub const fn wb_vector(self) -> u16 {
        self.0 as u16
    }

    /// The same masks with another WB_VECTOR.
    #[must_use]
    pub const fn with_wb_vector(self, vector: u16) -> Self {
        Self(self.0 & !0xffff | vector as u32)
    }
}

/// The processor status register, of which two bits matter here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Psr(pub u32);

impl Psr {
    /// Enables the page check. The tag check does not depend on it.
    pub const GCE: Self = Self(1 << 12);
    /// Enables the scope-stack unit. The chip has no such bit: this is the lowest of its reserved ones.
    pub const MRE: Self = Self(1 << 23);

    /// Whether all of `bits` are set.
    pub const fn contains(self, bits: Self) -> bool {
        self.0 & bits.0 == bits.0
    }

    /// The same register with `bits` set or clear.
    #[must_use]
    pub const fn with(self, bits: Self, are_set: bool) -> Self {
        Self(if are_set { self.0 | bits.0 } else { self.0 & !bits.0 })
    }
}

impl BitOr for Psr {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
