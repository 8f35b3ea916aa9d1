//! `Object`, `Class`, `Thread` and numbers.

use atoll_core::class::ClassKind;
use atoll_core::loaders::slots::Slot;
use atoll_core::object::identity_hash;
use atoll_core::thread::Value;
use atoll_memory_areas::{Kind, Ref};

use super::{Call, Row};
use crate::natives::in_scopes::thread_locals::get_unscoped_map;
use crate::{java, math};

const CLASS: &str = "java/lang/Class";
const MATH: &str = "java/lang/StrictMath";
const PLAIN_MATH: &str = "java/lang/Math";

pub const ROWS: &[Row] = &[
    ("java/lang/Object", "hashCode", "", hash),
    ("java/lang/System", "identityHashCode", "", hash),
    ("java/lang/Object", "getClass", "", |call| {
        Slot::Mirror.get(call.range, call.range.type_id(call.get(0))).non_null().map(Ref::to_register)
    }),
    ("java/lang/Thread", "currentThread", "", |call| {
        // A scoped thread may have to be given as its stand-in.
        let own = call.stack.object.get();
        (own.kind() != Kind::Scoped).then(|| own.to_register())
    }),
    ("java/lang/ThreadLocal", "getMap", "", |call| get_unscoped_map(call, java::Thread::threadLocals)),
    ("java/lang/InheritableThreadLocal", "getMap", "", |call| {
        get_unscoped_map(call, java::Thread::inheritableThreadLocals)
    }),
    (CLASS, "isArray", "", |call| Some(call.class_in(0)?.component().is_some().into())),
    (CLASS, "isInterface", "", |call| Some(call.class_in(0)?.is_interface().into())),
    (CLASS, "isPrimitive", "", |call| Some(matches!(call.class_in(0)?.sort, ClassKind::Primitive(_)).into())),
    (CLASS, "isAssignableFrom", "", |call| Some(call.class_in(1)?.is_subtype_of(call.class_in(0)?).into())),
    (CLASS, "isInstance", "", |call| {
        let target = call.class_in(0)?;
        Some(call.class_of(call.get(1)).is_some_and(|class| class.is_subtype_of(target)).into())
    }),
    ("java/lang/Float", "floatToRawIntBits", "", same_bits),
    ("java/lang/Float", "intBitsToFloat", "", same_bits),
    ("java/lang/Double", "doubleToRawLongBits", "", same_bits),
    ("java/lang/Double", "longBitsToDouble", "", same_bits),
    (MATH, "sqrt", "", |call| Some(call.get::<f64>(0).sqrt().to_register())),
    (MATH, "sin", "", |call| Some(atoll_fdlibm::sin(call.get(0)).to_register())),
    (MATH, "cos", "", |call| Some(atoll_fdlibm::cos(call.get(0)).to_register())),
    (MATH, "log", "", |call| Some(atoll_fdlibm::log(call.get(0)).to_register())),
    (PLAIN_MATH, "sin", "", |call| Some(math::sin(call.get(0), 0))),
    (PLAIN_MATH, "cos", "", |call| Some(math::cos(call.get(0), 0))),
    (PLAIN_MATH, "exp", "", |call| Some(math::exp(call.get(0), 0))),
    (PLAIN_MATH, "log", "", |call| Some(math::log(call.get(0), 0))),
    (PLAIN_MATH, "pow", "", |call| Some(math::pow(call.get(0), call.get(2)))),
    (PLAIN_MATH, "fma", "(DDD)", |call| Some(call.get::<f64>(0).mul_add(call.get(2), call.get(4)).to_register())),
    (PLAIN_MATH, "fma", "(FFF)", |call| Some(call.get::<f32>(0).mul_add(call.get(1), call.get(2)).to_register())),
];

fn hash(call: &mut Call<'_>) -> Option<u64> {
    Some(identity_hash(call.get(0)).to_register())
}

fn same_bits(call: &mut Call<'_>) -> Option<u64> {
    Some(call.get(0))
}
