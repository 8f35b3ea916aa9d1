//! Collects instructions with their stack maps, and ties branches to their targets.
//!
//! Instructions are [`Draft`]s, whose branches name [`Label`]s, until [`Emitter::finish`] turns those into distances.
//! Each takes the stack map that the emitter has when it is emitted. Each also has a *weight*: the number of bytecodes
//! that it stands for, so that running register code can count bytecodes.

use std::ops::Range;

use atoll_classfile::descriptor::Kind;

use crate::class::MethodRef;
use crate::class::code::{
    Form, Handler, Instruction, Op, Profile, Quickened, Reads, Recipe, StackMaps, SwitchTable, UncheckedCode,
};
use crate::interpreter::shortcut::Shortcut;

/// Where a branch leads.
#[derive(Clone, Copy)]
pub enum Label {
    Block(usize),
    Instruction(usize),
}

/// An instruction that may still be changed.
#[derive(Clone, Copy)]
pub struct Draft {
    pub op: Op,
    pub a: u16,
    pub b: u16,
    pub c: u16,
    pub x: u64,
    pub target: Option<Label>,
    pub weight: u8,
    pub form: Form,
}

impl Draft {
    /// An instruction that reads `b`, and has no result.
    pub fn new(op: Op, a: u16, b: u16, c: u16) -> Self {
        Self { op, a, b, c, x: 0, target: None, weight: 0, form: Form { reads: Reads::B, result: None } }
    }

    /// An instruction without operands.
    pub fn bare(op: Op) -> Self {
        Self::new(op, 0, 0, 0).reading(Reads::Nothing)
    }

    pub fn copy(to: u16, from: u16) -> Self {
        Self::new(Op::Move, to, from, 0).giving(Some(Kind::Int))
    }

    pub fn constant(to: u16, bits: u64, kind: Kind) -> Self {
        Self { a: to, ..Self::bare(Op::Const) }.with(bits).giving(Some(kind))
    }

    pub fn reading(self, reads: Reads) -> Self {
        Self { form: Form { reads, ..self.form }, ..self }
    }

    /// Sets the kind of its result.
    pub fn giving(self, result: Option<Kind>) -> Self {
        Self { form: Form { result, ..self.form }, ..self }
    }

    /// Sets its constant.
    pub fn with(self, x: u64) -> Self {
        Self { x, ..self }
    }

    /// Sets where it branches to.
    pub fn to(self, target: Label) -> Self {
        Self { target: Some(target), ..self }
    }
}

pub struct DraftHandler {
    pub covered: Range<usize>,
    /// The pool index of the class caught, or 0 for all.
    pub catch_type: u16,
    pub target: Label,
}

pub struct DraftSwitch {
    /// The first key, if the keys are consecutive.
    pub low: Option<i32>,
    pub cases: Vec<(i32, Label)>,
    pub default: Label,
}

pub struct Emitter {
    pub drafts: Vec<Draft>,
    /// The bytecode being translated.
    pub bci: u32,
    /// The bytecodes that no instruction stands for yet.
    pub unweighed: u8,
    /// The registers that hold references now, one bit each.
    pub references: Vec<u64>,
    /// The first instruction of each block that has been started.
    pub block_starts: Vec<usize>,
    pub handlers: Vec<DraftHandler>,
    pub recipes: Vec<Recipe>,
    /// How many calls have been given a site in the profile.
    pub call_sites: u16,
    pub shortcut: Option<Shortcut>,
    /// Each switch with the position of its instruction.
    switches: Vec<(usize, DraftSwitch)>,
    /// For each instruction, its bytecode and where its stack map starts.
    sites: Vec<(u16, usize)>,
    /// The stack maps, one after the other. A run of instructions with the same map shares one copy.
    maps: Vec<u64>,
    registers: usize,
}

impl Emitter {
    pub fn new(registers: usize) -> Self {
        Self {
            drafts: Vec::new(),
            bci: 0,
            unweighed: 0,
            references: vec![0; registers.div_ceil(64)],
            block_starts: Vec::new(),
            handlers: Vec::new(),
            recipes: Vec::new(),
            call_sites: 0,
            shortcut: None,
            switches: Vec::new(),
            sites: Vec::new(),
            maps: Vec::new(),
            registers,
        }
    }

    pub fn set_reference(&mut self, register: u16, is_reference: bool) {
        let word = &mut self.references[usize::from(register) / 64];
        let bit = register % 64;
        *word = (*word & !(1 << bit)) | (u64::from(is_reference) << bit);
    }

    /// The words that the stack maps take so far.
    pub fn map_words(&self) -> usize {
        self.maps.len()
    }

    pub fn emit(&mut self, draft: Draft) {
        if !self.maps.ends_with(&self.references) {
            self.maps.extend(&self.references);
        }
        self.sites.push((self.bci as u16, self.maps.len() - self.references.len()));
        self.drafts.push(draft);
        self.weigh_last();
    }

    /// Lets the last instruction stand for the bytecodes that none does yet.
    pub fn weigh_last(&mut self) {
        if let Some(last) = self.drafts.last_mut() {
            last.weight = last.weight.saturating_add(std::mem::take(&mut self.unweighed));
        }
    }

    pub fn emit_switch(&mut self, key: u16, switch: DraftSwitch) {
        self.emit(Draft::new(Op::Switch, 0, key, 0).with(self.switches.len() as u64));
        self.switches.push((self.drafts.len() - 1, switch));
    }

    pub fn finish(self, method: MethodRef, exception_register: u16) -> UncheckedCode {
        let position = |target| match target {
            Label::Block(block) => self.block_starts[block],
            Label::Instruction(instruction) => instruction,
        };
        let distance = |from: usize, target| (position(target) as i32 - from as i32) * size_of::<Instruction>() as i32;

        let mut branches = 0;
        let instruction = |(index, draft): (usize, &Draft)| {
            // A conditional branch has no result, so its `a` is free to number it for the profile.
            let mut a = draft.a;
            if draft.op.as_branch().is_some() {
                a = branches as u16;
                branches += 1;
            }
            let mut x = draft.x;
            if let Some(target) = draft.target {
                x |= u64::from(distance(index, target) as u32);
            }
            Instruction::new(Quickened::number(draft.op, x), draft.weight, a, draft.b, draft.c)
        };
        let instructions = self.drafts.iter().enumerate().map(instruction).collect();

        let switch = |(from, switch): &(usize, DraftSwitch)| SwitchTable {
            keys: match switch.low {
                Some(_) => Box::default(),
                None => switch.cases.iter().map(|&(key, _)| key).collect(),
            },
            low: switch.low.unwrap_or(0),
            distances: switch.cases.iter().map(|&(_, target)| distance(*from, target)).collect(),
            default: distance(*from, switch.default),
        };
        let handler = |handler: &DraftHandler| Handler {
            instructions: handler.covered.start as u32..handler.covered.end as u32,
            catch_type: handler.catch_type,
            target: position(handler.target) as u32,
        };
        UncheckedCode {
            instructions,
            registers: self.registers,
            method,
            is_hidden: method.is_hidden(),
            exception_register,
            handlers: self.handlers.iter().map(handler).collect(),
            switches: self.switches.iter().map(switch).collect(),
            recipes: self.recipes.into(),
            native: None,
            shortcut: self.shortcut,
            profile: Profile::new(self.drafts.len(), self.call_sites.into(), branches),
            forms: self.drafts.iter().map(|draft| draft.form).collect(),
            interruptible: Box::default(),
            fills: Box::default(),
            stack_maps: StackMaps::pack(
                self.sites.iter().map(|&(_, map)| &self.maps[map..][..self.references.len()]),
                self.registers,
            ),
            bcis: self.sites.iter().map(|&(bci, _)| bci).collect(),
        }
    }
}
