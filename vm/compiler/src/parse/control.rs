//! Blocks, branches, loops and returns.
//!
//! Blocks are parsed in reverse postorder, so all forward paths to a block are known when its turn comes, and are
//! joined then. Back edges are not. So a loop's header takes a parameter for every live register that the loop writes,
//! and knows nothing of their values. Each header is a synchronization point.
//!
//! A way that a branch has never or hardly ever gone is *pruned*: a guard takes the branch's place.

use std::collections::BTreeMap;
use std::rc::Rc;

use atoll_classfile::bytecode::Condition;
use atoll_core::class::code::{self, Code, Reads, destination};

use super::{Activation, Ended, Parsed, Parser, Path};
use crate::flow::{Flow, Frequency, frequency};
use crate::graph::{BlockId, End, Node, Op, StateId, Test, Type, Value};
use crate::job::Tier;
use crate::optimize::loads::KnownMemory;
use crate::optimize::simplify::Decision;
use crate::options::Optimization;

/// Where a loop's turns begin.
#[derive(Clone)]
pub struct Header {
    block: BlockId,
    /// The registers that are the block's parameters.
    registers: Vec<usize>,
}

impl Parser<'_> {
    /// Parses a method from the present path on, and returns the paths on which it returns if it is inlined.
    pub(super) fn parse_method(
        &mut self,
        code: &'static Code,
        flow: Rc<Flow>,
        first: u16,
        caller: Option<StateId>,
    ) -> Vec<(Path, Option<Value>)> {
        self.activations.push(Activation {
            code,
            flow: Rc::clone(&flow),
            first,
            caller,
            block: 0,
            position: flow.blocks[0].positions.start,
            pending: vec![Vec::new(); flow.blocks.len()],
            headers: vec![None; flow.shape.loops.len()],
            returns: Vec::new(),
        });
        if caller.is_none() {
            self.count_for_promotion();
        }
        self.active_mut().pending[0] = vec![self.path.clone()];

        for &block in &flow.shape.order {
            // A block to which no path leads is left out.
            if self.gather_paths(&flow, block)
                && !flow.shape.loop_at(block).is_some_and(|index| self.parse_versions(&flow, index))
            {
                self.parse_block(&flow, block);
            }
        }
        self.activations.pop().map(|active| active.returns).unwrap_or_default()
    }

    /// Goes on at the start of `block`, where all paths to it meet. Returns false if there are none.
    pub(super) fn gather_paths(&mut self, flow: &Flow, block: usize) -> bool {
        let paths = std::mem::take(&mut self.active_mut().pending[block]);
        if paths.is_empty() {
            return false;
        }
        self.enter_block(flow, block);
        self.join(paths);
        true
    }

    pub(super) fn enter_block(&mut self, flow: &Flow, block: usize) {
        self.active_mut().block = block;
        self.active_mut().position = flow.blocks[block].positions.start;
    }

    pub(super) fn parse_block(&mut self, flow: &Flow, block: usize) {
        let positions = flow.blocks[block].positions.clone();
        if let Some(index) = flow.shape.loop_at(block) {
            self.open_loop(flow, index);
        }

        for position in positions.clone() {
            self.active_mut().position = position;
            if self.parse_instruction().is_err() {
                return;
            }
        }
        self.jump_to(self.path.clone(), positions.end);
    }

    /// Has `path`, which is at the end of the running block, go on at the instruction at `position`.
    fn jump_to(&mut self, mut path: Path, position: usize) {
        let active = self.activations.last().expect("a method is being parsed");
        let flow = Rc::clone(&active.flow);
        let mut block = flow.successor(active.block, position);

        // Paths that only meet in order to part again stay apart.
        loop {
            let start = flow.blocks[block].positions.start;
            if flow.shape.loop_at(block).is_some() {
                break;
            }
            match self.look_ahead(&path, start) {
                Some(Ahead::Jump(next)) => block = flow.successor(block, next),
                Some(Ahead::Return(result)) => return self.active_mut().returns.push((path, result)),
                None => break,
            }
        }

        // What follows a loop is as hot as what came before it, however seldom each turn is the last.
        let from = self.active().block;
        if let Some(header) = flow.shape.innermost[from].and_then(|index| self.active().headers[index].as_ref())
            && flow.leaves_loop(from, block)
            && self.graph[path.at.block].nodes.is_empty()
        {
            self.graph[path.at.block].is_cold = self.graph[header.block].is_cold;
        }

        let live = flow.live[flow.blocks[block].positions.start];
        for (register, value) in path.registers.iter_mut().enumerate() {
            if !live.contains(register) {
                *value = None;
            }
        }
        match flow.shape.loop_at(block).and_then(|index| self.active().headers[index].clone()) {
            Some(header) => self.close_loop(&path, &header),
            None => self.active_mut().pending[block].push(path),
        }
    }

    /// What the instruction at `position` would do on `path`, if that needs no node.
    fn look_ahead(&self, path: &Path, position: usize) -> Option<Ahead> {
        let instruction = &self.active().code.instructions[position];
        let target = destination(position, instruction.x() as i32);
        let value = |register: u16| path.registers[usize::from(register)];
        let is_inlined = self.activations.len() > 1;
        match instruction.op() {
            code::Op::Goto => Some(Ahead::Jump(target)),
            code::Op::Return if is_inlined => Some(Ahead::Return(value(instruction.b))),
            code::Op::ReturnVoid if is_inlined => Some(Ahead::Return(None)),
            op => {
                let (condition, is_immediate) = op.as_branch()?;
                let left = self.graph.bits(value(instruction.b)?)?;
                let right =
                    if is_immediate { instruction.x() >> 32 } else { self.graph.bits(value(instruction.c)?)? };
                Some(Ahead::Jump(if satisfies(left as i32, condition, right as i32) { target } else { position + 1 }))
            }
        }
    }

    /// Goes on after the running call, which has returned on `paths`.
    pub(super) fn continue_after_call(&mut self, paths: Vec<Path>) -> Parsed {
        let next = self.active().position + 1;
        let is_in_block = self.active().flow.blocks[self.active().block].positions.contains(&next);
        let mut undecided = Vec::new();
        for path in paths {
            match if is_in_block { self.look_ahead(&path, next) } else { None } {
                Some(Ahead::Jump(target)) => self.jump_to(path, target),
                Some(Ahead::Return(result)) => self.active_mut().returns.push((path, result)),
                None => undecided.push(path),
            }
        }
        if undecided.is_empty() {
            return Err(Ended);
        }
        self.join(undecided);
        Ok(())
    }

    /// Goes on where all `paths` meet. There is at least one.
    pub(super) fn join(&mut self, mut paths: Vec<Path>) {
        if paths.len() == 1 {
            self.path = paths.remove(0);
            return;
        }

        let dominator = self.graph.common_dominator(paths.iter().map(|path| path.at.block));
        let block = self.graph.add_block(dominator, paths.iter().all(|path| self.graph[path.at.block].is_cold));
        let mut joined = paths[0].clone();
        joined.at.block = block;

        let mut parameters = Vec::new();
        for (register, value) in joined.registers.iter_mut().enumerate() {
            let Some(first) = *value else { continue };
            let ty = self.graph[first].ty;
            let values = || paths.iter().map(|path| path.registers[register]);
            if values().any(|other| other.is_none_or(|other| self.graph[other].ty != ty)) {
                *value = None;
            } else if values().any(|other| other != Some(first)) {
                *value = Some(self.merge_register(&paths, register, block));
                parameters.push(register);
            }
        }

        for mut path in paths {
            let arguments: Vec<_> = parameters.iter().filter_map(|&register| path.registers[register]).collect();
            path.at.memory.publish_all(&arguments);
            joined.at.memory.intersect(&path.at.memory);
            if joined.exit != path.exit {
                joined.exit = None;
            }
            self.graph[path.at.block].end = End::Jump(block, arguments);
        }
        self.path = joined;
    }

    /// A parameter of `block` for a register in which the paths differ, with the facts that hold on all.
    fn merge_register(&mut self, paths: &[Path], register: usize, block: BlockId) -> Value {
        let incoming = || paths.iter().filter_map(|path| Some((path.at.block, path.registers[register]?)));
        let ty = incoming().next().map_or(Type::Int, |(_, value)| self.graph[value].ty);
        let parameter = self.graph.add_parameter(block, ty);
        if ty == Type::Reference {
            let knowledge = &mut self.simplifier.knowledge;
            let facts = incoming()
                .map(|(from, value)| knowledge.facts(&self.graph, from, value))
                .reduce(|all, facts| all.or(facts));
            knowledge.learn(&self.graph, block, parameter, facts.unwrap_or_default());
        }
        parameter
    }

    /// Goes on in a new header for the flow's loop at `index`.
    fn open_loop(&mut self, flow: &Flow, index: usize) {
        let entry = self.path.at.block;
        let block = self.graph.add_block(Some(entry), false);
        let live = flow.live[self.active().position];
        let mut registers = Vec::new();
        let mut arguments = Vec::new();
        for (register, value) in self.path.registers.iter_mut().enumerate() {
            if let Some(argument) = *value
                && flow.writes[index].contains(register)
                && live.contains(register)
            {
                registers.push(register);
                arguments.push(argument);
                *value = Some(self.graph.add_parameter(block, self.graph[argument].ty));
            }
        }
        self.graph[block].is_cold = self.graph[entry].is_cold && self.activations.len() > 1;
        self.graph[entry].end = End::Jump(block, arguments);
        self.active_mut().headers[index] = Some(Header { block, registers });

        self.path.at.block = block;
        self.path.at.memory = KnownMemory::default();
        let state = self.frame_state();
        self.place(Node::new(Op::Poll, Type::Void, &[]).with_state(state));
        self.path.exit = Some(state);
        self.count_for_promotion();
    }

    pub(super) fn count_for_promotion(&mut self) {
        if self.job.tier == Tier::Quick {
            let state = self.exit_state();
            self.place(Node::new(Op::Count, Type::Void, &[]).with_state(state));
        }
    }

    fn close_loop(&mut self, path: &Path, header: &Header) {
        let mut arguments = Vec::new();
        for (index, &register) in header.registers.iter().enumerate() {
            // The second register of a `long` counts as live, whatever is left in it.
            let ty = self.graph[self.graph[header.block].parameters[index]].ty;
            let value = path.registers[register].filter(|&value| self.graph[value].ty == ty);
            arguments.push(value.unwrap_or_else(|| self.graph.constant(ty, 0)));
        }
        self.graph[path.at.block].end = End::Jump(header.block, arguments);
    }

    /// Ends the block with a branch. The present path goes on where `test` holds, and the other is returned. `are_rare`
    /// says of each whether it is seldom taken.
    pub(super) fn split(&mut self, test: Test, are_rare: [bool; 2]) -> Path {
        let from = self.path.at.block;
        let test = match self.decide(test) {
            Decision::Open(test) => test,
            Decision::Known(_) => test,
        };
        let [holds, fails] =
            are_rare.map(|is_rare| self.graph.add_block(Some(from), is_rare || self.graph[from].is_cold));
        self.graph[from].end = End::Branch(test.condition, if test.holds { [holds, fails] } else { [fails, holds] });
        self.simplifier.assume(&self.graph, holds, test);
        self.simplifier.assume(&self.graph, fails, !test);
        self.size += 1;

        let mut other = self.path.clone();
        other.at.block = fails;
        self.path.at.block = holds;
        other
    }

    pub(super) fn goto(&mut self) -> Parsed {
        self.jump_to(self.path.clone(), destination(self.active().position, self.instruction().x() as i32));
        Err(Ended)
    }

    pub(super) fn branch(&mut self, condition: Condition, is_immediate: bool) -> Parsed {
        let instruction = self.instruction();
        let position = self.active().position;
        let left = self.operand(instruction.b);
        let right = if is_immediate {
            self.graph.constant(self.graph[left].ty, instruction.x() >> 32)
        } else {
            self.operand(instruction.c)
        };
        let test = self.compare(left, condition, right);
        let target = |is_taken| if is_taken { destination(position, instruction.x() as i32) } else { position + 1 };

        if let Some(is_taken) = self.predict(test, [target(true), target(false)]) {
            self.jump_to(self.path.clone(), target(is_taken));
            return Err(Ended);
        }
        let are_rare = [true, false].map(|is_taken| {
            frequency(self.active().code, instruction, is_taken) != Frequency::Usual
                && !self.leaves_loop(target(is_taken))
        });
        let not_taken = self.split(test, are_rare);
        self.jump_to(self.path.clone(), target(true));
        self.jump_to(not_taken, target(false));
        Err(Ended)
    }

    /// Whether the running branch leaves its loop if it goes to `position`. A loop that is still running has never done
    /// so, but will.
    fn leaves_loop(&self, position: usize) -> bool {
        let Activation { flow, block, .. } = self.active();
        flow.leaves_loop(*block, flow.successor(*block, position))
    }

    /// Whether the running branch's way to `position` would deoptimise in its first block. A guard then does no worse,
    /// and can be hoisted.
    fn is_unresolved(&self, position: usize) -> bool {
        let Activation { flow, block, code, .. } = self.active();
        let mut positions = flow.blocks[flow.successor(*block, position)].positions.clone();
        positions.any(|at| code.instructions[at].op() == code::Op::Resolve && code.forms[at].reads != Reads::Tested)
    }

    /// The outcome of the running branch's `test`, if that is known or a guard now sees to it.
    fn predict(&mut self, test: Test, [if_taken, otherwise]: [usize; 2]) -> Option<bool> {
        let test = match self.decide(test) {
            Decision::Known(holds) => return Some(holds),
            Decision::Open(test) => test,
        };
        if let Some(sample) = self.sample(test.condition) {
            let is_taken = (sample.bits != 0) == test.holds;
            self.speculate(if is_taken { test } else { !test }, Some(sample.origin));
            return Some(is_taken);
        }

        // After each setback, fewer ways are pruned.
        let pruned = match self.job.target.setbacks() {
            _ if !self.job.options.has(Optimization::Pruning) => return None,
            0 => Some(Frequency::Hardly),
            1 => Some(Frequency::Never),
            _ => None,
        };
        for (is_taken, other_way) in [(true, otherwise), (false, if_taken)] {
            let is_seldom = Some(frequency(self.active().code, self.instruction(), !is_taken)) <= pruned;
            if (is_seldom || self.is_unresolved(other_way)) && !self.leaves_loop(other_way) {
                self.speculate(if is_taken { test } else { !test }, None);
                return Some(is_taken);
            }
        }
        None
    }

    pub(super) fn switch(&mut self) -> Parsed {
        let instruction = self.instruction();
        let position = self.active().position;
        let key = self.operand(instruction.b);
        let table = &self.active().code.switches[instruction.x() as usize];
        if let Some(key) = self.graph.number(key).or_else(|| self.assume_sample(key).map(|bits| bits as i64)) {
            self.jump_to(self.path.clone(), destination(position, table.distance(key as i32)));
            return Err(Ended);
        }

        // Cases with the same destination share a block.
        let from = self.path.at.block;
        let (cases, default) = table.cases();
        let mut blocks = BTreeMap::new();
        let mut block = |distance| {
            *blocks.entry(distance).or_insert_with(|| self.graph.add_block(Some(from), self.graph[from].is_cold))
        };
        let cases: Vec<_> = cases.map(|(key, distance)| (key, block(distance))).collect();
        let default = block(default);
        self.graph[from].end = End::Switch(key, cases, default);

        for (distance, block) in blocks {
            let mut path = self.path.clone();
            path.at.block = block;
            self.jump_to(path, destination(position, distance));
        }
        Err(Ended)
    }

    pub(super) fn parse_return(&mut self) -> Parsed {
        let instruction = self.instruction();
        self.return_with((instruction.op() == code::Op::Return).then(|| self.operand(instruction.b)));
        Err(Ended)
    }

    /// Returns from the function, or from an inlined method.
    pub(super) fn return_with(&mut self, result: Option<Value>) {
        if self.activations.len() == 1 {
            self.graph[self.path.at.block].end = End::Return(result);
        } else {
            let path = self.path.clone();
            self.active_mut().returns.push((path, result));
        }
    }
}

enum Ahead {
    /// It goes on at this position.
    Jump(usize),
    Return(Option<Value>),
}

fn satisfies(left: i32, condition: Condition, right: i32) -> bool {
    match condition {
        Condition::Eq => left == right,
        Condition::Ne => left != right,
        Condition::Lt => left < right,
        Condition::Ge => left >= right,
        Condition::Gt => left > right,
        Condition::Le => left <= right,
    }
}
