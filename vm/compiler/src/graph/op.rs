//! The operations of the graph, and what each may do.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_core::class::code::Making;
use atoll_core::class::{Class, Method};
use atoll_core::loaders::slots::Slot;
use atoll_jit::{Math, Unary};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Void,
    /// The outcome of a test. Only guards, branches and selections take one.
    Condition,
    Int,
    /// Also an address.
    Long,
    Float,
    Double,
    Reference,
    /// As many of these as fill 128 bits.
    Vector(BasicType),
}

impl Type {
    pub fn of(kind: Option<Kind>) -> Self {
        match kind {
            None => Self::Void,
            Some(Kind::Int) => Self::Int,
            Some(Kind::Long) => Self::Long,
            Some(Kind::Float) => Self::Float,
            Some(Kind::Double) => Self::Double,
            Some(Kind::Reference) => Self::Reference,
        }
    }

    /// The type of a Java value in a register.
    pub fn kind(self) -> Kind {
        match self {
            Self::Long => Kind::Long,
            Self::Float => Kind::Float,
            Self::Double => Kind::Double,
            Self::Reference => Kind::Reference,
            Self::Void | Self::Condition | Self::Int | Self::Vector(_) => Kind::Int,
        }
    }

    /// The type that a value has in a field or an array, if that is not a narrow one.
    pub fn basic(self) -> BasicType {
        match self.kind() {
            Kind::Int => BasicType::Int,
            Kind::Long => BasicType::Long,
            Kind::Float => BasicType::Float,
            Kind::Double => BasicType::Double,
            Kind::Reference => BasicType::Reference,
        }
    }

    /// The type of a vector's lanes.
    pub fn lane(self) -> BasicType {
        if let Self::Vector(lane) = self { lane } else { self.basic() }
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Self::Int | Self::Long)
    }
}

/// A class or a method, which is compared by its identity.
pub struct Named<T: 'static>(pub &'static T);

impl<T> Clone for Named<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Named<T> {}

impl<T> PartialEq for Named<T> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl<T> Eq for Named<T> {}

impl<T> Hash for Named<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl<T> Deref for Named<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0
    }
}

impl<T: fmt::Display> fmt::Debug for Named<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Integers and references have only these tests. The other orders swap the operands, or negate the outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    Less,
    /// Less, without signs.
    Below,
    /// Whether [`Op::Order`] of two floating-point numbers meets the condition against zero.
    Float(Condition, i32),
}

/// What a type test says of null.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Null {
    Passes,
    Fails,
    /// The value is known not to be null.
    Excluded,
}

/// Whether an array is known to be contiguous.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Layout {
    Contiguous,
    MaybeTree,
}

/// What a load or a store reaches, with the inputs that it takes for that. None is checked: guards come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variable {
    /// `[object]`: the field at this offset.
    Field(u32),
    /// `[array, index]`.
    Element(Layout),
    /// `[array, index]`, in the statics or the constants of the class with this id. Each scalar takes eight bytes.
    Static(u32, Layout),
    /// `[array, offset]`: bytes of a contiguous array of scalars, whatever its type.
    Bytes,
    /// `[]`: one of the isolate's slots for the class with this id.
    ClassSlot(Slot, u32),
    /// `[object]`: the isolate's mirror of its class.
    Mirror,
    /// `[]`: the number by which locks know the thread.
    ThreadIndex,
    /// `[]`: its `java.lang.Thread`.
    ThreadObject,
    /// `[]`: whether it allocates on the heap, and no one keeps account of that.
    IsOnHeap,
    /// `[]`: what other threads ask of it at a branch. They may change that at any time.
    Requests,
    /// `[]`: how many windows there are on native memory.
    WindowCount,
    /// `[number]`: the part of a window that lies at this offset.
    Window(u8),
    /// `[address]`: native memory, which another process may share.
    Native,
    /// `[]`: whether an access of native memory has met a page that a mapped file no longer has.
    HasFaulted,
}

impl Variable {
    /// Whether something outside the thread may change it, so that each load counts.
    pub fn is_volatile(self) -> bool {
        matches!(self, Self::Requests | Self::Native | Self::HasFaulted)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    // These lie in no block's list.
    /// The bits of a register.
    Constant(u64),
    /// Its block's parameter, which takes the place of a phi.
    Parameter,
    /// What a register of the outermost frame held when the function was entered. These are the first nodes.
    Argument(u16),
    /// In a frame state, a reference that nothing will read. The collector still looks at its register.
    Dead,
    /// In a frame state, an object that is not allocated. The state has its fields.
    Virtual(Named<Class>, Making),
    /// A node that has been replaced by its input.
    Alias,

    // These depend only on their inputs.
    /// An integer divisor is not zero.
    Binary(Operator),
    Unary(Unary),
    Math(Math),
    /// Calls the [`MathFunction`](atoll_core::library::MathFunction) at this address.
    Function(usize),
    /// A cast. To `Boolean`, it keeps the low byte without a sign.
    Convert(BasicType),
    /// The same bits as the node's type.
    Reinterpret,
    /// -1, 0 or 1 as the first input is less, equal or greater, and this number if one is NaN.
    Order(i32),
    /// `[condition, then, otherwise]`.
    Select,
    /// A vector with the input in each lane.
    Splat,
    /// The lane of a vector with this number.
    Lane(u8),
    /// A vector of `int`s that count up from zero.
    LaneNumbers,
    /// The length of an array, or zero for null.
    Length,
    /// The same, but zero also for an array that is a tree. One comparison with it checks all that an access needs.
    ContiguousLength,
    /// The id of the component type of an array, which is not null.
    Component,
    /// `[box, number]`: the box, which `valueOf` of this class has given for the number.
    Boxed(Named<Class>),
    /// The address of the method in this slot of an object's vtable.
    VirtualMethod(u32),
    /// The address of the method that a call of this one selects for an object, or zero if the call is to throw.
    InterfaceMethod(Named<Method>),

    // So do these conditions.
    Compare(Comparison),
    /// Whether a reference is neither null nor common.
    IsProtected,
    IsUnscoped,
    /// Whether a no-heap thread may load a reference.
    IsLoadable,
    /// Whether a reference is to an object of exactly this class.
    HasClass(Named<Class>),
    IsInstance(Named<Class>, Null),
    /// `[array, value, the array's component]`: whether the array's type lets it hold the value.
    FitsArray,
    /// Once it holds, it holds for good.
    IsInitialized(Named<Class>),

    Load(Variable, BasicType),
    /// The collector's read barrier for a referent.
    ReadWeak,
    /// Stores a scalar, which is the last input.
    Store(Variable, BasicType),
    /// Stores a reference into a protected object by the store path, with the two rules if it `is_checked`. If they
    /// refuse it, a node with a frame state deoptimises, and one without gives false.
    StoreReference {
        variable: Variable,
        is_checked: bool,
    },

    /// `[array, index]`: the elements of a contiguous array from this many bytes after that one on.
    LoadVector(u8),
    /// `[array, index, vector]`.
    StoreVector(u8),

    /// Deoptimises unless its condition has this outcome.
    Guard(bool),
    /// Leaves for the interpreter, and so ends its block. That counts as a deoptimisation if the flag is set.
    Exit(bool),

    /// In the quick tier, counts a call or a turn of a loop. After many, it leaves for the interpreter.
    Count,
    /// Counts a reference store of the program, whatever has become of it.
    TallyStore,

    // These are leaves: they may read and write anything, but need no frames.
    /// `[from, index, to, index, count]`: copies elements of this many bytes between contiguous arrays of scalars.
    Copy(u8),
    /// How the method's shortcut has [served](atoll_core::interpreter::compiled::Served) the inputs. They go through
    /// the registers from this one on.
    Shortcut(Named<Method>, u16),
    /// What a shortcut has left in this register.
    ShortcutResult(u16),
    /// The address of the method that the frame state's call of a handle runs, or zero if that is not plain to see.
    HandleTarget,
    /// `[receiver]`: enters the cache area with this number, or leaves one.
    SwitchCacheArea(Option<u16>),
    /// `[object]`: whether it could enter the scope of a `ScopedMemory`, or for null leave the current one.
    SwitchScope,

    // At these, the collector and other threads may run. Each has a frame state.
    /// A new object, which is protected.
    New(Named<Class>),
    /// `[length]`.
    NewArray(Named<Class>),
    /// A synchronization point.
    Poll,
    /// Has the interpreter run the frame state's instruction, whose operands are the inputs.
    Interpret,
    Initialize(Named<Class>),
    /// `[method, arguments..]`: the frame state's call.
    Call,

    /// Stands in place of the poll of a loop that needs none, for the sake of its frame state.
    LoopState,
}

impl Op {
    /// Whether its result depends only on its inputs, and it does nothing else.
    pub fn is_pure(self) -> bool {
        use Op::*;
        self.is_test()
            || matches!(self, Binary(_) | Unary(_) | Convert(_) | Reinterpret | Order(_) | Select)
            || matches!(self, Math(_) | Function(_) | Splat | Lane(_) | LaneNumbers)
            || matches!(self, Component | Boxed(_) | Length | ContiguousLength | VirtualMethod(_) | InterfaceMethod(_))
    }

    /// Whether it is a pure condition.
    pub fn is_test(self) -> bool {
        use Op::*;
        matches!(self, Compare(_) | IsProtected | IsUnscoped | IsLoadable | HasClass(_) | IsInstance(..))
            || matches!(self, FitsArray | IsInitialized(_))
    }

    /// Whether it can be left out if nothing uses its result.
    pub fn is_removable(self) -> bool {
        self.is_pure() || matches!(self, Self::Load(..) | Self::ReadWeak | Self::ShortcutResult(_))
    }

    /// Whether the thread may lose the run token at it, or the collector may look at its frames.
    pub fn is_safepoint(self) -> bool {
        use Op::*;
        matches!(self, New(_) | NewArray(_) | Poll | Interpret | Initialize(_) | Call)
    }

    /// Whether any variable may have changed after it.
    pub fn clobbers_memory(self) -> bool {
        self.is_safepoint()
            || matches!(self, Self::Copy(_) | Self::Shortcut(..) | Self::SwitchCacheArea(_) | Self::SwitchScope)
    }

    /// The variable that it loads or stores, and its type.
    pub fn variable(self) -> Option<(Variable, BasicType)> {
        match self {
            Self::Load(variable, basic) | Self::Store(variable, basic) => Some((variable, basic)),
            Self::StoreReference { variable, .. } => Some((variable, BasicType::Reference)),
            _ => None,
        }
    }

    pub fn is_store(self) -> bool {
        matches!(self, Self::Store(..) | Self::StoreReference { .. })
    }
}
