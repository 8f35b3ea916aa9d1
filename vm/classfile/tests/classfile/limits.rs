//! Code built to exhaust the analyses is refused, and code that is merely large is not.

use atoll_classfile::access::{PUBLIC, STATIC};
use atoll_classfile::assembler::Assembler;
use atoll_classfile::bytecode::opcode::*;
use atoll_classfile::{ClassFile, flow, verify};

use crate::cases::*;

fn repeat(mut sample: Sample, count: usize, code: Pieces<'_>) -> Sample {
    sample.body.code.extend(join(&mut sample.class, code).repeat(count));
    sample
}

fn assert_too_complex(class: &ClassFile) {
    let error = verify(class).unwrap_err();
    assert!(error.message.contains("oo complex"), "{error}");
}

/// 20,000 blocks in a row, after a store to `local`.
fn chain(local: u16) -> Sample {
    let start = method("()V", ops![ACONST_NULL, WIDE, ASTORE, local]).limits(u16::MAX, u16::MAX);
    repeat(repeat(start, 20_000, ops![GOTO, 3i16]), 1, ops![RETURN])
}

#[test]
fn unused_locals_cost_nothing() {
    let class = chain(3).parse(49);
    verify(&class).unwrap();
    assert_eq!(flow::blocks(class.method(0)).unwrap().len(), 20_001);
}

#[test]
fn blocks_times_locals() {
    assert_too_complex(&chain(65_000).parse(49));
    assert_too_complex(&chain(10_000).parse(49));
}

#[test]
fn blocks_times_handlers() {
    assert_too_complex(&(0..30_000).fold(chain(0), |sample, _| sample.catch(0, 60_005, 60_005, None)).parse(49));
}

#[test]
fn subroutines_that_each_call_the_next_twice() {
    let mut sample = method("()V", ops![JSR, 4i16, RETURN]).limits(1, 50);
    for local in 0..40u8 {
        sample = repeat(sample, 1, ops![ASTORE, local, JSR, 8i16, JSR, 5i16, RET, local]);
    }
    assert_too_complex(&repeat(sample, 1, ops![ASTORE, 40u8, RET, 40u8]).parse(49));
}

#[test]
fn stack_maps_times_locals() {
    let mut sample = repeat(method("()V", &[]).limits(0, u16::MAX), 30_000, ops![RETURN]);
    let full = join(&mut sample.class, ops![20_001u16, 255u8, 0u16, 60_000u16]);
    let append_then_chop = [252, 0, 0, 0, 250, 0, 0].repeat(10_000);
    sample.body.attributes.push(("StackMapTable", [full, vec![0; 60_002], append_then_chop].concat()));
    assert_too_complex(&sample.parse(61));
}

#[test]
fn uses_times_the_length_of_a_name() {
    let descriptor = format!("L{};", "x".repeat(65_000));
    let reads = repeat(method("()V", &[]), 16_000, ops![GETSTATIC, Field("T", "f", &descriptor), POP]);
    assert_too_complex(&reads.parse(61));

    let mut class = Assembler::new(PUBLIC, "T", OBJECT);
    for field in 0..6_000 {
        class.field(STATIC, &format!("f{field}"), &descriptor, &[]);
    }
    assert_too_complex(&ClassFile::parse(class.finish().unwrap()).unwrap());
}

#[test]
fn deeply_nested_annotations() {
    let mut class = Assembler::new(PUBLIC, "T", OBJECT);
    let first = join(&mut class, ops![2u16, Text("LA;"), 1u16, Text("value")]);
    let second = join(&mut class, ops![b'[', 0u16, Text("LB;"), 0u16]);
    class.attribute("RuntimeVisibleAnnotations", &[first, [b'[', 0, 1].repeat(500_000), second].concat());
    assert!(ClassFile::parse(class.finish().unwrap()).unwrap().attributes().has_annotation("LB;"));
}
