//! The only way to make a [`Code`], and the only way to change one.
//!
//! The interpreter's inner loop reads registers and follows branches without bounds checks, and the collector reads
//! the registers that a stack map names. A fault in the translator would therefore corrupt memory. So everything that
//! they rely on is checked here, once for each instruction:
//!
//! - every register that an instruction or a stack map names lies in the frame;
//! - every branch leads to the start of an instruction;
//! - the last instruction does not fall through.

use std::ops::Deref;

use super::{Instruction, Op, Quickened, UncheckedCode};

/// Register code that is safe to run. Its parts can be read, and not changed.
pub struct Code(UncheckedCode);

/// The rule that some code breaks.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Malformed {
    #[error("instruction {0} names a register outside the frame")]
    Register(usize),
    #[error("instruction {0} leads to no instruction")]
    Successor(usize),
    #[error("a stack map names a register outside the frame")]
    StackMap,
    #[error("it has no instruction")]
    Empty,
}

impl Deref for Code {
    type Target = UncheckedCode;

    #[inline]
    fn deref(&self) -> &UncheckedCode {
        &self.0
    }
}

impl Code {
    pub fn new(code: UncheckedCode) -> Result<Self, Malformed> {
        if code.instructions.is_empty() {
            return Err(Malformed::Empty);
        }
        if code.stack_maps.registers() > code.registers {
            return Err(Malformed::StackMap);
        }
        for (position, instruction) in code.instructions.iter().enumerate() {
            check_instruction(&code, position, instruction.op(), instruction.x())?;
        }
        Ok(Self(code))
    }

    pub fn into_parts(self) -> UncheckedCode {
        self.0
    }

    /// Replaces the `Resolve` at `position`, unless another isolate has done so.
    pub fn quicken(&self, position: usize, quickened: Quickened) -> Result<(), Malformed> {
        // A racing isolate may change the constant, so it must not be a distance.
        assert!(!quickened.op().is_branch());
        check_instruction(self, position, quickened.op(), quickened.x())?;
        self.instructions[position].quicken(quickened);
        Ok(())
    }

    /// Whether this is the code that all isolates run for its method, and not one isolate's own.
    pub fn is_shared(&self) -> bool {
        self.is_called() || self.method.original.get().is_some_and(|original| std::ptr::eq(original, self))
    }

    /// Whether this is the shared code that a call of its method runs.
    pub fn is_called(&self) -> bool {
        self.method.code.get().is_some_and(|called| std::ptr::eq(called, self))
    }
}

/// Checks the instruction at `position` as if it had this operation and this constant.
fn check_instruction(code: &UncheckedCode, position: usize, op: Op, x: u64) -> Result<(), Malformed> {
    if registers_needed(op, &code.instructions[position]) > code.registers {
        return Err(Malformed::Register(position));
    }

    let is_instruction_at = |distance: i32| {
        let size = size_of::<Instruction>() as i32;
        let destination = position.checked_add_signed((distance / size) as isize);
        distance % size == 0 && destination.is_some_and(|destination| destination < code.instructions.len())
    };
    let branches_stay_inside = if op == Op::Switch {
        code.switches.get(x as usize).is_some_and(|table| table.all_distances().all(is_instruction_at))
    } else {
        !op.is_branch() || is_instruction_at(x as i32)
    };
    let falls_off_the_end = op.falls_through() && position + 1 == code.instructions.len();
    if !branches_stay_inside || falls_off_the_end {
        return Err(Malformed::Successor(position));
    }
    Ok(())
}

/// One more than the highest register that `op` finds in the operands of `instruction`. An unused `a` or `b` is 0,
/// which every frame has.
fn registers_needed(op: Op, instruction: &Instruction) -> usize {
    let [a, b, c] = [instruction.a, instruction.b, instruction.c].map(usize::from);
    match op {
        // There are `b` arguments from `a` on, and the result goes to `a`.
        Op::InvokeStatic
        | Op::InvokeDirect
        | Op::InvokeVirtual
        | Op::InvokeInterface
        | Op::InvokeLinked
        | Op::InvokePolymorphic
        | Op::Concatenate
        | Op::Native
        | Op::Shortcut => a + b.max(1),
        // There are `c` lengths from `b` on.
        Op::NewMultiArray => (a + 1).max(b + c),
        // `b` is no register, or is not yet known to be one.
        Op::EnterCacheArea | Op::Resolve => a + 1,
        // `a` numbers the branch.
        _ if op.is_branch() => {
            if op.has_register_in_c() {
                b.max(c) + 1
            } else {
                b + 1
            }
        }
        _ if op.has_register_in_c() => a.max(b).max(c) + 1,
        _ => a.max(b) + 1,
    }
}
