//! The Rust types of a Java method's arguments and result.

use atoll_classfile::descriptor::{BasicType, Kind, MethodDescriptor};
use smallvec::SmallVec;

use crate::thread::Value;

/// The arguments of a call in register form. A `long` or a `double` takes two.
pub type Registers = SmallVec<[u64; 8]>;

/// A tuple of Java values.
pub trait Arguments {
    /// The tuple of their [Java types](Value::Java).
    type Java;

    fn append_to(self, registers: &mut Registers);
}

/// A function pointer type, such as `fn(Ref, i32) -> bool`, that stands for a method's types.
pub trait Signature: Copy {
    /// The tuple of the parameters' [Java types](Value::Java).
    type Parameters;
    type Result: Value;

    fn matches(descriptor: MethodDescriptor<'_>) -> bool;
}

/// Implements [`Arguments`] for the tuple, and [`Signature`] for the function pointer, of each list of types.
macro_rules! for_each_arity {
    ($(($($name:ident: $type:ident),*))*) => {$(
        impl<$($type: Value),*> Arguments for ($($type,)*) {
            type Java = ($($type::Java,)*);

            fn append_to(self, _registers: &mut Registers) {
                let ($($name,)*) = self;
                $(_registers.extend(std::iter::repeat_n($name.to_register(), $type::KIND.map_or(0, Kind::slots)));)*
            }
        }

        impl<R: Value, $($type: Value),*> Signature for fn($($type),*) -> R {
            type Parameters = ($($type::Java,)*);
            type Result = R;

            fn matches(descriptor: MethodDescriptor<'_>) -> bool {
                let parameters: &[BasicType] = &[$($type::TYPE),*];
                descriptor.return_type() == R::TYPE
                    && descriptor.parameters().map(BasicType::of).eq(parameters.iter().copied())
            }
        }
    )*};
}

for_each_arity! {
    ()
    (a: A)
    (a: A, b: B)
    (a: A, b: B, c: C)
    (a: A, b: B, c: C, d: D)
    (a: A, b: B, c: C, d: D, e: E)
    (a: A, b: B, c: C, d: D, e: E, f: F)
    (a: A, b: B, c: C, d: D, e: E, f: F, g: G)
}

/// Arguments that are in register form already, whose types only the callee knows.
impl Arguments for &[u64] {
    type Java = Self;

    fn append_to(self, registers: &mut Registers) {
        registers.extend_from_slice(self);
    }
}
