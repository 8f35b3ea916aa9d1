//! Which instruction pushed each slot of the operand stack.
//!
//! This is not a data flow to a fixed point. HotSpot's wording shows that it sweeps the code in order and stops as soon
//! as it comes to the failing instruction, so a store later in a loop goes unseen. The sweep here does the same.

use crate::budget::Budget;
use crate::bytecode::effect::stack_effect;
use crate::bytecode::{Instruction, Kind, decode};
use crate::{ClassFile, Method};

/// HotSpot gives up once its frames hold more stack slots than this.
const MAX_SLOTS: usize = 1_000_000;

/// The offset of the instruction that pushed a slot; `None` if paths disagree.
type Origin = Option<u16>;

/// What is known before one instruction.
#[derive(Clone, Default)]
pub(super) struct Frame {
    stack: Vec<Origin>,
    /// One bit for each of the first 64 locals, set if a store that starts at it may have run.
    stored: u64,
}

impl Frame {
    /// The instruction that pushed the slot with `depth` slots above it.
    pub fn origin(&self, depth: usize) -> Option<u32> {
        self.stack.iter().nth_back(depth)?.map(u32::from)
    }

    /// Whether a local is thought to hold what it held on entry.
    pub fn is_untouched(&self, local: u16) -> bool {
        local < 64 && self.stored & (1 << local) == 0
    }

    /// Forgets the origins that `other` disagrees with. Fails if the stacks differ in height.
    fn merge(&mut self, other: &Self) -> Option<()> {
        self.stored |= other.stored;
        for (mine, theirs) in self.stack.iter_mut().zip(&other.stack) {
            if *mine != *theirs {
                *mine = None;
            }
        }
        if self.stack.len() == other.stack.len() { Some(()) } else { None }
    }

    fn execute(&mut self, class: &ClassFile, instruction: Instruction<'_>, bci: u32) -> Option<()> {
        // A cast leaves its operand in place, so the blame goes to what pushed that.
        if let Instruction::CheckCast(_) = instruction {
            return Some(());
        }
        let (popped, pushed) = stack_effect(class, instruction).ok()?;
        let base = self.stack.len().checked_sub(popped)?;
        if let Instruction::Stack(op) = instruction {
            let operands = self.stack.split_off(base);
            let (_, pattern) = op.shuffle();
            self.stack.extend(pattern.iter().map(|&position| operands[position]));
        } else {
            self.stack.truncate(base);
            self.stack.resize(base + pushed.map_or(0, Kind::slots), u16::try_from(bci).ok());
        }
        if let Instruction::Store(_, local) = instruction {
            self.stored |= 1_u64.unbounded_shl(local.into());
        }
        Some(())
    }
}

/// The frame before each instruction that the sweep has reached.
pub(super) struct Origins {
    frames: Vec<Option<Frame>>,
    /// Whether the current sweep has reached an instruction for the first time.
    grew: bool,
    /// The stack slots of all frames together.
    slots: usize,
    budget: Budget,
}

impl Origins {
    /// Follows the code towards `goal`. `None` if it is malformed, takes too long or does not lead there.
    pub fn trace(method: Method<'_>, goal: u32) -> Option<Self> {
        let code = method.code()?;
        let mut origins =
            Self { frames: vec![None; code.bytes().len() + 1], grew: true, slots: 0, budget: Budget::new() };
        origins.frames[0] = Some(Frame::default());
        for row in code.handlers() {
            let caught = || Frame { stack: vec![Some(row.handler)], stored: 0 };
            origins.frames.get_mut(usize::from(row.handler))?.get_or_insert_with(caught);
        }

        // Code that only a backward branch leads to takes another sweep.
        while origins.grew {
            origins.grew = false;
            origins.budget.spend(16 * code.bytes().len()).ok()?;
            let mut bci = 0;
            while (bci as usize) < code.bytes().len() {
                if origins.slots > MAX_SLOTS || (bci == goal && origins.before(goal).is_some()) {
                    return Some(origins);
                }
                let (instruction, next) = decode(code.bytes(), bci).ok()?;
                if let Some(frame) = origins.before(bci) {
                    origins.step(method.class(), frame.clone(), instruction, bci, next)?;
                }
                bci = next;
            }
        }
        None
    }

    pub fn before(&self, bci: u32) -> Option<&Frame> {
        self.frames.get(bci as usize)?.as_ref()
    }

    /// Applies one instruction to `frame`, and merges the result into the frame of each successor.
    fn step(
        &mut self,
        class: &ClassFile,
        mut frame: Frame,
        instruction: Instruction<'_>,
        bci: u32,
        next: u32,
    ) -> Option<()> {
        let name_bytes = instruction.pool_index().map_or(0, |index| class.text_length(index));
        self.budget.spend(frame.stack.len() + name_bytes).ok()?;
        frame.execute(class, instruction, bci)?;

        let fall_through = instruction.falls_through().then_some(next);
        for target in fall_through.into_iter().chain(instruction.targets()) {
            self.budget.spend(16 + frame.stack.len()).ok()?;
            let known = self.frames.get_mut(target as usize)?;
            if let Some(known) = known {
                frame.merge(known)?;
            } else {
                self.budget.allocate::<Origin>(frame.stack.len()).ok()?;
                self.slots += frame.stack.len();
                self.grew = true;
            }
            *known = Some(frame.clone());
        }
        Some(())
    }
}
