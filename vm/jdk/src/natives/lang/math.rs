//! `Math`, `StrictMath`, and the bits of floating-point numbers.

use atoll_core::thread::Thread;
use atoll_fdlibm as fdlibm;

use crate::math;
use crate::natives::Registry;

type Unary = fn(f64) -> f64;

const UNARY: [(&str, Unary); 14] = [
    ("sin", fdlibm::sin),
    ("cos", fdlibm::cos),
    ("tan", fdlibm::tan),
    ("asin", fdlibm::asin),
    ("acos", fdlibm::acos),
    ("atan", fdlibm::atan),
    ("log", fdlibm::log),
    ("log10", fdlibm::log10),
    ("log1p", fdlibm::log1p),
    ("expm1", fdlibm::expm1),
    ("sinh", fdlibm::sinh),
    ("cosh", fdlibm::cosh),
    ("tanh", fdlibm::tanh),
    ("sqrt", f64::sqrt),
];

pub fn register(registry: &mut Registry) {
    let strict = registry.class("java/lang/StrictMath");
    for (name, function) in UNARY {
        strict.add(name, move |_: &mut Thread, x: f64| Ok(function(x)));
    }
    strict
        .add("atan2", |_: &mut Thread, y: f64, x: f64| Ok(fdlibm::atan2(y, x)))
        .add("IEEEremainder", |_: &mut Thread, x: f64, y: f64| Ok(fdlibm::remainder(x, y)));

    let plain = registry.class("java/lang/Math");
    for (name, function) in math::FUNCTIONS {
        let apply = move |x: f64, y: f64| Ok(f64::from_bits(function(x.to_bits(), y.to_bits())));
        match name {
            "pow" => plain.add(name, move |_: &mut Thread, x: f64, y: f64| apply(x, y)),
            _ => plain.add(name, move |_: &mut Thread, x: f64| apply(x, 0.0)),
        };
    }
    plain
        .add("fma", |_: &mut Thread, x: f64, y: f64, z: f64| Ok(x.mul_add(y, z)))
        .add("fma", |_: &mut Thread, x: f32, y: f32, z: f32| Ok(x.mul_add(y, z)));

    registry
        .class("java/lang/Float")
        .add("floatToRawIntBits", |_: &mut Thread, value: f32| Ok(value.to_bits()))
        .add("intBitsToFloat", |_: &mut Thread, bits: u32| Ok(f32::from_bits(bits)));
    registry
        .class("java/lang/Double")
        .add("doubleToRawLongBits", |_: &mut Thread, value: f64| Ok(value.to_bits()))
        .add("longBitsToDouble", |_: &mut Thread, bits: u64| Ok(f64::from_bits(bits)));
}
