//! Shading and scanning, each in constant time.
//!
//! The grey list links groups of eight blocks, each with a bit for its grey ones. Jamaica keeps a
//! colour word in head blocks because its chunks make a block's group costly to find. Here the group
//! is a shift away, so all colours stay in the tables: objects are a word smaller, and marking writes
//! to no object's page.

use super::{Cycle, Phase};
use crate::tables::{self, Bitmap, GROUP_BLOCKS, WORD_BLOCKS, low_bits};
use crate::{AddressRange, Kind, Memory, Ref, Work};

/// The most blocks that one step scans.
const STEP_BLOCKS: u32 = 32;
const LOOKAHEAD: usize = 8;
/// A group's entry has its grey bits here, and the link to the next grey group in its upper half.
const GREY_BITS: u64 = 0xff;

impl AddressRange {
    #[inline]
    pub(crate) fn is_white(&self, block: Ref) -> bool {
        block.kind() == Kind::Heap && !self.test_bit(Bitmap::Marked, block.block())
    }
}

impl Cycle {
    #[inline]
    pub(super) fn shade(&self, range: &AddressRange, block: Ref) {
        if range.is_white(block) {
            range.set_bit(Bitmap::Marked, block.block());
            self.push(range, block);
        }
    }

    #[inline]
    fn push(&self, range: &AddressRange, block: Ref) {
        let mut entry = range.load(tables::group(block));
        if entry & GREY_BITS == 0 {
            entry = u64::from(self.grey.replace(block).bits()) << 32;
        }
        range.store(tables::group(block), entry | 1 << (block.block() % GROUP_BLOCKS));
    }

    #[inline]
    fn pop(&self, range: &AddressRange) -> Option<Ref> {
        let group = self.grey.get().non_null()?;
        let entry = range.load(tables::group(group));
        let rest = entry & (entry - 1);
        range.store(tables::group(group), rest);
        if rest & GREY_BITS == 0 {
            self.grey.set(Ref::from_bits((entry >> 32) as u32));
        }
        Some(Ref::to_block(Kind::Heap, group.block() / GROUP_BLOCKS * GROUP_BLOCKS + entry.trailing_zeros()))
    }

    /// Goes on from `block` to the next of its contiguous array, and returns the blocks it made black.
    fn follow_array(&self, range: &AddressRange, block: Ref) -> u32 {
        let next = block.plus(1);
        if range.load(tables::reference_bits(next)) != 0 {
            self.shade(range, next);
            return 0;
        }
        // Scalars need no scanning, so the rest of the bitmap word turns black at once.
        let word = next.block() / WORD_BLOCKS;
        let bit = next.block() % WORD_BLOCKS;
        let white = range.load(Bitmap::Continued.word(word)) & !range.load(Bitmap::Marked.word(word));
        let skipped = (white >> bit).trailing_ones().min(WORD_BLOCKS - 1 - bit);
        range.set_bits(Bitmap::Marked, word, low_bits(skipped) << bit);
        self.shade(range, next.plus(skipped));
        skipped
    }
}

/// Grey blocks that are off the list and on their way into the cache, the oldest first. Marking mostly waits for
/// memory, and this lets the waits overlap.
#[derive(Default)]
struct Lookahead {
    blocks: [Ref; LOOKAHEAD],
    taken: usize,
    scanned: usize,
}

impl Lookahead {
    #[inline]
    fn next(&mut self, range: &AddressRange, cycle: &Cycle) -> Option<Ref> {
        while self.taken - self.scanned < LOOKAHEAD
            && let Some(block) = cycle.pop(range)
        {
            range.prefetch(block);
            self.blocks[self.taken % LOOKAHEAD] = block;
            self.taken += 1;
        }
        if self.scanned == self.taken {
            return None;
        }
        self.scanned += 1;
        Some(self.blocks[(self.scanned - 1) % LOOKAHEAD])
    }

    /// Puts the blocks that are left on the list again, so that they come off it in the same order.
    #[inline]
    fn give_back(self, range: &AddressRange, cycle: &Cycle) {
        for index in (self.scanned..self.taken).rev() {
            cycle.push(range, self.blocks[index % LOOKAHEAD]);
        }
    }
}

impl Memory {
    /// Keeps `object` alive through this cycle, if one is marking.
    #[inline]
    pub fn shade(&self, object: Ref) {
        if self.cycle.is_marking() {
            self.cycle.shade(&self.range, object);
        }
    }

    /// Whether a cycle is marking, and has not reached `object` yet.
    pub fn is_unreached(&self, object: Ref) -> bool {
        self.cycle.is_marking() && self.range.is_white(object)
    }

    /// Whether marking has ended without reaching `object`. A weak reference to it must read as gone.
    #[inline]
    pub fn is_condemned(&self, object: Ref) -> bool {
        self.cycle.phase == Phase::Clearing && self.range.is_white(object)
    }

    /// Scans a few grey blocks, stopping after any increment at which the token `is_contended`. Returns
    /// how many turned black, and a type that one of them keeps alive.
    pub(super) fn mark_step(&mut self, is_contended: impl Fn() -> bool) -> (u32, Option<u32>) {
        let (range, cycle) = (&*self.range, &mut self.cycle);
        let mut scanned = 0;
        let mut skipped = 0;
        let mut type_id = None;
        let mut ahead = Lookahead::default();
        while let Some(block) = ahead.next(range, cycle) {
            scanned += 1;
            // The rest of an array goes under its elements on the grey list. Its blocks are the costliest
            // to scan, and this spreads them among the others.
            if range.test_bit(Bitmap::Continued, block.block()) {
                skipped += cycle.follow_array(range, block);
            }
            range.for_each_reference(block, |reference| cycle.shade(range, reference));
            if range.test_bit(Bitmap::Typed, block.block()) {
                type_id = Some(range.type_id(block));
                break;
            }
            if scanned == STEP_BLOCKS || (scanned % 2 == 0 && is_contended()) {
                break;
            }
        }
        ahead.give_back(range, cycle);
        cycle.marked += scanned + skipped;
        self.meter.count(Work::Collecting, scanned as usize);
        (scanned + skipped, type_id)
    }
}
