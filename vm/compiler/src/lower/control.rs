//! Blocks, branches, loops and returns.

use std::mem::offset_of;
use std::rc::Rc;

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_core::class::code::{Code, Op, Reads, Task, destination};
use atoll_core::interpreter::compiled::Env;
use atoll_core::isolate::requests;
use atoll_jit::{Block, Region, Value};

use super::state::{Edge, Presence, Slot, Source};
use super::{Activation, Ended, Lowered, Lowering};
use crate::flow::{Flow, Loop};

/// Where a loop's turns begin.
#[derive(Clone)]
pub struct Header {
    block: Block,
    /// The slots that are the block's parameters; `None` if all values are in the frames.
    parameters: Option<Vec<(usize, Kind)>>,
}

impl Lowering<'_> {
    /// Lowers a method whose registers start at `first`, from the present block on, flow by flow. Returns its returning edges.
    pub(super) fn method(&mut self, code: &'static Code, flows: &[Rc<Flow>], first: usize) -> Vec<Edge> {
        let (flow, position, inlined) = (Rc::clone(&flows[0]), flows[0].blocks[0].start, self.inlined);
        let (pending, passed) = Default::default();
        self.activations.push(Activation { code, flow, first, position, pending, passed, returns: Vec::new() });
        let entry = self.suspend();
        self.lead(entry, position);
        for flow in flows {
            // The last runs longest, and must not find the budget spent.
            self.inlined = inlined;
            self.blocks(flow);
        }
        self.activations.pop().map(|active| active.returns).unwrap_or_default()
    }

    fn blocks(&mut self, flow: &Rc<Flow>) {
        self.active_mut().flow = Rc::clone(flow);
        self.active_mut().passed.clear();
        for block in &flow.blocks {
            let active = self.active_mut();
            active.position = block.start;
            active.passed.insert(block.start, None);
            let Some(edges) = active.pending.remove(&block.start) else { continue };
            self.join(edges);
            if let Some(found) = flow.loops.get(&block.start) {
                self.open_loop(found);
            }
            let lowered = block.clone().try_for_each(|position| {
                self.active_mut().position = position;
                self.instruction()
            });
            if lowered.is_ok() {
                let edge = self.suspend();
                self.lead(edge, block.end);
            }
        }
    }

    /// Makes `edge` go to the block at `target`. No block is left open.
    fn lead(&mut self, edge: Edge, target: usize) {
        let from = std::mem::replace(&mut self.active_mut().position, target);
        self.resume(edge);
        self.prune();
        match self.active().passed.get(&target).cloned() {
            Some(Some(header)) => self.close_loop(&header),
            // The loop is entered only here, since the way to its header has never been taken.
            Some(None) => drop(self.leave(Task::Exit)),
            None => {
                let edge = self.suspend();
                self.active_mut().pending.entry(target).or_default().push(edge);
            }
        }
        self.active_mut().position = from;
    }

    fn open_loop(&mut self, found: &Loop) {
        let (first, block) = (self.active().first, self.out.block());
        let parameters = if found.is_tangled {
            self.save();
            self.out.jump(block, &[]);
            let forget =
                |slot: Slot| if slot.source == Source::Dead { slot } else { Slot::new(Source::Frame, slot.kind) };
            let slots = self.state.slots.iter().copied().map(forget).collect();
            self.state = super::State { slots, ..Default::default() };
            None
        } else {
            let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
            for index in 0..self.state.slots.len() {
                let (slot, register) = (self.state.slots[index], index.wrapping_sub(first));
                match slot.source {
                    Source::Dead if found.writes.contains(register) => self.state.slots[index] = Slot::DEAD,
                    _ if found.writes.contains(register) => {
                        arguments.push(self.value_at(index));
                        parameters.push((index, slot.kind));
                        self.state.slots[index] =
                            Slot::new(Source::Value(self.out.parameter(block, slot.kind)), slot.kind);
                    }
                    Source::Dead | Source::Constant(_) => {}
                    _ => self.fix_for_loop(index, found.reads.contains(register)),
                }
            }
            self.out.jump(block, &arguments);
            Some(parameters)
        };
        self.out.enter(block);
        let start = self.active().position;
        self.active_mut().passed.insert(start, Some(Header { block, parameters }));
        let requests = self.requests();
        let requests = self.out.with(Operator::And, requests, requests::AT_BRANCHES.into());
        self.help_if(requests, Task::Poll);
    }

    /// Saves a value that a loop does not change, once and for all turns.
    fn fix_for_loop(&mut self, index: usize, is_read: bool) {
        self.save_slot(index);
        if is_read {
            self.value_at(index);
        } else {
            self.state.slots[index].forget();
        }
    }

    fn close_loop(&mut self, header: &Header) {
        let mut argument = |&(index, kind): &(usize, Kind)| {
            // The second register of a `long` counts as live, whatever is left in it.
            let slot = self.state.slots[index];
            if slot.source != Source::Dead && slot.kind == kind {
                self.value_at(index)
            } else {
                self.out.constant(kind, 0)
            }
        };
        let arguments: Vec<_> = header.parameters.iter().flatten().map(&mut argument).collect();
        if header.parameters.is_none() {
            self.save();
        }
        self.out.jump(header.block, &arguments);
    }

    /// The isolate's attention word.
    pub(super) fn requests(&mut self) -> Value {
        let attention = self.reading(offset_of!(Env, attention));
        self.out.load(BasicType::Int, Region::Vm.at(attention, 0))
    }

    fn branch_target(&self) -> usize {
        destination(self.active().position, self.it().x() as i32)
    }

    pub(super) fn goto(&mut self) -> Lowered {
        let edge = self.suspend();
        self.lead(edge, self.branch_target());
        Err(Ended)
    }

    /// Ends the running branch, given the edges on which it is taken and not.
    pub(super) fn finish_branch(&mut self, taken: Edge, not_taken: Edge) -> Lowered {
        self.lead(taken, self.branch_target());
        self.lead(not_taken, self.active().position + 1);
        Err(Ended)
    }

    /// Ends the block with a branch, and returns the edges for a `condition` that holds and one that does not.
    pub(super) fn split(&mut self, condition: Value) -> [Edge; 2] {
        let blocks = [self.out.block(), self.out.block()];
        self.out.branch(condition, blocks[0], blocks[1]);
        blocks.map(|block| self.fork(block))
    }

    /// Changes what is known on `edge`.
    pub(super) fn on(&mut self, edge: Edge, learn: impl FnOnce(&mut Self)) -> Edge {
        self.resume(edge);
        learn(self);
        self.suspend()
    }

    pub(super) fn branch(&mut self, condition: Condition, is_immediate: bool) -> Lowered {
        let (it, left) = (self.it(), self.slot(self.it().b));
        let right = if is_immediate { Source::Constant(it.x() >> 32) } else { self.slot(it.c).source };
        let tests_null = left.kind == Kind::Reference && right == Source::Constant(0);
        let order = match (left.source, right) {
            (Source::Constant(left), Source::Constant(right)) => Some((left as i32).cmp(&(right as i32))),
            _ => (tests_null && left.facts.presence != Presence::MaybeNull).then_some(std::cmp::Ordering::Greater),
        };
        if let Some(order) = order {
            let holds = [order.is_eq(), order.is_ne(), order.is_lt(), order.is_ge(), order.is_gt(), order.is_le()];
            return if holds[condition as usize] { self.goto() } else { Ok(()) };
        }
        let value = self.operand(it.b);
        let other = if is_immediate { self.out.constant(left.kind, it.x() >> 32) } else { self.operand(it.c) };
        let holds = self.out.test(condition, value, other);
        let [mut taken, mut not_taken] = self.split(holds);
        let present = |this: &mut Self| this.learn_presence(it.b, Presence::NonNull);
        match condition {
            Condition::Ne if tests_null => taken = self.on(taken, present),
            Condition::Eq if tests_null => not_taken = self.on(not_taken, present),
            _ => {}
        }
        self.finish_branch(taken, not_taken)
    }

    /// The condition of the next instruction, if that is a branch on this one's result against zero and its only use.
    pub(super) fn fused_condition(&self) -> Option<Condition> {
        let Activation { code, flow, position, .. } = self.active();
        let (result, next) = (self.it().a, code.instructions.get(position + 1)?);
        let (condition, _) = next.op().as_branch().filter(|&(_, is_immediate)| is_immediate && next.x() >> 32 == 0)?;
        let is_dead = code.successors(position + 1).all(|after| !flow.live[after].contains(result.into()));
        (next.b == result && is_dead && !flow.is_leader(position + 1)).then_some(condition)
    }

    pub(super) fn switch(&mut self) -> Lowered {
        let (it, position) = (self.it(), self.active().position);
        let key = self.operand(it.b);
        let (cases, default) = self.active().code.switches[it.x() as usize].cases();
        let mut blocks = std::collections::BTreeMap::new();
        let mut block = |distance| *blocks.entry(distance).or_insert_with(|| self.out.block());
        let cases: Vec<_> = cases.map(|(key, distance)| (key, block(distance))).collect();
        let default = block(default);
        self.out.switch(key, &cases, default);
        let edges: Vec<_> = blocks.into_iter().map(|(distance, block)| (self.fork(block), distance)).collect();
        edges.into_iter().for_each(|(edge, distance)| self.lead(edge, destination(position, distance)));
        Err(Ended)
    }

    pub(super) fn leave_method(&mut self) -> Lowered {
        let result = (self.it().op() == Op::Return).then(|| self.copy_of(self.it().b));
        self.return_with(result)
    }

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
            let exit = self.escape();
            self.out.jump(exit, &[]);
            return Err(Ended);
        }
        let object = self.operand(self.it().b);
        let is_null = self.out.is(Condition::Eq, object, 0);
        self.guard(is_null);
        self.produce(Source::Constant(0));
        Ok(())
    }
}
