//! `Object`, `Class`, `Thread` and numbers.

use atoll_memory_areas::Ref;

use super::Shortcut;
use crate::class::Sort;
use crate::link::slots::Slot;
use crate::natives::lang::identity_hash;
use crate::thread::Value;

pub fn find(class: &str, name: &str, _: &str) -> Option<Shortcut> {
    macro_rules! unary {
        ($function:path) => {
            |call| Some($function(call.get::<f64>(0)).to_register())
        };
    }
    Some(match (class.strip_prefix("java/lang/")?, name) {
        ("Object", "hashCode") | ("System", "identityHashCode") => {
            |call| Some(identity_hash(call.get(0)).to_register())
        }
        ("Object", "getClass") => {
            |call| Slot::Mirror.get(call.range, call.range.type_id(call.get(0))).non_null().map(Ref::to_register)
        }
        ("Thread", "currentThread") => |call| Some(call.stack.object.get().to_register()),
        ("Class", "isArray") => |call| Some(call.class_in(0)?.component().is_some().into()),
        ("Class", "isInterface") => |call| Some(call.class_in(0)?.is_interface().into()),
        ("Class", "isPrimitive") => |call| Some(matches!(call.class_in(0)?.sort, Sort::Primitive(_)).into()),
        ("Class", "isAssignableFrom") => |call| Some(call.class_in(1)?.is_subtype_of(call.class_in(0)?).into()),
        ("Class", "isInstance") => |call| {
            let target = call.class_in(0)?;
            Some(call.class_of(call.get(1)).is_some_and(|class| class.is_subtype_of(target)).into())
        },
        ("Float", "floatToRawIntBits" | "intBitsToFloat") | ("Double", "doubleToRawLongBits" | "longBitsToDouble") => {
            |call| Some(call.get(0))
        }
        ("StrictMath", "sqrt") => unary!(f64::sqrt),
        ("StrictMath", "sin") => unary!(atoll_fdlibm::sin),
        ("StrictMath", "cos") => unary!(atoll_fdlibm::cos),
        ("StrictMath", "log") => unary!(atoll_fdlibm::log),
        _ => return None,
    })
}
