//! The products on which `BigInteger` spends its time, with 64 bits to a digit in place of the library's 32.
//!
//! The library's arrays have the most significant `int` first. Digits here have the least significant first.

use atoll_core::thread::Value;
use atoll_memory_areas::Ref;
use smallvec::SmallVec;

use super::{Call, Row, read_elements, write_elements};

const BIG_INTEGER: &str = "java/math/BigInteger";

pub const ROWS: &[Row] = &[
    (BIG_INTEGER, "implMultiplyToLen", "([II[II[I)[I", |call| {
        let [left, right] = [digits(call, 0, call.get(1))?, digits(call, 2, call.get(3))?];
        let length = call.get::<u32>(1) + call.get::<u32>(3);
        let mut result: Ref = call.get(4);
        if call.range.length(result) < length {
            result = call.state.try_new_array(call.fast_area, call.class_of(call.get(0))?, length)?;
        }
        give(call, &product(&left, &right), result, length)
    }),
    (BIG_INTEGER, "implSquareToLen", "([II[II)[I", |call| {
        let number = digits(call, 0, call.get(1))?;
        let length = Some(call.get::<u32>(3)).filter(|&length| length == 2 * call.get::<u32>(1))?;
        give(call, &product(&number, &number), call.get(2), length)
    }),
    (BIG_INTEGER, "implMontgomeryMultiply", "([I[I[IIJ[I)[I", |call| montgomery(call, 1, 2)),
    (BIG_INTEGER, "implMontgomerySquare", "([I[IIJ[I)[I", |call| montgomery(call, 0, 1)),
];

/// The most `int`s of a factor, which bounds the step. That is 8,192 bits.
const MAX_INTS: u32 = 256;

type Digits = SmallVec<[u64; 64]>;

/// The number in the first `length` `int`s of the array in `register`.
fn digits(call: &Call<'_>, register: usize, length: u32) -> Option<Digits> {
    if !(1..=MAX_INTS).contains(&length) {
        return None;
    }
    let mut ints = SmallVec::<[u32; 128]>::from_elem(0, length as usize);
    read_elements(call, call.get(register), &mut ints)?;
    Some(ints.rchunks(2).map(|pair| pair.iter().fold(0, |high, &low| high << 32 | u64::from(low))).collect())
}

/// Writes `number` to the first `length` `int`s of `array`, and gives that.
fn give(call: &Call<'_>, number: &[u64], array: Ref, length: u32) -> Option<u64> {
    let int = |index: usize| (number[index / 2] >> (index % 2 * 32)) as u32;
    let ints: SmallVec<[u32; 128]> = (0..length as usize).rev().map(int).collect();
    write_elements(call, array, &ints)?;
    Some(array.to_register())
}

/// Adds `number` times `factor` to as many digits of `sum`, and returns the carry.
#[inline]
fn add_multiple(sum: &mut [u64], number: &[u64], factor: u64) -> u64 {
    let mut carry = 0;
    for (sum, &digit) in sum.iter_mut().zip(number) {
        (*sum, carry) = digit.carrying_mul_add(factor, *sum, carry);
    }
    carry
}

fn product(left: &[u64], right: &[u64]) -> Digits {
    let mut product = Digits::from_elem(0, left.len() + right.len());
    for (index, &digit) in right.iter().enumerate() {
        product[index + left.len()] = add_multiple(&mut product[index..], left, digit);
    }
    product
}

/// The product of the first argument and that in register `other`, divided by the modulus's power of two, modulo the
/// modulus. That is in register `modulus`, and is followed by the length, the negated inverse of its lowest digit, and
/// the array for the result.
fn montgomery(call: &Call<'_>, other: usize, modulus: usize) -> Option<u64> {
    let length = Some(call.get::<u32>(modulus + 1)).filter(|length| length.is_multiple_of(2))?;
    let (inverse, result): (u64, Ref) = (call.get(modulus + 2), call.get(modulus + 4));
    let mut number = product(&digits(call, 0, length)?, &digits(call, other, length)?);
    let modulus = digits(call, modulus, length)?;

    // Each round adds the multiple of the modulus that clears one more of the low digits.
    let size = modulus.len();
    let mut overflows = false;
    for index in 0..size {
        let factor = number[index].wrapping_mul(inverse);
        let carry = add_multiple(&mut number[index..], &modulus, factor);
        (number[index + size], overflows) = number[index + size].carrying_add(carry, overflows);
    }

    // Factors below the modulus leave less than twice that. The library's own code deals with any others.
    let number = &mut number[size..];
    let is_reduced = |number: &[u64]| number.iter().rev().lt(modulus.iter().rev());
    if overflows || !is_reduced(number) {
        let mut borrows = false;
        for (digit, &subtrahend) in number.iter_mut().zip(&modulus) {
            (*digit, borrows) = digit.borrowing_sub(subtrahend, borrows);
        }
        if borrows != overflows || !is_reduced(number) {
            return None;
        }
    }
    give(call, number, result, length)
}
