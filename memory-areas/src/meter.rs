//! Counts the work between two synchronization points, so that tests can show that it is bounded.

use std::cell::Cell;

/// A kind of work that could grow with the heap, an array, a stack or the number of threads.
#[derive(Clone, Copy, Debug)]
pub enum Work {
    /// Blocks, bitmap words, frames, handles and table entries that the collector visits.
    Collecting,
    /// Blocks that an allocation prepares.
    Allocating,
    /// Blocks' worth of elements that are copied.
    Copying,
    /// Frames that are unwound or recorded.
    Walking,
}

/// The work of the present step, and the most of any step, for each kind.
#[derive(Default)]
pub struct Meter {
    present: Cell<[u32; 4]>,
    most: Cell<[u32; 4]>,
}

impl Meter {
    /// Adds to the present step.
    #[inline]
    pub fn count(&self, kind: Work, amount: usize) {
        let mut present = self.present.get();
        present[kind as usize] = present[kind as usize].saturating_add(amount as u32);
        self.present.set(present);
    }

    /// Notes a synchronization point.
    #[inline]
    pub fn end_step(&self) {
        let present = self.present.take();
        self.most.update(|most| std::array::from_fn(|kind| most[kind].max(present[kind])));
    }

    /// The most work of one kind in any step.
    pub fn most(&self, kind: Work) -> u32 {
        self.most.get()[kind as usize].max(self.present.get()[kind as usize])
    }
}
