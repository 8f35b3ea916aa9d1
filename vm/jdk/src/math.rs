//! The functions of `Math` that may differ from `StrictMath`'s in their last place. They are the system's, which are
//! several times quicker. The interpreter and compiled code use the same, so a result never depends on which runs.

use atoll_core::library::MathFunction;

/// Each with its name. All but `pow` ignore their second argument.
pub const FUNCTIONS: [(&str, MathFunction); 7] =
    [("sin", sin), ("cos", cos), ("tan", tan), ("exp", exp), ("log", log), ("log10", log10), ("pow", pow)];

macro_rules! unary {
    ($($name:ident: $method:ident,)*) => {$(
        pub extern "C" fn $name(x: u64, _: u64) -> u64 {
            f64::from_bits(x).$method().to_bits()
        }
    )*};
}

unary! {
    sin: sin,
    cos: cos,
    tan: tan,
    exp: exp,
    log: ln,
    log10: log10,
}

/// C gives 1 for a base of 1 or -1 where Java gives NaN. Squares and square roots are correctly rounded, as on HotSpot.
pub extern "C" fn pow(base: u64, exponent: u64) -> u64 {
    let [base, exponent] = [base, exponent].map(f64::from_bits);
    let power = match exponent {
        2.0 => base * base,
        0.5 if base > 0.0 => base.sqrt(),
        _ if base.abs() == 1.0 && !exponent.is_finite() => f64::NAN,
        _ => base.powf(exponent),
    };
    power.to_bits()
}
