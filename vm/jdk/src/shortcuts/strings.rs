//! Comparing, hashing, searching and recoding the bytes of strings.
//!
//! A contiguous array's elements start at a multiple of eight bytes, and its last block is whole. So they can be read a
//! word at a time, even where the last word reaches past them.

use std::ops::Range;

use atoll_core::object::STEP_BYTES;
use atoll_core::thread::Value;
use atoll_memory_areas::Ref;

use super::{Call, Row};

const LATIN_1: &str = "java/lang/StringLatin1";
const UTF_16: &str = "java/lang/StringUTF16";
const CODING: &str = "java/lang/StringCoding";

pub const ROWS: &[Row] = &[
    (LATIN_1, "equals", "([B[B)Z", equals),
    (LATIN_1, "compareTo", "([B[B)I", |call| compare(call, 1)),
    (UTF_16, "compareTo", "([B[B)I", |call| compare(call, 2)),
    (LATIN_1, "hashCode", "([B)I", hash_code),
    (LATIN_1, "indexOfChar", "([BIII)I", index_of_char),
    (LATIN_1, "indexOf", "([BI[BII)I", index_of),
    (LATIN_1, "inflate", "([BI[CII)V", inflate),
    (CODING, "hasNegatives", "([BII)Z", has_negatives),
    (CODING, "implEncodeAsciiArray", "([CI[BII)I", |call| narrow(call, 0x7f, |done, _| done)),
    ("sun/nio/cs/ISO_8859_1$Encoder", "implEncodeISOArray", "([CI[BII)I", |call| narrow(call, 0xff, |done, _| done)),
    (UTF_16, "compress", "([CI[BII)I", |call| narrow(call, 0xff, |done, count| if done == count { count } else { 0 })),
];

const STEP: u32 = STEP_BYTES as u32;
const WORD: u32 = size_of::<u64>() as u32;
/// The lowest and the highest bit of each byte of a word.
const LOW_BITS: u64 = u64::from_ne_bytes([0x01; 8]);
const HIGH_BITS: u64 = u64::from_ne_bytes([0x80; 8]);
/// How many characters are recoded at a time, in a buffer that is cheap to clear.
const PIECE: usize = 64;

/// The array in `register`, if it is contiguous and has `count` elements from `first` on.
#[inline]
fn span(call: &Call<'_>, register: usize, first: u32, count: u32) -> Option<Ref> {
    let array = call.get::<Option<Ref>>(register)?;
    (call.range.spans(array, first, count) && !call.range.is_tree(array)).then_some(array)
}

/// The contiguous array in `register`, and its length.
#[inline]
fn whole(call: &Call<'_>, register: usize) -> Option<(Ref, u32)> {
    let array = span(call, register, 0, 0)?;
    Some((array, call.range.length(array)))
}

/// The words that have any of these bytes of a contiguous array.
#[inline]
fn words<'a>(call: &Call<'a>, array: Ref, bytes: &Range<u32>) -> impl Iterator<Item = u64> + use<'a> {
    let range = call.range;
    let first = bytes.start / WORD;
    range.contiguous_places(array, first, bytes.end.div_ceil(WORD) - first).map(|place| u64::from_le(range.load(place)))
}

/// The first of `bytes` in which the words that have them have any bit set.
#[inline]
fn first_marked(marks: impl Iterator<Item = u64>, bytes: &Range<u32>) -> Option<u32> {
    let mut mask = u64::MAX << (bytes.start % WORD * 8);
    let mut position = bytes.start / WORD * WORD;
    for word in marks {
        if word & mask != 0 {
            return Some(position + (word & mask).trailing_zeros() / 8).filter(|&found| found < bytes.end);
        }
        mask = u64::MAX;
        position += WORD;
    }
    None
}

#[inline]
fn first_difference(call: &Call<'_>, [left, right]: [Ref; 2], bytes: &Range<u32>) -> Option<u32> {
    first_marked(words(call, left, bytes).zip(words(call, right, bytes)).map(|(left, right)| left ^ right), bytes)
}

#[inline]
fn byte_at(call: &Call<'_>, array: Ref, index: u32) -> u8 {
    call.range.load(call.range.place_at_byte(array, index.into()))
}

/// The first of `bytes` that is `wanted`.
#[inline]
fn find_byte(call: &Call<'_>, array: Ref, bytes: &Range<u32>, wanted: u8) -> Option<u32> {
    // Adding to the low seven bits sets the top one unless they are all zero, and carries into no other byte.
    let zero_bytes = |word: u64| !(((word & !HIGH_BITS) + !HIGH_BITS) | word) & HIGH_BITS;
    first_marked(words(call, array, bytes).map(|word| zero_bytes(word ^ (LOW_BITS * u64::from(wanted)))), bytes)
}

fn equals(call: &mut Call<'_>) -> Option<u64> {
    let ((left, length), (right, other_length)) = (whole(call, 0)?, whole(call, 1)?);
    if length != other_length {
        return Some(false.to_register());
    }
    let step = call.step(length, STEP)?;
    match first_difference(call, [left, right], &step) {
        Some(_) => Some(false.to_register()),
        None => call.finish(true),
    }
}

/// Compares two strings whose characters take `width` bytes each.
#[inline]
fn compare(call: &mut Call<'_>, width: u32) -> Option<u64> {
    let ((left, length), (right, other_length)) = (whole(call, 0)?, whole(call, 1)?);
    let step = call.step(length.min(other_length) / width * width, STEP)?;
    let Some(byte) = first_difference(call, [left, right], &step) else {
        return call.finish((length / width).wrapping_sub(other_length / width));
    };

    let [left, right] = [left, right].map(|array| match width {
        1 => i32::from(byte_at(call, array, byte)),
        _ => call.range.load::<u16>(call.range.place_at_byte(array, (byte & !1).into())).into(),
    });
    Some((left - right).to_register())
}

/// The hash of a long string is left to Java, since a step has nowhere to keep it.
fn hash_code(call: &mut Call<'_>) -> Option<u64> {
    let (array, length) = whole(call, 0).filter(|&(_, length)| length <= STEP)?;
    let add = |hash: u32, byte: u8| hash.wrapping_mul(31).wrapping_add(byte.into());

    // The hash of each word is independent of the running one, so the processor can work on several at once.
    let whole_words = length / WORD * WORD;
    let mut hash = 0_u32;
    for word in words(call, array, &(0..whole_words)) {
        hash = hash.wrapping_mul(31_u32.wrapping_pow(WORD)).wrapping_add(word.to_le_bytes().into_iter().fold(0, add));
    }
    let rest = call.range.contiguous_places(array, whole_words, length - whole_words);
    Some(rest.map(|place| call.range.load(place)).fold(hash, add).into())
}

fn has_negatives(call: &mut Call<'_>) -> Option<u64> {
    let (first, count): (u32, u32) = (call.get(1), call.get(2));
    let array = span(call, 0, first, count)?;
    let step = call.step(count, STEP)?;
    let bytes = first + step.start..first + step.end;
    match first_marked(words(call, array, &bytes).map(|word| word & HIGH_BITS), &bytes) {
        Some(_) => Some(true.to_register()),
        None => call.finish(false),
    }
}

fn index_of_char(call: &mut Call<'_>) -> Option<u64> {
    let (wanted, first, end): (u32, u32, u32) = (call.get(1), call.get(2), call.get(3));
    let count = end.checked_sub(first)?;
    let array = span(call, 0, first, count)?;
    let step = call.step(count, STEP)?;
    match find_byte(call, array, &(first + step.start..first + step.end), wanted as u8) {
        Some(found) => Some(found.to_register()),
        None => call.finish(-1),
    }
}

/// A step looks at fewer places for a longer pattern, since it may compare all of that at each.
fn index_of(call: &mut Call<'_>) -> Option<u64> {
    let (length, pattern_length, first): (u32, u32, u32) = (call.get(1), call.get(3), call.get(4));
    let (array, pattern) = (span(call, 0, 0, length)?, span(call, 2, 0, pattern_length)?);
    let places = (length + 1).checked_sub(pattern_length)?.checked_sub(first)?;
    if !(1..=STEP).contains(&pattern_length) {
        return None;
    }

    let step = call.step(places, STEP / pattern_length)?;
    let mut rest = first + step.start..first + step.end;
    while let Some(found) = find_byte(call, array, &rest, byte_at(call, pattern, 0)) {
        if (1..pattern_length).all(|index| byte_at(call, array, found + index) == byte_at(call, pattern, index)) {
            return Some(found.to_register());
        }
        rest.start = found + 1;
    }
    call.finish(-1)
}

/// Widens Latin-1 bytes to characters.
fn inflate(call: &mut Call<'_>) -> Option<u64> {
    let (first_byte, first_char, count): (u32, u32, u32) = (call.get(1), call.get(3), call.get(4));
    let (bytes, chars) = (span(call, 0, first_byte, count)?, span(call, 2, first_char, count)?);
    let step = call.step(count, STEP / 2)?;

    for done in step.clone().step_by(PIECE) {
        let size = PIECE.min((step.end - done) as usize);
        let mut narrow = [0; PIECE];
        call.range.read_bytes(bytes, (first_byte + done).into(), &mut narrow[..size]);
        let wide = narrow.map(|byte| u16::from(byte).to_ne_bytes());
        call.range.write_bytes(chars, 2 * u64::from(first_char + done), wide[..size].as_flattened());
    }
    call.finish(())
}

/// Narrows characters to bytes, up to the first that is above `max`. `result` gets how many that were, and of how many.
#[inline]
fn narrow(call: &mut Call<'_>, max: u16, result: fn(u32, u32) -> u32) -> Option<u64> {
    let (first_char, first_byte, count): (u32, u32, u32) = (call.get(1), call.get(3), call.get(4));
    let (chars, bytes) = (span(call, 0, first_char, count)?, span(call, 2, first_byte, count)?);
    let step = call.step(count, STEP / 2)?;

    for done in step.clone().step_by(PIECE) {
        let size = PIECE.min((step.end - done) as usize);
        let mut wide = [[0; 2]; PIECE];
        call.range.read_bytes(chars, 2 * u64::from(first_char + done), wide[..size].as_flattened_mut());
        let units = wide.map(u16::from_ne_bytes);

        let all_fit = units.iter().fold(0, |bits, unit| bits | unit) <= max;
        let fitting = if all_fit { size } else { units.iter().take_while(|&&unit| unit <= max).count() };
        call.range.write_bytes(bytes, (first_byte + done).into(), &units.map(|unit| unit as u8)[..fitting]);
        if !all_fit {
            return Some(result(done + fitting as u32, count).to_register());
        }
    }
    call.finish(result(count, count))
}
