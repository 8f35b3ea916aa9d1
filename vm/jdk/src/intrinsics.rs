//! The library's methods and constants that the compiler knows.

use atoll_classfile::descriptor::BasicType;
use atoll_core::class::{FieldRef, MethodRef, Origin};
use atoll_core::library::{Access, Intrinsic};
use atoll_core::object::ARRAY_BASE;

const UNSAFE: &str = "jdk/internal/misc/Unsafe";

pub fn intrinsic(method: MethodRef) -> Option<Intrinsic> {
    let class = method.class();
    if class.origin != Origin::Library {
        return None;
    }
    if class.name == UNSAFE {
        return unsafe_intrinsic(method);
    }

    // Floating-point `min` and `max` have rules for NaN and for signed zeros.
    let gives_integer = method.descriptor.ends_with(['I', 'J']);
    Some(match (class.name.strip_prefix("java/lang/")?, method.name) {
        ("Math" | "StrictMath", "sqrt") => Intrinsic::SquareRoot,
        ("Math", "min") if gives_integer => Intrinsic::Min,
        ("Math", "max") if gives_integer => Intrinsic::Max,
        ("Integer" | "Long", "numberOfLeadingZeros") => Intrinsic::LeadingZeros,
        ("Integer" | "Long", "numberOfTrailingZeros") => Intrinsic::TrailingZeros,
        ("Integer" | "Long", "bitCount") => Intrinsic::BitCount,
        ("Integer" | "Long", "reverseBytes") => Intrinsic::ReverseBytes,
        ("Float", "floatToRawIntBits" | "intBitsToFloat") => Intrinsic::Reinterpret,
        ("Double", "doubleToRawLongBits" | "longBitsToDouble") => Intrinsic::Reinterpret,
        ("Object", "getClass") => Intrinsic::GetClass,
        ("Class", "isInstance") => Intrinsic::IsInstance,
        ("Thread", "currentThread") => Intrinsic::CurrentThread,
        // These two only gather a profile for HotSpot's compiler.
        ("invoke/Invokers", "checkCustomized") => Intrinsic::Nothing,
        ("invoke/MethodHandleImpl", "profileBoolean") => Intrinsic::Identity,
        _ => return None,
    })
}

/// The run token makes every access atomic and orders it, so all memory orders are alike.
fn unsafe_intrinsic(method: MethodRef) -> Option<Intrinsic> {
    const ACCESSES: [(&str, Access); 7] = [
        ("compareAndSet", Access::CompareAndSet),
        ("weakCompareAndSet", Access::CompareAndSet),
        ("compareAndExchange", Access::CompareAndExchange),
        ("getAndAdd", Access::GetAndAdd),
        ("getAndSet", Access::GetAndSet),
        ("get", Access::Get),
        ("put", Access::Put),
    ];
    const TYPES: [(&str, BasicType); 9] = [
        ("Boolean", BasicType::Boolean),
        ("Byte", BasicType::Byte),
        ("Char", BasicType::Char),
        ("Short", BasicType::Short),
        ("Int", BasicType::Int),
        ("Long", BasicType::Long),
        ("Float", BasicType::Float),
        ("Double", BasicType::Double),
        ("Reference", BasicType::Reference),
    ];
    const ORDERS: [&str; 7] = ["", "Volatile", "Acquire", "Release", "Opaque", "Plain", "Unaligned"];

    // An unaligned access may also take a byte order. Its own code calls the overload without one.
    let takes_order = method.name.ends_with("Unaligned") && method.descriptor.contains("Z)");
    if !method.descriptor.starts_with("(Ljava/lang/Object;J") || takes_order {
        return None;
    }
    let (access, rest) = ACCESSES.iter().find_map(|&(name, access)| Some((access, method.name.strip_prefix(name)?)))?;
    let (basic, order) = TYPES.iter().find_map(|&(name, basic)| Some((basic, rest.strip_prefix(name)?)))?;

    // The library's own code exchanges a `float` or a `double` by its bits.
    let is_exchange = !matches!(access, Access::Get | Access::Put);
    let is_float = matches!(basic, BasicType::Float | BasicType::Double);
    (ORDERS.contains(&order) && !(is_exchange && is_float)).then_some(Intrinsic::Access(access, basic))
}

pub fn fixed_static(field: FieldRef) -> Option<u64> {
    if field.class().origin != Origin::Library {
        return None;
    }
    Some(match (field.class().name, field.name) {
        ("java/lang/String", "COMPACT_STRINGS") => 1,
        ("java/lang/StringUTF16", "HI_BYTE_SHIFT") => 0,
        ("java/lang/StringUTF16", "LO_BYTE_SHIFT") => 8,
        (UNSAFE, "BIG_ENDIAN") => 0,
        (UNSAFE, name) if name.ends_with("_BASE_OFFSET") => ARRAY_BASE as u64,
        _ => return None,
    })
}
