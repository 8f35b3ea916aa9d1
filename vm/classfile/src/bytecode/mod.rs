//! Instructions, with each family of opcodes folded into one variant and branch targets made absolute.

mod decode;
pub(crate) mod effect;
pub mod opcode;

pub use decode::{Instructions, decode, instructions};

use crate::descriptor::BasicType;
pub use crate::descriptor::Kind;

/// One instruction. A `u16` is a local or a pool index, and a `u32` is an offset within the method's code.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Instruction<'a> {
    /// `nop`.
    Nop,
    /// `aconst_null`.
    ConstNull,
    /// `iconst_*`, `bipush` and `sipush`.
    ConstInt(i32),
    /// `lconst_*`.
    ConstLong(i64),
    /// `fconst_*`.
    ConstFloat(f32),
    /// `dconst_*`.
    ConstDouble(f64),
    /// `ldc` and `ldc_w`: a constant of one slot.
    Ldc(u16),
    /// `ldc2_w`: a constant of two slots.
    Ldc2(u16),
    /// Pushes a local.
    Load(Kind, u16),
    /// Pops into a local.
    Store(Kind, u16),
    /// `iinc`: the local and the amount.
    Increment(u16, i16),
    /// Reads an element. `Byte` stands for boolean arrays too.
    ArrayLoad(BasicType),
    /// Writes an element. `Byte` stands for boolean arrays too.
    ArrayStore(BasicType),
    /// Rearranges the top of the operand stack.
    Stack(StackOp),
    /// Combines two values of a kind, except that a shift's count is an `int`.
    Arithmetic(Operator, Kind),
    /// Changes a number's sign.
    Negate(Kind),
    /// Converts a number from one type to another.
    Convert(Kind, BasicType),
    /// `lcmp`, `fcmp*` and `dcmp*`, with the result for NaN: -1 or 1 (0 for `lcmp`).
    Compare(Kind, i8),
    /// Branches on comparing an `int` with zero.
    If(Condition, u32),
    /// Branches on comparing two `int`s.
    IfICmp(Condition, u32),
    /// Branches on comparing two references, by `Eq` or `Ne`.
    IfACmp(Condition, u32),
    /// Branches on comparing a reference with null: `Eq` is `ifnull` and `Ne` is `ifnonnull`.
    IfNull(Condition, u32),
    /// `goto` and `goto_w`.
    Goto(u32),
    /// `jsr` and `jsr_w`.
    Jsr(u32),
    /// Returns from a subroutine to the address in a local.
    Ret(u16),
    /// `tableswitch` and `lookupswitch`.
    Switch(Switch<'a>),
    /// Returns from the method, with a value or without.
    Return(Option<Kind>),
    /// `getstatic`.
    GetStatic(u16),
    /// `putstatic`.
    PutStatic(u16),
    /// `getfield`.
    GetField(u16),
    /// `putfield`.
    PutField(u16),
    /// Calls a method or a call site.
    Invoke(InvokeKind, u16),
    /// `new`.
    New(u16),
    /// `newarray`, with the primitive element type.
    NewArray(BasicType),
    /// `anewarray`, with the element class.
    ANewArray(u16),
    /// `multianewarray`, with the array class and the number of lengths on the stack, at least one.
    MultiANewArray(u16, u8),
    /// `arraylength`.
    ArrayLength,
    /// `athrow`.
    Throw,
    /// `checkcast`.
    CheckCast(u16),
    /// `instanceof`.
    InstanceOf(u16),
    /// `monitorenter`.
    MonitorEnter,
    /// `monitorexit`.
    MonitorExit,
}

impl Instruction<'_> {
    /// Whether control can pass directly to the next instruction. After a `jsr` it arrives there only by `ret`.
    pub fn falls_through(self) -> bool {
        !matches!(self, Self::Goto(_) | Self::Jsr(_) | Self::Ret(_) | Self::Switch(_) | Self::Return(_) | Self::Throw)
    }

    /// The constant that the instruction refers to.
    pub fn pool_index(self) -> Option<u16> {
        use Instruction::*;
        match self {
            Ldc(index) | Ldc2(index) | Invoke(_, index) => Some(index),
            GetStatic(index) | PutStatic(index) | GetField(index) | PutField(index) => Some(index),
            New(index) | ANewArray(index) | MultiANewArray(index, _) => Some(index),
            CheckCast(index) | InstanceOf(index) => Some(index),
            _ => None,
        }
    }

    /// Every offset that the instruction names, with repeats.
    pub fn targets(self) -> impl Iterator<Item = u32> {
        use Instruction::*;
        let (first, switch) = match self {
            If(_, to) | IfICmp(_, to) | IfACmp(_, to) | IfNull(_, to) | Goto(to) | Jsr(to) => (Some(to), None),
            Switch(switch) => (Some(switch.default()), Some(switch)),
            _ => (None, None),
        };
        first.into_iter().chain(switch.into_iter().flat_map(|switch| switch.cases().map(|(_, target)| target)))
    }
}

/// A binary operation on numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the variants are named after instructions")]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Shl,
    Shr,
    Ushr,
    And,
    Or,
    Xor,
}

impl Operator {
    /// Whether the right operand is an `int` count, whatever the left one is.
    pub fn is_shift(self) -> bool {
        matches!(self, Self::Shl | Self::Shr | Self::Ushr)
    }
}

/// When a branch is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the variants are named after instructions")]
pub enum Condition {
    Eq,
    Ne,
    Lt,
    Ge,
    Gt,
    Le,
}

/// How a call finds its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the variants are named after instructions")]
pub enum InvokeKind {
    Virtual,
    Special,
    Static,
    Interface,
    Dynamic,
}

impl InvokeKind {
    /// Whether a receiver lies under the arguments.
    pub fn has_receiver(self) -> bool {
        !matches!(self, Self::Static | Self::Dynamic)
    }
}

/// An instruction that moves slots without regard to their types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the variants are named after instructions")]
pub enum StackOp {
    Pop,
    Pop2,
    Dup,
    DupX1,
    DupX2,
    Dup2,
    Dup2X1,
    Dup2X2,
    Swap,
}

impl StackOp {
    /// How many slots are popped, and which of them are then pushed. Slot 0 is the deepest one popped.
    pub fn shuffle(self) -> (usize, &'static [usize]) {
        match self {
            Self::Pop => (1, &[]),
            Self::Pop2 => (2, &[]),
            Self::Dup => (1, &[0, 0]),
            Self::DupX1 => (2, &[1, 0, 1]),
            Self::DupX2 => (3, &[2, 0, 1, 2]),
            Self::Dup2 => (2, &[0, 1, 0, 1]),
            Self::Dup2X1 => (3, &[1, 2, 0, 1, 2]),
            Self::Dup2X2 => (4, &[2, 3, 0, 1, 2, 3]),
            Self::Swap => (2, &[1, 0]),
        }
    }
}

/// The jump table of a switch, read from the code on demand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Switch<'a> {
    bci: u32,
    default: u32,
    low: Option<i32>,
    /// Offsets for a `tableswitch`; keys and offsets in turn for a `lookupswitch`.
    words: &'a [[u8; 4]],
}

impl<'a> Switch<'a> {
    /// Where control goes if no case matches.
    pub fn default(self) -> u32 {
        self.default
    }

    /// The first key of a `tableswitch`, whose keys are consecutive; `None` for a `lookupswitch`.
    pub fn low(self) -> Option<i32> {
        self.low
    }

    /// Each key and its target, by rising key.
    pub fn cases(self) -> impl ExactSizeIterator<Item = (i32, u32)> + Clone + 'a {
        let word = move |position: usize| i32::from_be_bytes(self.words[position]);
        let count = if self.low.is_some() { self.words.len() } else { self.words.len() / 2 };
        (0..count).map(move |case| {
            let (key, offset) = match self.low {
                Some(low) => (low + case as i32, word(case)),
                None => (word(2 * case), word(2 * case + 1)),
            };
            (key, self.bci.wrapping_add_signed(offset))
        })
    }
}
