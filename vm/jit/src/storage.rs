//! The memory that code runs from.
//!
//! It is a nameless file, mapped once and only to be read and run. Code gets there by writes to the file, so
//! no page of it is ever writable, and no change of protection interrupts the threads that run.
#![allow(unsafe_code)]

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use memmap2::{Mmap, MmapOptions};
use parking_lot::Mutex;
use rustix::fs::{MemfdFlags, memfd_create};
use rustix::process::{Resource, getrlimit};

use crate::Error;

/// Each function starts on a cache line.
const ALIGNMENT: usize = 64;

pub(crate) struct Storage {
    file: File,
    mapping: Mmap,
    /// Only the thread that compiles takes this lock, since that thread may be stopped for long.
    free: Mutex<FreeStretches>,
    /// Where any other thread sends the offset and the length of code that it drops.
    dropped: Sender<(usize, usize)>,
}

struct FreeStretches {
    /// The length of each, by its offset. No two touch.
    lengths: BTreeMap<usize, usize>,
    dropped: Receiver<(usize, usize)>,
}

impl FreeStretches {
    /// Adds what has been dropped, and merges it with the free stretches on either side.
    fn take_back_dropped(&mut self) {
        for (offset, length) in self.dropped.try_iter() {
            let mut start = offset;
            let end = offset + length + self.lengths.remove(&(offset + length)).unwrap_or(0);
            if let Some((&offset_before, &length_before)) = self.lengths.range(..start).next_back()
                && offset_before + length_before == start
            {
                start = offset_before;
            }
            self.lengths.insert(start, end - start);
        }
    }
}

/// One function. Its memory is used again once this is dropped, so it must not be running then.
pub struct MachineCode {
    storage: Arc<Storage>,
    offset: usize,
    length: usize,
}

impl Storage {
    pub fn new(bytes: usize) -> io::Result<Self> {
        // `ulimit -f` holds for this file too, and a write past it raises a signal that ends the process.
        let bytes = getrlimit(Resource::Fsize).current.map_or(bytes, |limit| bytes.min(limit as usize));
        let file = File::from(memfd_create("atoll-code", MemfdFlags::CLOEXEC)?);
        // SAFETY: the mapping's bytes are never read as data, so writes to the file break no reference.
        let mapping = unsafe { MmapOptions::new().len(bytes).map_exec(&file)? };
        let (sender, receiver) = channel();
        let free = Mutex::new(FreeStretches { lengths: [(0, bytes)].into(), dropped: receiver });
        Ok(Self { file, mapping, free, dropped: sender })
    }

    /// Copies a function's code into the first free stretch that has room for it.
    pub fn place(self: &Arc<Self>, bytes: &[u8]) -> Result<MachineCode, Error> {
        let length = bytes.len().next_multiple_of(ALIGNMENT);
        let mut stretches = self.free.lock();
        stretches.take_back_dropped();
        let free = &mut stretches.lengths;
        let (&offset, &room) = free.iter().find(|&(_, &room)| room >= length).ok_or(Error::Full)?;
        free.remove(&offset);
        if room > length {
            free.insert(offset + length, room - length);
        }
        drop(stretches);

        // This comes before the write, so that dropping it frees the stretch if the write fails.
        let code = MachineCode { storage: Arc::clone(self), offset, length };
        self.file.write_all_at(bytes, offset as u64)?;
        Ok(code)
    }
}

impl MachineCode {
    /// Where it is entered.
    pub fn address(&self) -> usize {
        self.storage.mapping.as_ptr().expose_provenance() + self.offset
    }

    /// The bytes that it takes.
    pub fn size(&self) -> usize {
        self.length
    }
}

impl Drop for MachineCode {
    fn drop(&mut self) {
        // The receiver is part of the same storage, so it is still there.
        let _ = self.storage.dropped.send((self.offset, self.length));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn freed_neighbours_merge() {
        let storage = Arc::new(Storage::new(3 * ALIGNMENT).unwrap());
        let [first, second, third] = [(); 3].map(|()| storage.place(&[0xc3]).unwrap());
        assert!(matches!(storage.place(&[0xc3]), Err(Error::Full)));
        let start = first.address();
        drop((first, third, second));
        assert_eq!(storage.place(&[0xc3; 3 * ALIGNMENT]).unwrap().address(), start);
    }
}
