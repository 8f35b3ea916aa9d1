//! Comparing, hashing, searching and recoding the bytes of strings.

use atoll_core::object::STEP_BYTES;
use atoll_core::thread::Value;
use atoll_memory_areas::Ref;

use super::{Call, Row};

const LATIN_1: &str = "java/lang/StringLatin1";

pub const ROWS: &[Row] = &[
    (LATIN_1, "equals", "([B[B)Z", |call| {
        let [left, right] = [whole(call, 0)?, whole(call, 1)?];
        Some((left.size_hint() == right.size_hint() && left.eq(right)).into())
    }),
    (LATIN_1, "hashCode", "([B)I", |call| {
        Some(whole(call, 0)?.fold(0, |hash: u32, byte| hash.wrapping_mul(31).wrapping_add(byte.into())).into())
    }),
    (LATIN_1, "indexOfChar", "([BIII)I", index_of_char),
    (LATIN_1, "inflate", "([BI[CII)V", inflate),
    ("java/lang/StringCoding", "hasNegatives", "([BII)Z", |call| {
        Some((bytes(call, call.get(0), call.get(1), call.get(2))?.fold(0, |all, byte| all | byte) > 0x7f).into())
    }),
    ("java/lang/StringUTF16", "compress", "([CI[BII)I", compress),
];

/// Whether an array is contiguous, and has `count` elements from `first` on, which are not too many.
#[inline]
fn is_handy<'a>(call: &Call<'a>, array: Ref, first: u32, count: u32) -> Option<()> {
    (count as usize <= STEP_BYTES / 4
        && !array.is_null()
        && call.range.spans(array, first, count)
        && !call.range.is_tree(array))
    .then_some(())
}

#[inline]
fn bytes<'a>(call: &Call<'a>, array: Ref, first: u32, count: u32) -> Option<impl Iterator<Item = u8> + use<'a>> {
    let range = call.range;
    is_handy(call, array, first, count)
        .map(|()| range.contiguous_places(array, first, count).map(|place| range.load(place)))
}

#[inline]
fn whole<'a>(call: &Call<'a>, register: usize) -> Option<impl Iterator<Item = u8> + use<'a>> {
    bytes(call, call.get(register), 0, call.range.length(call.get(register)))
}

/// The arguments are the array, the character, and where the search starts and ends.
fn index_of_char(call: &mut Call<'_>) -> Option<u64> {
    let (wanted, first, end): (u32, u32, u32) = (call.get(1), call.get(2), call.get(3));
    let found = bytes(call, call.get(0), first, end.checked_sub(first)?)?.position(|byte| u32::from(byte) == wanted);
    Some(found.map_or(-1, |offset| (first + offset as u32) as i32).to_register())
}

fn inflate(call: &mut Call<'_>) -> Option<u64> {
    let (chars, first, count) = (call.get(2), call.get(3), call.get(4));
    let bytes = bytes(call, call.get(0), call.get(1), count)?;
    is_handy(call, chars, first, count)?;
    let places = call.range.contiguous_places(chars, first, count);
    places.zip(bytes).for_each(|(place, byte)| call.range.store(place, u16::from(byte)));
    Some(0)
}

/// Serves only text that is all Latin-1.
fn compress(call: &mut Call<'_>) -> Option<u64> {
    let (chars, bytes, count): ((Ref, u32), (Ref, u32), u32) =
        ((call.get(0), call.get(1)), (call.get(2), call.get(3)), call.get(4));
    is_handy(call, chars.0, chars.1, count).and(is_handy(call, bytes.0, bytes.1, count))?;
    let range = call.range;
    let units = || range.contiguous_places::<u16>(chars.0, chars.1, count).map(|place| range.load(place));
    units().all(|unit| unit <= 0xff).then(|| {
        range
            .contiguous_places(bytes.0, bytes.1, count)
            .zip(units())
            .for_each(|(place, unit)| range.store(place, unit as u8));
        count.into()
    })
}
