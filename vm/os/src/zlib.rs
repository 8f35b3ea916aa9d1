//! A compressing or expanding stream. `java.util.zip` needs the running checksum and changes of
//! strategy, which only zlib's C-style interface offers.

#![allow(unsafe_code)]

use std::ffi::CStr;

use libz_rs_sys as z;
pub use libz_rs_sys::{Z_BUF_ERROR, Z_DATA_ERROR, Z_NEED_DICT, Z_NO_FLUSH, Z_OK, Z_STREAM_END, Z_SYNC_FLUSH};

const WINDOW_BITS: i32 = 15;
const MEMORY_LEVEL: i32 = 8;
const STREAM_SIZE: i32 = size_of::<z::z_stream>() as i32;

/// Invariant: `raw` is initialised for the direction that `is_deflater` gives.
pub struct Stream {
    raw: Box<z::z_stream>,
    is_deflater: bool,
}

// SAFETY: its pointers are to its own state, or to buffers that are not used after a step.
unsafe impl Send for Stream {}

/// What one call did.
#[derive(Clone, Copy)]
pub struct Step {
    pub read: usize,
    pub written: usize,
    pub status: i32,
}

/// A bare stream has no zlib header and no checksum. zlib is told so by a negative window size.
fn window_bits(is_bare: bool) -> i32 {
    if is_bare { -WINDOW_BITS } else { WINDOW_BITS }
}

impl Stream {
    pub fn inflater(is_bare: bool) -> Option<Self> {
        let mut raw = Box::<z::z_stream>::default();
        // SAFETY: the stream is new.
        let status = unsafe { z::inflateInit2_(&mut *raw, window_bits(is_bare), z::zlibVersion(), STREAM_SIZE) };
        if status == Z_OK { Some(Self { raw, is_deflater: false }) } else { None }
    }

    pub fn deflater(level: i32, strategy: i32, is_bare: bool) -> Option<Self> {
        let mut raw = Box::<z::z_stream>::default();
        let bits = window_bits(is_bare);
        // SAFETY: the stream is new.
        let status = unsafe {
            z::deflateInit2_(
                &mut *raw,
                level,
                z::Z_DEFLATED,
                bits,
                MEMORY_LEVEL,
                strategy,
                z::zlibVersion(),
                STREAM_SIZE,
            )
        };
        if status == Z_OK { Some(Self { raw, is_deflater: true }) } else { None }
    }

    fn step(&mut self, input: &[u8], output: &mut [u8], call: impl FnOnce(&mut z::z_stream) -> i32) -> Step {
        let raw = &mut *self.raw;
        let readable = input.len() as u32;
        let writable = output.len() as u32;
        raw.next_in = input.as_ptr();
        raw.avail_in = readable;
        raw.next_out = output.as_mut_ptr();
        raw.avail_out = writable;

        let status = call(raw);

        // Zeroing the counts keeps zlib from using the buffers once they are gone.
        let read = readable - std::mem::take(&mut raw.avail_in);
        let written = writable - std::mem::take(&mut raw.avail_out);
        Step { read: read as usize, written: written as usize, status }
    }

    pub fn run(&mut self, input: &[u8], output: &mut [u8], flush: i32) -> Step {
        let run = if self.is_deflater { z::deflate } else { z::inflate };
        // SAFETY: the invariant, and `step` points the stream at live buffers.
        self.step(input, output, |raw| unsafe { run(raw, flush) })
    }

    /// Changes how a deflater compresses, which may first need room to end the current block.
    pub fn tune(&mut self, input: &[u8], output: &mut [u8], level: i32, strategy: i32) -> Step {
        if !self.is_deflater {
            return Step { read: 0, written: 0, status: z::Z_STREAM_ERROR };
        }
        // SAFETY: the invariant, and `step` points the stream at live buffers.
        self.step(input, output, |raw| unsafe { z::deflateParams(raw, level, strategy) })
    }

    pub fn set_dictionary(&mut self, dictionary: &[u8]) -> bool {
        let set = if self.is_deflater { z::deflateSetDictionary } else { z::inflateSetDictionary };
        // SAFETY: the invariant, and the length is the slice's at most.
        unsafe { set(&mut *self.raw, dictionary.as_ptr(), dictionary.len() as u32) == Z_OK }
    }

    pub fn reset(&mut self) {
        // SAFETY: the invariant.
        unsafe { if self.is_deflater { z::deflateReset(&mut *self.raw) } else { z::inflateReset(&mut *self.raw) } };
    }

    pub fn adler(&self) -> u32 {
        self.raw.adler as u32
    }

    /// Why the last step failed.
    pub fn message(&self) -> Option<String> {
        if self.raw.msg.is_null() {
            return None;
        }
        // SAFETY: zlib's messages are static C strings.
        Some(unsafe { CStr::from_ptr(self.raw.msg) }.to_string_lossy().into_owned())
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        // SAFETY: the invariant.
        unsafe { if self.is_deflater { z::deflateEnd(&mut *self.raw) } else { z::inflateEnd(&mut *self.raw) } };
    }
}
