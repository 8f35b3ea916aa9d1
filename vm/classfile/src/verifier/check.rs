//! Verification by type checking: one pass, in which every jump must satisfy the stack map at its target.

use super::Verifier;
use super::execute::changes_locals;
use super::frame::Frame;
use super::stack_map::StackMap;
use super::types::Type;
use crate::bytecode::{Instruction, InvokeKind};
use crate::class::AttributeKind;
use crate::error::{ClassError, Result, ensure_format, ensure_verify, verify_error};

impl Verifier<'_, '_> {
    pub(super) fn check(&mut self) -> Result<()> {
        let listing = self.listing()?;
        for [start, length, ..] in self.code.rows::<5>(AttributeKind::LocalVariableTable) {
            let aligned = listing.is_start(start.into()) && listing.is_end(usize::from(start) + usize::from(length));
            ensure_format!(aligned, "LocalVariableTable range from {start} points inside an instruction");
        }

        let mut frame = self.entry_frame()?;
        let maps = self.stack_maps(&frame, &listing)?;
        let mut starts_handler_range = vec![false; self.code.bytes().len()];
        for row in self.code.handlers() {
            starts_handler_range[usize::from(row.start)] = true;
        }

        let mut upcoming = maps.iter().peekable();
        let mut previous = Instruction::Nop;
        for &(bci, instruction) in &listing.instructions {
            self.bci = bci;
            let map = upcoming.next_if(|map| map.bci == bci);
            let at_instruction = |error: ClassError| error.at(bci);
            self.apply_stack_map(&mut frame, previous.falls_through(), map).map_err(at_instruction)?;
            // A handler that accepted the locals at the last instruction still does if they are the same.
            if map.is_some() || starts_handler_range[bci as usize] || changes_locals(previous) {
                self.check_handlers(&frame, &maps).map_err(at_instruction)?;
            }
            self.check_instruction(&mut frame, instruction, &maps).map_err(at_instruction)?;
            previous = instruction;
        }
        ensure_verify!(!previous.falls_through(), "Control falls off the end of the code");
        Ok(())
    }

    /// Replaces `frame` with the current instruction's stack map, if it has one. `falls_in` says whether control
    /// arrives from the instruction before; if not, there must be a map.
    fn apply_stack_map(&mut self, frame: &mut Frame, falls_in: bool, map: Option<&StackMap>) -> Result<()> {
        let Some(map) = map else {
            ensure_verify!(falls_in, "Expecting a stack map frame");
            return Ok(());
        };
        if falls_in {
            self.check_against_map(frame, &frame.stack, map)?;
        }
        map.locals[..].clone_into(&mut frame.locals);
        frame.stack.clone_from(&map.stack);
        frame.this_uninitialized = map.this_uninitialized;
        self.budget.spend(frame.size())
    }

    fn check_instruction(&mut self, frame: &mut Frame, instruction: Instruction<'_>, maps: &[StackMap]) -> Result<()> {
        self.execute(frame, instruction)?;
        if let Instruction::Invoke(InvokeKind::Special, _) = instruction {
            // A constructor that throws leaves its object half made. The handler must accept the frame both before
            // and after the call, so it can neither use that object nor construct it again.
            self.check_handlers(frame, maps)?;
        }
        for target in instruction.targets() {
            self.check_against_map(frame, &frame.stack, map_at(maps, target)?)?;
        }
        Ok(())
    }

    fn check_handlers(&mut self, frame: &Frame, maps: &[StackMap]) -> Result<()> {
        let bci = self.bci;
        self.budget.spend(self.code.handlers().len())?;
        for row in self.code.handlers().filter(|row| row.covers(bci)) {
            let caught = self.caught_type(row.catch_type)?;
            self.check_against_map(frame, &[caught], map_at(maps, row.handler.into())?)?;
        }
        Ok(())
    }

    /// Checks that control may pass to `map` with the locals of `frame` and with `stack`.
    fn check_against_map(&mut self, frame: &Frame, stack: &[Type], map: &StackMap) -> Result<()> {
        let target = map.bci;
        self.budget.spend(16 + map.locals.len() + stack.len())?;
        ensure_verify!(stack.len() == map.stack.len(), "Stack height does not match the stack map for offset {target}");
        // A jump must not free a constructor from its obligation to call another.
        let keeps_obligation = map.this_uninitialized || !frame.this_uninitialized;
        ensure_verify!(keeps_obligation, "The stack map for offset {target} takes this to be initialized");

        let locals = map.locals.iter().enumerate().map(|(slot, &to)| ("local", slot, frame.local(slot), to));
        let stack = map.stack.iter().enumerate().map(|(slot, &to)| ("stack slot", slot, stack[slot], to));
        for (place, slot, from, to) in locals.chain(stack) {
            ensure_verify!(
                from == to || self.is_assignable(from, to)?,
                "The stack map for offset {target} expects {} in {place} {slot}, which holds {}",
                self.types.describe(to),
                self.types.describe(from)
            );
        }
        Ok(())
    }
}

fn map_at(maps: &[StackMap], bci: u32) -> Result<&StackMap> {
    match maps.binary_search_by_key(&bci, |map| map.bci) {
        Ok(position) => Ok(&maps[position]),
        Err(_) => Err(verify_error!("Expecting a stack map frame for target {bci}")),
    }
}
