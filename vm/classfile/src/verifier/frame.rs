//! The types of a method's locals and operand stack at one instruction.

use super::Verifier;
use super::types::{Name, Type};
use crate::bytecode::StackOp;
use crate::error::{ClassError, Result, ensure_verify, verify_error};

#[derive(Clone)]
pub(super) struct Frame {
    /// Locals past the end are [`Type::Top`], so a large `max_locals` alone costs nothing.
    pub locals: Vec<Type>,
    pub stack: Vec<Type>,
    /// Whether this is a constructor that may not have called another yet.
    pub this_uninitialized: bool,
}

impl Frame {
    pub fn size(&self) -> usize {
        self.locals.len() + self.stack.len()
    }

    pub fn local(&self, local: usize) -> Type {
        self.locals.get(local).copied().unwrap_or(Type::Top)
    }

    pub fn pop_slot(&mut self) -> Result<Type> {
        self.stack.pop().ok_or_else(|| verify_error!("Operand stack underflow"))
    }
}

impl Verifier<'_, '_> {
    pub(super) fn entry_frame(&mut self) -> Result<Frame> {
        let this_uninitialized = self.method.name() == "<init>" && self.types.this != Name::OBJECT;
        let mut locals = Vec::new();
        if !self.method.is_static() {
            locals.push(if this_uninitialized { Type::UninitializedThis } else { Type::Reference(self.types.this) });
        }
        for parameter in self.descriptor.parameters() {
            locals.extend(self.types.of_descriptor(parameter)?.slots());
        }
        Ok(Frame { locals, stack: Vec::new(), this_uninitialized })
    }

    pub(super) fn push(&self, frame: &mut Frame, value: Type) -> Result<()> {
        frame.stack.extend(value.slots());
        self.check_depth(frame)
    }

    /// Pops a value that may be used as `expected`, and gives its own type.
    pub(super) fn pop(&mut self, frame: &mut Frame, expected: Type) -> Result<Type> {
        let mut found = frame.pop_slot()?;
        if found == Type::Upper {
            found = frame.pop_slot()?;
        }
        if self.is_assignable(found, expected)? {
            Ok(found)
        } else {
            Err(self.bad_operand(found, &self.types.describe(expected)))
        }
    }

    /// Pops a reference, initialised or not.
    pub(super) fn pop_reference(&self, frame: &mut Frame) -> Result<Type> {
        let found = frame.pop_slot()?;
        if found.is_initialized() || found.is_uninitialized() {
            Ok(found)
        } else {
            Err(self.bad_operand(found, "a reference"))
        }
    }

    pub(super) fn bad_operand(&self, found: Type, expected: &str) -> ClassError {
        verify_error!("Bad type on operand stack: expected {expected} but found {}", self.types.describe(found))
    }

    /// Writes a local whose number has been checked.
    pub(super) fn store(&mut self, frame: &mut Frame, local: usize, value: Type) -> Result<()> {
        let end = local + value.slots().count();
        if let Some(missing) = end.checked_sub(frame.locals.len()) {
            self.budget.spend(missing)?;
            frame.locals.resize(end, Type::Top);
        }
        // A `long` or `double` that loses either half loses both.
        if local > 0 && frame.locals[local - 1].is_wide() {
            frame.locals[local - 1] = Type::Top;
        }
        if frame.locals[end - 1].is_wide() {
            frame.locals[end] = Type::Top;
        }
        for (slot, half) in frame.locals[local..end].iter_mut().zip(value.slots()) {
            *slot = half;
        }
        Ok(())
    }

    /// Changes every copy of an uninitialised object.
    pub(super) fn replace(&mut self, frame: &mut Frame, old: Type, new: Type) -> Result<()> {
        for slot in frame.locals.iter_mut().chain(&mut frame.stack) {
            if *slot == old {
                *slot = new;
            }
        }
        self.budget.spend(frame.size())
    }

    pub(super) fn shuffle(&self, frame: &mut Frame, op: StackOp) -> Result<()> {
        let (count, pattern) = op.shuffle();
        let mut popped = [Type::Top; 4];
        for slot in popped[..count].iter_mut().rev() {
            *slot = frame.pop_slot()?;
        }

        // The slots move as at most two groups, and a group must not begin in the middle of a value.
        let top_group =
            if matches!(op, StackOp::Pop2 | StackOp::Dup2 | StackOp::Dup2X1 | StackOp::Dup2X2) { 2 } else { 1 };
        let splits_value = popped[0] == Type::Upper || popped[count - top_group] == Type::Upper;
        ensure_verify!(!splits_value, "Attempt to split a long or double on the operand stack");
        ensure_verify!(!popped[..count].contains(&Type::Top), "Attempt to move an unusable value on the operand stack");

        frame.stack.extend(pattern.iter().map(|&position| popped[position]));
        self.check_depth(frame)
    }

    fn check_depth(&self, frame: &Frame) -> Result<()> {
        ensure_verify!(frame.stack.len() <= self.code.max_stack().into(), "Operand stack overflow");
        Ok(())
    }
}
