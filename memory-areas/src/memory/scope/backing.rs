//! Addresses for scopes: best fit over the scoped quarter of the address range.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::reference::BLOCKS_PER_KIND;
use crate::tables::GROUP_BLOCKS;

/// The free runs of blocks. No two are neighbours.
pub(super) struct Backing {
    length_by_start: BTreeMap<u32, u32>,
    by_length: BTreeSet<(u32, u32)>,
}

impl Backing {
    pub fn new() -> Self {
        let mut backing = Self { length_by_start: BTreeMap::new(), by_length: BTreeSet::new() };
        backing.insert(0..BLOCKS_PER_KIND);
        backing
    }

    /// Reserves whole groups, since a group has one scope, and at least one, so that no two scopes
    /// share an address.
    pub fn reserve(&mut self, blocks: u32) -> Option<Range<u32>> {
        let blocks = blocks.max(1).next_multiple_of(GROUP_BLOCKS);
        let &(length, start) = self.by_length.range((blocks, 0)..).next()?;
        self.remove(start);
        self.insert(start + blocks..start + length);
        Some(start..start + blocks)
    }

    pub fn free(&mut self, mut run: Range<u32>) {
        run.end += self.remove(run.end);
        if let Some((&start, &length)) = self.length_by_start.range(..run.start).next_back()
            && start + length == run.start
        {
            run.start -= self.remove(start);
        }
        self.insert(run);
    }

    fn insert(&mut self, run: Range<u32>) {
        if !run.is_empty() {
            self.length_by_start.insert(run.start, run.end - run.start);
            self.by_length.insert((run.end - run.start, run.start));
        }
    }

    /// Removes the run at `start`, and returns its length; 0 if there is none.
    fn remove(&mut self, start: u32) -> u32 {
        let length = self.length_by_start.remove(&start).unwrap_or(0);
        self.by_length.remove(&(length, start));
        length
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn freed_neighbours_merge() {
        let mut backing = Backing::new();
        let [a, b, c] = [0, 9, 8].map(|blocks| backing.reserve(blocks).unwrap());
        assert_eq!([&a, &b, &c], [&(0..8), &(8..24), &(24..32)]);
        for run in [a, c, b] {
            backing.free(run);
        }
        assert_eq!(backing.reserve(BLOCKS_PER_KIND), Some(0..BLOCKS_PER_KIND));
    }
}
