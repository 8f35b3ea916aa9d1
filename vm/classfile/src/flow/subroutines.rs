//! Which return addresses a `ret` may still use.
//!
//! A subroutine that is left by a jump or an exception leaves its return address behind in a local. If that address
//! stayed in the context, all the code that follows would be cloned for it, so dead addresses are dropped at each edge.

use super::SlotSet;
use super::frame::Context;
use super::outline::Outline;
use crate::Code;
use crate::budget::Budget;
use crate::bytecode::{Instruction, decode};
use crate::error::Result;

/// For each run, the locals that a `ret` may read before they are written, in this subroutine or one it calls.
pub(super) struct LiveAddresses {
    live: Vec<SlotSet>,
    max_locals: usize,
}

impl LiveAddresses {
    /// A backward liveness analysis, in which only `ret` counts as a use of a local.
    pub fn of(code: Code<'_>, outline: &Outline, budget: &mut Budget) -> Result<Self> {
        let runs = outline.run_count();
        let mut written = vec![Vec::new(); runs];
        // An exception can leave a run before any of its stores, so those edges are marked.
        let mut predecessors: Vec<Vec<(usize, bool)>> = vec![Vec::new(); runs];
        // Each is a run, and a local that is live at its start.
        let mut pending = Vec::new();

        // Find each run's stores, edges and `ret`.
        for (run, written) in written.iter_mut().enumerate() {
            let range = outline.range(run);
            let mut link = |target, thrown| {
                if let Some(successor) = outline.run_at(target) {
                    predecessors[successor].push((run, thrown));
                }
            };
            budget.spend(code.handlers().len())?;
            for row in code.handlers().filter(|row| row.covers(range.start)) {
                budget.allocate::<(usize, bool)>(1)?;
                link(row.handler.into(), true);
            }
            let mut bci = range.start;
            while bci < range.end {
                let (instruction, next) = decode(code.bytes(), bci)?;
                match instruction {
                    Instruction::Store(_, local) => written.push(local),
                    Instruction::Ret(local) if !written.contains(&local) => pending.push((run, local)),
                    _ => {}
                }
                let resumes =
                    next == range.end && (instruction.falls_through() || matches!(instruction, Instruction::Jsr(_)));
                for to in instruction.targets().chain(resumes.then_some(next)) {
                    link(to, false);
                }
                bci = next;
            }
            written.sort_unstable();
        }

        // Carry each live local back through the predecessors, as far as a store to it.
        let mut live = vec![SlotSet::default(); runs];
        while let Some((run, local)) = pending.pop() {
            if live[run].contains(local.into()) {
                continue;
            }
            let words = live[run].word_count();
            live[run].set(local.into(), true);
            budget.allocate::<u64>(live[run].word_count() - words)?;
            budget.allocate::<(usize, u16)>(predecessors[run].len())?;
            let passes = |&&(from, thrown): &&(usize, bool)| thrown || written[from].binary_search(&local).is_err();
            pending.extend(predecessors[run].iter().filter(passes).map(|&(from, _)| (from, local)));
        }
        Ok(Self { live, max_locals: code.max_locals().into() })
    }

    /// Keeps the addresses that are on the stack, live in `run`, or live where another kept address resumes.
    pub fn prune(&self, context: &mut Context, run: usize, outline: &Outline) {
        let mut undecided = std::mem::take(context);
        let mut pending_runs = vec![run];
        while let Some(run) = pending_runs.pop() {
            let is_live = |slot: usize| slot >= self.max_locals || self.live[run].contains(slot);
            for (slot, address) in undecided.extract_if(.., |(slot, _)| is_live(*slot)) {
                if let Some(resumed) = outline.run_at(address.resume) {
                    pending_runs.push(resumed);
                }
                context.push((slot, address));
            }
        }
        context.sort_unstable();
    }
}
