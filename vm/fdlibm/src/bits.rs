//! The high word of a double: its sign, exponent and first 20 fraction bits. Ranges are told apart by this word alone.

/// The fraction bits of a high word.
pub const FRACTION: u32 = 0x000f_ffff;

/// The high word of `|x|`.
pub fn magnitude(x: f64) -> u32 {
    (x.abs().to_bits() >> 32) as u32
}

/// The unbiased exponent of a normal number.
pub fn exponent(x: f64) -> i32 {
    (magnitude(x) >> 20) as i32 - 1023
}

/// The number with this high word and a low word of zero.
pub fn from_high(high: u32) -> f64 {
    f64::from_bits(u64::from(high) << 32)
}

/// `x` with its high word replaced.
pub fn with_high(x: f64, high: u32) -> f64 {
    f64::from_bits(u64::from(high) << 32 | x.to_bits() & 0xffff_ffff)
}

/// `x` without its low word, so that the product of two such numbers is exact.
pub fn truncated(x: f64) -> f64 {
    f64::from_bits(x.to_bits() >> 32 << 32)
}
