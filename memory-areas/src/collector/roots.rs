//! Immortal and scoped blocks as roots, one group a step.
//!
//! The cursor is an address, and each step looks its scope up afresh. So a scope may be emptied,
//! refilled or destroyed between two steps; what is stored in it meanwhile passes the barrier.

use crate::tables::GROUP_BLOCKS;
use crate::{Kind, Memory, Ref};

#[derive(Clone, Copy)]
pub(super) enum Cursor {
    /// The next immortal group.
    Immortal(u32),
    /// The next block of the scopes' backing store.
    Scopes(u32),
    Done,
}

impl Cursor {
    pub const START: Self = Self::Immortal(0);
}

impl Memory {
    /// Scans one group of roots, and returns its work, or `None` if all are scanned.
    pub(super) fn root_step(&mut self) -> Option<u32> {
        self.collector.roots = match self.collector.roots {
            Cursor::Immortal(from) => match self.immortal.next_root_group(from) {
                Some(group) => {
                    self.scan_roots(Kind::Immortal, group * GROUP_BLOCKS..(group + 1) * GROUP_BLOCKS);
                    Cursor::Immortal(group + 1)
                }
                None => Cursor::Scopes(0),
            },
            Cursor::Scopes(from) => match self.scopes.next_roots(from) {
                Some(roots) => {
                    self.shade(roots.area_object);
                    self.scan_roots(Kind::Scoped, roots.blocks);
                    Cursor::Scopes(roots.resume)
                }
                None => Cursor::Done,
            },
            Cursor::Done => return None,
        };
        Some(GROUP_BLOCKS)
    }

    fn scan_roots(&mut self, kind: Kind, blocks: std::ops::Range<u32>) {
        let (range, collector) = (&*self.range, &mut self.collector);
        for block in blocks {
            range.for_each_reference(Ref::to_block(kind, block), |reference| collector.shade(range, reference));
        }
    }
}
