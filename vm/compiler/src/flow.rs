//! A method's blocks, loops and live registers.

use std::collections::VecDeque;
use std::ops::{BitOrAssign, Range};

use atoll_classfile::descriptor::Kind;
use atoll_core::class::code::{Code, Op};
use foldhash::{HashMap, HashSet};

const MAX_REGISTERS: usize = 256;
const MAX_INSTRUCTIONS: usize = 8000;
const MAX_HANDLERS: usize = 2000;
/// The largest method, and the most loops around an entry, for which [`Flow::from_loop`] repeats code.
const MAX_REPEATED: usize = 200;
const MAX_AROUND: usize = 3;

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
            *word = *word & !(1 << (register % 64)) | u64::from(is_member) << (register % 64);
        }
    }
}

impl BitOrAssign for Registers {
    fn bitor_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(word, other)| *word |= other);
    }
}

#[derive(Default)]
pub struct Loop {
    /// The starts of its blocks.
    blocks: Vec<usize>,
    pub reads: Registers,
    pub writes: Registers,
    /// Whether it can be entered other than at its header.
    pub is_tangled: bool,
}

/// What can be reached from one instruction without an exception.
pub struct Flow {
    /// The blocks. Each comes after all that lead to it, but for those that close a loop.
    pub blocks: Vec<Range<usize>>,
    /// The loops, by the start of their header.
    pub loops: HashMap<usize, Loop>,
    /// For each instruction, the registers that may be read from there on, by handlers too.
    pub live: Vec<Registers>,
    is_leader: Vec<bool>,
}

impl Flow {
    pub fn of_method(code: &Code) -> Self {
        Self::new(code, 0, &[])
    }

    /// The flows that follow each other from the start of a loop: one up to the next turn of each loop around it, and
    /// then one for the rest. In a single flow the inner loop would be the outermost, and get the worst registers.
    pub fn from_loop(code: &Code, start: usize) -> Vec<Self> {
        let mut starts = vec![start];
        if code.instructions.len() <= MAX_REPEATED {
            let mut around: Vec<_> = Self::of_method(code).loops.into_iter().collect();
            around.retain(|(header, found)| *header != start && !found.is_tangled && found.blocks.contains(&start));
            around.sort_by_key(|(header, found)| (found.blocks.len(), *header));
            starts.extend(around.iter().map(|(header, _)| header).take(MAX_AROUND));
        }
        (0..starts.len()).map(|index| Self::new(code, starts[index], &starts[index + 1..])).collect()
    }

    /// It ends before the blocks at `stops`.
    fn new(code: &Code, start: usize, stops: &[usize]) -> Self {
        let mut is_leader = vec![false; code.instructions.len() + 1];
        is_leader[start] = true;
        for position in
            (0..code.instructions.len()).filter(|&it| !code.successors(it).eq([it + 1]) || is_jump(code, it))
        {
            code.successors(position).chain([position + 1]).for_each(|next| is_leader[next] = true);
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
        start..start + 1 + self.is_leader[start + 1..].iter().take_while(|&&is_leader| !is_leader).count()
    }

    /// Reverse postorder.
    fn order_blocks(&mut self, code: &Code, start: usize, stops: &[usize]) {
        let visit = |flow: &Self, start| {
            let block = flow.block_at(start);
            (code.successors(block.end - 1), block)
        };
        let (mut path, mut seen) = (vec![visit(self, start)], HashSet::from_iter([&[start], stops].concat()));
        while let Some((successors, _)) = path.last_mut() {
            match successors.find(|&next| seen.insert(next)) {
                Some(next) => path.push(visit(self, next)),
                None => self.blocks.extend(path.pop().map(|(_, block)| block)),
            }
        }
        self.blocks.reverse();
    }

    /// A loop's body is all that reaches an edge back to its header without passing the header.
    fn find_loops(&mut self, code: &Code, start: usize) {
        let rank: HashMap<_, _> = self.blocks.iter().enumerate().map(|(rank, block)| (block.start, rank)).collect();
        let mut predecessors = vec![Vec::new(); self.blocks.len()];
        for (from, block) in self.blocks.iter().enumerate() {
            code.successors(block.end - 1)
                .filter_map(|next| rank.get(&next))
                .for_each(|&next| predecessors[next].push(from));
        }
        for (header, entering) in predecessors.iter().enumerate() {
            let mut work: Vec<_> = entering.iter().copied().filter(|&from| from >= header).collect();
            if work.is_empty() {
                continue;
            }
            let mut body = HashSet::from_iter([header]);
            while let Some(block) = work.pop() {
                if body.insert(block) {
                    work.extend(&predecessors[block]);
                }
            }
            let is_tangled = self.blocks[header].start != start && body.contains(&rank[&start]);
            let blocks = body.iter().map(|&block| self.blocks[block].start).collect();
            let mut found = Loop { blocks, is_tangled, ..Loop::default() };
            for position in body.into_iter().flat_map(|block| self.blocks[block].clone()) {
                let (it, form) = (&code.instructions[position], code.forms[position]);
                found.reads.set(form.operands(it), true);
                found.writes.set(form.written(it), true);
            }
            self.loops.insert(self.blocks[header].start, found);
        }
    }
}

fn is_jump(code: &Code, position: usize) -> bool {
    matches!(code.instructions[position].op(), Op::Goto | Op::Switch)
}

fn liveness(code: &Code) -> Vec<Registers> {
    let mut live = vec![Registers::default(); code.instructions.len()];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        let mut caught = vec![Registers::default(); live.len()];
        for handler in &code.handlers {
            let mut needed = live[handler.target as usize];
            needed.set([code.exception_register], false);
            handler.instructions.clone().for_each(|position| caught[position as usize] |= needed);
        }
        for (position, it) in code.instructions.iter().enumerate().rev() {
            let mut before = Registers::default();
            code.successors(position).for_each(|next| before |= live[next]);
            before.set(code.forms[position].written(it), false);
            before.set(code.forms[position].operands(it), true);
            before |= caught[position];
            has_changed |= std::mem::replace(&mut live[position], before) != before;
        }
    }
    live
}

/// The kind of each register that is live at `goal`. Verified code has the same on every path, so one will do.
pub fn kinds_at(code: &Code, goal: usize) -> Vec<Option<Kind>> {
    // For each instruction reached: the one before, and whether that threw.
    let mut came_from = HashMap::from_iter([(0, None)]);
    let mut work = VecDeque::from([0]);
    while let Some(position) = work.pop_front().filter(|&position| position != goal) {
        let handlers = code.handlers.iter().filter(|handler| handler.instructions.contains(&(position as u32)));
        let thrown = handlers.map(|handler| (handler.target as usize, true));
        for (next, has_thrown) in code.successors(position).map(|next| (next, false)).chain(thrown) {
            came_from.entry(next).or_insert_with(|| {
                work.push_back(next);
                Some((position, has_thrown))
            });
        }
    }
    let path: Vec<_> = std::iter::successors(came_from[&goal], |(position, _)| came_from[position]).collect();
    let mut kinds = vec![None; code.registers];
    code.method.arguments().for_each(|(register, kind)| kinds[usize::from(register)] = Some(kind));
    for (position, has_thrown) in path.into_iter().rev() {
        let it = &code.instructions[position];
        match code.forms[position].result {
            _ if has_thrown => kinds[usize::from(code.exception_register)] = Some(Kind::Reference),
            _ if it.op() == Op::Move => kinds[usize::from(it.a)] = kinds[usize::from(it.b)],
            Some(kind) => kinds[usize::from(it.a)] = Some(kind),
            None => {}
        }
    }
    kinds
}

/// How many of a method's instructions have been able to run, counted no further than `most`.
pub fn warm_size(code: &Code, most: usize) -> usize {
    let (mut seen, mut work) = (HashSet::from_iter([0]), vec![0]);
    while let Some(position) = work.pop().filter(|_| seen.len() <= most) {
        if code.instructions[position].op() != Op::Resolve {
            work.extend(code.successors(position).filter(|&next| seen.insert(next)));
        }
    }
    seen.len()
}
