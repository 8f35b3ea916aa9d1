//! The sweep, which reads and writes the bitmaps alone, one word a step.

use super::roots::Cursor;
use crate::memory::checker::POISON;
use crate::tables::{Bitmap, WORD_BLOCKS};
use crate::{BLOCK_BYTES, Kind, Memory, Ref};

impl Memory {
    /// Sweeps one scope or one bitmap word, and returns its work, or `None` if all are swept.
    pub(super) fn sweep_step(&mut self) -> Option<u32> {
        // Scopes come first, while the marks still tell whether their area objects live.
        if let Cursor::Scopes(from) = self.cycle.roots {
            self.cycle.roots = match self.scopes.next_scope(from) {
                Some((scope, resume)) => {
                    self.scopes.unpin(&self.range, scope, |pin| self.range.is_white(pin));
                    if self.range.is_white(self.scopes.area_object(scope)) {
                        self.scopes.abandon(&self.range, scope);
                    }
                    Cursor::Scopes(resume)
                }
                None => Cursor::Done,
            };
            return Some(1);
        }
        let word = self.heap.black_from;
        if word >= self.heap.top {
            return None;
        }
        self.heap.black_from += 1;
        let used = self.range.load(Bitmap::Used.word(word));
        let dead = used & !self.range.load(Bitmap::Marked.word(word));
        self.range.store(Bitmap::Marked.word(word), 0);
        if dead != 0 {
            self.heap.release(&self.range, word, dead);
            if self.checks.check_heap {
                self.poison(word, dead);
            }
        }
        Some(used.count_ones().max(1))
    }

    fn poison(&self, word: u32, dead: u64) {
        for bit in (0..WORD_BLOCKS).filter(|bit| dead >> bit & 1 != 0) {
            self.range.fill(Ref::to_block(Kind::Heap, word * WORD_BLOCKS + bit).offset(), BLOCK_BYTES as usize, POISON);
        }
    }
}
