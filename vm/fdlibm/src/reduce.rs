//! Writes an angle as a number of quarter turns plus a rest of at most π/4, which is kept in two doubles.
//!
//! Up to 2^19 quarter turns, pieces of π/2 are subtracted one after another. Larger angles are multiplied by 2/π in
//! 24-bit digits, skipping the digits that only add whole turns (the method of Payne and Hanek).

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

use libm::scalbn;

use crate::bits::{exponent, magnitude};

/// π/2 in pieces of 33 bits, each with all that follows it rounded to a double.
const STAGES: [(f64, f64); 3] = [
    (1.5707963267341256, 6.077100506506192e-11),
    (6.077100506303966e-11, 2.0222662487959506e-21),
    (2.0222662487111665e-21, 8.4784276603689e-32),
];

/// π/2 in pieces of 24 bits.
const QUARTER_TURN: [f64; 5] =
    [1.570796251296997, 7.549789415861596e-8, 5.390302529957765e-15, 3.282003415807913e-22, 1.270655753080676e-29];

/// The fraction of 2/π in 24-bit digits: enough for the largest double.
const TWO_OVER_PI: [u32; 66] = [
    0xa2f983, 0x6e4e44, 0x1529fc, 0x2757d1, 0xf534dd, 0xc0db62, 0x95993c, 0x439041, 0xfe5163, 0xabdebb, 0xc561b7,
    0x246e3a, 0x424dd2, 0xe00649, 0x2eea09, 0xd1921c, 0xfe1deb, 0x1cb129, 0xa73ee8, 0x8235f5, 0x2ebb44, 0x84e99c,
    0x7026b4, 0x5f7e41, 0x3991d6, 0x398353, 0x39f49c, 0x845f8b, 0xbdf928, 0x3b1ff8, 0x97ffde, 0x05980f, 0xef2f11,
    0x8b5a0a, 0x6d1f6d, 0x367ecf, 0x27cb09, 0xb74f46, 0x3f669e, 0x5fea2d, 0x7527ba, 0xc7ebe5, 0xf17b3d, 0x0739f7,
    0x8a5292, 0xea6bfb, 0x5fb11f, 0x8d5d08, 0x560330, 0x46fc7b, 0x6babf0, 0xcfbc20, 0x9af436, 0x1da9e3, 0x91615e,
    0xe61b08, 0x659985, 0x5f14a0, 0x68408d, 0xffd880, 0x4d7327, 0x310606, 0x1556ca, 0x73a8c9, 0x60e27b, 0xc08c6b,
];

/// The high words of 3π/4, and of 2^19 quarter turns.
const THREE_EIGHTHS_TURN: u32 = 0x4002_d97c;
const MAX_SUBTRACTED: u32 = 0x4139_21fb;

const RADIX: u64 = 1 << 24;
/// The digits of a product that are computed at first.
const FIRST_LENGTH: usize = 6;
/// The digits that must be left of a product after cancellation.
const SIGNIFICANT_DIGITS: usize = 5;
/// No double is so close to a multiple of π/2 that it needs more digits.
const MAX_LENGTH: usize = 20;

/// An angle of `head + tail` radians, where `tail` is what rounding `head` lost.
#[derive(Clone, Copy)]
pub struct Angle {
    pub head: f64,
    pub tail: f64,
}

/// The quarter turns in `x`, right modulo 4, and the rest. `|x|` must be above π/4; `None` if it is not finite.
pub fn reduce(x: f64) -> Option<(i32, Angle)> {
    let (turns, rest) = match magnitude(x) {
        0..THREE_EIGHTHS_TURN => (1, subtract_one_quarter(x.abs())),
        THREE_EIGHTHS_TURN..=MAX_SUBTRACTED => subtract_quarters(x.abs()),
        _ if x.is_finite() => multiply_out(x.abs()),
        _ => return None,
    };
    Some(if x < 0.0 { (-turns, rest.negated()) } else { (turns, rest) })
}

impl Angle {
    fn difference(a: f64, b: f64) -> Self {
        let head = a - b;
        Self { head, tail: (a - head) - b }
    }

    fn negated(self) -> Self {
        Self { head: -self.head, tail: -self.tail }
    }
}

fn subtract_one_quarter(x: f64) -> Angle {
    let [(first, after_first), (second, after_second), _] = STAGES;
    if magnitude(x) == magnitude(FRAC_PI_2) {
        Angle::difference(x - first - second, after_second)
    } else {
        Angle::difference(x - first, after_first)
    }
}

fn subtract_quarters(x: f64) -> (i32, Angle) {
    let turns = (x * FRAC_2_PI + 0.5) as i32;
    let n = f64::from(turns);
    let mut rest = x - n * STAGES[0].0;
    let mut excess = n * STAGES[0].1;

    // Near a multiple of π/2 the leading bits cancel, and further pieces make up for them.
    if turns >= 32 || magnitude(x) == magnitude(n * FRAC_PI_2) {
        for ((piece, after), tolerated_loss) in [(STAGES[1], 16), (STAGES[2], 49)] {
            if exponent(x) - exponent(rest - excess) <= tolerated_loss {
                break;
            }
            let step = Angle::difference(rest, n * piece);
            rest = step.head;
            excess = n * after - step.tail;
        }
    }
    (turns, Angle::difference(rest, excess))
}

fn multiply_out(x: f64) -> (i32, Angle) {
    let mut product = Product::of(x, FIRST_LENGTH);
    // Leading zeros are digits lost to cancellation, so as many more are needed.
    loop {
        let zeros = product.distance.iter().take_while(|&&digit| digit == 0).count();
        if zeros + SIGNIFICANT_DIGITS <= product.length {
            break;
        }
        product = Product::of(x, zeros + SIGNIFICANT_DIGITS);
    }
    let rest = product.distance_in_radians();
    (product.turns, if product.rounded_up { rest.negated() } else { rest })
}

/// A large angle times 2/π: the nearest whole number, modulo 4, and the distance from it.
struct Product {
    turns: i32,
    /// Whether the whole number is above the product.
    rounded_up: bool,
    /// The most significant digit first.
    distance: [u64; MAX_LENGTH],
    length: usize,
    /// One in the first digit is worth 2 to this power.
    scale: i32,
}

impl Product {
    fn of(x: f64, length: usize) -> Self {
        // The mantissa as three digits, and how many digits of 2/π would only add whole turns.
        let mantissa = u128::from(x.to_bits() & ((1 << 52) - 1) | 1 << 52) << 19;
        let factor = [48, 24, 0].map(|shift| (mantissa >> shift) as u64 % RADIX);
        let skipped = (exponent(x) - 26).max(0) / 24;
        let scale = exponent(x) - 23 - 24 * skipped;

        // Long multiplication, from the last digit up.
        let mut distance = [0; MAX_LENGTH];
        let mut carry = 0;
        for place in (1..length).rev() {
            let lowest = skipped as usize + place - 1;
            let terms = factor.iter().zip(TWO_OVER_PI[..=lowest].iter().rev());
            let sum = carry + terms.map(|(&a, &b)| a * u64::from(b)).sum::<u64>();
            (carry, distance[place]) = (sum / RADIX, sum % RADIX);
        }

        // The binary point lies within the first three digits.
        let point = 48 - scale;
        let mut top = (carry % RADIX) << 48 | distance[1] << 24 | distance[2];
        let rounded_up = top >> (point - 1) & 1 == 1;
        let turns = ((top >> point) + u64::from(rounded_up)) as i32 & 3;
        if rounded_up {
            // The distance is then one minus the fraction.
            let mut borrow = 0;
            for digit in distance[3..length].iter_mut().rev() {
                let taken = *digit + borrow;
                (*digit, borrow) = ((RADIX - taken) % RADIX, u64::from(taken != 0));
            }
            top = top.wrapping_neg().wrapping_sub(borrow);
        }
        top &= (1 << point) - 1;
        distance[..3].copy_from_slice(&[48, 24, 0].map(|shift| (top >> shift) % RADIX));
        Self { turns, rounded_up, distance, length, scale }
    }

    fn distance_in_radians(&self) -> Angle {
        let digit = |place: usize| scalbn(self.distance[place] as f64, self.scale - 24 * place as i32);
        let column = |place: usize| -> f64 {
            QUARTER_TURN.iter().zip((0..=place).rev()).map(|(piece, from)| piece * digit(from)).sum()
        };
        let head: f64 = (0..self.length).rev().map(column).sum();
        let tail = (0..self.length).map(column).fold(-head, |sum, part| sum + part);
        Angle { head, tail }
    }
}
