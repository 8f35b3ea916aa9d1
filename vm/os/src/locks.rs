//! Locks on parts of files.
//!
//! They belong to the open file and not to the process, so two isolates exclude each other as two JVMs
//! would, and one that closes a file does not drop the other's locks.

use std::os::fd::{AsRawFd, BorrowedFd};

use super::{Errno, Result, checked};

#[derive(Clone, Copy)]
pub enum Lock {
    Shared = libc::F_RDLCK as isize,
    Exclusive = libc::F_WRLCK as isize,
    None = libc::F_UNLCK as isize,
}

impl Lock {
    pub fn held(is_shared: bool) -> Self {
        if is_shared { Self::Shared } else { Self::Exclusive }
    }

    /// Sets the lock on `length` bytes, or on all that follow for `i64::MAX`. Fails with `AGAIN` if
    /// another is in the way.
    #[allow(unsafe_code)]
    pub fn set(self, file: BorrowedFd, start: i64, length: i64) -> Result<()> {
        let l_len = if length == i64::MAX { 0 } else { length };
        let lock =
            libc::flock { l_type: self as i16, l_whence: libc::SEEK_SET as i16, l_start: start, l_len, l_pid: 0 };
        // SAFETY: this command takes a `flock`, and only reads it.
        match checked(unsafe { libc::fcntl(file.as_raw_fd(), libc::F_OFD_SETLK, &lock) }) {
            Err(Errno::ACCESS) => Err(Errno::AGAIN),
            Err(errno) => Err(errno),
            Ok(_) => Ok(()),
        }
    }
}
