//! Allocation in every area.
//!
//! The fast half takes heap blocks that are already paid for, or those of another area's window. The slow half pays the
//! collector, and works in bounded steps with a synchronization point after each, holding the unfinished object
//! as a root.

mod arrays;
mod starvation;

pub use self::arrays::allocate_array;
use crate::bump::BumpPointer;
use crate::memory::collector::{pay, stress};
use crate::object::link;
use crate::tables::Bitmap;
use crate::{Area, ArrayShape, Memory, Mutator, ObjectShape, Ref};

/// The most blocks that an object may take from the buffer.
pub const SMALL_BLOCKS: u32 = 8;

/// The most blocks that an array may take from a window without a synchronization point.
const MAX_WINDOW_ARRAY_BLOCKS: u32 = 32;

/// An area has no room for an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no room in the area {0:?}")]
pub struct Exhausted(pub Area);

impl Memory {
    /// Allocates a small heap object if that takes no collector work.
    #[inline]
    pub fn try_allocate_object(&mut self, shape: &ObjectShape) -> Option<Ref> {
        let blocks = shape.blocks();
        if shape.keeps_type_alive() || (blocks > 1 && (blocks > SMALL_BLOCKS || !self.heap.buffer.has(blocks))) {
            return None;
        }
        let head = self.heap.buffer.take()?;
        shape.format(&self.range, head, 0);
        let mut last = head;
        for index in 1..blocks {
            let block = self.heap.buffer.take()?;
            shape.format(&self.range, block, index);
            self.range.store_unchecked(link(last), block);
            last = block;
        }
        Some(head)
    }

    /// Allocates a small heap array if that takes no collector work.
    #[inline]
    pub fn try_allocate_array(&mut self, shape: ArrayShape, length: u32) -> Option<Ref> {
        let max_blocks = if self.checks.tree_arrays { 1 } else { SMALL_BLOCKS };
        let blocks = u32::try_from(shape.blocks(length)).ok()?;
        if blocks > max_blocks || shape.keeps_type_alive {
            return None;
        }
        let head = self.heap.buffer.take_run(&self.range, blocks)?;
        self.format_small_array(head, shape, length, blocks);
        Some(head)
    }

    /// Allocates a small object in `area`, if that takes no collector work and no accounting.
    #[inline]
    pub fn try_allocate_object_in(&mut self, area: Area, shape: &ObjectShape) -> Option<Ref> {
        if area == Area::Heap {
            return self.try_allocate_object(shape);
        }
        if shape.keeps_type_alive() || shape.blocks() > SMALL_BLOCKS {
            return None;
        }
        let head = self.bump_pointer(area)?.take(shape.blocks())?;
        self.format_contiguous_object(head, shape);
        Some(head)
    }

    /// As [`Self::try_allocate_object_in`], for an array.
    #[inline]
    pub fn try_allocate_array_in(&mut self, area: Area, shape: ArrayShape, length: u32) -> Option<Ref> {
        if area == Area::Heap {
            return self.try_allocate_array(shape, length);
        }
        let blocks = u32::try_from(shape.blocks(length)).ok()?;
        if blocks > MAX_WINDOW_ARRAY_BLOCKS || shape.keeps_type_alive {
            return None;
        }
        let head = self.bump_pointer(area)?.take(blocks)?;
        self.format_small_array(head, shape, length, blocks);
        Some(head)
    }

    #[inline]
    pub(crate) fn bump_pointer(&mut self, area: Area) -> Option<&mut BumpPointer> {
        match area {
            Area::Scoped(scope) => self.scopes.pointer(scope),
            Area::Immortal => Some(&mut self.immortal.pointer),
            _ => None,
        }
    }

    #[inline]
    fn format_small_array(&self, head: Ref, shape: ArrayShape, length: u32, blocks: u32) {
        shape.format_contiguous(&self.range, head, length);
        for index in 1..blocks {
            self.range.format_block(head.plus(index), shape.element.reference_bits());
        }
    }

    #[inline]
    fn format_contiguous_object(&self, head: Ref, shape: &ObjectShape) {
        shape.format(&self.range, head, 0);
        for index in 1..shape.blocks() {
            shape.format(&self.range, head.plus(index), index);
            self.range.store_unchecked(link(head.plus(index - 1)), head.plus(index));
        }
    }

    /// The area that serves a request for `area`: while the image is built, the heap stays empty.
    fn serving(&self, area: Area) -> Area {
        match area {
            Area::Heap | Area::Lasting if self.immortal.image.is_none() => Area::Immortal,
            area => area,
        }
    }

    /// Takes contiguous blocks from an area that allocates by bumping a pointer.
    fn bump(&mut self, area: Area, blocks: u64) -> Result<Ref, Exhausted> {
        let taken = u32::try_from(blocks).ok().and_then(|blocks| match area {
            Area::Scoped(scope) => self.scopes.take(&self.range, scope, blocks),
            Area::Common => {
                let charge = self.quotas.common.charge(blocks.into())?;
                let first = self.common.take(blocks)?;
                charge.spend();
                self.common_used += blocks;
                Some(first)
            }
            Area::Physical(index) => self.immortal.take_physical(index, blocks),
            _ => self.immortal.take(blocks),
        });
        taken.ok_or(Exhausted(area))
    }

    /// The last step of allocating a heap object slowly.
    fn finish_allocation(&mut self, object: Ref, area: Area) {
        if area == Area::Lasting {
            self.make_lasting(object);
        }
        if self.checks.stress.is_some() {
            // With an empty buffer the fast half fails, so no allocation escapes the stress.
            self.heap.return_buffer(&self.range);
        }
    }
}

/// Allocates an object whose fields are zero.
pub fn allocate_object(mutator: &mut impl Mutator, area: Area, shape: &ObjectShape) -> Result<Ref, Exhausted> {
    let area = mutator.memory().serving(area);
    if !matches!(area, Area::Heap | Area::Lasting) {
        let memory = mutator.memory();
        let head = memory.bump(area, shape.blocks().into())?;
        memory.format_contiguous_object(head, shape);
        return Ok(head);
    }
    stress(mutator);
    let head = take_block(mutator)?;
    shape.format(&mutator.memory().range, head, 0);
    complete(mutator, head, area, shape.keeps_type_alive(), |mutator| {
        let mut last = head;
        for index in 1..shape.blocks() {
            let block = take_block(mutator)?;
            let memory = mutator.memory();
            shape.format(&memory.range, block, index);
            memory.write_reference(link(last), block);
            last = block;
        }
        Ok(())
    })
}

/// Runs `build`, which adds the other blocks of the heap object at `head`, with `head` as a root.
fn complete<M: Mutator>(
    mutator: &mut M,
    head: Ref,
    area: Area,
    keeps_type_alive: bool,
    build: impl FnOnce(&mut M) -> Result<(), Exhausted>,
) -> Result<Ref, Exhausted> {
    if keeps_type_alive {
        let range = &mutator.memory().range;
        range.set_bit(Bitmap::Typed, head.block());
        // A black object is not scanned, so it shades its type now.
        let type_id = range.type_id(head);
        let type_object = mutator.type_object(type_id);
        mutator.memory().shade(type_object);
    }
    mutator.hold(head);
    let built = build(mutator);
    mutator.release();
    mutator.memory().finish_allocation(head, area);
    built?;
    Ok(head)
}

/// Takes one heap block, which the caller must format before the next synchronization point.
fn take_block(mutator: &mut impl Mutator) -> Result<Ref, Exhausted> {
    let memory = mutator.memory();
    if let Some(block) = memory.heap.buffer.take() {
        return Ok(block);
    }
    // Under stress the buffer goes back after each object, so only one block is paid for.
    let blocks = if memory.checks.stress.is_some() { 1 } else { memory.heap.next_refill(&memory.range) };
    pay(mutator, blocks);
    let memory = mutator.memory();
    if !memory.heap.refill(&memory.range) {
        starvation::find_block(mutator)?;
    }
    mutator.memory().heap.buffer.take().ok_or(Exhausted(Area::Heap))
}
