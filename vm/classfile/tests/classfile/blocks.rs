//! Basic blocks and their reference slots.

use atoll_classfile::bytecode::opcode::*;
use atoll_classfile::flow::{self, Block, Handler};

use crate::cases::*;

fn blocks(sample: Sample) -> Vec<Block> {
    flow::blocks(sample.parse(49).method(0)).unwrap()
}

/// Each block as `range depth references -> successors`.
fn summary(blocks: &[Block]) -> Vec<String> {
    let line = |it: &Block| {
        let successors: Vec<_> = it.successors().collect();
        format!("{}..{} {} {:?} -> {successors:?}", it.start, it.end, it.stack_depth, it.references)
    };
    blocks.iter().map(line).collect()
}

#[test]
fn a_slot_is_a_reference_only_if_it_is_one_on_every_path() {
    let code = ops![LLOAD_1, NEW, Class("T"), ALOAD_0, IFNULL, 5i16, ICONST_0, ISTORE_3, RETURN, NOP];
    let blocks = blocks(method("(J[I)V", code).declared(0, "m"));
    assert_eq!(summary(&blocks), ["0..8 0 {0, 3} -> [1, 2]", "8..10 3 {0, 3, 10} -> [2]", "10..11 3 {0, 10} -> []"]);
    assert_eq!([8, 10, 9].map(|bci| blocks[0].successor(bci)), [Some(1), Some(2), None]);
}

#[test]
fn a_back_edge_reaches_the_entry() {
    assert_eq!(summary(&blocks(method("([I[I)V", ops![ICONST_0, ISTORE_0, GOTO, -2i16]))), ["0..5 0 {1} -> [0]"]);
}

#[test]
fn a_handler_keeps_only_what_holds_throughout_its_range() {
    let code = ops![NOP, ICONST_0, ISTORE_0, ACONST_NULL, ASTORE_0, ICONST_0, ISTORE_1, RETURN, ATHROW];
    let blocks = blocks(method("([I[I)V", code).catch(1, 7, 8, Some("T")).catch(1, 7, 8, None));
    assert_eq!(
        summary(&blocks),
        ["0..1 0 {0, 1} -> [1]", "1..7 0 {0, 1} -> [2]", "7..8 0 {0} -> []", "8..9 1 {1, 8} -> []"]
    );
    assert_eq!(blocks[1].handlers, [Handler { catch_type: 2, block: 3 }, Handler { catch_type: 0, block: 3 }]);
    assert!(blocks[0].handlers.is_empty() && blocks[2].handlers.is_empty());
}

#[test]
fn a_subroutine_is_cloned_for_each_caller() {
    let code = ops![JSR, 9i16, ICONST_0, ISTORE_0, JSR, 4i16, RETURN, ASTORE_1, RET, 1u8];
    let expected =
        ["0..3 0 {0} -> [3]", "3..8 0 {0} -> [4]", "8..9 0 {} -> []", "9..12 1 {0} -> [1]", "9..12 1 {} -> [2]"];
    assert_eq!(summary(&blocks(method("([I)V", code))), expected);
}

#[test]
fn code_after_an_abandoned_subroutine_is_not_cloned() {
    // Each step calls a subroutine that either returns or jumps out, leaving its address in a local of its own.
    let mut sample = method("(I)V", &[]).limits(1, 41);
    for local in 1..=40 {
        let step = ops![JSR, 6i16, GOTO, 11i16, ASTORE, local as u8, ILOAD_0, IFEQ, 5i16, RET, local as u8];
        sample.body.code.extend(join(&mut sample.class, step));
    }
    sample.body.op(RETURN);
    assert_eq!(blocks(sample).len(), 4 * 40 + 1);
}
