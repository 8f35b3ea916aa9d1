//! Writes frame states to the Java stack, and keeps track of what is there already.
//!
//! A value is written to its register only once something may look there, and then not again while it stays. After a
//! call it is read back from there, so that it needs no spill slot. Before a loop, what no turn changes is written
//! once.

use atoll_classfile::bytecode::Operator;
use atoll_core::class::code::{Code, Reads, Target};
use atoll_core::stack::Frame;
use atoll_jit::{self as jit, Address, Region};
use smallvec::SmallVec;

use super::Lowering;
use crate::graph::{BlockId, Graph, Op, StateId, Type, Value};

/// A register that holds a value. If that is a reference, the collector has seen it at each safepoint since.
#[derive(Clone, Copy)]
struct Saved {
    register: u16,
    value: Value,
    /// The same value in a machine register, unless a call has come since.
    copy: Option<jit::Value>,
}

/// A frame whose code and first register are written, and perhaps its position.
#[derive(Clone, Copy, PartialEq)]
struct Written {
    code: *const Code,
    first: u16,
    position: Option<usize>,
}

/// The exit that the last guard has made.
#[derive(Clone, Copy, PartialEq)]
pub struct SharedExit {
    pub state: StateId,
    pub block: jit::Block,
    /// The index of its runtime call among the attachments.
    pub call: usize,
}

/// What the Java stack holds on one path.
#[derive(Clone, Default)]
pub struct Frames {
    saved: Vec<Saved>,
    /// From the outermost.
    written: SmallVec<[Written; 4]>,
    /// It leaves alone the registers that were saved when it was made, so it serves only until one is overwritten.
    pub exit: Option<SharedExit>,
}

impl Frames {
    /// All values are in the frame. At a loop (on-stack replacement) the interpreter has written the frame itself, too.
    pub fn at_entry(graph: &Graph, target: &Target) -> Self {
        let saved = graph.arguments().map(|(register, value)| Saved { register, value, copy: None }).collect();
        let written = target.variant.loop_start.map(|_| Written { code: target.code, first: 0, position: None });
        Self { saved, written: written.into_iter().collect(), exit: None }
    }

    /// Keeps only what also holds on the `other` path.
    pub fn intersect(&mut self, other: &Self) {
        self.saved.retain_mut(|own| {
            let same = other.saved.iter().find(|saved| (saved.register, saved.value) == (own.register, own.value));
            if same.is_some_and(|same| same.copy != own.copy) {
                own.copy = None;
            }
            same.is_some()
        });
        self.keep_written(&other.written);
        if self.exit != other.exit {
            self.exit = None;
        }
    }

    fn keep_written(&mut self, others: &[Written]) {
        let is_same = |(own, other): (&Written, &Written)| (own.code, own.first) == (other.code, other.first);
        let count = self.written.iter().zip(others).take_while(|&pair| is_same(pair)).count();
        self.written.truncate(count);
        for (own, other) in self.written.iter_mut().zip(others) {
            if own.position != other.position {
                own.position = None;
            }
        }
    }

    /// Whether `register` holds `value`. Any reference will do for one that is dead.
    fn holds(&self, graph: &Graph, register: u16, value: Value) -> bool {
        self.saved.iter().any(|saved| saved.register == register && will_do(graph, saved.value, value))
    }

    /// Forgets all that the node `value` may change, whether or not it takes its slow path.
    pub fn forget_after(&mut self, graph: &Graph, value: Value) {
        let node = &graph[value];
        match (node.op, node.state) {
            (Op::Shortcut(_, first), _) => self.saved.retain(|saved| saved.register < first),
            (Op::HandleTarget, Some(state)) => {
                self.saved.retain(|saved| saved.register < graph[state].result_register())
            }
            (op, Some(state)) if op.is_safepoint() => {
                let frame = &graph[state];
                let form = frame.code.forms[frame.position];
                let overwritten = match op {
                    Op::Poll | Op::Initialize(_) => 0..0,
                    _ if form.reads == Reads::Arguments => frame.result_register()..u16::MAX,
                    _ => frame.result_register()..frame.first + form.written(frame.instruction()).end,
                };
                self.saved.retain(|saved| {
                    let stays =
                        graph.register(state, saved.register).is_some_and(|value| will_do(graph, saved.value, value));
                    stays && !overwritten.contains(&saved.register)
                });

                let mut written = frames_of(graph, state);
                if let Some(innermost) = written.last_mut() {
                    innermost.position = None;
                }
                self.keep_written(&written);
            }
            _ => return,
        }

        if matches!(node.op, Op::Call | Op::Shortcut(..) | Op::HandleTarget) {
            for saved in &mut self.saved {
                saved.copy = None;
            }
        }
        self.exit = None;
    }
}

fn will_do(graph: &Graph, held: Value, wanted: Value) -> bool {
    held == wanted || (graph[wanted].op == Op::Dead && graph[held].ty == Type::Reference)
}

/// The frames of `state`, from the outermost.
fn frames_of(graph: &Graph, state: StateId) -> SmallVec<[Written; 4]> {
    let frames = graph.frames(state).map(|frame| Written {
        code: frame.code,
        first: frame.first,
        position: Some(frame.position),
    });
    let mut frames: SmallVec<_> = frames.collect();
    frames.reverse();
    frames
}

impl Lowering<'_> {
    /// Where a register lies on the Java stack.
    pub(super) fn home(&self, register: u16) -> Address {
        Region::Stack.at(self.registers, i32::from(register) * size_of::<u64>() as i32)
    }

    pub(super) fn address_of_register(&mut self, register: u16) -> jit::Value {
        self.out.with(Operator::Add, self.registers, i64::from(register) * size_of::<u64>() as i64)
    }

    /// `value` as it was last saved or read back, if some register holds it.
    pub(super) fn copy_from_frames(&mut self, value: Value) -> Option<jit::Value> {
        let holders = || self.frames.saved.iter().enumerate().filter(|(_, saved)| saved.value == value);
        if let Some(copy) = holders().find_map(|(_, saved)| saved.copy) {
            return Some(copy);
        }
        let (index, &Saved { register, .. }) = holders().next()?;
        let copy = self.load_register(register, self.graph[value].ty);
        self.frames.saved[index].copy = Some(copy);
        Some(copy)
    }

    /// Sees to it that each of these registers holds its value.
    pub(super) fn save(&mut self, registers: impl Iterator<Item = (u16, Value)>) {
        // All are read before any is written, since a value may be only in a register that is about to change.
        let mut missing = Vec::new();
        for (register, value) in registers {
            if !self.frames.holds(self.graph, register, value) {
                missing.push(Saved { register, value, copy: Some(self.value(value)) });
            }
        }

        for new in missing {
            self.out.store_word(self.home(new.register), new.copy.expect("it has just been read"));
            self.frames.saved.retain(|saved| saved.register != new.register);
            self.frames.saved.push(new);
            self.frames.exit = None;
        }
    }

    /// Writes the frames themselves, for a call. A helper gets a runtime call instead, which makes less code.
    pub(super) fn write_frames(&mut self, state: StateId) {
        let frames = frames_of(self.graph, state);
        self.frames.keep_written(&frames);

        let mut innermost_first = self.graph.frames(state).collect::<SmallVec<[_; 4]>>();
        for level in 0..frames.len() {
            let frame = innermost_first.pop().expect("there is one for each level");
            // Frames grow downwards from the outermost.
            let frame_offset = -((level * size_of::<Frame>()) as i32);
            let [code_at, ip_at, registers_at] =
                Frame::OFFSETS.map(|offset| Region::Stack.at(self.frame, frame_offset + offset as i32));
            let written = self.frames.written.get(level).copied();
            if written.is_none() {
                let code = self.address_of(frame.code);
                let registers = self.address_of_register(frame.first);
                self.out.store_word(code_at, code);
                self.out.store_word(registers_at, registers);
            }
            if written.is_none_or(|written| written.position.is_none()) {
                let ip = self.address_of(frame.instruction());
                self.out.store_word(ip_at, ip);
            }
        }
        self.frames.written = frames;
    }

    /// Makes what is known of the frames hold in every turn of the shape's loop at `index`, which is about to be
    /// entered.
    pub(super) fn enter_loop(&mut self, index: usize) {
        let (graph, shape) = (self.graph, self.shape);
        let found = &shape.loops[index];
        let nodes = || found.blocks.iter().flat_map(|&block| &graph[BlockId::at(block)].nodes).copied();

        if let Some(&first) = graph[BlockId::at(found.header)].nodes.first()
            && let (Op::Poll | Op::LoopState, Some(state)) = (graph[first].op, graph[first].state)
        {
            let is_invariant =
                |value: Value| graph[value].block.is_none_or(|block| !shape.contains(index, block.index()));
            self.save(graph.registers(state).filter(|&(_, value)| is_invariant(value)));
        }
        for value in nodes() {
            self.frames.forget_after(graph, value);
        }
        self.frames.exit = None;

        // What a loop without calls reads is worth a machine register.
        let has_calls = nodes().any(|value| matches!(graph[value].op, Op::Call | Op::Shortcut(..) | Op::HandleTarget));
        if found.is_innermost && !has_calls {
            for value in nodes().flat_map(|value| &graph[value].inputs) {
                self.copy_from_frames(*value);
            }
        }
    }
}
