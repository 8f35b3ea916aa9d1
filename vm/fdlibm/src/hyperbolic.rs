//! The hyperbolic functions: from `expm1` near zero, where `exp` would cancel, and from `exp` further out.

use libm::{exp, expm1};

use crate::bits::magnitude;

// High words.
const TWO_TO_MINUS_55: u32 = 0x3c80_0000;
const TWO_TO_MINUS_28: u32 = 0x3e30_0000;
const HALF_LN_2: u32 = 0x3fd6_2e43;
const ONE: u32 = 0x3ff0_0000;
/// From here on, e^-x is lost in rounding.
const TWENTY_TWO: u32 = 0x4036_0000;
/// From here on, e^x may overflow though its half does not.
const LN_MAX: u32 = 0x4086_2e42;

/// The hyperbolic sine.
pub fn sinh(x: f64) -> f64 {
    let result = match magnitude(x) {
        0..TWO_TO_MINUS_28 => x,
        TWO_TO_MINUS_28..ONE => {
            let t = expm1(x.abs());
            0.5 * (2.0 * t - t * t / (t + 1.0))
        }
        ONE..TWENTY_TWO => {
            let t = expm1(x.abs());
            0.5 * (t + t / (t + 1.0))
        }
        _ => half_exp(x.abs()),
    };
    result.copysign(x)
}

/// The hyperbolic cosine.
pub fn cosh(x: f64) -> f64 {
    match magnitude(x) {
        0..TWO_TO_MINUS_55 => 1.0,
        TWO_TO_MINUS_55..HALF_LN_2 => {
            let t = expm1(x.abs());
            1.0 + t * t / (2.0 * (1.0 + t))
        }
        HALF_LN_2..TWENTY_TWO => {
            let t = exp(x.abs());
            0.5 * t + 0.5 / t
        }
        _ => half_exp(x.abs()),
    }
}

/// The hyperbolic tangent.
pub fn tanh(x: f64) -> f64 {
    let result = match magnitude(x) {
        0..TWO_TO_MINUS_55 => x,
        TWO_TO_MINUS_55..ONE => {
            let t = expm1(-2.0 * x.abs());
            -t / (t + 2.0)
        }
        ONE..TWENTY_TWO => 1.0 - 2.0 / (expm1(2.0 * x.abs()) + 2.0),
        _ if x.is_nan() => x,
        _ => 1.0,
    };
    result.copysign(x)
}

/// e^x / 2, which may be finite though e^x is not.
fn half_exp(x: f64) -> f64 {
    if magnitude(x) < LN_MAX {
        return 0.5 * exp(x);
    }
    let root = exp(0.5 * x);
    0.5 * root * root
}
