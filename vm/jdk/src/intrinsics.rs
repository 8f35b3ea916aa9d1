//! The library's methods and constants that the compiler knows.

use atoll_classfile::descriptor::BasicType;
use atoll_core::class::{ClassRef, FieldRef, MethodRef, Origin};
use atoll_core::library::{Access, Intrinsic};
use atoll_core::link;
use atoll_core::loaders::LoaderId;
use atoll_core::object::ARRAY_BASE;
use atoll_core::thread::{Result, Thread};

use crate::math;

const UNSAFE: &str = "jdk/internal/misc/Unsafe";

/// The classes whose static methods and constructors compiled code calls most, and which the boot initialises.
const INITIALIZED_AT_BOOT: [&str; 20] = [
    "java/lang/AbstractStringBuilder",
    "java/lang/Character",
    "java/lang/Integer",
    "java/lang/Long",
    "java/lang/Math",
    "java/lang/Object",
    "java/lang/String",
    "java/lang/StringBuilder",
    "java/lang/StringLatin1",
    "java/lang/StringUTF16",
    "java/lang/System",
    "java/lang/Thread",
    "java/lang/ref/Reference",
    "java/util/ArrayList",
    "java/util/Arrays",
    "java/util/HashMap",
    "java/util/HashMap$Node",
    "java/util/Objects",
    UNSAFE,
    "jdk/internal/util/Preconditions",
];

pub fn is_initialized_at_boot(class: ClassRef) -> bool {
    class.origin == Origin::Library && INITIALIZED_AT_BOOT.contains(&class.name)
}

/// Makes sure of that, whatever an update of the library changes.
pub fn initialize_boot_classes(thread: &mut Thread) -> Result<()> {
    for name in INITIALIZED_AT_BOOT {
        let class = link::resolve_name(thread, LoaderId::BOOT, name)?;
        link::initialize(thread, class)?;
    }
    Ok(())
}

pub fn intrinsic(method: MethodRef) -> Option<Intrinsic> {
    let class = method.class();
    if class.origin != Origin::Library {
        return None;
    }
    if class.name == UNSAFE {
        return unsafe_intrinsic(method);
    }

    if (class.name, method.name) == ("jdk/internal/reflect/Reflection", "getCallerClass") {
        return Some(Intrinsic::CallerClass);
    }

    Some(match (class.name.strip_prefix("java/lang/")?, method.name) {
        ("Math" | "StrictMath", "sqrt") => Intrinsic::SquareRoot,
        ("Math" | "StrictMath", "floor") => Intrinsic::Floor,
        ("Math" | "StrictMath", "ceil") => Intrinsic::Ceiling,
        ("Math" | "StrictMath", "rint") => Intrinsic::Nearest,
        ("Math", "abs") => Intrinsic::Absolute,
        ("Math", "min") => Intrinsic::Min,
        ("Math", "max") => Intrinsic::Max,
        ("Math", "multiplyHigh") => Intrinsic::MultiplyHigh,
        ("Math", name) => Intrinsic::Math(math::FUNCTIONS.iter().find(|(known, _)| *known == name)?.1),
        ("ref/Reference" | "ref/PhantomReference", "refersTo0") => Intrinsic::RefersTo,
        ("Integer" | "Long", "numberOfLeadingZeros") => Intrinsic::LeadingZeros,
        ("Integer" | "Long", "numberOfTrailingZeros") => Intrinsic::TrailingZeros,
        ("Integer" | "Long", "bitCount") => Intrinsic::BitCount,
        ("Integer" | "Long", "reverseBytes") => Intrinsic::ReverseBytes,
        ("Float", "floatToRawIntBits" | "intBitsToFloat") => Intrinsic::Reinterpret,
        ("Double", "doubleToRawLongBits" | "longBitsToDouble") => Intrinsic::Reinterpret,
        ("Integer" | "Long" | "Character" | "Double" | "Float", "valueOf") if !method.descriptor.starts_with("(L") => {
            Intrinsic::Box
        }
        ("System", "arraycopy") => Intrinsic::ArrayCopy,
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
