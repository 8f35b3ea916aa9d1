//! Bytes that Java code lends to a native. They are copied a piece at a time, since an array may be a
//! tree, and native memory may be freed while a system call runs.

use std::ops::Range;

use atoll_classfile::descriptor::BasicType;
use atoll_core::object::STEP_BYTES;
use atoll_core::thread::{Thread, Value};
use atoll_memory_areas::Ref;
use atoll_os::Errno;

use super::failure::Outcome;
use crate::java;

/// The most runs in one buffer, as in the kernel.
pub const MAX_RUNS: i32 = 1024;

enum Place {
    /// A `byte[]`, and the offset of the first byte.
    Array(Ref, i32),
    /// An address in native memory.
    Native(i64),
    /// Several runs of native memory, one after another.
    Runs(Vec<(i64, usize)>),
}

pub struct Buffer {
    place: Place,
    pub length: usize,
}

impl Buffer {
    /// Part of a `byte[]`.
    pub fn in_array(thread: &mut Thread, array: Ref, offset: i32, length: i32) -> Outcome<Self> {
        if offset < 0 || length < 0 || offset as u32 + length as u32 > thread.range.length(array) {
            return Err(thread.throw_bare(java::IndexOutOfBoundsException).into());
        }
        Ok(Self { place: Place::Array(array, offset), length: length as usize })
    }

    /// Bytes in native memory. The address is checked only when they are copied.
    pub fn at(address: i64, length: i32) -> Outcome<Self> {
        let length = usize::try_from(length).map_err(|_| Errno::INVAL)?;
        Ok(Self { place: Place::Native(address), length })
    }

    /// The runs that `count` `iovec`s at `address` describe.
    pub fn of_vector(thread: &mut Thread, address: i64, count: i32) -> Outcome<Self> {
        let mut words = vec![[0; 8]; 2 * count.clamp(0, MAX_RUNS) as usize];
        thread.state.os_mut().memory.read(address, words.as_flattened_mut())?;

        let mut runs = Vec::with_capacity(words.len() / 2);
        for iovec in words.chunks(2) {
            let address = i64::from_ne_bytes(iovec[0]);
            let length = i64::from_ne_bytes(iovec[1]) as u32 as usize;
            runs.push((address, length));
        }
        let length = runs.iter().map(|(_, length)| length).sum();
        Ok(Self { place: Place::Runs(runs), length })
    }

    /// A copy of at most `limit` bytes, from byte `from` on.
    pub fn load(&self, thread: &mut Thread, from: usize, limit: usize) -> Outcome<Vec<u8>> {
        let length = limit.min(self.length - from);
        match &self.place {
            Place::Array(array, offset) => Ok(thread.read_bytes(*array, offset + from as i32, length as i32)?),
            Place::Native(address) => {
                let mut bytes = vec![0; length];
                thread.state.os_mut().memory.read(address.wrapping_add(from as i64), &mut bytes)?;
                Ok(bytes)
            }
            Place::Runs(runs) => {
                let mut bytes = vec![0; length];
                for (address, part) in overlaps(runs, from, length) {
                    thread.state.os_mut().memory.read(address, &mut bytes[part])?;
                }
                Ok(bytes)
            }
        }
    }

    /// A copy of all bytes, made in pre-emptible steps; `None` if there is no memory for it.
    pub fn load_whole(&self, thread: &mut Thread) -> Outcome<Option<Vec<u8>>> {
        let mut whole = Vec::new();
        if whole.try_reserve_exact(self.length).is_err() {
            return Ok(None);
        }
        while whole.len() < self.length {
            whole.extend(self.load(thread, whole.len(), STEP_BYTES)?);
            thread.poll()?;
        }
        Ok(Some(whole))
    }

    /// Copies `bytes` in, from byte `from` on. The caller has made sure that they fit.
    pub fn store(&self, thread: &mut Thread, from: usize, bytes: &[u8]) -> Outcome<()> {
        match &self.place {
            Place::Array(array, offset) => thread.write_bytes(*array, offset + from as i32, bytes)?,
            Place::Native(address) => thread.state.os_mut().memory.write(address.wrapping_add(from as i64), bytes)?,
            Place::Runs(runs) => {
                for (address, part) in overlaps(runs, from, bytes.len()) {
                    thread.state.os_mut().memory.write(address, &bytes[part])?;
                }
            }
        }
        Ok(())
    }
}

/// Divides the `length` bytes that start `from` bytes into `runs` among the runs. For each run, gives the address of
/// its share, and which of the `length` bytes those are. A share may be empty.
fn overlaps(runs: &[(i64, usize)], mut from: usize, length: usize) -> impl Iterator<Item = (i64, Range<usize>)> {
    let mut done = 0;
    runs.iter().map(move |&(address, size)| {
        let skipped = from.min(size);
        let part = done..length.min(done + size - skipped);
        from -= skipped;
        done = part.end;
        (address.wrapping_add(skipped as i64), part)
    })
}

/// Sets the first elements of an array of `T`s.
pub fn fill<T: Value>(thread: &mut Thread, array: Ref, values: impl IntoIterator<Item = T>) -> Outcome<()> {
    for (index, value) in (0..).zip(values) {
        let element = thread.element(array, index)?;
        thread.store(element, value.to_register())?;
    }
    Ok(())
}

pub fn new_int_array(thread: &mut Thread, values: &[i32]) -> Outcome<Ref> {
    let array = thread.new_scalar_array(BasicType::Int, values.len())?;
    fill(thread, array, values.iter().copied())?;
    Ok(array)
}
