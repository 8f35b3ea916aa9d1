//! Verification by type inference: frames are merged along every edge until none changes.
//!
//! It runs on the blocks of [`flow`], where subroutines are already cloned. So `jsr` and `ret` are plain jumps, and
//! the graph that is proved safe is the very one that the runtime translates.

use std::collections::BTreeSet;

use super::Verifier;
use super::execute::changes_locals;
use super::frame::Frame;
use super::types::Type;
use crate::bytecode::{Instruction, InvokeKind, decode};
use crate::error::{Result, ensure_verify};
use crate::flow::{self, Block};

/// The frame on entry to each block reached so far, and the blocks whose frame has changed since their last visit.
struct Solution {
    entries: Vec<Option<Frame>>,
    pending: BTreeSet<usize>,
}

impl Verifier<'_, '_> {
    pub(super) fn infer(&mut self) -> Result<()> {
        // Only the checks of the operands and the exception table are wanted here.
        self.listing()?;
        let blocks = flow::blocks_within(self.method, self.budget)?;
        let mut solution = Solution { entries: vec![None; blocks.len()], pending: BTreeSet::new() };
        let entry = self.entry_frame()?;
        self.merge_into(&mut solution, 0, &entry, &[])?;
        while let Some(block) = solution.pending.pop_first() {
            let frame = solution.entries[block].clone().expect("a block is pending only once it has a frame");
            self.infer_block(&mut solution, &blocks[block], frame).map_err(|error| error.at(self.bci))?;
        }
        Ok(())
    }

    fn infer_block(&mut self, solution: &mut Solution, block: &Block, mut frame: Frame) -> Result<()> {
        self.budget.spend(frame.size() + (block.end - block.start) as usize)?;
        let mut next = block.start;
        let mut locals_changed = true;
        while next < block.end {
            self.bci = next;
            let (instruction, after) = decode(self.code.bytes(), next)?;
            next = after;
            if locals_changed {
                self.merge_into_handlers(solution, block, &frame)?;
            }
            self.execute(&mut frame, instruction)?;
            if let Instruction::Invoke(InvokeKind::Special, _) = instruction {
                // Merging the frames before and after a constructor call makes a half-made object unusable.
                self.merge_into_handlers(solution, block, &frame)?;
            }
            locals_changed = changes_locals(instruction);
        }

        for successor in block.successors() {
            self.merge_into(solution, successor, &frame, &frame.stack)?;
        }
        Ok(())
    }

    fn merge_into_handlers(&mut self, solution: &mut Solution, block: &Block, frame: &Frame) -> Result<()> {
        for handler in &block.handlers {
            let caught = self.caught_type(handler.catch_type)?;
            self.merge_into(solution, handler.block, frame, &[caught])?;
        }
        Ok(())
    }

    /// Lets control pass to `block` with the locals of `frame` and with `stack`, whose height [`flow`] has checked.
    fn merge_into(&mut self, solution: &mut Solution, block: usize, frame: &Frame, stack: &[Type]) -> Result<()> {
        let Some(entry) = &mut solution.entries[block] else {
            self.budget.allocate::<Type>(frame.locals.len() + stack.len())?;
            let entry = Frame { locals: frame.locals.clone(), stack: stack.to_vec(), ..*frame };
            solution.entries[block] = Some(entry);
            solution.pending.insert(block);
            return Ok(());
        };

        self.budget.spend(16 + entry.size())?;
        let mut changed = frame.this_uninitialized && !entry.this_uninitialized;
        entry.this_uninitialized |= frame.this_uninitialized;
        for (local, slot) in entry.locals.iter_mut().enumerate() {
            let merged = self.types.merge(*slot, frame.local(local))?;
            changed |= *slot != merged;
            *slot = merged;
        }
        for (slot, &value) in entry.stack.iter_mut().zip(stack) {
            let merged = self.types.merge(*slot, value)?;
            ensure_verify!(merged != Type::Top, "Mismatched stack types where two paths meet");
            changed |= *slot != merged;
            *slot = merged;
        }
        if changed {
            solution.pending.insert(block);
        }
        Ok(())
    }
}
