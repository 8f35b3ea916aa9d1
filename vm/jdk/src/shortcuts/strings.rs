//! Comparing, hashing, searching and recoding the bytes of strings.

use atoll_core::object::STEP_BYTES;
use atoll_core::thread::Value;
use atoll_memory_areas::Ref;

use super::{Call, Row};

const LATIN_1: &str = "java/lang/StringLatin1";

pub const ROWS: &[Row] = &[
    (LATIN_1, "equals", "([B[B)Z", equals),
    (LATIN_1, "hashCode", "([B)I", hash_code),
    (LATIN_1, "indexOfChar", "([BIII)I", index_of_char),
    (LATIN_1, "inflate", "([BI[CII)V", inflate),
    ("java/lang/StringCoding", "hasNegatives", "([BII)Z", has_negatives),
    ("java/lang/StringUTF16", "compress", "([CI[BII)I", compress),
];

/// Whether an array is contiguous and has `count` elements from `first` on, few enough for one bounded step.
#[inline]
fn is_short_span(call: &Call<'_>, array: Ref, first: u32, count: u32) -> bool {
    count as usize <= STEP_BYTES / 4
        && !array.is_null()
        && call.range.spans(array, first, count)
        && !call.range.is_tree(array)
}

#[inline]
fn bytes<'a>(call: &Call<'a>, array: Ref, first: u32, count: u32) -> Option<impl Iterator<Item = u8> + use<'a>> {
    let range = call.range;
    if !is_short_span(call, array, first, count) {
        return None;
    }
    Some(range.contiguous_places(array, first, count).map(|place| range.load(place)))
}

/// All the bytes of the array in `register`.
#[inline]
fn all_bytes<'a>(call: &Call<'a>, register: usize) -> Option<impl Iterator<Item = u8> + use<'a>> {
    bytes(call, call.get(register), 0, call.range.length(call.get(register)))
}

fn equals(call: &mut Call<'_>) -> Option<u64> {
    let left = all_bytes(call, 0)?;
    let right = all_bytes(call, 1)?;
    let have_same_length = left.size_hint() == right.size_hint();
    Some((have_same_length && left.eq(right)).into())
}

fn hash_code(call: &mut Call<'_>) -> Option<u64> {
    let hash = all_bytes(call, 0)?.fold(0, |hash: u32, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    Some(hash.into())
}

fn has_negatives(call: &mut Call<'_>) -> Option<u64> {
    let all_bits = bytes(call, call.get(0), call.get(1), call.get(2))?.fold(0, |bits, byte| bits | byte);
    Some((all_bits > 0x7f).into())
}

fn index_of_char(call: &mut Call<'_>) -> Option<u64> {
    let array: Ref = call.get(0);
    let wanted: u32 = call.get(1);
    let first: u32 = call.get(2);
    let end: u32 = call.get(3);

    let found = bytes(call, array, first, end.checked_sub(first)?)?.position(|byte| u32::from(byte) == wanted);
    Some(found.map_or(-1, |offset| (first + offset as u32) as i32).to_register())
}

/// Widens Latin-1 bytes to characters.
fn inflate(call: &mut Call<'_>) -> Option<u64> {
    let chars: Ref = call.get(2);
    let first_char: u32 = call.get(3);
    let count: u32 = call.get(4);
    let bytes = bytes(call, call.get(0), call.get(1), count)?;
    if !is_short_span(call, chars, first_char, count) {
        return None;
    }

    for (place, byte) in call.range.contiguous_places(chars, first_char, count).zip(bytes) {
        call.range.store(place, u16::from(byte));
    }
    Some(0)
}

/// Narrows characters to bytes, if they are all Latin-1.
fn compress(call: &mut Call<'_>) -> Option<u64> {
    let chars: Ref = call.get(0);
    let first_char: u32 = call.get(1);
    let bytes: Ref = call.get(2);
    let first_byte: u32 = call.get(3);
    let count: u32 = call.get(4);
    if !is_short_span(call, chars, first_char, count) || !is_short_span(call, bytes, first_byte, count) {
        return None;
    }

    let range = call.range;
    let units = || range.contiguous_places::<u16>(chars, first_char, count).map(|place| range.load(place));
    if !units().all(|unit| unit <= 0xff) {
        return None;
    }
    for (place, unit) in range.contiguous_places(bytes, first_byte, count).zip(units()) {
        range.store(place, unit as u8);
    }
    Some(count.into())
}
