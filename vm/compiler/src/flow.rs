//! Control-flow analysis of register code: a method's blocks, loops and live registers.
//!
//! Blocks and loops follow only normal control flow, since handlers run in the interpreter. Liveness counts handlers
//! too, so that compiled code saves what they will read.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::ops::{BitOrAssign, Range};

use atoll_classfile::descriptor::Kind;
use atoll_core::class::code::{Code, Op};
use foldhash::{HashMap, HashSet};

const MAX_REGISTERS: usize = 256;
const MAX_INSTRUCTIONS: usize = 8000;
const MAX_HANDLERS: usize = 2000;
/// The largest method for which [`Flow::from_loop`] repeats code.
const MAX_PEELED_INSTRUCTIONS: usize = 200;
/// The most loops around an entry for which it does.
const MAX_PEELED_LOOPS: usize = 3;

/// Whether the compiler takes `code`. The limits bound its time for one method.
pub fn is_compilable(code: &Code) -> bool {
    code.is_shared()
        && code.registers <= MAX_REGISTERS
        && code.instructions.len() <= MAX_INSTRUCTIONS
        && code.handlers.len() <= MAX_HANDLERS
        && code.instructions[0].op() != Op::Native
}

/// A set of one frame's registers.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Registers([u64; MAX_REGISTERS / 64]);

impl Registers {
    pub fn contains(&self, register: usize) -> bool {
        self.0.get(register / 64).is_some_and(|word| word >> (register % 64) & 1 != 0)
    }

    fn set(&mut self, registers: impl IntoIterator<Item = u16>, is_member: bool) {
        for register in registers.into_iter().map(usize::from) {
            let word = &mut self.0[register / 64];
            let bit = register % 64;
            *word = (*word & !(1 << bit)) | (u64::from(is_member) << bit);
        }
    }
}

impl BitOrAssign for Registers {
    fn bitor_assign(&mut self, other: Self) {
        for (word, other) in self.0.iter_mut().zip(other.0) {
            *word |= other;
        }
    }
}

#[derive(Default)]
pub struct Loop {
    /// The starts of its blocks.
    blocks: Vec<usize>,
    pub reads: Registers,
    pub writes: Registers,
    /// Whether it can be entered other than at its header.
    pub is_irreducible: bool,
}

/// What can be reached from one instruction without an exception.
pub struct Flow {
    /// The blocks. Each comes after all that lead to it, but for those that close a loop.
    pub blocks: Vec<Range<usize>>,
    /// The loops, by the start of their header.
    pub loops: HashMap<usize, Loop>,
    /// For each instruction, the registers that may be read from there on, by handlers too.
    pub live: Vec<Registers>,
    /// For each instruction, whether a block starts there.
    is_leader: Vec<bool>,
}

impl Flow {
    pub fn of_method(code: &Code) -> Self {
        Self::new(code, 0, &[])
    }

    /// The flows for on-stack replacement at the loop at `start`, which follow each other.
    ///
    /// In a single flow from `start`, that loop would look like the outermost, and get the worst machine registers. So
    /// the rest of the present turn of each loop around it is peeled off: one flow runs up to the header of the next
    /// loop outwards, and the last has all the rest.
    pub fn from_loop(code: &Code, start: usize) -> Vec<Self> {
        let mut starts = vec![start];
        if code.instructions.len() <= MAX_PEELED_INSTRUCTIONS {
            let mut enclosing: Vec<_> = Self::of_method(code).loops.into_iter().collect();
            enclosing
                .retain(|(header, found)| *header != start && !found.is_irreducible && found.blocks.contains(&start));
            // The innermost first.
            enclosing.sort_by_key(|(header, found)| (found.blocks.len(), *header));
            starts.extend(enclosing.iter().map(|(header, _)| header).take(MAX_PEELED_LOOPS));
        }
        (0..starts.len()).map(|index| Self::new(code, starts[index], &starts[index + 1..])).collect()
    }

    /// The flow from `start`, which ends before the blocks at `stops`.
    fn new(code: &Code, start: usize, stops: &[usize]) -> Self {
        let mut is_leader = vec![false; code.instructions.len() + 1];
        is_leader[start] = true;
        for position in 0..code.instructions.len() {
            if ends_block(code, position) {
                for next in code.successors(position) {
                    is_leader[next] = true;
                }
                is_leader[position + 1] = true;
            }
        }

        let mut flow = Self { blocks: Vec::new(), loops: HashMap::default(), live: liveness(code), is_leader };
        flow.order_blocks(code, start, stops);
        flow.find_loops(code, start);
        flow
    }

    pub fn is_leader(&self, position: usize) -> bool {
        self.is_leader[position]
    }

    fn block_at(&self, start: usize) -> Range<usize> {
        let followers = self.is_leader[start + 1..].iter().take_while(|&&is_leader| !is_leader).count();
        start..start + 1 + followers
    }

    /// Lists the blocks in reverse postorder, by a depth-first search.
    fn order_blocks(&mut self, code: &Code, start: usize, stops: &[usize]) {
        let visit = |flow: &Self, start| {
            let block = flow.block_at(start);
            (code.successors(block.end - 1), block)
        };

        // Each block on the path from `start`, with the successors that it has yet to try.
        let mut path = vec![visit(self, start)];
        let mut seen = HashSet::from_iter([&[start], stops].concat());
        while let Some((successors, _)) = path.last_mut() {
            match successors.find(|&next| seen.insert(next)) {
                Some(next) => path.push(visit(self, next)),
                None => self.blocks.extend(path.pop().map(|(_, block)| block)),
            }
        }
        self.blocks.reverse();
    }

    /// Finds a loop for each block that a back edge leads to. Blocks go by their rank here, which is their index in
    /// [`Self::blocks`].
    fn find_loops(&mut self, code: &Code, start: usize) {
        let rank: HashMap<_, _> = self.blocks.iter().enumerate().map(|(rank, block)| (block.start, rank)).collect();
        let mut predecessors = vec![Vec::new(); self.blocks.len()];
        for (from, block) in self.blocks.iter().enumerate() {
            for next in code.successors(block.end - 1) {
                if let Some(&to) = rank.get(&next) {
                    predecessors[to].push(from);
                }
            }
        }

        for header in 0..self.blocks.len() {
            let Some(body) = loop_body(header, &predecessors) else { continue };

            // If the body has the flow's start, there is a way in that does not pass the header.
            let is_irreducible = self.blocks[header].start != start && body.contains(&rank[&start]);
            let blocks = body.iter().map(|&block| self.blocks[block].start).collect();
            let mut found = Loop { blocks, is_irreducible, ..Loop::default() };
            for position in body.into_iter().flat_map(|block| self.blocks[block].clone()) {
                let instruction = &code.instructions[position];
                let form = code.forms[position];
                found.reads.set(form.operands(instruction), true);
                found.writes.set(form.written(instruction), true);
            }
            self.loops.insert(self.blocks[header].start, found);
        }
    }
}

/// The ranks of all blocks that reach a back edge to `header` without passing it. `None` if there is no such edge.
fn loop_body(header: usize, predecessors: &[Vec<usize>]) -> Option<HashSet<usize>> {
    let mut work: Vec<_> = predecessors[header].iter().copied().filter(|&from| from >= header).collect();
    if work.is_empty() {
        return None;
    }
    let mut body = HashSet::from_iter([header]);
    while let Some(block) = work.pop() {
        if body.insert(block) {
            work.extend(&predecessors[block]);
        }
    }
    Some(body)
}

/// Whether the instruction does anything but fall through. A jump to the next instruction ends a block too.
fn ends_block(code: &Code, position: usize) -> bool {
    !code.successors(position).eq([position + 1]) || matches!(code.instructions[position].op(), Op::Goto | Op::Switch)
}

/// The registers that are live before each instruction, by backward passes until nothing changes.
fn liveness(code: &Code) -> Vec<Registers> {
    let mut live = vec![Registers::default(); code.instructions.len()];
    let mut has_changed = true;
    while has_changed {
        has_changed = false;

        // What a handler reads is live at every instruction that it covers, but for the exception itself.
        let mut read_by_handlers = vec![Registers::default(); live.len()];
        for handler in &code.handlers {
            let mut needed = live[handler.target as usize];
            needed.set([code.exception_register], false);
            for position in handler.instructions.clone() {
                read_by_handlers[position as usize] |= needed;
            }
        }

        for (position, instruction) in code.instructions.iter().enumerate().rev() {
            let mut before = Registers::default();
            for next in code.successors(position) {
                before |= live[next];
            }
            before.set(code.forms[position].written(instruction), false);
            before.set(code.forms[position].operands(instruction), true);
            before |= read_by_handlers[position];

            has_changed |= live[position] != before;
            live[position] = before;
        }
    }
    live
}

/// The kind of each register that is live at `goal`. Verified code has the same on every path, so one will do.
pub fn kinds_at(code: &Code, goal: usize) -> Vec<Option<Kind>> {
    let mut kinds = vec![None; code.registers];
    for (register, kind) in code.method.arguments() {
        kinds[usize::from(register)] = Some(kind);
    }

    for Step { position, throws } in path_to(code, goal) {
        let instruction = &code.instructions[position];
        if throws {
            kinds[usize::from(code.exception_register)] = Some(Kind::Reference);
        } else if instruction.op() == Op::Move {
            kinds[usize::from(instruction.a)] = kinds[usize::from(instruction.b)];
        } else if let Some(kind) = code.forms[position].result {
            kinds[usize::from(instruction.a)] = Some(kind);
        }
    }
    kinds
}

/// An instruction on a path, and whether the path leaves it for a handler.
#[derive(Clone, Copy)]
struct Step {
    position: usize,
    throws: bool,
}

/// A shortest path from the method's start to just before `goal`, by a breadth-first search.
fn path_to(code: &Code, goal: usize) -> Vec<Step> {
    let mut came_from = HashMap::from_iter([(0, None)]);
    let mut work = VecDeque::from([0]);
    while let Some(position) = work.pop_front()
        && position != goal
    {
        let handlers = code.handlers.iter().filter(|handler| handler.instructions.contains(&(position as u32)));
        let normal = code.successors(position).map(|next| (next, false));
        let exceptional = handlers.map(|handler| (handler.target as usize, true));
        for (next, throws) in normal.chain(exceptional) {
            if let Entry::Vacant(unreached) = came_from.entry(next) {
                unreached.insert(Some(Step { position, throws }));
                work.push_back(next);
            }
        }
    }

    let mut path: Vec<_> = std::iter::successors(came_from[&goal], |step| came_from[&step.position]).collect();
    path.reverse();
    path
}

/// How many of a method's instructions can be reached without passing an unresolved one, which has never run. The count
/// stops once it is above `limit`.
pub fn warm_size(code: &Code, limit: usize) -> usize {
    let mut seen = HashSet::from_iter([0]);
    let mut work = vec![0];
    while let Some(position) = work.pop()
        && seen.len() <= limit
    {
        if code.instructions[position].op() != Op::Resolve {
            work.extend(code.successors(position).filter(|&next| seen.insert(next)));
        }
    }
    seen.len()
}
