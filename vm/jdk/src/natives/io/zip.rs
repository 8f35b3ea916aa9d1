//! `java.util.zip`: compression and checksums, in pre-emptible steps.
//!
//! A few KiB can keep zlib busy for milliseconds, so all of its work is done [pre-emptibly](Thread::preemptibly).

use std::sync::Arc;

use atoll_core::binding::Exception;
use atoll_core::object::limits;
use atoll_core::thread::{Thread, Value};
use atoll_memory_areas::Ref;
use atoll_os::Errno;
use atoll_os::zlib::{
    Step, Stream, Z_BUF_ERROR, Z_DATA_ERROR, Z_NEED_DICT, Z_NO_FLUSH, Z_OK, Z_STREAM_END, Z_SYNC_FLUSH,
};
use parking_lot::Mutex;
use zlib_rs::adler32::adler32;
use zlib_rs::crc32::crc32;

use super::buffer::Buffer;
use super::failure::{Natives, Outcome, internal_error};
use crate::java;
use crate::natives::Registry;

const STEP_BYTES: usize = 16 << 10;

/// About what zlib keeps for a stream.
const INFLATER_BYTES: u64 = 48 << 10;
const DEFLATER_BYTES: u64 = 320 << 10;

pub fn register(registry: &mut Registry) {
    for class in ["java/util/zip/Inflater", "java/util/zip/Deflater"] {
        Natives::of(registry, class, internal_error)
            .add("setDictionary", |thread: &mut Thread, handle: i64, array: Ref, offset: i32, length: i32| {
                let dictionary = Buffer::in_array(thread, array, offset, length)?;
                set_dictionary(thread, handle, &dictionary)
            })
            .add("setDictionaryBuffer", |thread: &mut Thread, handle: i64, address: i64, length: i32| {
                set_dictionary(thread, handle, &Buffer::at(address, length)?)
            })
            .add("getAdler", |thread: &mut Thread, handle: i64| with_stream(thread, handle, |stream| stream.adler()))
            .add("reset", |thread: &mut Thread, handle: i64| with_stream(thread, handle, Stream::reset))
            .add("end", end);
    }
    Natives::of(registry, "java/util/zip/Inflater", internal_error)
        .nothing(&["initIDs"])
        .add("init", |thread: &mut Thread, is_bare: bool| start(thread, || Stream::inflater(is_bare), INFLATER_BYTES))
        .add_raw("inflateBytesBytes", |thread| inflate(thread, [Side::Array, Side::Array]))
        .add_raw("inflateBytesBuffer", |thread| inflate(thread, [Side::Array, Side::Native]))
        .add_raw("inflateBufferBytes", |thread| inflate(thread, [Side::Native, Side::Array]))
        .add_raw("inflateBufferBuffer", |thread| inflate(thread, [Side::Native, Side::Native]));
    Natives::of(registry, "java/util/zip/Deflater", internal_error)
        .add("init", |thread: &mut Thread, level: i32, strategy: i32, is_bare: bool| {
            start(thread, || Stream::deflater(level, strategy, is_bare), DEFLATER_BYTES)
        })
        .add_raw("deflateBytesBytes", |thread| deflate(thread, [Side::Array, Side::Array]))
        .add_raw("deflateBytesBuffer", |thread| deflate(thread, [Side::Array, Side::Native]))
        .add_raw("deflateBufferBytes", |thread| deflate(thread, [Side::Native, Side::Array]))
        .add_raw("deflateBufferBuffer", |thread| deflate(thread, [Side::Native, Side::Native]));
    register_checksum(registry, "java/util/zip/CRC32", ["updateBytes0", "updateByteBuffer0"], crc32);
    register_checksum(registry, "java/util/zip/Adler32", ["updateBytes", "updateByteBuffer"], adler32);
}

type Checksum = fn(u32, &[u8]) -> u32;

fn register_checksum(
    registry: &mut Registry,
    class: &'static str,
    [for_array, for_address]: [&'static str; 2],
    update: Checksum,
) {
    Natives::of(registry, class, internal_error)
        .add("update", move |_: &mut Thread, sum: u32, byte: i32| Ok(update(sum, &[byte as u8])))
        .add(for_array, move |thread: &mut Thread, sum: u32, array: Ref, offset: i32, length: i32| {
            let buffer = Buffer::in_array(thread, array, offset, length)?;
            checksum(thread, update, sum, &buffer)
        })
        .add(for_address, move |thread: &mut Thread, sum: u32, address: i64, offset: i32, length: i32| {
            checksum(thread, update, sum, &Buffer::at(address.wrapping_add(offset.into()), length)?)
        });
}

fn checksum(thread: &mut Thread, update: Checksum, mut sum: u32, buffer: &Buffer) -> Outcome<u32> {
    for from in (0..buffer.length).step_by(STEP_BYTES) {
        thread.poll()?;
        let piece = buffer.load(thread, from, STEP_BYTES)?;
        sum = update(sum, &piece);
    }
    Ok(sum)
}

fn start(thread: &mut Thread, make: impl FnOnce() -> Option<Stream> + Send, bytes: u64) -> Outcome<i64> {
    let stream = thread.preemptibly(make).ok_or_else(|| thread.throw_bare(java::IllegalArgumentException))?;
    let charge = limits::reserve_native(thread, bytes, "a zlib stream")?;
    Ok(thread.state.os_mut().zlib_streams.insert((Arc::new(Mutex::new(stream)), charge)))
}

fn end(thread: &mut Thread, handle: i64) -> Outcome<()> {
    thread.state.os_mut().zlib_streams.remove(handle).ok_or(Errno::INVAL)?;
    Ok(())
}

fn with_stream<T>(thread: &mut Thread, handle: i64, work: impl FnOnce(&mut Stream) -> T + Send) -> Outcome<T> {
    let (stream, _charge) = thread.state.os().zlib_streams.get(handle).ok_or(Errno::INVAL)?;
    let stream = Arc::clone(stream);
    Ok(thread.preemptibly(|| work(&mut stream.lock())))
}

fn set_dictionary(thread: &mut Thread, handle: i64, dictionary: &Buffer) -> Outcome<()> {
    let Some(dictionary) = dictionary.load_whole(thread)? else {
        return Err(thread.throw_out_of_memory("no native memory for the dictionary").into());
    };
    if with_stream(thread, handle, move |stream| stream.set_dictionary(&dictionary))? {
        return Ok(());
    }
    Err(thread.throw_bare(java::IllegalArgumentException).into())
}

/// Where the input or the output is. Either way it takes three registers.
#[derive(Clone, Copy)]
enum Side {
    Array,
    Native,
}

/// The arguments that all eight ways to inflate and deflate begin with.
struct Job {
    this: Ref,
    handle: i64,
    input: Buffer,
    output: Buffer,
}

fn argument<T: Value>(thread: &Thread, register: u16) -> T {
    T::from_register(thread.stack.get(register))
}

impl Job {
    /// The registers in which the arguments start. The handle is a `long`, and so takes two.
    const THIS: u16 = 0;
    const HANDLE: u16 = 1;
    const INPUT: u16 = 3;
    const OUTPUT: u16 = 6;
    /// The register after them.
    const END: u16 = 9;

    fn from_frame(thread: &mut Thread, [input, output]: [Side; 2]) -> Outcome<Self> {
        let mut buffer = |side, first| match side {
            Side::Array => {
                let array = thread.non_null(argument(thread, first))?;
                Buffer::in_array(thread, array, argument(thread, first + 1), argument(thread, first + 2))
            }
            Side::Native => Buffer::at(argument(thread, first), argument(thread, first + 2)),
        };
        let input = buffer(input, Self::INPUT)?;
        let output = buffer(output, Self::OUTPUT)?;
        Ok(Self { this: argument(thread, Self::THIS), handle: argument(thread, Self::HANDLE), input, output })
    }

    /// Takes one step on from `total`. `call` is told whether it has the last of the input. Returns
    /// whether another step could do more.
    fn step(
        &self,
        thread: &mut Thread,
        total: &mut Step,
        call: impl FnOnce(&mut Stream, &[u8], &mut [u8], bool) -> Step + Send,
    ) -> Outcome<bool> {
        let mut output = vec![0; STEP_BYTES.min(self.output.length - total.written)];
        // A caller that takes a few bytes at a time should not pay for copying much more than that.
        let input = self.input.load(thread, total.read, output.len().max(512))?;
        let is_last = total.read + input.len() == self.input.length;

        let step = with_stream(thread, self.handle, |stream| call(stream, &input, &mut output, is_last))?;
        self.output.store(thread, total.written, &output[..step.written])?;
        *total = Step { read: total.read + step.read, written: total.written + step.written, status: step.status };
        thread.poll()?;

        let has_room = total.written < self.output.length;
        // After the last of the input, the stream can hold more output only if it filled this step's buffer.
        let may_have_more = !is_last || step.written == output.len();
        Ok(step.status == Z_OK && has_room && may_have_more)
    }
}

const NO_PROGRESS: Step = Step { read: 0, written: 0, status: Z_OK };

/// The library's form of a result: two counts of 31 bits, whether the stream ended, and one more flag.
fn packed(total: Step, flag: bool) -> u64 {
    total.read as u64
        | (total.written as u64) << 31
        | u64::from(total.status == Z_STREAM_END) << 62
        | u64::from(flag) << 63
}

fn fail<T>(thread: &mut Thread, handle: i64, class: Exception) -> Outcome<T> {
    let message = with_stream(thread, handle, |stream| stream.message())?;
    let message = message.unwrap_or_else(|| "the stream is in the wrong state".to_owned());
    Err(thread.throw(class, message).into())
}

fn inflate(thread: &mut Thread, sides: [Side; 2]) -> Outcome<u64> {
    let job = Job::from_frame(thread, sides)?;
    let mut total = NO_PROGRESS;
    while job.step(thread, &mut total, |stream, input, output, _| stream.run(input, output, Z_SYNC_FLUSH))? {}

    match total.status {
        Z_OK | Z_STREAM_END | Z_BUF_ERROR | Z_NEED_DICT => Ok(packed(total, total.status == Z_NEED_DICT)),
        Z_DATA_ERROR => {
            thread.set_field(job.this, java::Inflater::inputConsumed, total.read as i32)?;
            thread.set_field(job.this, java::Inflater::outputConsumed, total.written as i32)?;
            fail(thread, job.handle, java::DataFormatException)
        }
        _ => fail(thread, job.handle, java::InternalError),
    }
}

fn deflate(thread: &mut Thread, sides: [Side; 2]) -> Outcome<u64> {
    let job = Job::from_frame(thread, sides)?;
    let mut total = NO_PROGRESS;
    let flush: i32 = argument(thread, Job::END);
    // From the lowest bit up: whether the settings have changed, two bits of strategy, and the level.
    let settings: i32 = argument(thread, Job::END + 1);
    let has_changed = settings & 1 != 0;
    let strategy = settings >> 1 & 3;
    let level = settings >> 3;

    if has_changed {
        job.step(thread, &mut total, |stream, input, output, _| stream.tune(input, output, level, strategy))?;
    } else {
        let run = |stream: &mut Stream, input: &[u8], output: &mut [u8], is_last| {
            // A flush between two steps would change the compressed bytes.
            stream.run(input, output, if is_last { flush } else { Z_NO_FLUSH })
        };
        while job.step(thread, &mut total, run)? {}
    }

    match total.status {
        // The flag asks for the new settings to be given again.
        Z_OK | Z_STREAM_END | Z_BUF_ERROR => Ok(packed(total, has_changed && total.status != Z_OK)),
        _ => fail(thread, job.handle, java::InternalError),
    }
}
