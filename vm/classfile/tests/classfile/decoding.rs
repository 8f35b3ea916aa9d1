//! Descriptors and instructions.

use atoll_classfile::bytecode::opcode::*;
use atoll_classfile::bytecode::{Condition, Instruction, Kind, Operator, decode, instructions};
use atoll_classfile::descriptor::{BasicType, MethodDescriptor};

use crate::cases::*;

#[test]
fn a_method_descriptor_comes_apart() {
    let descriptor = MethodDescriptor::parse("(J[[DLa)b;Z)[I").unwrap();
    assert_eq!(descriptor.parameters().collect::<Vec<_>>(), ["J", "[[D", "La)b;", "Z"]);
    assert_eq!(descriptor.parameter_slots(), 5);
    assert_eq!((descriptor.return_descriptor(), descriptor.return_type()), ("[I", BasicType::Reference));
}

#[test]
fn opcodes_fold_into_families() {
    use Instruction::*;
    let expected: [(&[u8], Instruction<'_>); 14] = [
        (&[ICONST_M1], ConstInt(-1)),
        (&[SIPUSH, 0xff, 0xfe], ConstInt(-2)),
        (&[FCONST_2], ConstFloat(2.0)),
        (&[DLOAD_3], Load(Kind::Double, 3)),
        (&[WIDE, ASTORE, 1, 0], Store(Kind::Reference, 256)),
        (&[WIDE, IINC, 0, 1, 0xff, 0], Increment(1, -256)),
        (&[CASTORE], ArrayStore(BasicType::Char)),
        (&[FREM], Arithmetic(Operator::Rem, Kind::Float)),
        (&[LUSHR], Arithmetic(Operator::Ushr, Kind::Long)),
        (&[IOR], Arithmetic(Operator::Or, Kind::Int)),
        (&[F2D], Convert(Kind::Float, BasicType::Double)),
        (&[DCMPL], Compare(Kind::Double, -1)),
        (&[IF_ICMPGT, 0xff, 0xff], IfICmp(Condition::Gt, 0)),
        (&[NEWARRAY, 9], NewArray(BasicType::Short)),
    ];
    for (bytes, instruction) in expected {
        let code = [&[NOP], bytes].concat();
        assert_eq!(decode(&code, 1), Ok((instruction, code.len() as u32)));
    }
}

#[test]
fn switches_give_keys_and_absolute_targets() {
    let code = ops![NOP, TABLESWITCH, 0u16, 23, i32::MAX - 1, i32::MAX, -1, 0, LOOKUPSWITCH, 0u8, 0u16, 0, 1, -7, -24];
    let code = method("()V", code).body.code;
    let switches = instructions(&code).filter_map(|item| match item.unwrap().1 {
        Instruction::Switch(switch) => Some((switch.low(), switch.default(), switch.cases().collect::<Vec<_>>())),
        _ => None,
    });
    let table = (Some(i32::MAX - 1), 24, vec![(i32::MAX - 1, 0), (i32::MAX, 1)]);
    assert_eq!(switches.collect::<Vec<_>>(), [table, (None, 24, vec![(-7, 0)])]);
}
