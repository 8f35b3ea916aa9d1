//! The library methods that the compiler knows the meaning of. A method's descriptor gives the types.

use atoll_classfile::descriptor::BasicType;

/// From the bits of one or two `double`s to those of another.
pub type MathFunction = extern "C" fn(u64, u64) -> u64;

#[derive(Clone, Copy)]
pub enum Intrinsic {
    /// It does nothing that compiled code needs.
    Nothing,
    /// It gives its first argument.
    Identity,

    SquareRoot,
    Floor,
    Ceiling,
    /// To the nearest integer, and to the even one of two.
    Nearest,
    Absolute,
    Min,
    Max,
    MultiplyHigh,
    Math(MathFunction),
    LeadingZeros,
    TrailingZeros,
    BitCount,
    ReverseBytes,
    /// The same bits as another type.
    Reinterpret,

    /// `valueOf` of a box. It is not replaced, but the compiler knows what its result holds.
    Box,
    ArrayCopy,
    GetClass,
    /// `Class.isInstance`.
    IsInstance,
    CurrentThread,
    /// The class of the caller of the method that calls it.
    CallerClass,
    /// Whether a reference object's referent is the argument.
    RefersTo,
    /// An access of `Unsafe`, whose first parameters are an object and an offset.
    Access(Access, BasicType),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Get,
    Put,
    CompareAndSet,
    CompareAndExchange,
    GetAndAdd,
    GetAndSet,
}
