//! The places where compiled code calls the VM, each with what it takes to make the interpreter's frames there.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use atoll_classfile::descriptor::BasicType;

use super::{Code, Speculation, Target};
use crate::class::ClassRef;

/// What compiled code asks of the VM in a [`RuntimeCall`].
#[derive(Clone, Copy)]
pub enum RuntimeTask {
    /// A synchronization point.
    Poll,
    /// Initialises a class that the instruction needs.
    InitializeClass(ClassRef),
    /// Runs the instruction as the interpreter would, a whole call included.
    InterpretInstruction,
    /// The same for an instruction that allocates. Compiled code goes on only with a protected object.
    Allocate,
    /// Leaves for the interpreter because a guard has failed, which counts towards compiling again.
    Deoptimize,
    /// Leaves for the interpreter, which alone can run the instruction. That does not count.
    ResumeInterpreter,
    /// Leaves for the interpreter, and asks for better code than that of the quick tier.
    Promote,
}

pub struct RuntimeCall {
    pub target: &'static Target,
    pub task: RuntimeTask,
    /// The compiled method's frame, and then those of the methods that are inlined there.
    pub frames: Box<[FrameLayout]>,
    /// The objects that the frames refer to, but that compiled code has not allocated.
    pub objects: Box<[VirtualObject]>,
    /// For [`RuntimeTask::Deoptimize`], the guards that lead here. Compiled code passes the index of the one that
    /// fails. An allocation has one if it leaves all areas but the heap to the VM.
    pub guards: Vec<Guard>,
}

/// One of the frames of a [`RuntimeCall`].
#[derive(Clone, Copy)]
pub struct FrameLayout {
    pub code: &'static Code,
    pub position: usize,
    /// Its first register among the outermost frame's.
    pub first_register: usize,
}

/// A speculation about one instruction.
#[derive(Clone, Copy)]
pub struct Assumption {
    pub code: &'static Code,
    pub position: usize,
    pub speculation: Speculation,
}

impl Assumption {
    pub fn has_failed(self) -> bool {
        self.code.profile.has_failed(self.position, self.speculation)
    }
}

pub struct Guard {
    /// `None` if the guard rests on the profile alone, which the interpreter corrects as it goes on.
    assumption: Option<Assumption>,
    failures: AtomicU32,
}

impl Guard {
    pub fn new(assumption: Option<Assumption>) -> Self {
        Self { assumption, failures: AtomicU32::default() }
    }

    /// Counts a failure. At the `limit`, the assumption is given up for all code that is compiled later.
    pub fn note_failure(&self, limit: u32) {
        if let Some(Assumption { code, position, speculation }) = self.assumption
            && self.failures.fetch_add(1, Relaxed).saturating_add(1) >= limit
        {
            code.profile.note_failure(position, speculation);
        }
    }
}

/// An object or array that escape analysis has taken apart. Registers count from the outermost frame's first.
pub struct VirtualObject {
    pub class: ClassRef,
    pub making: Making,
    /// The registers that refer to it. Compiled code leaves null in them.
    pub registers: Box<[u16]>,
    /// Those of its fields or elements that may not be zero.
    pub fields: Box<[VirtualField]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Making {
    Instance,
    /// Of this length.
    Array(u32),
    /// By its class's `valueOf`, from its one field.
    Box,
}

#[derive(Clone, Copy)]
pub struct VirtualField {
    /// A field's offset, or an element's first byte.
    pub offset: u32,
    pub basic: BasicType,
    pub value: VirtualValue,
}

#[derive(Clone, Copy)]
pub enum VirtualValue {
    /// Compiled code has left it in this register, which lies above all frames.
    Spilled(u16),
    /// It is the virtual object with this index.
    Object(usize),
}
