//! Cuts a method's code into straight runs of instructions, reachable or not.

use std::ops::Range;

use crate::Code;
use crate::bytecode::{Instruction, decode};
use crate::error::{Result, ensure_verify};

/// Marks an offset where an instruction starts.
const INSTRUCTION: u8 = 1;
/// Marks an offset where a run starts.
const LEADER: u8 = 2;

/// Control enters a run only at its start and leaves only at its end, and the same handlers cover all of it.
pub(super) struct Outline {
    /// Where each run starts, and then the code's length.
    boundaries: Vec<u32>,
    pub has_subroutines: bool,
}

impl Outline {
    pub fn of(code: Code<'_>) -> Result<Self> {
        let bytes = code.bytes();
        let mut marks = vec![0; bytes.len() + 1];
        marks[0] = LEADER;
        marks[bytes.len()] = LEADER | INSTRUCTION;

        let mut has_subroutines = false;
        let mut bci = 0;
        while (bci as usize) < bytes.len() {
            let (instruction, next) = decode(bytes, bci)?;
            marks[bci as usize] |= INSTRUCTION;
            has_subroutines |= matches!(instruction, Instruction::Jsr(_));
            let mut ends_run = !instruction.falls_through();
            for target in instruction.targets() {
                marks[target as usize] |= LEADER;
                ends_run = true;
            }
            if ends_run {
                marks[next as usize] |= LEADER;
            }
            bci = next;
        }
        for edge in code.handlers().flat_map(|row| [row.start, row.end, row.handler]) {
            marks[usize::from(edge)] |= LEADER;
        }

        let mut boundaries = Vec::new();
        for (bci, &mark) in (0..).zip(&marks) {
            if mark & LEADER == 0 {
                continue;
            }
            ensure_verify!(mark & INSTRUCTION != 0, "Branch target or handler edge {bci} is inside an instruction");
            boundaries.push(bci);
        }
        Ok(Self { boundaries, has_subroutines })
    }

    pub fn run_count(&self) -> usize {
        self.boundaries.len() - 1
    }

    pub fn range(&self, run: usize) -> Range<u32> {
        self.boundaries[run]..self.boundaries[run + 1]
    }

    /// The run that starts at a branch target, a handler or the end of another run; `None` at the end of the code.
    pub fn run_at(&self, bci: u32) -> Option<usize> {
        self.boundaries[..self.run_count()].binary_search(&bci).ok()
    }
}
