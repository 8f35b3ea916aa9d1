//! The pointer by which a scope or the immortal area allocates.

use crate::{Kind, Ref};

/// The blocks from `top` up to `end` are the *window*. They are already accounted for, so taking them only moves `top`.
/// Compiled code does that itself.
#[repr(C)]
pub(crate) struct BumpPointer {
    /// The first free block.
    pub top: u32,
    pub end: u32,
    /// The reference of block 0, which has the area's kind.
    pub origin: Ref,
}

impl BumpPointer {
    /// A pointer at `top` with an empty window.
    pub const fn new(kind: Kind, top: u32) -> Self {
        Self { top, end: top, origin: Ref::to_block(kind, 0) }
    }

    #[inline]
    pub fn take(&mut self, blocks: u32) -> Option<Ref> {
        if blocks > self.end - self.top {
            return None;
        }
        let first = self.origin.plus(self.top);
        self.top += blocks;
        Some(first)
    }
}
