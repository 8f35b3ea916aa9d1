//! The registers that an instruction reads and writes, which are known even before it is resolved.

use std::ops::Range;

use atoll_classfile::descriptor::Kind;

use super::Instruction;

/// Which of an instruction's operands are registers that it reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reads {
    Nothing,
    A,
    B,
    AB,
    BC,
    Abc,
    /// `b`, for a type test. One that has only ever met null stays unresolved.
    Tested,
    /// `b` registers from `a` on.
    Arguments,
    /// `c` registers from `b` on.
    Lengths,
}

#[derive(Clone, Copy)]
pub struct Form {
    pub reads: Reads,
    /// What it leaves in `a`. A `Move` claims an `int`, whatever its operand is.
    pub result: Option<Kind>,
}

impl Form {
    /// The registers that `instruction` reads.
    pub fn operands(self, instruction: &Instruction) -> impl Iterator<Item = u16> + use<> {
        const NONE: Range<u16> = 0..0;
        let [a, b, c] =
            [instruction.a, instruction.b, instruction.c].map(|register| register..register.saturating_add(1));
        let ranges = match self.reads {
            Reads::Nothing => [NONE; 3],
            Reads::A => [a, NONE, NONE],
            Reads::B | Reads::Tested => [b, NONE, NONE],
            Reads::AB => [a, b, NONE],
            Reads::BC => [b, c, NONE],
            Reads::Abc => [a, b, c],
            Reads::Arguments => [instruction.a..instruction.a + instruction.b, NONE, NONE],
            Reads::Lengths => [instruction.b..instruction.b + instruction.c, NONE, NONE],
        };
        ranges.into_iter().flatten()
    }

    /// The registers that `instruction` writes: two for a `long` or `double`.
    pub fn written(self, instruction: &Instruction) -> Range<u16> {
        instruction.a..instruction.a + self.result.map_or(0, Kind::slots) as u16
    }
}
