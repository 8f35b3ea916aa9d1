//! AES in its usual modes, and the hash of GCM, on the processor's own instructions where it has them.
//!
//! Each step expands the key again, so these serve only whole runs of blocks. A single block is left to Java.

use aes::cipher::{BlockCipherDecrypt, BlockCipherEncrypt, KeyInit};
use aes::{Aes128, Aes192, Aes256, Block};
use atoll_core::object::STEP_BYTES;
use atoll_memory_areas::Ref;
use ghash::GHash;
use ghash::universal_hash::UniversalHash;

use super::{Call, Row, read_elements, write_elements};
use crate::java;

const CHAINING: &str = "com/sun/crypto/provider/CipherBlockChaining";
const CODE_BOOK: &str = "com/sun/crypto/provider/ElectronicCodeBook";
/// The input with its offset and length, and the output with its offset.
const RUN: &str = "([BII[BI)I";

pub const ROWS: &[Row] = &[
    ("com/sun/crypto/provider/CounterMode", "implCrypt", RUN, count),
    (CHAINING, "implEncrypt", RUN, encrypt_chained),
    (CHAINING, "implDecrypt", RUN, decrypt_chained),
    (CODE_BOOK, "implECBEncrypt", RUN, |call| each_block(call, Direction::Encrypt)),
    (CODE_BOOK, "implECBDecrypt", RUN, |call| each_block(call, Direction::Decrypt)),
    ("com/sun/crypto/provider/GHASH", "processBlocks", "([BII[J[J)V", hash),
];

const BLOCK: usize = 16;
const STEP: u32 = STEP_BYTES as u32;
/// The blocks that are worked on at once.
const PIECE: usize = 64;

/// In the order of the library's schedules of round keys.
#[derive(Clone, Copy)]
enum Direction {
    Encrypt,
    Decrypt,
}

enum Aes {
    Short(Aes128),
    Medium(Aes192),
    Long(Aes256),
}

impl Aes {
    /// The cipher of the receiver, if that is the library's AES and has been set up for `direction`.
    fn of_receiver(call: &Call<'_>, direction: Direction) -> Option<Self> {
        let cipher = call.field(call.get(0), java::FeedbackCipher::embeddedCipher)?;
        let schedules = call.field(cipher, java::AesCrypt::sessionK)?;
        let schedule: Ref = call.range.load(call.range.element(schedules, direction as u32)?);
        if call.field(cipher, java::AesCrypt::K)? != schedule {
            return None;
        }

        // The schedule for encryption begins with the key itself. It has seven more rounds than the key has words.
        let round_keys: Ref = call.range.load(call.range.element(schedules, Direction::Encrypt as u32)?);
        let mut words = [0_u32; 8];
        read_elements(call, round_keys, &mut words)?;
        let key = words.map(u32::to_be_bytes);
        match (call.range.length(round_keys) / 4).checked_sub(7)? {
            4 => Aes128::new_from_slice(key[..4].as_flattened()).ok().map(Self::Short),
            6 => Aes192::new_from_slice(key[..6].as_flattened()).ok().map(Self::Medium),
            8 => Aes256::new_from_slice(key.as_flattened()).ok().map(Self::Long),
            _ => None,
        }
    }

    fn apply(&self, direction: Direction, blocks: &mut [[u8; BLOCK]]) {
        let blocks = Block::cast_slice_from_core_mut(blocks);
        match (self, direction) {
            (Self::Short(aes), Direction::Encrypt) => aes.encrypt_blocks(blocks),
            (Self::Medium(aes), Direction::Encrypt) => aes.encrypt_blocks(blocks),
            (Self::Long(aes), Direction::Encrypt) => aes.encrypt_blocks(blocks),
            (Self::Short(aes), Direction::Decrypt) => aes.decrypt_blocks(blocks),
            (Self::Medium(aes), Direction::Decrypt) => aes.decrypt_blocks(blocks),
            (Self::Long(aes), Direction::Decrypt) => aes.decrypt_blocks(blocks),
        }
    }
}

fn xor(bytes: &mut [u8], mask: &[u8]) {
    for (byte, mask) in bytes.iter_mut().zip(mask) {
        *byte ^= mask;
    }
}

/// The array of one block in a field of the receiver, and its contents.
fn block_in(call: &Call<'_>, field: atoll_core::binding::Field<Ref>) -> Option<(Ref, [u8; BLOCK])> {
    let array = call.field(call.get(0), field).filter(|&array| call.range.length(array) as usize == BLOCK)?;
    let mut block = [0; BLOCK];
    call.range.read_bytes(array, 0, &mut block);
    Some((array, block))
}

/// Puts one step of the input through `transform`, a piece at a time, and into the output. Returns the whole length.
fn transform_step(call: &mut Call<'_>, unit: usize, mut transform: impl FnMut(&mut [u8])) -> Option<u32> {
    let (input, first_in, length): (Ref, u32, u32) = (call.get(1), call.get(2), call.get(3));
    let (output, first_out): (Ref, u32) = (call.get(4), call.get(5));
    // Where the output overtakes the input, the result depends on how much is read ahead.
    let overtakes = input == output && first_out > first_in && first_out - first_in < length;
    let is_whole = length as usize >= BLOCK && (length as usize).is_multiple_of(unit);
    if !call.range.spans(input, first_in, length)
        || !call.range.spans(output, first_out, length)
        || overtakes
        || !is_whole
    {
        return None;
    }

    let step = call.step(length, STEP)?;
    let mut buffer = [0; PIECE * BLOCK];
    for done in step.clone().step_by(buffer.len()) {
        let piece = &mut buffer[..(PIECE * BLOCK).min((step.end - done) as usize)];
        call.range.read_bytes(input, (first_in + done).into(), piece);
        transform(piece);
        call.range.write_bytes(output, (first_out + done).into(), piece);
    }
    Some(length)
}

fn each_block(call: &mut Call<'_>, direction: Direction) -> Option<u64> {
    let aes = Aes::of_receiver(call, direction)?;
    let length = transform_step(call, BLOCK, |piece| aes.apply(direction, piece.as_chunks_mut().0))?;
    call.finish(length)
}

fn encrypt_chained(call: &mut Call<'_>) -> Option<u64> {
    let aes = Aes::of_receiver(call, Direction::Encrypt)?;
    let (array, mut last) = block_in(call, java::CipherBlockChaining::r)?;
    let length = transform_step(call, BLOCK, |piece| {
        for block in piece.as_chunks_mut().0 {
            xor(block, &last);
            aes.apply(Direction::Encrypt, std::slice::from_mut(block));
            last = *block;
        }
    })?;
    call.range.write_bytes(array, 0, &last);
    call.finish(length)
}

fn decrypt_chained(call: &mut Call<'_>) -> Option<u64> {
    let aes = Aes::of_receiver(call, Direction::Decrypt)?;
    let (array, first) = block_in(call, java::CipherBlockChaining::r)?;
    // The block before a piece, and then the piece as it was.
    let mut chain = [first; PIECE + 1];
    let length = transform_step(call, BLOCK, |piece| {
        chain[1..].as_flattened_mut()[..piece.len()].copy_from_slice(piece);
        aes.apply(Direction::Decrypt, piece.as_chunks_mut().0);
        xor(piece, chain.as_flattened());
        chain[0] = chain[piece.len() / BLOCK];
    })?;
    call.range.write_bytes(array, 0, &chain[0]);
    call.finish(length)
}

/// Counter mode. The receiver keeps the next counter, the last block of the key stream, and how much of that is used.
fn count(call: &mut Call<'_>) -> Option<u64> {
    let aes = Aes::of_receiver(call, Direction::Encrypt)?;
    let (counter_array, counter) = block_in(call, java::CounterMode::counter)?;
    let (stream_array, mut last) = block_in(call, java::CounterMode::encryptedCounter)?;
    let used_place = call.place(call.get(0), java::CounterMode::used)?;
    let mut used = Some(call.range.load::<u32>(used_place) as usize).filter(|&used| used <= BLOCK)?;
    let mut counter = u128::from_be_bytes(counter);

    let mut stream = [[0; BLOCK]; PIECE];
    let length = transform_step(call, 1, |piece| {
        let (head, rest) = piece.split_at_mut(piece.len().min(BLOCK - used));
        xor(head, &last[used..]);
        used += head.len();

        let stream = &mut stream[..rest.len().div_ceil(BLOCK)];
        for block in &mut *stream {
            *block = counter.to_be_bytes();
            counter = counter.wrapping_add(1);
        }
        aes.apply(Direction::Encrypt, stream);
        xor(rest, stream.as_flattened());
        if let Some(&block) = stream.last() {
            last = block;
            used = (rest.len() - 1) % BLOCK + 1;
        }
    })?;

    call.range.write_bytes(counter_array, 0, &counter.to_be_bytes());
    call.range.write_bytes(stream_array, 0, &last);
    call.range.store(used_place, used as u32);
    call.finish(length)
}

/// Takes the data with its offset and its number of blocks, and then the state and the key, as two `long`s each.
fn hash(call: &mut Call<'_>) -> Option<u64> {
    let (data, first, blocks, state_array): (Ref, u32, u32, Ref) = (call.get(0), call.get(1), call.get(2), call.get(3));
    let [mut state, mut key] = [[0_u64; 2]; 2];
    read_elements(call, state_array, &mut state)?;
    read_elements(call, call.get(4), &mut key)?;
    let length =
        blocks.checked_mul(BLOCK as u32).filter(|&length| length > 0 && call.range.spans(data, first, length))?;
    let mut hash = GHash::new_from_slice(key.map(u64::to_be_bytes).as_flattened()).ok()?;

    let step = call.step(length, STEP)?;
    let mut buffer = [0; PIECE * BLOCK];
    for done in step.clone().step_by(buffer.len()) {
        let piece = &mut buffer[..(PIECE * BLOCK).min((step.end - done) as usize)];
        call.range.read_bytes(data, (first + done).into(), piece);
        // The crate starts from zero, and the first thing that it does is to add the first block to that.
        xor(piece, std::mem::take(&mut state).map(u64::to_be_bytes).as_flattened());
        hash.update_padded(piece);
    }

    let state = u128::from_be_bytes(hash.finalize().into());
    write_elements(call, state_array, &[(state >> 64) as u64, state as u64])?;
    call.finish(())
}
