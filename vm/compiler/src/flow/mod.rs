//! The control flow of register code, as the parser is to follow it.
//!
//! It has only normal control flow, since handlers run in the interpreter. Each of its loops has one way in, and tests
//! at its end whether to go on. A method that is not written so is *unfolded*: where control enters a loop other than
//! at its header, it goes through copies of the loop's blocks until it comes to the header. That one rule serves three
//! cases:
//!
//! - On-stack replacement enters at an inner loop. The rest of the present turn of each loop around it is copied.
//! - A loop has two entries, as those of coroutines do.
//! - A loop begins with its test. The block after the test is made its header, and so the test is copied before it.

mod registers;

use std::ops::Range;

use atoll_core::class::code::{Code, Instruction, Op};
use foldhash::{HashMap, HashSet};

use self::registers::liveness;
pub use self::registers::{Registers, kinds_at};
use crate::shape::{Edges, Shape};

const MAX_REGISTERS: usize = 256;
const MAX_INSTRUCTIONS: usize = 8000;
const MAX_HANDLERS: usize = 2000;
/// The most instructions of a test that is copied before its loop.
const MAX_TEST_SIZE: usize = 6;
/// The most instructions that are copied so that the loops around an entry keep their own headers.
const MAX_PEELED: usize = 400;
/// The most that are copied if there is no other way.
const MAX_COPIED: usize = 4000;
/// A branch has never gone one way only once it has gone the other way this often.
const MIN_EVIDENCE: u8 = 100;
/// A way that was taken less often than this is rare, once the other's count is full.
const RARE_COUNT: u8 = 8;

/// Whether the compiler takes `code`. The limits bound its time for one method.
pub fn is_compilable(code: &Code) -> bool {
    code.is_shared()
        && code.registers <= MAX_REGISTERS
        && code.instructions.len() <= MAX_INSTRUCTIONS
        && code.handlers.len() <= MAX_HANDLERS
        && code.instructions[0].op() != Op::Native
}

pub struct Flow {
    /// The first is the entry.
    pub blocks: Vec<FlowBlock>,
    pub shape: Shape,
    /// For each loop of the shape, the registers that it writes.
    pub writes: Vec<Registers>,
    /// For each instruction, the registers that may be read from there on, by handlers too.
    pub live: Vec<Registers>,
}

pub struct FlowBlock {
    pub positions: Range<usize>,
    successors: Edges,
}

impl Flow {
    /// The flow from the instruction at `start`. `None` if unfolding it would copy too much.
    pub fn new(code: &Code, start: usize) -> Option<Self> {
        let basic = basic_blocks(code, start);
        let entry = basic.partition_point(|block| block.positions.start < start);

        // Seen from the entry itself, its loop is the outermost, and gets the worst code. But then little is copied.
        let shape_from = |root| Shape::new(basic.len(), root, |block| basic[block].successors.clone());
        let blocks = unfold(&basic, &shape_from(0), entry, MAX_PEELED)
            .or_else(|| unfold(&basic, &shape_from(entry), entry, MAX_COPIED))?;

        let shape = Shape::new(blocks.len(), 0, |block| blocks[block].successors.clone());
        let mut writes = vec![Registers::default(); shape.loops.len()];
        for (found, writes) in shape.loops.iter().zip(&mut writes) {
            for position in found.blocks.iter().flat_map(|&block| blocks[block].positions.clone()) {
                writes.set(code.forms[position].written(&code.instructions[position]), true);
            }
        }
        Some(Self { blocks, shape, writes, live: liveness(code) })
    }

    /// The block that follows `block` at the instruction at `position`.
    pub fn successor(&self, block: usize, position: usize) -> usize {
        let mut successors = self.blocks[block].successors.iter().copied();
        successors.find(|&next| self.blocks[next].positions.start == position).expect("the block leads there")
    }

    pub fn leaves_loop(&self, from: usize, to: usize) -> bool {
        self.shape.innermost[from].is_some_and(|index| !self.shape.contains(index, to))
    }
}

/// The method's own blocks, in the order of their positions. One begins at `start`.
fn basic_blocks(code: &Code, start: usize) -> Vec<FlowBlock> {
    let count = code.instructions.len();
    let mut leaders = vec![0, start, count];
    for position in 0..count {
        let op = code.instructions[position].op();
        if op.is_branch() || !op.falls_through() {
            leaders.extend(code.successors(position));
            leaders.push(position + 1);
        }
    }
    leaders.sort_unstable();
    leaders.dedup();

    let block = |ends: &[usize]| {
        let mut successors: Edges =
            code.successors(ends[1] - 1).map(|next| leaders.partition_point(|&leader| leader < next)).collect();
        successors.sort_unstable();
        successors.dedup();
        FlowBlock { positions: ends[0]..ends[1], successors }
    };
    leaders.windows(2).map(block).collect()
}

/// The block that is to be the header of the loop at `index`: the one after its test, if it begins with that.
fn rotated_header(basic: &[FlowBlock], shape: &Shape, index: usize) -> usize {
    let found = &shape.loops[index];
    let test = &basic[found.header];
    let tests_at_end = found.latches.iter().any(|&latch| basic[latch].successors.len() > 1);
    let inside: Edges = test.successors.iter().copied().filter(|&next| shape.contains(index, next)).collect();
    match inside[..] {
        [body] if test.successors.len() == 2 && test.positions.len() <= MAX_TEST_SIZE && !tests_at_end => {
            if shape.innermost[body] == Some(index) { body } else { found.header }
        }
        _ => found.header,
    }
}

/// The blocks from `entry` on, with copies wherever a loop of `shape` is not entered at its header. `None` if the
/// copies have more than `max_copied` instructions, or if `shape` does not cover `entry`.
fn unfold(basic: &[FlowBlock], shape: &Shape, entry: usize, max_copied: usize) -> Option<Vec<FlowBlock>> {
    if !shape.order.contains(&entry) || shape.loops.iter().any(|found| found.depth >= u64::BITS as usize) {
        return None;
    }
    let headers: Vec<usize> = (0..shape.loops.len()).map(|index| rotated_header(basic, shape, index)).collect();

    // A block is known by its original and by its *detours*: a bit for the depth of each loop around it that has been
    // entered, but whose header is yet to come.
    let detours_at = |block: usize, from: Option<(usize, u64)>| {
        let mut detours = 0;
        for index in shape.loops_around(block) {
            let bit = 1 << shape.loops[index].depth;
            let is_in_loop = from.is_some_and(|(from, detours)| detours & bit == 0 && shape.contains(index, from));
            if block != headers[index] && !is_in_loop {
                detours |= bit;
            }
        }
        (block, detours)
    };

    let mut origins = vec![detours_at(entry, None)];
    let mut numbers = HashMap::from_iter([(origins[0], 0)]);
    let mut blocks = Vec::new();
    let mut copied = 0;
    while let Some(&(original, detours)) = origins.get(blocks.len()) {
        let FlowBlock { positions, successors } = &basic[original];
        if detours != 0 {
            copied += positions.len();
        }
        if copied > max_copied {
            return None;
        }

        let mut number = |next: usize| {
            let origin = detours_at(next, Some((original, detours)));
            *numbers.entry(origin).or_insert_with(|| {
                origins.push(origin);
                origins.len() - 1
            })
        };
        let successors = successors.iter().map(|&next| number(next)).collect();
        blocks.push(FlowBlock { positions: positions.clone(), successors });
    }
    Some(blocks)
}

/// How often the interpreter has seen a branch go one way.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Frequency {
    Never,
    /// Once or twice among many, as the way of a lazy initialisation is.
    Hardly,
    Rare,
    Usual,
}

pub fn frequency(code: &Code, branch: &Instruction, is_taken: bool) -> Frequency {
    let Some(counts) = code.profile.branch(branch) else { return Frequency::Usual };
    match (counts.count(is_taken), counts.count(!is_taken)) {
        (0, MIN_EVIDENCE..) => Frequency::Never,
        (1 | 2, u8::MAX) => Frequency::Hardly,
        (..RARE_COUNT, u8::MAX) => Frequency::Rare,
        _ => Frequency::Usual,
    }
}

/// How many of a method's instructions have run, as far as the profile tells. The count stops once it is above `limit`.
pub fn warm_size(code: &Code, limit: usize) -> usize {
    let mut seen = HashSet::from_iter([0]);
    let mut work = vec![0];
    while let Some(position) = work.pop()
        && seen.len() <= limit
    {
        let instruction = &code.instructions[position];
        let op = instruction.op();
        let has_followed = |next: usize| match op.as_branch() {
            Some(_) => frequency(code, instruction, next != position + 1) > Frequency::Hardly,
            None => op != Op::Resolve,
        };
        work.extend(code.successors(position).filter(|&next| has_followed(next) && seen.insert(next)));
    }
    seen.len()
}
