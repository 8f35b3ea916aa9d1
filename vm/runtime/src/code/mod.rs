//! The register code that methods are translated to, once, at their first call.

mod emitter;
mod instruction;
mod interruptible;
mod op;
mod operands;
mod stack_maps;
mod translate;

use std::ops::Range;

pub use self::instruction::{Instruction, Quickened};
pub use self::interruptible::ASYNCHRONOUS_INTERRUPT;
pub use self::op::Op;
use self::stack_maps::StackMaps;
pub use self::translate::{CHECKS_RESULT, native_code, translate};
use crate::class::MethodRef;
use crate::link::concat::Recipe;
use crate::natives::Native;

pub struct Handler {
    pub instructions: Range<u32>,
    /// The pool index of the class caught, or 0 for all.
    pub catch_type: u16,
    pub target: u32,
}

/// The cases of a switch, as distances in bytes.
pub struct SwitchTable {
    /// The keys in order, or none if they are all those from `low` on.
    keys: Box<[i32]>,
    low: i32,
    distances: Box<[i32]>,
    default: i32,
}

impl SwitchTable {
    #[inline]
    pub fn distance(&self, key: i32) -> i32 {
        let case = if self.keys.is_empty() {
            Some(key.wrapping_sub(self.low) as u32 as usize)
        } else {
            self.keys.binary_search(&key).ok()
        };
        case.and_then(|case| self.distances.get(case)).copied().unwrap_or(self.default)
    }
}

/// Invariants that the interpreter relies on: every register is below `registers`, every branch leads
/// to an instruction, and the last instruction does not fall through.
pub struct Code {
    pub instructions: Box<[Instruction]>,
    pub registers: usize,
    pub method: MethodRef,
    /// Whether stack traces leave its frames out.
    pub is_hidden: bool,
    /// The register in which a handler finds its exception.
    pub exception_register: u16,
    pub handlers: Box<[Handler]>,
    pub switches: Box<[SwitchTable]>,
    pub recipes: Box<[Recipe]>,
    pub native: Option<&'static Native>,
    pub stack_maps: StackMaps,
    /// The bytecode that each instruction came from.
    pub bcis: Box<[u16]>,
    /// For each instruction; empty if the method defers all asynchronous interrupts.
    interruptible: Box<[bool]>,
}
