//! The slow half of allocating an array: by bumping a pointer, as a short or a long run, or as a tree.

use super::starvation::make_room;
use super::{Exhausted, complete, take_block};
use crate::array::tree_link;
use crate::heap::{SHORT_RUN_BLOCKS, STEP_WORDS};
use crate::memory::collector::{pay, stress};
use crate::tables::WORD_BLOCKS;
use crate::{Area, ArrayShape, BLOCK_BYTES, Kind, Memory, Mutator, Ref, Work};

/// The blocks that one step zeroes.
const STEP_BLOCKS: u32 = SHORT_RUN_BLOCKS;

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

    // One last search, and failing that the untouched end of the heap.
    if let Some(first) = heap.find_long_run(words)
        && let Ok(run) = reserve_from(mutator, first, words)
    {
        return Some(run);
    }
    let first = mutator.memory().heap.untouched_run(words)?;
    reserve_from(mutator, first, words).ok()
}

/// Reserves `words` from `first` on, or else none, and then says where the free ones end.
fn reserve_from(mutator: &mut impl Mutator, first: u32, words: u32) -> Result<LongRun, u32> {
    let mut end = first;
    loop {
        let heap = &mut mutator.memory().heap;
        let top = heap.top;
        let found = heap.reserve(end, first + words - end);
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
    let first = run.first * WORD_BLOCKS;
    let untouched = run.untouched * WORD_BLOCKS;
    let blocks = shape.blocks(length) as u32;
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
