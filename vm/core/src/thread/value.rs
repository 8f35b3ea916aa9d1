//! Rust types for Java values, and their form in a register.

use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_memory_areas::Ref;

/// A Java value. In a register, the smaller integers are extended to 32 bits, and the rest is zero.
pub trait Value: Copy + 'static {
    /// The one Rust type that stands for its Java type in a [binding](crate::binding): `i32` for a `u32`, and `Ref`
    /// for an `Option<Ref>`.
    type Java;
    const TYPE: BasicType;
    /// `None` for `void`.
    const KIND: Option<Kind>;
    /// Whether null is refused as a native method's argument.
    const IS_OBJECT: bool = false;

    fn from_register(bits: u64) -> Self;
    fn to_register(self) -> u64;
}

macro_rules! values {
    ($($type:ty: $java:ty, $basic:ident, $kind:ident, |$bits:ident| $from:expr, |$value:ident| $to:expr;)*) => {$(
        impl Value for $type {
            type Java = $java;
            const TYPE: BasicType = BasicType::$basic;
            const KIND: Option<Kind> = Some(Kind::$kind);

            #[inline(always)]
            fn from_register($bits: u64) -> Self {
                $from
            }

            #[inline(always)]
            fn to_register(self) -> u64 {
                let $value = self;
                $to
            }
        }
    )*};
}

values! {
    bool: bool, Boolean, Int, |bits| bits & 1 != 0, |value| value.into();
    i8: i8, Byte, Int, |bits| bits as i8, |value| (value as u32).into();
    u16: u16, Char, Int, |bits| bits as u16, |value| value.into();
    i16: i16, Short, Int, |bits| bits as i16, |value| (value as u32).into();
    i32: i32, Int, Int, |bits| bits as i32, |value| (value as u32).into();
    u32: i32, Int, Int, |bits| bits as u32, |value| value.into();
    i64: i64, Long, Long, |bits| bits as i64, |value| value as u64;
    u64: i64, Long, Long, |bits| bits, |value| value;
    f32: f32, Float, Float, |bits| f32::from_bits(bits as u32), |value| value.to_bits().into();
    f64: f64, Double, Double, |bits| f64::from_bits(bits), |value| value.to_bits();
    Option<Ref>: Ref, Reference, Reference,
        |bits| Ref::from_bits(bits as u32).non_null(),
        |value| value.unwrap_or_default().bits().into();
}

impl Value for Ref {
    type Java = Self;
    const TYPE: BasicType = BasicType::Reference;
    const KIND: Option<Kind> = Some(Kind::Reference);
    const IS_OBJECT: bool = true;

    #[inline(always)]
    fn from_register(bits: u64) -> Self {
        Self::from_bits(bits as u32)
    }

    #[inline(always)]
    fn to_register(self) -> u64 {
        self.bits().into()
    }
}

impl Value for () {
    type Java = Self;
    const TYPE: BasicType = BasicType::Void;
    const KIND: Option<Kind> = None;

    fn from_register(_: u64) -> Self {}

    fn to_register(self) -> u64 {
        0
    }
}
