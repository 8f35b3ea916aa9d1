//! The compression functions of SHA-1 and SHA-2, on the processor's own instructions where it has them.

use atoll_core::binding::Field;
use atoll_memory_areas::{Ref, Scalar};

use super::{Call, Row, read_elements, write_elements};
use crate::java;

pub const ROWS: &[Row] = &[
    ("sun/security/provider/SHA", "implCompress0", "([BI)V", |call| {
        compress(call, java::Sha1::state, sha1::block_api::compress)
    }),
    ("sun/security/provider/SHA2", "implCompress0", "([BI)V", |call| {
        compress(call, java::Sha256::state, sha2::block_api::compress256)
    }),
    ("sun/security/provider/SHA5", "implCompress0", "([BI)V", |call| {
        compress(call, java::Sha512::state, sha2::block_api::compress512)
    }),
];

/// Mixes the block that the arguments name into the receiver's `state`.
#[inline]
fn compress<T: Scalar + Default, const WORDS: usize, const BYTES: usize>(
    call: &Call<'_>,
    state: Field<Ref>,
    function: fn(&mut [T; WORDS], &[[u8; BYTES]]),
) -> Option<u64> {
    let (input, offset): (Ref, u32) = (call.get(1), call.get(2));
    let array = call.field(call.get(0), state)?;
    let mut state = [T::default(); WORDS];
    read_elements(call, array, &mut state)?;
    if !call.range.spans(input, offset, BYTES as u32) {
        return None;
    }

    let mut block = [0; BYTES];
    call.range.read_bytes(input, offset.into(), &mut block);
    function(&mut state, &[block]);
    write_elements(call, array, &state)?;
    Some(0)
}
