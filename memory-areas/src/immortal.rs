//! The immortal area: a pointer that only grows.
//!
//! Its objects may point into the heap, so they are roots. Most never do, least of all those of the
//! image, so the barrier remembers the groups that might, and the collector reads only those.

use crate::bump::BumpPointer;
use crate::heap::IndexSet;
use crate::reference::BLOCKS_PER_KIND;
use crate::tables::GROUP_BLOCKS;
use crate::{Charge, Kind, Quota, Ref};

/// The blocks that are charged ahead of their use.
const WINDOW_BLOCKS: u32 = 512;
/// The least room in the quota for that. With less, blocks are charged one object at a time, so that isolates which
/// share the quota can use it up.
const AMPLE_BLOCKS: u64 = 64 * WINDOW_BLOCKS as u64;

/// A part of the immortal area that is a file's pages, and has a pointer of its own.
pub(crate) struct Physical {
    pub blocks: std::ops::Range<u32>,
    pub top: u32,
    pub area_object: Ref,
}

pub(crate) struct Immortal {
    /// Its `top` counts the blocks allocated, the image's included.
    pub pointer: BumpPointer,
    /// The blocks of the image, which count against no limit. `None` while it is being built.
    pub image: Option<u32>,
    pub limit: u32,
    pub charge: Charge,
    /// The groups that were ever given a heap reference.
    roots: IndexSet,
    pub root_groups: u32,
    /// In the order of their addresses.
    pub physical: Vec<Physical>,
}

impl Immortal {
    /// The most blocks that an image may have: 64 MiB.
    const IMAGE_LIMIT: u32 = 1 << 21;

    pub fn new(quota: &Quota) -> Self {
        let limit = (quota.limit() as u32).min(BLOCKS_PER_KIND - Self::IMAGE_LIMIT);
        let roots = IndexSet::new((Self::IMAGE_LIMIT + limit).div_ceil(GROUP_BLOCKS));
        let pointer = BumpPointer::new(Kind::Immortal, 0);
        Self { pointer, image: None, limit, charge: quota.open(), roots, root_groups: 0, physical: Vec::new() }
    }

    pub fn take(&mut self, blocks: u32) -> Option<Ref> {
        let top = self.pointer.top.checked_add(blocks)?;
        if top > self.pointer.end {
            self.pointer.end = self.charge_up_to(top)?;
        }
        self.pointer.take(blocks)
    }

    /// Charges for the blocks up to `top`, and if there is ample room for a window beyond. Returns where they end.
    fn charge_up_to(&mut self, top: u32) -> Option<u32> {
        // The image is charged to no quota.
        let Some(image) = self.image else { return (top <= Self::IMAGE_LIMIT).then_some(top) };
        if top > image + self.limit || !self.charge.add((top - self.pointer.end).into()) {
            return None;
        }

        let quota = self.charge.quota();
        let is_ample = quota.limit() - quota.used() >= AMPLE_BLOCKS;
        let window = WINDOW_BLOCKS.min(image + self.limit - top);
        Some(if is_ample && self.charge.add(window.into()) { top + window } else { top })
    }

    pub fn add_physical(&mut self, first: u32, blocks: u32, area_object: Ref) -> u32 {
        self.physical.push(Physical { blocks: first..first + blocks, top: first, area_object });
        self.physical.len() as u32 - 1
    }

    pub fn take_physical(&mut self, index: u32, blocks: u32) -> Option<Ref> {
        let area = self.physical.get_mut(index as usize).filter(|area| blocks <= area.blocks.end - area.top)?;
        area.top += blocks;
        Some(Ref::to_block(Kind::Immortal, area.top - blocks))
    }

    /// The number of the physical area that has `object`.
    pub fn physical_of(&self, object: Ref) -> Option<u32> {
        let index = self.physical.partition_point(|area| area.blocks.end <= object.block());
        self.physical.get(index)?.blocks.contains(&object.block()).then_some(index as u32)
    }

    /// Notes that `block` now refers to the heap.
    pub fn remember(&mut self, block: Ref) {
        let group = block.block() / GROUP_BLOCKS;
        if !self.roots.contains(group) {
            self.roots.insert(group);
            self.root_groups += 1;
        }
    }

    pub fn is_remembered(&self, block: Ref) -> bool {
        self.roots.contains(block.block() / GROUP_BLOCKS)
    }

    /// The first group from `group` on that may refer to the heap.
    pub fn next_root_group(&self, group: u32) -> Option<u32> {
        self.roots.next(group)
    }
}
