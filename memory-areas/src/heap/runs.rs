//! Runs of free blocks, for contiguous arrays.
//!
//! Each search makes a bounded number of probes, and the next goes on where it stopped. If none
//! finds a run, the untouched end of the heap is used, and failing that the array becomes a tree.

use super::Heap;
use crate::AddressRange;
use crate::tables::{Bitmap, WORD_BLOCKS, low_bits, words_of};

/// Runs up to this length start at any block, and are claimed in one step. Longer ones start at a
/// bitmap word, and are claimed a piece at a time.
pub(crate) const SHORT_RUN_BLOCKS: u32 = 256;
const PROBES: u32 = 32;
/// The most words of a long run that one step measures, reserves or gives back.
pub(crate) const STEP_WORDS: u32 = 64;

impl Heap {
    /// Finds a short run of free blocks, and returns its first.
    pub fn find_short_run(&mut self, range: &AddressRange, blocks: u32) -> Option<u32> {
        for _ in 0..PROBES {
            let Some(word) = self.next_with_free_block(self.short_rover / WORD_BLOCKS) else { break };
            let passed = low_bits(self.short_rover.saturating_sub(word * WORD_BLOCKS));
            let first = word * WORD_BLOCKS + (range.load(Bitmap::Used.word(word)) | passed).trailing_ones();
            let found = self.free_run(range, first, blocks);
            self.short_rover = first + found;
            if found == blocks {
                return Some(first);
            }
        }
        let words = blocks.div_ceil(WORD_BLOCKS);
        let first = self.find_long_run(words).or_else(|| self.untouched_run(words))?;
        self.short_rover = first * WORD_BLOCKS + blocks;
        Some(first * WORD_BLOCKS)
    }

    /// How many free blocks follow one another from `first` on, counting no further than `most`.
    fn free_run(&self, range: &AddressRange, first: u32, most: u32) -> u32 {
        for (word, wanted) in words_of(first, most) {
            let available = self.with_free_block.contains(word) || (self.top..self.size).contains(&word);
            let taken = wanted & if available { range.load(Bitmap::Used.word(word)) } else { u64::MAX };
            if taken != 0 {
                return word * WORD_BLOCKS + taken.trailing_zeros() - first;
            }
        }
        most
    }

    /// Finds `words` wholly free words in a row, and returns the first. Of a run longer than
    /// [`STEP_WORDS`] only the start is known to be free.
    pub fn find_long_run(&mut self, words: u32) -> Option<u32> {
        for _ in 0..PROBES {
            let first = self.wholly_free.next(self.long_rover)?;
            let found = self.wholly_free.run(first, words.min(STEP_WORDS));
            if found == words.min(STEP_WORDS) || (first + found == self.top && first + words <= self.size) {
                return Some(first);
            }
            self.long_rover = first + found;
        }
        None
    }

    /// Whether the search for long runs has looked everywhere since it was last restarted.
    pub fn long_search_is_over(&self) -> bool {
        self.wholly_free.next(self.long_rover).is_none()
    }

    pub fn resume_long_search_at(&mut self, word: u32) {
        self.long_rover = word;
    }

    /// The first of `words` words that were never handed out, if the heap has that many left.
    pub fn untouched_run(&self, words: u32) -> Option<u32> {
        (self.top + words <= self.size).then_some(self.top)
    }

    /// Hides up to `wanted` free words from `first` on from all searches, so that they can be claimed in
    /// pre-emptible steps. Returns how many.
    pub fn reserve(&mut self, first: u32, wanted: u32) -> u32 {
        if first == self.top && first + wanted <= self.size {
            self.top += wanted;
            return wanted;
        }
        let found = self.wholly_free.run(first, wanted.min(STEP_WORDS));
        for (set_word, members) in words_of(first, found) {
            self.with_free_block.remove_bits(set_word, members);
            self.wholly_free.remove_bits(set_word, members);
        }
        found
    }

    /// Undoes [`Self::reserve`].
    pub fn unreserve(&mut self, words: std::ops::Range<u32>) {
        for word in words {
            self.with_free_block.insert(word);
            self.wholly_free.insert(word);
        }
    }

    /// Claims `blocks` blocks of a contiguous array, which `continues` one that ends just before.
    pub fn claim_run(&mut self, range: &AddressRange, first: u32, blocks: u32, continues: bool) {
        for (word, bits) in words_of(first, blocks) {
            self.top = self.top.max(word + 1);
            self.claim(range, word, bits);
        }
        let joined = u32::from(continues);
        for (word, bits) in words_of(first - joined, blocks + joined - 1) {
            range.set_bits(Bitmap::Continued, word, bits);
        }
    }
}
