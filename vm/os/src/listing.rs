//! The names in a folder, read a batch at a time.

use std::collections::VecDeque;
use std::mem::MaybeUninit;
use std::os::fd::BorrowedFd;

use rustix::fs::RawDir;

use super::Result;

pub struct Listing {
    /// The isolate's number for the open folder.
    pub number: i32,
    /// What is left of the last batch.
    pub names: VecDeque<Vec<u8>>,
}

impl Listing {
    /// The next names in `folder`, with `.` and `..`; none at the end.
    pub fn read_batch(folder: BorrowedFd) -> Result<VecDeque<Vec<u8>>> {
        let mut buffer = [MaybeUninit::uninit(); 8 << 10];
        let mut entries = RawDir::new(folder, &mut buffer);
        let mut names = VecDeque::new();
        while let Some(entry) = entries.next() {
            names.push_back(entry?.file_name().to_bytes().to_vec());
            // Asking for another entry would refill the buffer, with names that belong to the next batch.
            if entries.is_buffer_empty() {
                break;
            }
        }
        Ok(names)
    }
}
