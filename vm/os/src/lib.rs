//! Internal to `atoll-vm`: this crate offers nothing to users, and any release may change it.
//!
//! System calls, and what an isolate holds of the operating system: descriptors, native memory and child processes.
//!
//! Java code sees only numbers that index this isolate's tables, so it can name nothing of the host or
//! of another isolate, and emptying the tables gives everything back. The tables are used under the run
//! token, and need no locks.
#![allow(missing_docs, reason = "its items are public only for the other crates of the VM")]

mod cgroup;
mod children;
mod descriptor;
mod descriptors;
mod grants;
pub mod interfaces;
mod listing;
pub mod locale;
pub mod locks;
mod map_budget;
mod mapping;
mod memory;
mod paths;
pub mod processes;
pub mod realtime;
pub mod sockets;
mod streams;
pub mod system;
mod table;
pub mod threads;
pub mod users;
mod waits;
mod windows;
pub mod zlib;

use std::io;
use std::sync::Arc;

use atoll_memory_areas::{Charge, Quota};
use parking_lot::Mutex;
pub use rustix::io::{Errno, Result};

pub use self::children::{Children, Launch, Relay};
pub use self::descriptor::Descriptor;
pub use self::descriptors::{Descriptors, Streams};
pub use self::grants::{Access, Grants, Rights};
pub use self::listing::Listing;
pub use self::map_budget::{ISOLATE_MAPPINGS, MapBudget, MapCharge, MapPool, THREAD_MAPPINGS};
pub use self::mapping::{Mapping, Sharing};
pub use self::memory::{BadAddress, NativeImage, NativeMemory, OFFSET_BITS, zeroed};
pub use self::paths::{Reach, Resolved, canonical, real_name};
pub use self::streams::{Input, Output, no_streams, streams};
pub use self::table::Table;
pub use self::waits::Waits;
pub use self::windows::{Window, Windows};

/// All that one isolate holds of the operating system.
pub struct Resources {
    pub memory: NativeMemory,
    pub descriptors: Descriptors,
    pub waits: Waits,
    pub children: Children,
    pub listings: Table<Listing>,
    /// The lines of each open mount table, and how many have been read.
    pub mount_tables: Table<(Vec<Vec<u8>>, usize, Charge)>,
    pub zlib_streams: Table<(Arc<Mutex<zlib::Stream>>, Charge)>,
}

impl Resources {
    pub fn new(streams: Streams, native_memory: &Quota, open_files: &Quota, mappings: &MapBudget) -> Self {
        Self {
            memory: NativeMemory::new(native_memory, mappings),
            descriptors: Descriptors::new(streams, open_files),
            waits: Waits::default(),
            children: Children::default(),
            listings: Table::default(),
            mount_tables: Table::default(),
            zlib_streams: Table::default(),
        }
    }

    /// Its native memory for an image; `None` if it holds anything else.
    pub fn capture(&self) -> Option<NativeImage> {
        let held = self.descriptors.count() + self.mount_tables.count() + self.zlib_streams.count();
        if held != 0 {
            return None;
        }
        self.memory.capture()
    }

    /// Writes one of the VM's own messages to a standard stream. There is nowhere to report a failure.
    pub fn write_message(&self, fd: i32, bytes: &[u8]) {
        if let Ok(descriptor) = self.descriptors.get(fd) {
            let _ = descriptor.write_all(bytes);
        }
    }

    /// Gives everything back, and wakes every thread that waits for I/O.
    pub fn close(&mut self) {
        self.waits.close();
        self.descriptors.close_all();
        self.children = Children::default();
        self.memory.clear();
        self.listings.clear();
        self.mount_tables.clear();
        self.zlib_streams.clear();
    }
}

/// The code of a failure that the standard library reports.
pub fn errno_of(error: io::Error) -> Errno {
    Errno::from_io_error(&error).unwrap_or(match error.kind() {
        io::ErrorKind::BrokenPipe => Errno::PIPE,
        io::ErrorKind::InvalidInput => Errno::INVAL,
        _ => Errno::IO,
    })
}

/// The C library's text for an error code.
pub fn describe(code: i32) -> String {
    let text = io::Error::from_raw_os_error(code).to_string();
    match text.rsplit_once(" (os error") {
        Some((description, _)) => description.to_owned(),
        None => text,
    }
}

/// The result of a C library call that returns -1 and sets `errno` when it fails.
fn checked<T: PartialOrd + Default>(result: T) -> Result<T> {
    if result < T::default() { Err(errno_of(io::Error::last_os_error())) } else { Ok(result) }
}

#[cfg(test)]
mod tests {
    use std::fs::File;
    use std::os::fd::OwnedFd;

    use rustix::event::PollFlags;

    use super::*;

    #[test]
    fn closing_wakes_a_reader_of_standard_input() {
        let (reader, _writer) = io::pipe().unwrap();
        let stdin = Input::File(File::from(OwnedFd::from(reader)));
        let plenty = Quota::new(u64::MAX);
        let streams = streams(stdin, Output::Inherit, Output::Inherit).unwrap();
        let mut resources = Resources::new(streams, &plenty, &plenty, &MapPool::new().budget(None));
        let stdin = resources.descriptors.get(0).unwrap();
        let alarm = resources.waits.begin(1).unwrap();
        assert_eq!(stdin.read(&mut [0]), Err(Errno::AGAIN));
        let waiter = std::thread::spawn(move || alarm.wait(&[(stdin.fd()?, PollFlags::IN)], None));
        resources.close();
        assert_eq!(waiter.join().unwrap(), Err(Errno::INTR));
        assert!(resources.waits.begin(1).is_err());
    }
}
