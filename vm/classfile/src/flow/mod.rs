//! A method's basic blocks, and which slots hold references where each block starts.
//!
//! This is a forward data flow over one bit per slot. It trusts the types in the code, and checks only what keeps a
//! translator in bounds: stack depths, local numbers and branch targets.
//!
//! The code is first cut into *runs*: straight sequences of instructions. A frame's *context* says which of its slots
//! hold which return addresses of `jsr`. A run becomes one block for each context that it is reached in, so subroutines
//! disappear here: every `ret` has a single successor, and no slot's type depends on the caller.

mod frame;
mod outline;
mod slots;
mod subroutines;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashMap;
use smallvec::SmallVec;

use self::frame::{Context, Frame};
use self::outline::Outline;
pub use self::slots::SlotSet;
use self::subroutines::LiveAddresses;
use crate::budget::Budget;
use crate::bytecode::{Instruction, decode};
use crate::error::{Result, ensure_verify, verify_error};
use crate::{Code, Method};

/// The most bytecode that a method may have once its subroutines are cloned.
const MAX_CLONED_BYTES: usize = 1 << 20;

/// A reachable basic block. Blocks refer to each other by position in the list that [`blocks`] gives.
#[derive(Clone, Debug)]
pub struct Block {
    /// The offset of the first instruction.
    pub start: u32,
    /// The offset after the last instruction.
    pub end: u32,
    /// The slots on the operand stack on entry. A `long` or `double` takes two.
    pub stack_depth: u16,
    /// The slots that hold a reference (null and uninitialised objects too) on every path into the block.
    pub references: SlotSet,
    /// The handlers that cover the block, in the order they are tried.
    pub handlers: Vec<Handler>,
    /// Each offset that control can go on to, from the lowest, with its block.
    successors: SmallVec<[(u32, usize); 2]>,
}

/// An exception handler of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Handler {
    /// The pool index of the class caught, or 0 for all.
    pub catch_type: u16,
    /// The handler's block.
    pub block: usize,
}

impl Block {
    /// The block reached from this one by going to `bci`: a target of its last instruction, or `end` to fall through.
    pub fn successor(&self, bci: u32) -> Option<usize> {
        let position = self.successors.binary_search_by_key(&bci, |edge| edge.0).ok()?;
        Some(self.successors[position].1)
    }

    /// The blocks reached without an exception, each once. A block that ends in `jsr` or `ret` has exactly one.
    pub fn successors(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.successors.iter().map(|edge| edge.1)
    }
}

/// Finds a method's reachable blocks, in bytecode order. The first is the entry, which branches may reach too.
///
/// Inconsistent code, code too complex to analyse and a method without code are each a `VerifyError`.
pub fn blocks(method: Method<'_>) -> Result<Vec<Block>> {
    blocks_within(method, &mut Budget::new()).map_err(|error| error.within(format_args!("method {method}")))
}

pub(crate) fn blocks_within(method: Method<'_>, budget: &mut Budget) -> Result<Vec<Block>> {
    let code = method.code().ok_or_else(|| verify_error!("No code"))?;
    let outline = Outline::of(code)?;
    let live = if outline.has_subroutines { Some(LiveAddresses::of(code, &outline, budget)?) } else { None };
    let mut analysis = Analysis {
        method,
        code,
        nodes: Vec::with_capacity(outline.run_count()),
        plain_nodes: vec![None; outline.run_count()],
        cloned_nodes: HashMap::default(),
        cloned_bytes: 0,
        pending: BinaryHeap::new(),
        outline,
        live,
        budget,
    };
    analysis.reach(0, &Frame::on_entry(method, code)?)?;
    while let Some(Reverse((_, node))) = analysis.pending.pop() {
        analysis.visit(node)?;
    }
    Ok(in_bytecode_order(analysis.nodes, &analysis.outline))
}

/// A run in one context: a block in the making.
struct Node {
    run: usize,
    entry: Frame,
    pending: bool,
    handlers: Vec<Handler>,
    successors: SmallVec<[(u32, usize); 2]>,
}

struct Analysis<'a> {
    method: Method<'a>,
    code: Code<'a>,
    outline: Outline,
    /// `None` if the method has no subroutine.
    live: Option<LiveAddresses>,
    nodes: Vec<Node>,
    /// Each run's node outside any subroutine.
    plain_nodes: Vec<Option<usize>>,
    /// The node for a run in each context that holds a return address.
    cloned_nodes: HashMap<(usize, Context), usize>,
    /// The bytecode of all nodes together, plain ones too.
    cloned_bytes: usize,
    /// The runs and nodes to visit. Taking the earliest first settles a Java compiler's output in about one pass.
    pending: BinaryHeap<Reverse<(usize, usize)>>,
    budget: &'a mut Budget,
}

impl Analysis<'_> {
    /// Runs a node's instructions on its entry frame, and lets the result flow to its successors and handlers.
    fn visit(&mut self, node: usize) -> Result<()> {
        self.nodes[node].pending = false;
        let class = self.method.class();
        let range = self.outline.range(self.nodes[node].run);
        let mut frame = self.nodes[node].entry.clone();
        self.budget.spend(self.code.handlers().len() + 8 * range.len())?;
        let mut covering = self.code.handlers().filter(|row| row.covers(range.start)).peekable();
        // What holds before every instruction of the run, which is all that a handler can count on.
        let mut throughout = if covering.peek().is_some() { Some(frame.clone()) } else { None };

        let mut bci = range.start;
        let mut targets = loop {
            let (instruction, next) = decode(self.code.bytes(), bci)?;
            self.budget.spend(instruction.pool_index().map_or(0, |index| class.text_length(index)))?;
            let resume = frame.execute(class, instruction, next).map_err(|error| error.at(bci))?;
            if next == range.end {
                let fall_through = instruction.falls_through().then_some(next);
                break instruction.targets().chain(resume).chain(fall_through).collect::<SmallVec<[u32; 4]>>();
            }
            if let (Instruction::Store(..), Some(throughout)) = (instruction, &mut throughout) {
                self.budget.spend(frame.cost())?;
                throughout.intersect(&frame);
            }
            bci = next;
        };

        self.budget.spend(frame.cost())?;
        frame.references.trim();
        targets.sort_unstable();
        targets.dedup();
        let successors = targets.iter().map(|&target| Ok((target, self.reach(target, &frame)?)));
        let successors = successors.collect::<Result<_>>().map_err(|error| error.at(bci))?;

        let mut handlers = Vec::new();
        if let Some(mut thrown) = throughout {
            thrown.catch()?;
            for row in covering {
                handlers.push(Handler { catch_type: row.catch_type, block: self.reach(row.handler.into(), &thrown)? });
            }
        }

        // Edges depend on the context alone, so each visit finds the same ones, and only the first is charged.
        self.budget.allocate::<Handler>(handlers.len() - self.nodes[node].handlers.len())?;
        self.nodes[node].handlers = handlers;
        self.nodes[node].successors = successors;
        Ok(())
    }

    /// Lets `frame` flow to `bci`, and gives the node there.
    fn reach(&mut self, bci: u32, frame: &Frame) -> Result<usize> {
        let run = self.outline.run_at(bci).ok_or_else(|| verify_error!("Control falls off the end of the code"))?;
        self.budget.spend(frame.cost())?;
        let mut context = frame.context.clone();
        if let Some(live) = &self.live {
            live.prune(&mut context, run, &self.outline);
        }

        // Find the node for this run and context, or give it the next number.
        let fresh = self.nodes.len();
        let node = if context.is_empty() {
            *self.plain_nodes[run].get_or_insert(fresh)
        } else {
            *self.cloned_nodes.entry((run, context.clone())).or_insert(fresh)
        };

        if let Some(known) = self.nodes.get_mut(node) {
            ensure_verify!(known.entry.depth == frame.depth, "Inconsistent stack height on the way to offset {bci}");
            self.budget.spend(known.entry.references.word_count())?;
            let changed = known.entry.references.intersect(&frame.references);
            if !changed || known.pending {
                return Ok(node);
            }
            known.pending = true;
        } else {
            self.cloned_bytes += self.outline.range(run).len();
            ensure_verify!(self.cloned_bytes <= MAX_CLONED_BYTES, "Code too complex: too many subroutine calls");
            self.budget.allocate::<u64>(size_of::<Node>() / 8 + frame.references.word_count() + 4 * context.len())?;
            let mut entry = frame.clone();
            entry.context = context;
            self.nodes.push(Node { run, entry, pending: true, handlers: Vec::new(), successors: SmallVec::new() });
        }
        self.pending.push(Reverse((run, node)));
        Ok(node)
    }
}

/// Turns nodes, which are numbered in order of discovery, into blocks, and renumbers their edges.
fn in_bytecode_order(nodes: Vec<Node>, outline: &Outline) -> Vec<Block> {
    let mut nodes: Vec<_> = nodes.into_iter().enumerate().collect();
    nodes.sort_unstable_by_key(|(discovered, node)| (node.run, *discovered));
    let mut positions = vec![0; nodes.len()];
    for (position, &(discovered, _)) in nodes.iter().enumerate() {
        positions[discovered] = position;
    }

    let finish = |(_, node): (usize, Node)| {
        let Node { run, entry, mut handlers, mut successors, .. } = node;
        for handler in &mut handlers {
            handler.block = positions[handler.block];
        }
        for (_, successor) in &mut successors {
            *successor = positions[*successor];
        }
        let std::ops::Range { start, end } = outline.range(run);
        Block { start, end, stack_depth: entry.depth as u16, references: entry.references, handlers, successors }
    };
    nodes.into_iter().map(finish).collect()
}
