//! What checking costs, in picoJava-II cycles.
//!
//! Instruction timings are the typical ones of Sun's Programmer's Reference Manual, appendix A: every
//! access hits the cache and no instructions fold. Each default is one of those timings or the sum of a
//! sequence below. The store itself is the same under every barrier, and is left out.

use Instruction::*;

#[derive(Clone, Copy)]
enum Instruction {
    /// `aload`, `iload`, `istore`.
    Local,
    /// `iconst`, `bipush`.
    Constant,
    /// `iadd`, `iand`, `ixor`, `iushr`.
    Arithmetic,
    LoadWord,
    /// The wait when the next instruction uses the word just loaded.
    LoadUse,
    StoreWord,
    BranchNotTaken,
    BranchTaken,
    GetStaticQuick,
    /// Timed like a write of PSR or GC_CONFIG.
    PrivilegedWrite,
    /// The manual gives this for interrupts, which share their entry microcode with traps.
    TrapEntry,
    ReturnFromTrap,
}

fn cycles(sequence: &[Instruction]) -> u64 {
    let timing = |instruction: &Instruction| match instruction {
        Local | Constant | Arithmetic | LoadWord | LoadUse | StoreWord | BranchNotTaken => 1,
        PrivilegedWrite => 2,
        GetStaticQuick => 3,
        BranchTaken => 4,
        TrapEntry => 6,
        ReturnFromTrap => 8,
    };
    sequence.iter().map(timing).sum()
}

/// `(value >>> shift & 31) == 0`, which also holds for null.
const COMMON_TEST: &[Instruction] = &[Local, Constant, Arithmetic, Constant, Arithmetic, BranchNotTaken];
/// `((target ^ value) >>> shift & 31) != 0`
const SPACE_TEST: &[Instruction] =
    &[Local, Local, Arithmetic, Constant, Arithmetic, Constant, Arithmetic, BranchNotTaken];
/// `reference >>> 30 != 3`
const SCOPED_TEST: &[Instruction] = &[Local, Constant, Arithmetic, Constant, BranchNotTaken];
/// `scope = *reference >>> 25 & 31`
const READ_SCOPE: &[Instruction] = &[Local, LoadWord, Constant, Arithmetic, Constant, Arithmetic, Local];
/// `cursor = top`, and likewise the bottom.
const READ_STACK_END: &[Instruction] = &[GetStaticQuick, LoadUse, Local];
/// `if (*cursor == scope) break;`
const COMPARE_ENTRY: &[Instruction] = &[Local, LoadWord, Local, BranchNotTaken];
/// `cursor -= 4; if (cursor >= bottom) continue;`
const NEXT_ENTRY: &[Instruction] = &[Local, Constant, Arithmetic, Local, Local, Local, BranchTaken];
/// `operand = frame[offset]`
const FETCH_OPERAND: &[Instruction] = &[Local, Constant, Arithmetic, LoadWord, LoadUse, Local];
/// `frame[offset] += step`, for the saved PC and the top of the operand stack.
const ADJUST_SAVED: &[Instruction] = &[Local, LoadWord, Constant, Arithmetic, Local, StoreWord];
/// The entry's index and the address of its scope number, then `priv_write_scoped_stack`.
const WRITE_ENTRY: &[Instruction] = &[Local, Local, PrivilegedWrite];

/// `index = *(value's record + depth); if (index > *(target's record + depth)) refuse;`
const COMPARE_DEPTHS: &[Instruction] = &[Local, LoadWord, LoadUse, Local, Local, LoadWord, Local, BranchNotTaken];
/// `if (*(target's record + index) != value's scope) refuse;`
const COMPARE_ANCESTOR: &[Instruction] = &[Local, Local, Arithmetic, LoadWord, Local, BranchNotTaken];
/// `*(record + index) = *(parent's record + index)`.
const COPY_ANCESTOR: &[Instruction] = &[Local, Local, Arithmetic, LoadWord, Local, Local, Arithmetic, StoreWord];
/// `sipush, sethi, priv_write_gc_config`, and then `priv_read_psr, sipush, sethi, ior, priv_write_psr`.
const SET_UP: &[Instruction] =
    &[Constant, Constant, PrivilegedWrite, Local, Constant, Constant, Arithmetic, PrivilegedWrite];

/// The cycles that each step of a check takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Costs {
    /// Is the value null or common?
    pub common_test: u64,
    /// Are the target and the value in different spaces?
    pub space_test: u64,
    /// Is this reference scoped?
    pub scoped_test: u64,
    /// The extra cost of the one taken branch that leaves the tests early.
    pub early_exit: u64,
    /// Reading the scopes of both objects and both ends of the scope stack.
    pub walk_setup: u64,
    /// Visiting one entry of the scope stack.
    pub walk_step: u64,
    /// Reading the scopes of both objects, and looking one up among the other's ancestors.
    pub display_test: u64,
    /// Copying one ancestor, when a scope comes into use.
    pub display_write: u64,
    /// Taking a trap.
    pub trap_entry: u64,
    /// A handler's work around the check: fetching both operands, then stepping past the store.
    pub handler: u64,
    /// Returning from a trap.
    pub trap_return: u64,
    /// Writing one entry of the scope-stack unit.
    pub unit_write: u64,
    /// Configuring and enabling the checks, once.
    pub set_up: u64,
}

impl Costs {
    /// Each cost with its name in files and reports.
    pub fn entries(&mut self) -> [(&'static str, &mut u64); 13] {
        [
            ("common-test", &mut self.common_test),
            ("space-test", &mut self.space_test),
            ("scoped-test", &mut self.scoped_test),
            ("early-exit", &mut self.early_exit),
            ("walk-setup", &mut self.walk_setup),
            ("walk-step", &mut self.walk_step),
            ("display-test", &mut self.display_test),
            ("display-write", &mut self.display_write),
            ("trap-entry", &mut self.trap_entry),
            ("handler", &mut self.handler),
            ("trap-return", &mut self.trap_return),
            ("unit-write", &mut self.unit_write),
            ("set-up", &mut self.set_up),
        ]
    }
}

impl Default for Costs {
    fn default() -> Self {
        Self {
            common_test: cycles(COMMON_TEST),
            space_test: cycles(SPACE_TEST),
            scoped_test: cycles(SCOPED_TEST),
            early_exit: cycles(&[BranchTaken]) - cycles(&[BranchNotTaken]),
            walk_setup: 2 * cycles(READ_SCOPE) + 2 * cycles(READ_STACK_END),
            walk_step: cycles(COMPARE_ENTRY) + cycles(NEXT_ENTRY),
            display_test: 2 * cycles(READ_SCOPE) + cycles(COMPARE_DEPTHS) + cycles(COMPARE_ANCESTOR),
            display_write: cycles(COPY_ANCESTOR) + cycles(NEXT_ENTRY),
            set_up: cycles(SET_UP),
            trap_entry: cycles(&[TrapEntry]),
            handler: 2 * cycles(FETCH_OPERAND) + 2 * cycles(ADJUST_SAVED),
            trap_return: cycles(&[ReturnFromTrap]),
            unit_write: cycles(WRITE_ENTRY),
        }
    }
}
