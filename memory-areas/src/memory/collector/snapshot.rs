//! What the snapshot-at-the-beginning collector does differently, after HVM's.
//!
//! All that is reachable when a cycle starts is marked, and so is all that is new. The barrier shades
//! the reference that a store *overwrites*, so frames need no second look. In return, whatever has no
//! such barrier is scanned in one uninterruptible step at the start: the stacks, and the scopes, which
//! can be emptied at any time. That pause grows with both, so this collector is for soft real time.

use super::{Collector, Phase};
use crate::tables::{Bitmap, WORD_BLOCKS};
use crate::{Kind, Memory, Ref};

impl Memory {
    /// Whether the barrier is now the snapshot's.
    #[inline]
    pub(crate) fn marks_snapshot(&self) -> bool {
        self.cycle.phase == Phase::Marking && self.collector == Collector::Snapshot
    }

    /// Shades what `word` would refer to, if it could be a reference: it lies in the heap, at a block
    /// that is allocated, and that block starts with a number that `is_type`.
    pub fn shade_conservatively(&self, word: u32, is_type: impl FnOnce(u32) -> bool) {
        let object = Ref::from_bits(word);
        let is_in_heap = object.kind() == Kind::Heap && object.block() < self.heap.top * WORD_BLOCKS;
        if is_in_heap
            && object == Ref::to_block(Kind::Heap, object.block())
            && self.range.test_bit(Bitmap::Used, object.block())
            && is_type(self.range.type_id(object))
        {
            self.shade(object);
        }
    }

    /// A weakly held object as the mutator may have it: null if it is condemned. Taking one makes it
    /// reachable behind the snapshot's back, so that shades it.
    #[inline]
    pub fn read_weak(&self, object: Ref) -> Ref {
        if self.marks_snapshot() {
            self.shade(object);
        }
        if self.is_condemned(object) { Ref::NULL } else { object }
    }
}
