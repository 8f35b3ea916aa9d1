//! The register code that methods are translated to, once, at their first call.
//!
//! A [`Code`] is an array of [`Instruction`]s of 16 bytes, whose operands are a frame's registers; [`Op`] lists them.
//! An instruction's *position* is its index, and a branch has the *distance* to its destination in bytes. Tables beside
//! the array give each instruction's [`Form`], stack map and bytecode.
//!
//! All isolates share the code. Only two things change once it is validated: a `Resolve` is [quickened](Code::quicken),
//! and the [`Profile`] is filled in.

mod form;
mod instruction;
mod op;
mod profile;
mod recipe;
mod runtime_call;
mod stack_maps;
mod target;
mod validate;

use std::ops::Range;

pub use self::form::{Form, Reads};
pub use self::instruction::{Instruction, Quickened};
pub use self::op::Op;
pub use self::profile::{Profile, Speculation};
pub use self::recipe::{Part, Recipe};
pub use self::runtime_call::{
    Assumption, FrameLayout, Guard, Making, RuntimeCall, RuntimeTask, VirtualField, VirtualObject, VirtualValue,
};
pub use self::stack_maps::StackMaps;
pub use self::target::{Attachments, Entry, MAX_FRAMES, Pace, Target, Variant};
pub use self::validate::{Code, Malformed};
use super::MethodRef;
use crate::interpreter::shortcut::Shortcut;
use crate::library::Native;

/// An exception handler: the positions that it covers, and the position at which it starts.
pub struct Handler {
    pub instructions: Range<u32>,
    /// The pool index of the class caught, or 0 for all.
    pub catch_type: u16,
    pub target: u32,
}

/// The cases of a switch, as distances in bytes.
pub struct SwitchTable {
    /// The keys in order, or none if they are all those from `low` on.
    pub keys: Box<[i32]>,
    pub low: i32,
    pub distances: Box<[i32]>,
    pub default: i32,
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

    /// The distance of each case, the default included.
    fn all_distances(&self) -> impl Iterator<Item = i32> {
        self.distances.iter().copied().chain([self.default])
    }

    /// Each key with its distance, and the distance for all others.
    pub fn cases(&self) -> (impl Iterator<Item = (i32, i32)>, i32) {
        let key = |case: usize| self.keys.get(case).copied().unwrap_or(self.low.wrapping_add(case as i32));
        (self.distances.iter().enumerate().map(move |(case, &distance)| (key(case), distance)), self.default)
    }
}

/// The parts of a [`Code`], before they are checked.
pub struct UncheckedCode {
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
    pub native: Option<Native>,
    pub shortcut: Option<Shortcut>,
    pub profile: Profile,
    pub forms: Box<[Form]>,
    pub stack_maps: StackMaps,
    /// The bytecode that each instruction came from.
    pub bcis: Box<[u16]>,
    /// For each instruction; empty if the method defers all asynchronous interrupts.
    pub interruptible: Box<[bool]>,
    /// The instructions that fill a lazy field, and run in its holder's area. Unwinding out of them leaves that.
    pub fills: Box<[Range<u32>]>,
}

/// The position of the instruction that lies `distance` bytes from that at `position`.
pub fn destination(position: usize, distance: i32) -> usize {
    position.wrapping_add_signed(distance as isize / size_of::<Instruction>() as isize)
}

impl UncheckedCode {
    /// The instructions that can follow one, unless it throws.
    pub fn successors(&self, position: usize) -> impl Iterator<Item = usize> {
        let instruction = &self.instructions[position];
        let op = instruction.op();

        let branch = op.is_branch().then(|| instruction.x() as i32);
        let table = (op == Op::Switch).then(|| &self.switches[instruction.x() as usize]);
        let distances = branch.into_iter().chain(table.into_iter().flat_map(SwitchTable::all_distances));
        let jumps = distances.map(move |distance| destination(position, distance));
        jumps.chain(op.falls_through().then_some(position + 1))
    }

    /// The registers with the objects whose monitors are entered at `position`, the innermost first.
    ///
    /// Entering a monitor leaves no record in the frame. But compilers guard each with a handler that catches
    /// everything and begins by leaving the monitor, and so does the translation of a synchronized method.
    pub fn monitor_registers(&self, position: usize) -> Vec<u16> {
        /// Such a handler leaves the monitor within this many instructions.
        const HANDLER_PREFIX: usize = 3;

        let mut registers = Vec::new();
        for handler in &self.handlers {
            if handler.catch_type != 0 || !handler.instructions.contains(&(position as u32)) {
                continue;
            }
            let mut prefix = self.instructions[handler.target as usize..].iter().take(HANDLER_PREFIX);
            if let Some(exit) = prefix.find(|instruction| instruction.op() == Op::MonitorExit)
                && !registers.contains(&exit.b)
            {
                registers.push(exit.b);
            }
        }
        registers
    }

    /// Whether any of its instructions may be interruptible.
    #[inline]
    pub fn declares_interrupts(&self) -> bool {
        !self.interruptible.is_empty()
    }

    pub fn is_interruptible(&self, position: usize) -> bool {
        self.interruptible.get(position) == Some(&true)
    }
}
