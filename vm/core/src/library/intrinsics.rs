//! The library methods that the compiler knows the meaning of. A method's descriptor gives the types.

use atoll_classfile::descriptor::BasicType;

#[derive(Clone, Copy)]
pub enum Intrinsic {
    /// It does nothing that compiled code needs.
    Nothing,
    /// It gives its first argument.
    Identity,

    SquareRoot,
    Min,
    Max,
    LeadingZeros,
    TrailingZeros,
    BitCount,
    ReverseBytes,
    /// The same bits as another type.
    Reinterpret,

    GetClass,
    /// `Class.isInstance`.
    IsInstance,
    CurrentThread,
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
