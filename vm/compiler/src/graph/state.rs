//! Frame states: what the interpreter's frames would hold at one place in the compiled code.

use atoll_classfile::descriptor::BasicType;
use atoll_core::class::code::{Assumption, Code, Instruction, Speculation};
use smallvec::SmallVec;

use super::{Graph, StateId, Value};

/// One frame, before its instruction runs.
#[derive(Clone)]
pub struct FrameState {
    /// The frame that this one is inlined in. It has only the registers below this one's.
    pub caller: Option<StateId>,
    pub code: &'static Code,
    pub position: usize,
    /// Its first register. All registers count from the outermost frame's first.
    pub first: u16,
    /// Each register that is live, or in which the collector expects a reference.
    pub registers: SmallVec<[(u16, Value); 8]>,
    /// The virtual objects of all frames. Only the innermost has any.
    pub objects: Vec<ObjectState>,
}

/// The fields of a virtual object at one place.
#[derive(Clone, PartialEq)]
pub struct ObjectState {
    pub object: Value,
    pub fields: Vec<(Member, Value)>,
}

/// A field by its offset, or an element by its first byte.
#[derive(Clone, Copy, PartialEq)]
pub struct Member {
    pub offset: u32,
    pub basic: BasicType,
}

impl FrameState {
    pub fn instruction(&self) -> &'static Instruction {
        &self.code.instructions[self.position]
    }

    /// The register of its instruction's result, which is also that of a call's first argument.
    pub fn result_register(&self) -> u16 {
        self.first + self.instruction().a
    }

    pub fn assumption(&self, speculation: Speculation) -> Assumption {
        Assumption { code: self.code, position: self.position, speculation }
    }

    /// Its own values, without its caller's.
    pub fn values(&self) -> impl Iterator<Item = Value> {
        let fields = self.objects.iter().flat_map(|object| &object.fields);
        self.registers.iter().map(|&(_, value)| value).chain(fields.map(|&(_, value)| value))
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let fields = self.objects.iter_mut().flat_map(|object| &mut object.fields);
        self.registers.iter_mut().map(|(_, value)| value).chain(fields.map(|(_, value)| value))
    }
}

impl Graph {
    pub fn add_state(&mut self, state: FrameState) -> StateId {
        self.states.push(state);
        StateId(self.states.len() as u32 - 1)
    }

    /// The frames of `state`, from the innermost.
    pub fn frames(&self, state: StateId) -> impl Iterator<Item = &FrameState> {
        std::iter::successors(Some(&self[state]), |frame| frame.caller.map(|caller| &self[caller]))
    }

    /// The registers of all its frames.
    pub fn registers(&self, state: StateId) -> impl Iterator<Item = (u16, Value)> {
        self.frames(state).flat_map(|frame| frame.registers.iter().copied())
    }

    /// What `register` holds in `state`.
    pub fn register(&self, state: StateId, register: u16) -> Option<Value> {
        let frame = self.frames(state).find(|frame| frame.first <= register)?;
        frame.registers.iter().find(|&&(own, _)| own == register).map(|&(_, value)| value)
    }

    /// `state` with each value put through `replace`. Frames in which nothing changes are shared.
    pub fn map_state(&mut self, state: StateId, replace: &impl Fn(Value) -> Value) -> StateId {
        let mut frame = self[state].clone();
        frame.caller = frame.caller.map(|caller| self.map_state(caller, replace));
        for value in frame.values_mut() {
            *value = replace(*value);
        }
        let is_same = frame.caller == self[state].caller && frame.values().eq(self[state].values());
        if is_same { state } else { self.add_state(frame) }
    }
}
