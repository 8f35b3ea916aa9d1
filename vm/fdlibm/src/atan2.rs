//! The angle of a point, from the arc tangent of its slope.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::bits::magnitude;

/// What `PI` lacks of π.
const PI_TAIL: f64 = 1.2246467991473532e-16;

/// The angle of the point (`x`, `y`), between -π and π.
pub fn atan2(y: f64, x: f64) -> f64 {
    // On the axes and at infinity, IEEE 754 leaves no choice.
    if x == 0.0 || y == 0.0 || !x.is_finite() || !y.is_finite() {
        return libm::atan2(y, x);
    }
    if x == 1.0 {
        return libm::atan(y);
    }
    let slope_exponent = (magnitude(y) as i32 - magnitude(x) as i32) >> 20;
    let acute = match slope_exponent {
        61.. => FRAC_PI_2 + 0.5 * PI_TAIL,
        ..-60 if x < 0.0 => 0.0,
        _ => libm::atan((y / x).abs()),
    };
    let angle = if x < 0.0 { PI - (acute - PI_TAIL) } else { acute };
    angle.copysign(y)
}
