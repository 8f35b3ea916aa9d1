//! Logarithms. The argument is written as 2^k (1 + f) with 1 + f between √2/2 and √2, and ln(1 + f) comes from a
//! polynomial in s = f / (2 + f).

use crate::bits::{FRACTION, exponent, magnitude, with_high};
use crate::polynomial;

// A head has so few bits that its product with any exponent is exact.
const LN_2_HEAD: f64 = 0.6931471803691238;
const LN_2_TAIL: f64 = 1.9082149292705877e-10;
const LOG10_2_HEAD: f64 = 0.30102999566361177;
const LOG10_2_TAIL: f64 = 3.694239077158931e-13;

/// The coefficients of s², s⁴, ... in (ln(1 + f) - 2s) / s.
const SERIES: [f64; 7] = [
    0.6666666666666735,
    0.3999999999940942,
    0.2857142874366239,
    0.22222198432149784,
    0.1818357216161805,
    0.15313837699209373,
    0.14798198605116586,
];

// High words.
const ONE: u32 = 0x3ff0_0000;
const HALF: u32 = 0x3fe0_0000;
const TWO_TO_MINUS_54: u32 = 0x3c90_0000;
const TWO_TO_MINUS_29: u32 = 0x3e20_0000;
const ROOT_2_MINUS_ONE: u32 = 0x3fda_827a;
const ONE_MINUS_HALF_ROOT_2: u32 = 0x3fd2_bec3;

/// The natural logarithm.
pub fn log(x: f64) -> f64 {
    if !(x > 0.0 && x.is_finite()) {
        return libm::log(x);
    }
    let (k, mantissa) = split(x);
    let fraction = magnitude(mantissa) & FRACTION;
    // A mantissa above √2 is halved.
    let (k, f) = if fraction < 0x6_a09c { (k, mantissa - 1.0) } else { (k + 1, 0.5 * mantissa - 1.0) };
    let (head, tail) = times_ln_2(k);
    if (fraction + 2) & FRACTION < 3 {
        // Here |f| < 2^-20, and three terms of the Taylor series are enough.
        let r = f * f * (0.5 - (1.0 / 3.0) * f);
        return head - ((r - tail) - f);
    }
    let s = f / (2.0 + f);
    let z = s * s;
    let w = z * z;
    let [c1, c2, c3, c4, c5, c6, c7] = SERIES;
    let r = z * polynomial(w, [c1, c3, c5, c7]) + w * polynomial(w, [c2, c4, c6]);
    // Near √2, where |f| is largest, a longer form loses less to rounding.
    if (0x6_147a..=0x6_b851).contains(&fraction) {
        let half_square = 0.5 * f * f;
        head - ((half_square - (s * (half_square + r) + tail)) - f)
    } else {
        head - ((s * (f - r) - tail) - f)
    }
}

/// The logarithm to base 10.
pub fn log10(x: f64) -> f64 {
    if !(x > 0.0 && x.is_finite()) {
        return libm::log10(x);
    }
    let (k, mantissa) = split(x);
    // Both terms get the same sign, so that they cannot cancel.
    let (k, mantissa) = if k < 0 { (k + 1, 0.5 * mantissa) } else { (k, mantissa) };
    let k = f64::from(k);
    (k * LOG10_2_TAIL + std::f64::consts::LOG10_E * log(mantissa)) + k * LOG10_2_HEAD
}

/// The natural logarithm of 1 + `x`, accurate for small `x` too.
pub fn log1p(x: f64) -> f64 {
    if !(x > -1.0 && x.is_finite()) {
        return libm::log1p(x);
    }
    match magnitude(x) {
        0..TWO_TO_MINUS_54 => return x,
        TWO_TO_MINUS_54..TWO_TO_MINUS_29 => return x - x * x * 0.5,
        // 1 + x is in range as it stands.
        TWO_TO_MINUS_29..ROOT_2_MINUS_ONE if x > 0.0 => return log1p_in_range(0, x, 0.0),
        TWO_TO_MINUS_29..=ONE_MINUS_HALF_ROOT_2 => return log1p_in_range(0, x, 0.0),
        _ => {}
    }
    // The correction makes up for what rounding 1 + x loses.
    let (sum, correction) = if exponent(x) < 53 {
        let sum = 1.0 + x;
        let lost = if exponent(sum) > 0 { 1.0 - (sum - x) } else { x - (sum - 1.0) };
        (sum, lost / sum)
    } else {
        (x, 0.0)
    };
    let fraction = magnitude(sum) & FRACTION;
    // A mantissa above √2 is halved.
    let (k, high) = if fraction < 0x6_a09e { (exponent(sum), ONE) } else { (exponent(sum) + 1, HALF) };
    let f = with_high(sum, high | fraction) - 1.0;
    if (fraction + 3) & FRACTION > 3 {
        return log1p_in_range(k, f, correction);
    }

    // Here |f| < 2^-20, and three terms of the Taylor series are enough.
    let (head, tail) = times_ln_2(k);
    let r = 0.5 * f * f * (1.0 - (2.0 / 3.0) * f);
    head - ((r - (tail + correction)) - f)
}

/// k ln 2 + ln(1 + f) + correction.
fn log1p_in_range(k: i32, f: f64, correction: f64) -> f64 {
    let half_square = 0.5 * f * f;
    let s = f / (2.0 + f);
    let z = s * s;
    let rest = s * (half_square + z * polynomial(z, SERIES));
    if k == 0 {
        return f - (half_square - rest);
    }
    let (head, tail) = times_ln_2(k);
    head - ((half_square - (rest + (tail + correction))) - f)
}

fn times_ln_2(k: i32) -> (f64, f64) {
    (f64::from(k) * LN_2_HEAD, f64::from(k) * LN_2_TAIL)
}

/// A positive finite number as an exponent and a mantissa in [1, 2).
fn split(x: f64) -> (i32, f64) {
    let (half_mantissa, k) = libm::frexp(x);
    (k - 1, 2.0 * half_mantissa)
}
