//! The functions that JDK 17's `StrictMath` leaves to the VM, bit for bit.
//!
//! Java defines their results as those of the fdlibm 5.3 algorithms. The `libm` crate descends from fdlibm, and is
//! used wherever it still rounds alike. In the functions written here, the order of the floating-point operations and
//! every threshold are part of the result: an algebraically equal formula is a different function.
//!
//! Which NaN a function returns is not defined, here as in Java.

mod atan2;
mod bits;
mod hyperbolic;
mod logarithm;
mod reduce;
mod trigonometric;

pub use atan2::atan2;
pub use hyperbolic::{cosh, sinh, tanh};
pub use libm::{acos, asin, atan, expm1, remainder};
pub use logarithm::{log, log1p, log10};
pub use trigonometric::{cos, sin, tan};

/// Evaluates a polynomial, given from its constant term up, by Horner's rule.
fn polynomial<const N: usize>(x: f64, coefficients: [f64; N]) -> f64 {
    coefficients[..N - 1].iter().rfold(coefficients[N - 1], |sum, coefficient| coefficient + x * sum)
}
