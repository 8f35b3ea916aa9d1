//! Immortal and scoped blocks as roots, one group a step.
//!
//! The cursor is an address, and each step looks its scope up afresh. So a scope may be emptied,
//! refilled or destroyed between two steps; what is stored in it meanwhile passes the barrier.

use crate::tables::GROUP_BLOCKS;
use crate::{Kind, Memory, Ref, Work};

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
        self.cycle.roots = match self.cycle.roots {
            Cursor::Immortal(from) => match self.immortal.next_root_group(from) {
                Some(group) => {
                    self.scan_roots(Kind::Immortal, group * GROUP_BLOCKS..(group + 1) * GROUP_BLOCKS);
                    Cursor::Immortal(group + 1)
                }
                None if self.marks_snapshot() => Cursor::Done,
                None => Cursor::Scopes(0),
            },
            Cursor::Scopes(from) => self.scan_scope_group(from).map_or(Cursor::Done, Cursor::Scopes),
            Cursor::Done => return None,
        };
        Some(GROUP_BLOCKS)
    }

    /// Scans the first group of scoped roots from block `from` on, and returns where to go on.
    fn scan_scope_group(&self, from: u32) -> Option<u32> {
        let roots = self.scopes.next_roots(from)?;
        self.shade(roots.area_object);
        self.scan_roots(Kind::Scoped, roots.blocks);
        Some(roots.resume)
    }

    pub(super) fn scan_all_scopes(&self) {
        let mut from = 0;
        while let Some(resume) = self.scan_scope_group(from) {
            from = resume;
        }
    }

    fn scan_roots(&self, kind: Kind, blocks: std::ops::Range<u32>) {
        let (range, cycle) = (&*self.range, &self.cycle);
        self.meter.count(Work::Collecting, blocks.len());
        for block in blocks {
            range.for_each_reference(Ref::to_block(kind, block), |reference| cycle.shade(range, reference));
        }
    }
}
