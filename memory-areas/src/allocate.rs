//! Allocation in every area.
//!
//! The fast half takes heap blocks that are already paid for. The slow half pays the collector, and
//! works in bounded steps with a synchronization point after each, holding the unfinished object
//! as a root.

use crate::array::tree_link;
use crate::collector::{pay, stress};
use crate::heap::{SHORT_RUN_BLOCKS, STEP_WORDS};
use crate::object::link;
use crate::tables::{Bitmap, WORD_BLOCKS};
use crate::{Area, ArrayShape, BLOCK_BYTES, Kind, Memory, Mutator, ObjectShape, Ref, Work, collect};

/// The most blocks that the fast half allocates.
const SMALL_BLOCKS: u32 = 8;
/// The blocks that one step zeroes.
const STEP_BLOCKS: u32 = SHORT_RUN_BLOCKS;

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
        let most = if self.checks.tree_arrays { 1 } else { SMALL_BLOCKS };
        let blocks = u32::try_from(shape.blocks(length)).ok().filter(|&n| n <= most && !shape.keeps_type_alive)?;
        let head = self.heap.buffer.take_run(&self.range, blocks)?;
        shape.format_contiguous(&self.range, head, length);
        for index in 1..blocks {
            self.range.format_block(head.plus(index), shape.element.reference_bits());
        }
        Some(head)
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
            Area::Common if blocks > self.common_limit - self.common_used => None,
            Area::Common => self.common.take(blocks).inspect(|_| self.common_used += blocks),
            Area::Physical(index) => self.immortal.take_physical(index, blocks),
            _ => self.immortal.take(blocks),
        });
        taken.ok_or(Exhausted(area))
    }

    /// Notes what the tables and the header must know about a new heap object.
    fn finish(&mut self, object: Ref, area: Area) {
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
        for index in 0..shape.blocks() {
            shape.format(&memory.range, head.plus(index), index);
            if index > 0 {
                memory.range.store_unchecked(link(head.plus(index - 1)), head.plus(index));
            }
        }
        return Ok(head);
    }
    stress(mutator);
    let head = take_block(mutator)?;
    shape.format(&mutator.memory().range, head, 0);
    complete(mutator, head, area, shape.keeps_type_alive(), |mutator| {
        (1..shape.blocks()).try_fold(head, |last, index| {
            let block = take_block(mutator)?;
            let memory = mutator.memory();
            shape.format(&memory.range, block, index);
            memory.write_reference(link(last), block);
            Ok(block)
        })?;
        Ok(())
    })
}

/// Allocates an array whose elements are zero.
pub fn allocate_array(
    mutator: &mut impl Mutator,
    area: Area,
    shape: ArrayShape,
    length: u32,
) -> Result<Ref, Exhausted> {
    let area = mutator.memory().serving(area);
    if !matches!(area, Area::Heap | Area::Lasting) {
        return bump_array(mutator, area, shape, length);
    }
    stress(mutator);
    let blocks = u32::try_from(shape.blocks(length)).ok().filter(|&blocks| blocks <= mutator.memory().heap.limit());
    let blocks = blocks.ok_or(Exhausted(Area::Heap))?;
    let memory = mutator.memory();
    let head = if let Some(head) = memory.try_allocate_array(shape, length) {
        Some(head)
    } else if blocks == 1 {
        let head = take_block(mutator)?;
        shape.format_contiguous(&mutator.memory().range, head, length);
        Some(head)
    } else if memory.checks.tree_arrays {
        None
    } else if blocks <= SHORT_RUN_BLOCKS {
        short_array(mutator, shape, length, blocks)
    } else {
        make_room(mutator, blocks)?;
        if let Some(run) = reserve_long_run(mutator, blocks.div_ceil(WORD_BLOCKS)) {
            return long_array(mutator, area, shape, length, run);
        }
        None
    };
    match head {
        Some(head) => complete(mutator, head, area, shape.keeps_type_alive, |_| Ok(())),
        None => tree_array(mutator, area, shape, length),
    }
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
        range.set_bits(Bitmap::Typed, head.block() / WORD_BLOCKS, 1 << (head.block() % WORD_BLOCKS));
        // A black object is not scanned, so it shades its type now.
        let type_id = range.type_id(head);
        let type_object = mutator.type_object(type_id);
        mutator.memory().shade(type_object);
    }
    mutator.hold(head);
    let built = build(mutator);
    mutator.release();
    mutator.memory().finish(head, area);
    built.map(|()| head)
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
    let refill = |memory: &mut Memory| memory.heap.refill(&memory.range);
    if !refill(mutator.memory()) {
        starve(mutator, 1);
        refill(mutator.memory());
    }
    mutator.memory().heap.buffer.take().ok_or(Exhausted(Area::Heap))
}

/// Sees to it that `blocks` blocks are free, though maybe not in a row.
fn make_room(mutator: &mut impl Mutator, blocks: u32) -> Result<(), Exhausted> {
    if mutator.memory().heap.free() < blocks {
        starve(mutator, blocks);
    }
    if mutator.memory().heap.free() < blocks { Err(Exhausted(Area::Heap)) } else { Ok(()) }
}

/// The last resort of an allocation that finds too little: grows the heap, or else collects all of it.
#[cold]
fn starve(mutator: &mut impl Mutator, blocks: u32) {
    let memory = mutator.memory();
    if !(memory.heap.grow(blocks) && memory.heap.free() >= blocks) {
        memory.cycle.starving += 1;
        collect(mutator);
        mutator.memory().cycle.starving -= 1;
    }
}

fn format_elements(memory: &Memory, first: Ref, blocks: u32, shape: ArrayShape, is_zero: bool) {
    let range = &memory.range;
    memory.meter.count(Work::Allocating, blocks as usize);
    if !is_zero {
        range.fill(first.offset(), (blocks * BLOCK_BYTES) as usize, 0);
    }
    range.fill_reference_bits(first, blocks, shape.element.reference_bits());
}

/// The blocks `first..end` in pieces of one step each, as their first block and count.
fn steps(first: u32, end: u32) -> impl Iterator<Item = (u32, u32)> {
    (first..end).step_by(STEP_BLOCKS as usize).map(move |block| (block, STEP_BLOCKS.min(end - block)))
}

fn bump_array(mutator: &mut impl Mutator, area: Area, shape: ArrayShape, length: u32) -> Result<Ref, Exhausted> {
    let memory = mutator.memory();
    let head = memory.bump(area, shape.blocks(length))?;
    shape.format_contiguous(&memory.range, head, length);
    let blocks = shape.blocks(length) as u32;
    // The blocks of the others have been used before, or are a file's.
    let is_zero = matches!(area, Area::Immortal | Area::Common);
    if blocks <= STEP_BLOCKS {
        format_elements(memory, head.plus(1), blocks - 1, shape, is_zero);
        return Ok(head);
    }
    memory.scopes.hide(head, blocks);
    for (done, count) in steps(1, blocks) {
        format_elements(mutator.memory(), head.plus(done), count, shape, is_zero);
        mutator.synchronize();
    }
    mutator.memory().scopes.reveal(head);
    Ok(head)
}

fn short_array(mutator: &mut impl Mutator, shape: ArrayShape, length: u32, blocks: u32) -> Option<Ref> {
    pay(mutator, blocks);
    mutator.synchronize();
    let memory = mutator.memory();
    let first = memory.heap.find_short_run(&memory.range, blocks)?;
    memory.heap.claim_run(&memory.range, first, blocks, false);
    let head = Ref::to_block(Kind::Heap, first);
    shape.format_contiguous(&memory.range, head, length);
    format_elements(memory, head.plus(1), blocks - 1, shape, false);
    Some(head)
}

/// Bitmap words that are set aside for one array.
struct LongRun {
    first: u32,
    /// Those from this one on were never used, and so are zero.
    untouched: u32,
}

/// Searches in proportion to the array's size, as its zeroing takes such time anyway.
fn reserve_long_run(mutator: &mut impl Mutator, words: u32) -> Option<LongRun> {
    let mut rounds = words;
    while rounds > 0 && !mutator.memory().heap.long_search_is_over() {
        if let Some(first) = mutator.memory().heap.find_long_run(words) {
            match reserve_from(mutator, first, words) {
                Ok(run) => return Some(run),
                Err(end) => mutator.memory().heap.resume_long_search_at(end),
            }
        }
        rounds -= 1;
        mutator.synchronize();
    }
    let heap = &mut mutator.memory().heap;
    if rounds > 0 {
        heap.resume_long_search_at(0);
    }
    let first = heap.find_long_run(words);
    first.and_then(|first| reserve_from(mutator, first, words).ok()).or_else(|| {
        let first = mutator.memory().heap.untouched_run(words)?;
        reserve_from(mutator, first, words).ok()
    })
}

/// Reserves `words` from `first` on, or else none, and then says where the free ones end.
fn reserve_from(mutator: &mut impl Mutator, first: u32, words: u32) -> Result<LongRun, u32> {
    let mut end = first;
    loop {
        let heap = &mut mutator.memory().heap;
        let (top, found) = (heap.top, heap.reserve(end, first + words - end));
        end += found;
        if end == first + words {
            return Ok(LongRun { first, untouched: top });
        }
        if found == 0 {
            break;
        }
        mutator.synchronize();
    }
    for word in (first..end).step_by(STEP_WORDS as usize) {
        mutator.memory().heap.unreserve(word..end.min(word + STEP_WORDS));
        mutator.synchronize();
    }
    Err(end)
}

fn long_array(
    mutator: &mut impl Mutator,
    area: Area,
    shape: ArrayShape,
    length: u32,
    run: LongRun,
) -> Result<Ref, Exhausted> {
    let memory = mutator.memory();
    let (first, untouched, blocks) =
        (run.first * WORD_BLOCKS, run.untouched * WORD_BLOCKS, shape.blocks(length) as u32);
    // Pieces are whole bitmap words, so that no half-claimed word looks free to another thread.
    let head = Ref::to_block(Kind::Heap, first);
    memory.heap.claim_run(&memory.range, first, WORD_BLOCKS, false);
    shape.format_contiguous(&memory.range, head, length);
    format_elements(memory, head.plus(1), WORD_BLOCKS - 1, shape, first >= untouched);
    complete(mutator, head, area, shape.keeps_type_alive, |mutator| {
        pay(mutator, WORD_BLOCKS);
        for (block, count) in steps(first + WORD_BLOCKS, first + blocks) {
            pay(mutator, count);
            mutator.synchronize();
            let memory = mutator.memory();
            memory.heap.claim_run(&memory.range, block, count, true);
            format_elements(memory, Ref::to_block(Kind::Heap, block), count, shape, block >= untouched);
        }
        Ok(())
    })
}

fn tree_array(mutator: &mut impl Mutator, area: Area, shape: ArrayShape, length: u32) -> Result<Ref, Exhausted> {
    let head = take_block(mutator)?;
    let depth = shape.format_tree(&mutator.memory().range, head, length);
    complete(mutator, head, area, shape.keeps_type_alive, |mutator| {
        for leaf in 0..shape.leaves(length) {
            let mut block = head;
            for below in (0..=depth).rev() {
                let link = tree_link(block, below == depth, below, leaf);
                block = mutator.memory().range.load(link);
                if block.is_null() {
                    block = take_block(mutator)?;
                    let memory = mutator.memory();
                    memory.range.format_block(block, if below == 0 { shape.element.reference_bits() } else { u8::MAX });
                    memory.write_reference(link, block);
                    memory.meter.count(Work::Allocating, 1);
                }
            }
            mutator.synchronize();
        }
        Ok(())
    })
}
