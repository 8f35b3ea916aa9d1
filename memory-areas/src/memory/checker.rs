//! The whole-heap checker. It takes time in proportion to all areas, and is for tests.

use crate::tables::{Bitmap, GROUP_BLOCKS, WORD_BLOCKS};
use crate::{Collector, Kind, Memory, Phase, Ref, ScopeStack};

/// What freed heap blocks and emptied scopes are filled with under the checker, so that a dangling reference fails
/// at once.
pub(crate) const POISON: u8 = 0xdd;

/// A broken invariant.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Corruption {
    /// A block holds a reference that it must not.
    #[error("{holder:?} refers to {value:?}, {problem}")]
    Reference {
        /// The block.
        holder: Ref,
        /// The reference.
        value: Ref,
        /// What is wrong with it.
        problem: &'static str,
    },
    /// The count of used blocks is wrong.
    #[error("{counted} heap blocks are counted as used, but the bitmap has {actual}")]
    Count {
        /// The running count.
        counted: u32,
        /// The bitmap's.
        actual: u32,
    },
}

impl Memory {
    /// Checks every reference in every area but the common space: none dangles or breaks the
    /// assignment rule, and once marking has ended, none leads from a survivor to a white block.
    pub fn check(&mut self) -> Result<(), Corruption> {
        self.check_blocks(true)
    }

    fn check_blocks(&mut self, with_all_immortal: bool) -> Result<(), Corruption> {
        self.heap.return_buffer(&self.range);
        let actual = (0..self.heap.top).map(|word| self.range.load(Bitmap::Used.word(word)).count_ones()).sum();
        if actual != self.heap.used {
            return Err(Corruption::Count { counted: self.heap.used, actual });
        }
        let heap = (0..self.heap.top * WORD_BLOCKS).map(|block| Ref::to_block(Kind::Heap, block));
        let next_group = |group| if with_all_immortal { Some(group) } else { self.immortal.next_root_group(group) };
        let immortal = std::iter::successors(next_group(0), |group| next_group(group + 1))
            .flat_map(|group| group * GROUP_BLOCKS..(group + 1) * GROUP_BLOCKS)
            .take_while(|&block| block < self.immortal.pointer.top)
            .map(|block| Ref::to_block(Kind::Immortal, block));
        let scoped = std::iter::successors(self.scopes.next_roots(0), |roots| self.scopes.next_roots(roots.resume))
            .flat_map(|roots| roots.blocks.map(|block| Ref::to_block(Kind::Scoped, block)));
        heap.filter(|&block| self.survives(block)).chain(immortal).chain(scoped).try_for_each(|holder| {
            let mut result = Ok(());
            self.range.for_each_reference(holder, |value| {
                if let Some(problem) = self.problem(holder, value) {
                    result = Err(Corruption::Reference { holder, value, problem });
                }
            });
            result
        })
    }

    /// Runs [`Self::check`] if the heap checker is on, and panics if it fails.
    #[inline]
    pub fn check_if_asked(&mut self) {
        if self.checks.check_heap {
            self.assert_intact(true);
        }
    }

    /// What is wrong with a reference that a thread holds outside all areas, if anything. With that thread's
    /// `scopes`, a scoped object must also lie in one that the thread itself keeps in use.
    pub fn problem_of_root(&self, root: Ref, scopes: Option<&ScopeStack>) -> Option<&'static str> {
        if let Some(problem) = self.why_dangling(root) {
            return Some(problem);
        }
        let home = self.area_of(root).scope()?;
        if scopes?.keeps_alive(home) { None } else { Some("whose scope the thread has not entered") }
    }

    pub(crate) fn assert_intact(&mut self, with_all_immortal: bool) {
        if let Err(corruption) = self.check_blocks(with_all_immortal) {
            panic!("the heap checker failed: {corruption}");
        }
    }

    /// Whether a heap block is allocated, and not known to be garbage.
    fn survives(&self, block: Ref) -> bool {
        let marks_are_final = match self.phase() {
            Phase::Clearing => self.cycle.is_drained(),
            Phase::Sweeping => block.block() / WORD_BLOCKS >= self.heap.black_from,
            Phase::Idle | Phase::Marking | Phase::Closing => false,
        };
        self.range.test_bit(Bitmap::Used, block.block()) && !(marks_are_final && self.range.is_white(block))
    }

    fn why_dangling(&self, value: Ref) -> Option<&'static str> {
        match value.kind() {
            Kind::Heap if !self.survives(value) => Some("which is free or about to be"),
            Kind::Immortal if value.block() >= self.immortal.pointer.top => Some("which was never allocated"),
            Kind::Scoped if self.scopes.owner_of(value).is_none() => Some("whose scope was emptied"),
            _ => None,
        }
    }

    fn problem(&self, holder: Ref, value: Ref) -> Option<&'static str> {
        if let Some(problem) = self.why_dangling(value) {
            return Some(problem);
        }
        match value.kind() {
            Kind::Common | Kind::Immortal => None,
            Kind::Heap if self.collector == Collector::None => None,
            Kind::Heap => (holder.kind() == Kind::Immortal && !self.immortal.is_remembered(holder))
                .then_some("but is not remembered as a root"),
            Kind::Scoped => {
                let outer = self.scopes.owner_of(value)?;
                let is_legal = holder.kind() == Kind::Scoped
                    && self.scopes.owner_of(holder).is_some_and(|inner| self.scopes.encloses(outer, inner));
                if is_legal { None } else { Some("against the assignment rule") }
            }
        }
    }
}
