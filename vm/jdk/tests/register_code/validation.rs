//! What `Code::new` refuses.

use atoll_core::class::code::{Code, Instruction, Malformed, Op, Quickened, StackMaps, SwitchTable, UncheckedCode};
use atoll_core::translate::translate;

use crate::bare_vm;

const STEP: i32 = size_of::<Instruction>() as i32;

fn instruction(op: Op, [a, b, c]: [u16; 3], x: i32) -> Instruction {
    Instruction::new(Quickened::number(op, u64::from(x as u32)), 1, a, b, c)
}

/// Runs `test` with a maker of code that has three registers, and ends with a return after the given instructions.
fn with_code(test: impl FnOnce(&dyn Fn(Vec<Instruction>) -> UncheckedCode)) {
    let vm = bare_vm();
    let method = vm.known.object.methods.iter().find(|method| method.is_constructor()).unwrap();
    test(&|mut instructions| {
        instructions.push(instruction(Op::ReturnVoid, [0; 3], 0));
        UncheckedCode { instructions: instructions.into(), registers: 3, ..translate(method).unwrap().into_parts() }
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
        assert_eq!(Code::new(UncheckedCode { instructions: [].into(), ..code(vec![]) }).err(), Some(Malformed::Empty));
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
