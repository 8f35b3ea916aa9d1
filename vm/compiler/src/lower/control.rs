//! Blocks, branches, loops and returns.
//!
//! Blocks are lowered in reverse postorder, so all forward edges to a block are known when its turn comes, and are
//! joined then. Back edges are not. So a loop's header takes a parameter for every live register that the loop writes,
//! and knows nothing of their values. Each header is a synchronization point.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::mem::offset_of;
use std::rc::Rc;

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_core::class::code::{Code, Op, Reads, RuntimeTask, destination};
use atoll_core::interpreter::compiled::Env;
use atoll_core::isolate::requests;
use atoll_jit::{Block, Region, Value};
use foldhash::HashMap;

use super::state::{Edge, Nullness, Slot, Source};
use super::{Activation, Ended, Lowered, Lowering};
use crate::flow::{Flow, Loop};

/// Where a loop's turns begin.
#[derive(Clone)]
pub struct Header {
    block: Block,
    /// The slots that are the block's parameters; `None` if all values are in the frames.
    parameters: Option<Vec<(usize, Kind)>>,
}

fn satisfies(order: Ordering, condition: Condition) -> bool {
    match condition {
        Condition::Eq => order.is_eq(),
        Condition::Ne => order.is_ne(),
        Condition::Lt => order.is_lt(),
        Condition::Ge => order.is_ge(),
        Condition::Gt => order.is_gt(),
        Condition::Le => order.is_le(),
    }
}

impl Lowering<'_> {
    /// Lowers a method whose registers start at `first`, from the present block on, one flow after the other. Returns
    /// the edges on which it returns.
    pub(super) fn lower_method(&mut self, code: &'static Code, flows: &[Rc<Flow>], first: usize) -> Vec<Edge> {
        let position = flows[0].blocks[0].start;
        let inlined_before = self.inlined;
        self.activations.push(Activation {
            code,
            flow: Rc::clone(&flows[0]),
            first,
            position,
            pending: HashMap::default(),
            passed: HashMap::default(),
            returns: Vec::new(),
        });
        let entry = self.suspend();
        self.jump_to(entry, position);

        for flow in flows {
            // Each flow gets the whole inlining budget, since the last runs longest and must not find it spent.
            self.inlined = inlined_before;
            self.lower_blocks(flow);
        }
        self.activations.pop().map(|active| active.returns).unwrap_or_default()
    }

    fn lower_blocks(&mut self, flow: &Rc<Flow>) {
        self.active_mut().flow = Rc::clone(flow);
        self.active_mut().passed.clear();
        for block in &flow.blocks {
            let active = self.active_mut();
            active.position = block.start;
            active.passed.insert(block.start, None);

            // A block to which no lowered code leads is left out.
            let Some(edges) = active.pending.remove(&block.start) else { continue };
            self.join(edges);
            if let Some(found) = flow.loops.get(&block.start) {
                self.open_loop(found);
            }

            let lowered = block.clone().try_for_each(|position| {
                self.active_mut().position = position;
                self.lower_instruction()
            });
            if lowered.is_ok() {
                let edge = self.suspend();
                self.jump_to(edge, block.end);
            }
        }
    }

    /// Makes `edge` go to the block at `target`. No block is left open.
    fn jump_to(&mut self, edge: Edge, target: usize) {
        let from = std::mem::replace(&mut self.active_mut().position, target);
        self.resume(edge);
        self.prune();
        match self.active().passed.get(&target).cloned() {
            Some(Some(header)) => self.close_loop(&header),
            // An edge back to a block that was left out, since no forward edge to it was lowered.
            Some(None) => {
                let _ = self.exit_to_interpreter(RuntimeTask::Deoptimize);
            }
            None => {
                let edge = self.suspend();
                self.active_mut().pending.entry(target).or_default().push(edge);
            }
        }
        self.active_mut().position = from;
    }

    /// Goes on in a new header for the loop that starts at the running instruction.
    fn open_loop(&mut self, found: &Loop) {
        let block = self.out.block();
        let parameters = if found.is_irreducible {
            self.enter_irreducible_loop(block);
            None
        } else {
            Some(self.enter_natural_loop(block, found))
        };
        self.out.enter(block);
        let start = self.active().position;
        self.active_mut().passed.insert(start, Some(Header { block, parameters }));

        let requests = self.requests();
        let requests = self.out.with(Operator::And, requests, requests::AT_BRANCHES.into());
        self.call_runtime_if(requests, RuntimeTask::Poll);
    }

    /// Jumps to `header` with all values in the frames, and forgets all else: a turn may come from another entry.
    fn enter_irreducible_loop(&mut self, header: Block) {
        self.save();
        self.out.jump(header, &[]);

        let in_frame =
            |slot: Slot| if slot.source == Source::Dead { slot } else { Slot::new(Source::Frame, slot.kind) };
        let slots = self.state.slots.iter().copied().map(in_frame).collect();
        self.state = super::State { slots, ..Default::default() };
    }

    /// Jumps to `header`, which gets a parameter for each live slot that the loop writes. Returns those slots.
    fn enter_natural_loop(&mut self, header: Block, found: &Loop) -> Vec<(usize, Kind)> {
        let first = self.active().first;
        let mut parameters = Vec::new();
        let mut arguments = Vec::new();

        for index in 0..self.state.slots.len() {
            let slot = self.state.slots[index];
            // A caller's slot wraps around to a number that is in no set of registers.
            let register = index.wrapping_sub(first);
            let is_written = found.writes.contains(register);
            match slot.source {
                Source::Dead if is_written => self.state.slots[index] = Slot::DEAD,
                _ if is_written => {
                    arguments.push(self.value_at(index));
                    parameters.push((index, slot.kind));
                    let parameter = self.out.parameter(header, slot.kind);
                    self.state.slots[index] = Slot::new(Source::Value(parameter), slot.kind);
                }
                Source::Dead | Source::Constant(_) => {}
                _ => self.hoist_invariant(index, found.reads.contains(register)),
            }
        }
        self.out.jump(header, &arguments);
        parameters
    }

    /// Saves a value that a loop does not change, once for all turns. It stays loaded only if the loop reads it.
    fn hoist_invariant(&mut self, index: usize, is_read: bool) {
        self.save_slot(index);
        if is_read {
            self.value_at(index);
        } else {
            self.state.slots[index].forget();
        }
    }

    /// Ends the block with a back edge to `header`.
    fn close_loop(&mut self, header: &Header) {
        let Some(parameters) = &header.parameters else {
            self.save();
            self.out.jump(header.block, &[]);
            return;
        };

        let mut arguments = Vec::new();
        for &(index, kind) in parameters {
            // The second register of a `long` counts as live, whatever is left in it.
            let slot = self.state.slots[index];
            let has_value = slot.source != Source::Dead && slot.kind == kind;
            arguments.push(if has_value { self.value_at(index) } else { self.out.constant(kind, 0) });
        }
        self.out.jump(header.block, &arguments);
    }

    /// The isolate's attention word.
    pub(super) fn requests(&mut self) -> Value {
        let attention = self.load_env(offset_of!(Env, attention));
        self.out.load(BasicType::Int, Region::Vm.at(attention, 0))
    }

    fn branch_target(&self) -> usize {
        destination(self.active().position, self.instruction().x() as i32)
    }

    pub(super) fn goto(&mut self) -> Lowered {
        let edge = self.suspend();
        self.jump_to(edge, self.branch_target());
        Err(Ended)
    }

    /// Ends the running branch, given the edges on which it is taken and not.
    pub(super) fn finish_branch(&mut self, taken: Edge, not_taken: Edge) -> Lowered {
        self.jump_to(taken, self.branch_target());
        self.jump_to(not_taken, self.active().position + 1);
        Err(Ended)
    }

    /// Ends the block with a branch, and returns the edges for a `condition` that holds and one that does not.
    pub(super) fn split(&mut self, condition: Value) -> [Edge; 2] {
        let blocks = [self.out.block(), self.out.block()];
        self.out.branch(condition, blocks[0], blocks[1]);
        blocks.map(|block| self.fork(block))
    }

    /// Changes what is known on `edge`.
    pub(super) fn on_edge(&mut self, edge: Edge, learn: impl FnOnce(&mut Self)) -> Edge {
        self.resume(edge);
        learn(self);
        self.suspend()
    }

    pub(super) fn branch(&mut self, condition: Condition, is_immediate: bool) -> Lowered {
        let instruction = self.instruction();
        let immediate = instruction.x() >> 32;
        let left = self.slot(instruction.b);
        let right = if is_immediate { Source::Constant(immediate) } else { self.slot(instruction.c).source };
        let tests_null = left.kind == Kind::Reference && right == Source::Constant(0);

        // A branch whose outcome is known is folded.
        let known_order = match (left.source, right) {
            (Source::Constant(left), Source::Constant(right)) => Some((left as i32).cmp(&(right as i32))),
            _ if tests_null && left.facts.nullness != Nullness::MaybeNull => Some(Ordering::Greater),
            _ => None,
        };
        if let Some(order) = known_order {
            return if satisfies(order, condition) { self.goto() } else { Ok(()) };
        }

        let value = self.operand(instruction.b);
        let other = if is_immediate { self.out.constant(left.kind, immediate) } else { self.operand(instruction.c) };
        let holds = self.out.test(condition, value, other);
        let [mut taken, mut not_taken] = self.split(holds);

        let learn_non_null = |this: &mut Self| this.learn_nullness(instruction.b, Nullness::NonNull);
        match condition {
            Condition::Ne if tests_null => taken = self.on_edge(taken, learn_non_null),
            Condition::Eq if tests_null => not_taken = self.on_edge(not_taken, learn_non_null),
            _ => {}
        }
        self.finish_branch(taken, not_taken)
    }

    /// The condition of the next instruction, if that is a branch on this one's result against zero and its only use.
    pub(super) fn fused_condition(&self) -> Option<Condition> {
        let Activation { code, flow, position, .. } = self.active();
        let result = self.instruction().a;
        let next = code.instructions.get(position + 1)?;
        let (condition, is_immediate) = next.op().as_branch()?;

        let tests_result_against_zero = is_immediate && next.x() >> 32 == 0 && next.b == result;
        if !tests_result_against_zero || flow.is_leader(position + 1) {
            return None;
        }
        let is_dead_after = code.successors(position + 1).all(|after| !flow.live[after].contains(result.into()));
        is_dead_after.then_some(condition)
    }

    pub(super) fn switch(&mut self) -> Lowered {
        let instruction = self.instruction();
        let position = self.active().position;
        let key = self.operand(instruction.b);
        let (cases, default) = self.active().code.switches[instruction.x() as usize].cases();

        // Cases with the same destination share a block.
        let mut blocks = BTreeMap::new();
        let mut block = |distance| *blocks.entry(distance).or_insert_with(|| self.out.block());
        let cases: Vec<_> = cases.map(|(key, distance)| (key, block(distance))).collect();
        let default = block(default);
        self.out.switch(key, &cases, default);

        let edges: Vec<_> = blocks.into_iter().map(|(distance, block)| (self.fork(block), distance)).collect();
        for (edge, distance) in edges {
            self.jump_to(edge, destination(position, distance));
        }
        Err(Ended)
    }

    pub(super) fn lower_return(&mut self) -> Lowered {
        let instruction = self.instruction();
        let result = if instruction.op() == Op::Return { Some(self.copy_of(instruction.b)) } else { None };
        self.return_with(result)
    }

    /// Returns from the function, or from an inlined method, whose result goes to its first register.
    pub(super) fn return_with(&mut self, result: Option<Slot>) -> Lowered {
        let first = self.active().first;
        self.state.slots[first..].fill(Slot::DEAD);
        self.state.slots[first] = result.unwrap_or(Slot::DEAD);

        if self.activations.len() == 1 {
            let value = if result.is_some() { self.value_at(first) } else { self.out.word(0) };
            let word = self.out.to_word(value);
            self.out.give(word);
        } else {
            let edge = self.suspend();
            self.active_mut().returns.push(edge);
        }
        Err(Ended)
    }

    /// An instruction that has never run is left out, with all that only it leads to.
    pub(super) fn unresolved(&mut self) -> Lowered {
        if self.form().reads != Reads::Tested {
            let exit = self.guard_failure();
            self.out.jump(exit, &[]);
            return Err(Ended);
        }

        // A type test stays unresolved while it meets only null, so it may well have run.
        let object = self.operand(self.instruction().b);
        let is_null = self.out.is(Condition::Eq, object, 0);
        self.guard(is_null);
        self.produce(Source::Constant(0));
        Ok(())
    }
}
