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
        self.method.code.get().is_some_and(|shared| std::ptr::eq(shared, self))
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
        _ if op.has_register_in_c() => a.max(b).max(c) + 1,
        _ => a.max(b) + 1,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::class::code::{StackMaps, SwitchTable};
    use crate::translate::translate;
    use crate::vm::Core;
    use crate::{Jdk, VmConfig};

    const STEP: i32 = size_of::<Instruction>() as i32;

    fn instruction(op: Op, [a, b, c]: [u16; 3], x: i32) -> Instruction {
        Instruction::new(Quickened::number(op, u64::from(x as u32)), 1, a, b, c)
    }

    /// Runs `test` with a maker of code that has three registers, and ends with a return after the given instructions.
    fn with_code(test: impl FnOnce(&dyn Fn(Vec<Instruction>) -> UncheckedCode)) {
        let vm = crate::jdk::new_vm(Jdk::find(None).unwrap(), VmConfig::default(), None).unwrap();
        let method = vm.known.object.methods.iter().find(|method| method.is_constructor()).unwrap();
        test(&|mut instructions| {
            instructions.push(instruction(Op::ReturnVoid, [0; 3], 0));
            UncheckedCode { instructions: instructions.into(), registers: 3, ..translate(method).unwrap().0 }
        });
    }

    #[test]
    fn a_register_outside_the_frame_is_refused() {
        with_code(|code| {
            let check = |op, operands| Code::new(code(vec![instruction(op, operands, 0)])).err();
            for (op, last_valid, first_invalid) in [
                (Op::Move, [2, 2, 9], [3, 0, 0]),
                (Op::IntAddImm, [2, 2, 9], [0, 3, 0]),
                (Op::DoubleRem, [2, 2, 2], [0, 0, 3]),
                (Op::LongCompare, [2, 2, 2], [0, 0, 3]),
                (Op::IfLe, [2, 2, 2], [0, 0, 3]),
                (Op::StoreReference, [2, 2, 2], [0, 0, 3]),
                (Op::InvokeVirtual, [1, 2, 9], [1, 3, 0]),
                (Op::InvokeVirtual, [2, 0, 9], [3, 0, 0]),
            ] {
                assert_eq!(check(op, last_valid), None, "{op:?}");
                assert_eq!(check(op, first_invalid), Some(Malformed::Register(0)), "{op:?}");
            }

            let stack_maps = StackMaps::pack([&[1 << 3][..]].into_iter(), 4);
            assert_eq!(Code::new(UncheckedCode { stack_maps, ..code(vec![]) }).err(), Some(Malformed::StackMap));
        });
    }

    #[test]
    fn control_that_leaves_the_code_is_refused() {
        with_code(|code| {
            let refused = Some(Malformed::Successor(0));
            for (distance, expected) in [(STEP, None), (-STEP, Some(0)), (2 * STEP, Some(0)), (STEP / 2, Some(0))] {
                let expected = expected.map(Malformed::Successor);
                for op in [Op::Goto, Op::IfEq, Op::IfLeImm] {
                    assert_eq!(Code::new(code(vec![instruction(op, [0; 3], distance)])).err(), expected);
                }
                let table = SwitchTable { keys: [].into(), low: 0, distances: [distance].into(), default: STEP };
                let switch = code(vec![instruction(Op::Switch, [0; 3], 0)]);
                assert_eq!(Code::new(UncheckedCode { switches: [table].into(), ..switch }).err(), expected);
            }

            assert_eq!(Code::new(code(vec![instruction(Op::Switch, [0; 3], 0)])).err(), refused);
            let instructions = [instruction(Op::Move, [0; 3], 0)].into();
            assert_eq!(Code::new(UncheckedCode { instructions, ..code(vec![]) }).err(), refused);
            assert_eq!(
                Code::new(UncheckedCode { instructions: [].into(), ..code(vec![]) }).err(),
                Some(Malformed::Empty)
            );
        });
    }

    #[test]
    fn quickening_is_checked_too() {
        with_code(|code| {
            let code = Code::new(code(vec![instruction(Op::Resolve, [0, 3, 0], 0)])).unwrap();
            assert_eq!(code.quicken(0, Quickened::number(Op::GetWord, 8)), Err(Malformed::Register(0)));
            assert_eq!(code.instructions[0].op(), Op::Resolve);
            assert_eq!(code.quicken(0, Quickened::number(Op::InvokeVirtual, 8)), Ok(()));
            assert_eq!(code.instructions[0].op(), Op::InvokeVirtual);
        });
    }
}
