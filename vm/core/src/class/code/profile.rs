//! What the interpreter notes about a method, for the compiler.
//!
//! All isolates write here without a lock. A lost update only makes a guess worse.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicI32, AtomicU8, AtomicU16, AtomicU32};

use super::Instruction;
use super::target::Targets;

/// Counts calls or turns of loops, up to a threshold.
#[derive(Default)]
pub struct HotnessCounter(AtomicI32);

impl HotnessCounter {
    /// Counts one more, or else says that `threshold` is reached. A hot counter is only read.
    #[inline]
    pub fn reaches(&self, threshold: i32) -> bool {
        let count = self.0.load(Relaxed);
        if count < threshold {
            self.0.store(count + 1, Relaxed);
        }
        count >= threshold
    }

    pub fn set(&self, count: i32) {
        self.0.store(count, Relaxed);
    }
}

/// How often one call has run, and on which classes of receiver.
#[derive(Default)]
pub struct CallSite {
    count: AtomicU32,
    /// The ids of the first classes that it has met, and then zeros. If all places are taken, it may have met more.
    receivers: [AtomicU32; 4],
    /// What the count was when each of them was last met.
    last_met: [AtomicU16; 4],
}

impl CallSite {
    /// A site that has been called this often is not written to again.
    const MAX_COUNT: u32 = 1 << 12;

    #[inline]
    pub fn note_call(&self) {
        let count = self.count.load(Relaxed);
        if count < Self::MAX_COUNT {
            self.count.store(count + 1, Relaxed);
        }
    }

    #[inline]
    pub fn note_receiver(&self, class_id: u32) {
        let count = self.count() as u16;
        for (receiver, last_met) in self.receivers.iter().zip(&self.last_met) {
            // The place that has this class, or else the first that is free.
            match receiver.load(Relaxed) {
                0 => receiver.store(class_id, Relaxed),
                id if id != class_id => continue,
                _ if last_met.load(Relaxed) == count => return,
                _ => {}
            }
            return last_met.store(count, Relaxed);
        }
    }

    /// Whether the site has met the class with this id only in the first quarter of its calls, as it may a placeholder.
    pub fn is_stale(&self, class_id: u32) -> bool {
        let mut places = self.receivers.iter().zip(&self.last_met);
        places.any(|(receiver, met)| {
            receiver.load(Relaxed) == class_id && u32::from(met.load(Relaxed)) < self.count() / 4
        })
    }

    pub fn count(&self) -> u32 {
        self.count.load(Relaxed)
    }

    /// The ids that were seen, which may have gone to other classes since, and whether those were all.
    pub fn receivers(&self) -> (Vec<u32>, bool) {
        let ids: Vec<_> = self.receivers.iter().map(|id| id.load(Relaxed)).filter(|&id| id != 0).collect();
        let is_complete = (1..self.receivers.len()).contains(&ids.len());
        (ids, is_complete)
    }
}

/// How often a conditional branch has fallen through, and how often it was taken. Each count stops at its maximum.
#[derive(Default)]
pub struct BranchCounts([AtomicU8; 2]);

impl BranchCounts {
    #[inline]
    pub fn note(&self, is_taken: bool) {
        let counter = &self.0[usize::from(is_taken)];
        let count = counter.load(Relaxed);
        if count < u8::MAX {
            counter.store(count + 1, Relaxed);
        }
    }

    pub fn count(&self, is_taken: bool) -> u8 {
        self.0[usize::from(is_taken)].load(Relaxed)
    }
}

/// What compiled code may assume of an instruction, until that has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Speculation {
    /// It meets only its usual case: no null, no common object, no array that is a tree, and so on.
    UsualCase,
    /// What it loads is like what it loaded in the isolate that asked for the code.
    Sample,
    /// The guards of the loop that begins with it may be tested before that loop.
    Hoisting,
    /// The same for the guards on the loop's counter.
    Ranges,
    /// The method that begins with it allocates on the heap.
    HeapAllocation,
    /// The method that begins with it runs only in isolates that have no scope.
    NoScopes,
}

pub struct Profile {
    pub calls: HotnessCounter,
    pub loops: HotnessCounter,
    pub sites: Box<[CallSite]>,
    branches: Box<[BranchCounts]>,
    /// For each instruction, a bit for each [`Speculation`] that has failed.
    failures: Box<[AtomicU8]>,
    pub targets: Targets,
}

impl Profile {
    pub fn new(instructions: usize, sites: usize, branches: usize) -> Self {
        Self {
            calls: HotnessCounter::default(),
            loops: HotnessCounter::default(),
            sites: (0..sites).map(|_| CallSite::default()).collect(),
            branches: (0..branches).map(|_| BranchCounts::default()).collect(),
            failures: (0..instructions).map(|_| AtomicU8::default()).collect(),
            targets: Targets::default(),
        }
    }

    /// The counts of a conditional branch, whose number is its `a`.
    #[inline]
    pub fn branch(&self, branch: &Instruction) -> Option<&BranchCounts> {
        self.branches.get(usize::from(branch.a))
    }

    /// The site of a call, whose number is its `c`.
    #[inline]
    pub fn site(&self, call: &Instruction) -> Option<&CallSite> {
        self.sites.get(usize::from(call.c))
    }

    pub fn note_failure(&self, position: usize, speculation: Speculation) {
        self.failures[position].fetch_or(1 << speculation as u8, Relaxed);
    }

    pub fn has_failed(&self, position: usize, speculation: Speculation) -> bool {
        self.failures[position].load(Relaxed) & 1 << speculation as u8 != 0
    }
}
