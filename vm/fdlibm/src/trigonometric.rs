//! Sine, cosine and tangent: polynomials on [-π/4, π/4], chosen by the quadrant of the argument.

use std::f64::consts::FRAC_PI_4;

use crate::bits::{exponent, from_high, magnitude, truncated};
use crate::polynomial;
use crate::reduce::{Angle, reduce};

/// The high word of π/4. Arguments up to it are not reduced.
const EIGHTH_TURN: u32 = 0x3fe9_21fb;
/// What `FRAC_PI_4` lacks of π/4.
const EIGHTH_TURN_TAIL: f64 = 3.061616997868383e-17;

const SINE_CUBIC: f64 = -0.16666666666666632;
/// The coefficients of x⁵, x⁷, ...
const SINE: [f64; 5] =
    [0.00833333333332249, -0.0001984126982985795, 2.7557313707070068e-6, -2.5050760253406863e-8, 1.58969099521155e-10];
/// The coefficients of x⁴, x⁶, ...
const COSINE: [f64; 6] = [
    0.0416666666666666,
    -0.001388888888887411,
    2.480158728947673e-5,
    -2.7557314351390663e-7,
    2.087572321298175e-9,
    -1.1359647557788195e-11,
];
const TANGENT_CUBIC: f64 = 0.3333333333333341;
/// The coefficients of x⁵, x⁹, ... and of x⁷, x¹¹, ...
const TANGENT: [[f64; 6]; 2] = [
    [
        0.13333333333320124,
        0.021869488294859542,
        0.0035920791075913124,
        0.0005880412408202641,
        7.817944429395571e-5,
        -1.8558637485527546e-5,
    ],
    [
        0.05396825397622605,
        0.0088632398235993,
        0.0014562094543252903,
        0.0002464631348184699,
        7.140724913826082e-5,
        2.590730518636337e-5,
    ],
];

/// The sine of an angle in radians.
pub fn sin(x: f64) -> f64 {
    if magnitude(x) > EIGHTH_TURN {
        return shifted_sine(x, 0);
    }
    if exponent(x) < -27 {
        return x;
    }
    let z = x * x;
    x + z * x * (SINE_CUBIC + z * polynomial(z, SINE))
}

/// The cosine of an angle in radians.
pub fn cos(x: f64) -> f64 {
    if magnitude(x) > EIGHTH_TURN { shifted_sine(x, 1) } else { cosine(Angle { head: x, tail: 0.0 }) }
}

/// The tangent of an angle in radians.
pub fn tan(x: f64) -> f64 {
    if magnitude(x) <= EIGHTH_TURN {
        return tangent(Angle { head: x, tail: 0.0 }, false);
    }
    reduce(x).map_or(f64::NAN, |(quadrant, rest)| tangent(rest, quadrant & 1 == 1))
}

/// The sine of `x` plus some quarter turns.
fn shifted_sine(x: f64, quarter_turns: i32) -> f64 {
    reduce(x).map_or(f64::NAN, |(quadrant, rest)| match (quadrant + quarter_turns) & 3 {
        0 => sine(rest),
        1 => cosine(rest),
        2 => -sine(rest),
        _ => -cosine(rest),
    })
}

fn sine(Angle { head: x, tail }: Angle) -> f64 {
    if exponent(x) < -27 {
        return x;
    }
    let z = x * x;
    let cube = z * x;
    x - ((z * (0.5 * tail - cube * polynomial(z, SINE)) - tail) - cube * SINE_CUBIC)
}

fn cosine(Angle { head: x, tail }: Angle) -> f64 {
    if exponent(x) < -27 {
        return 1.0;
    }
    let z = x * x;
    let higher_terms = z * (z * polynomial(z, COSINE)) - x * tail;
    // Taking a short number from both 1 and x²/2 is exact, and leaves less to be rounded.
    let shift = match magnitude(x) {
        0..0x3fd3_3333 => 0.0,
        high @ 0x3fd3_3333..=0x3fe9_0000 => 0.25 * from_high(high),
        _ => 0.28125,
    };
    (1.0 - shift) - ((0.5 * z - shift) - higher_terms)
}

/// The tangent of the angle, or in an odd quadrant its negative reciprocal.
fn tangent(Angle { head: x, tail }: Angle, odd: bool) -> f64 {
    if exponent(x) < -28 {
        return if odd { negative_reciprocal(x, tail) } else { x };
    }
    if magnitude(x) < 0x3fe5_9428 {
        let rest = tangent_minus_x(x, tail);
        return if odd { negative_reciprocal(x, rest) } else { x + rest };
    }
    // The polynomial is good up to 0.6744. Beyond that, work from the angle's distance to π/4.
    let sign = x.signum();
    let distance = (FRAC_PI_4 - sign * x) + (EIGHTH_TURN_TAIL - sign * tail);
    let rest = tangent_minus_x(distance, 0.0);
    let t = distance + rest;
    let unit = if odd { -1.0 } else { 1.0 };
    sign * (unit - 2.0 * (distance - (t * t / (t + unit) - rest)))
}

fn tangent_minus_x(x: f64, tail: f64) -> f64 {
    let z = x * x;
    let cube = z * x;
    let series = polynomial(z * z, TANGENT[0]) + z * polynomial(z * z, TANGENT[1]);
    (tail + z * (cube * series + tail)) + TANGENT_CUBIC * cube
}

/// -1 / (head + tail), with one step of refinement that uses the bits which the sum loses.
fn negative_reciprocal(head: f64, tail: f64) -> f64 {
    let sum = head + tail;
    let short_sum = truncated(sum);
    let sum_rest = tail - (short_sum - head);
    let estimate = -1.0 / sum;
    let short = truncated(estimate);
    short + estimate * ((1.0 + short * short_sum) + short * sum_rest)
}
