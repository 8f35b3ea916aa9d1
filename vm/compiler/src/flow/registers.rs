//! What a method's registers hold: which are live, and of what kind.
//!
//! Liveness counts handlers too, so that compiled code saves what they will read.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::ops::BitOrAssign;

use atoll_classfile::descriptor::Kind;
use atoll_core::class::code::{Code, Op};
use foldhash::HashMap;

use super::MAX_REGISTERS;

/// A set of one frame's registers.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Registers([u64; MAX_REGISTERS / 64]);

impl Registers {
    pub fn contains(&self, register: usize) -> bool {
        self.0.get(register / 64).is_some_and(|word| word >> (register % 64) & 1 != 0)
    }

    pub fn set(&mut self, registers: impl IntoIterator<Item = u16>, is_member: bool) {
        for register in registers.into_iter().map(usize::from) {
            let word = &mut self.0[register / 64];
            let bit = register % 64;
            *word = (*word & !(1 << bit)) | (u64::from(is_member) << bit);
        }
    }
}

impl BitOrAssign for Registers {
    fn bitor_assign(&mut self, other: Self) {
        for (word, other) in self.0.iter_mut().zip(other.0) {
            *word |= other;
        }
    }
}

/// The registers that are live before each instruction, by backward passes until nothing changes.
pub fn liveness(code: &Code) -> Vec<Registers> {
    let mut live = vec![Registers::default(); code.instructions.len()];
    let mut has_changed = true;
    while has_changed {
        has_changed = false;

        // What a handler reads is live at every instruction that it covers, but for the exception itself.
        let mut read_by_handlers = vec![Registers::default(); live.len()];
        for handler in &code.handlers {
            let mut needed = live[handler.target as usize];
            needed.set([code.exception_register], false);
            for position in handler.instructions.clone() {
                read_by_handlers[position as usize] |= needed;
            }
        }

        for (position, instruction) in code.instructions.iter().enumerate().rev() {
            let mut before = Registers::default();
            for next in code.successors(position) {
                before |= live[next];
            }
            before.set(code.forms[position].written(instruction), false);
            before.set(code.forms[position].operands(instruction), true);
            before |= read_by_handlers[position];

            has_changed |= live[position] != before;
            live[position] = before;
        }
    }
    live
}

/// The kind of each register that is live at `goal`. Verified code has the same on every path, so one will do.
pub fn kinds_at(code: &Code, goal: usize) -> Vec<Option<Kind>> {
    let mut kinds = vec![None; code.registers];
    for (register, kind) in code.method.arguments() {
        kinds[usize::from(register)] = Some(kind);
    }

    for Step { position, throws } in path_to(code, goal) {
        let instruction = &code.instructions[position];
        if throws {
            kinds[usize::from(code.exception_register)] = Some(Kind::Reference);
        } else if instruction.op() == Op::Move {
            kinds[usize::from(instruction.a)] = kinds[usize::from(instruction.b)];
        } else if let Some(kind) = code.forms[position].result {
            kinds[usize::from(instruction.a)] = Some(kind);
        }
    }
    kinds
}

/// An instruction on a path, and whether the path leaves it for a handler.
#[derive(Clone, Copy)]
struct Step {
    position: usize,
    throws: bool,
}

/// A shortest path from the method's start to just before `goal`, by a breadth-first search.
fn path_to(code: &Code, goal: usize) -> Vec<Step> {
    let mut came_from = HashMap::from_iter([(0, None)]);
    let mut work = VecDeque::from([0]);
    while let Some(position) = work.pop_front()
        && position != goal
    {
        let handlers = code.handlers.iter().filter(|handler| handler.instructions.contains(&(position as u32)));
        let normal = code.successors(position).map(|next| (next, false));
        let exceptional = handlers.map(|handler| (handler.target as usize, true));
        for (next, throws) in normal.chain(exceptional) {
            if let Entry::Vacant(unreached) = came_from.entry(next) {
                unreached.insert(Some(Step { position, throws }));
                work.push_back(next);
            }
        }
    }

    let mut path: Vec<_> = std::iter::successors(came_from[&goal], |step| came_from[&step.position]).collect();
    path.reverse();
    path
}
