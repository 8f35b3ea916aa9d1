//! An open file, pipe, socket or standard stream.
//!
//! No call here waits for another party: it fails with `AGAIN` instead, even when Java code has asked
//! for blocking mode. The caller then waits on an alarm of [`Waits`](super::Waits), which can be rung.

use std::io::Write;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use parking_lot::Mutex;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{FileType, Mode, OFlags, SeekFrom, fstat, major, minor, open};
use rustix::io::retry_on_intr;
use rustix::net::SendFlags;
use rustix::pipe::PIPE_BUF;
use rustix::stdio;

use super::{Errno, Result, errno_of};
use crate::{Input, Output};

/// How long the end of an isolate waits for a host's writer to return.
const WRITER_GRACE: Duration = Duration::from_millis(100);

/// What a descriptor's reads and writes go to.
enum Backing {
    Owned(OwnedFd),
    /// One of the host's standard streams.
    Inherited(BorrowedFd<'static>),
    Writer(Mutex<Option<Box<dyn Write + Send>>>),
    /// Has nothing to read, and discards what is written.
    Null,
    /// Has nothing to read, and refuses what is written.
    Broken,
}

/// How a call is kept from waiting.
#[derive(Clone, Copy, PartialEq)]
enum WaitAvoidance {
    /// A file on a disk has no other party.
    Stored,
    /// The kernel's side is in non-blocking mode, or never waits.
    Nonblocking,
    /// Likewise, and a write can be told not to raise `SIGPIPE`.
    Socket,
    /// Other processes may share the mode, so it stays blocking, and `poll` is asked first.
    Polled,
}

pub struct Descriptor {
    backing: Backing,
    wait_avoidance: WaitAvoidance,
    is_blocking: AtomicBool,
    is_revoked: AtomicBool,
    /// Whether another isolate has been given the same socket.
    is_shared: AtomicBool,
}

impl Descriptor {
    fn new(backing: Backing, wait_avoidance: WaitAvoidance) -> Self {
        Self {
            backing,
            wait_avoidance,
            is_blocking: AtomicBool::new(true),
            is_revoked: AtomicBool::new(false),
            is_shared: AtomicBool::new(false),
        }
    }

    /// A file, device or pipe that is in blocking mode, if its type has one.
    pub fn of_file(fd: OwnedFd, file_type: FileType) -> Self {
        let wait_avoidance = wait_avoidance_of(fd.as_fd(), file_type);
        Self::new(Backing::Owned(fd), wait_avoidance)
    }

    /// Something in non-blocking mode that no other process shares.
    pub fn of_nonblocking(fd: OwnedFd) -> Self {
        Self::new(Backing::Owned(fd), WaitAvoidance::Nonblocking)
    }

    /// A socket in non-blocking mode.
    pub fn of_socket(fd: OwnedFd) -> Self {
        Self::new(Backing::Owned(fd), WaitAvoidance::Socket)
    }

    pub(super) fn null() -> Self {
        Self::new(Backing::Null, WaitAvoidance::Nonblocking)
    }

    pub(super) fn broken() -> Self {
        Self::new(Backing::Broken, WaitAvoidance::Nonblocking)
    }

    fn inherited(fd: BorrowedFd<'static>) -> Self {
        match file_type(fd) {
            Ok(file_type) => Self::new(Backing::Inherited(fd), wait_avoidance_of(fd, file_type)),
            // The host has closed the stream.
            Err(_) => Self::null(),
        }
    }

    fn of_any_file(fd: OwnedFd) -> Result<Self> {
        let file_type = file_type(fd.as_fd())?;
        Ok(Self::of_file(fd, file_type))
    }

    pub(super) fn of_input(input: Input) -> Result<Self> {
        match input {
            Input::Inherit => Ok(Self::inherited(stdio::stdin())),
            Input::Empty => Ok(Self::null()),
            Input::File(file) => Self::of_any_file(file.into()),
        }
    }

    pub(super) fn of_output(output: Output, host_stream: BorrowedFd<'static>) -> Result<Self> {
        match output {
            Output::Inherit => Ok(Self::inherited(host_stream)),
            Output::File(file) => Self::of_any_file(file.into()),
            Output::Writer(writer) => {
                Ok(Self::new(Backing::Writer(Mutex::new(Some(writer))), WaitAvoidance::Nonblocking))
            }
        }
    }

    /// The kernel's descriptor. A stream that has none fails as a pipe does when asked to seek.
    pub fn fd(&self) -> Result<BorrowedFd<'_>> {
        match &self.backing {
            Backing::Owned(fd) => Ok(fd.as_fd()),
            Backing::Inherited(fd) => Ok(*fd),
            Backing::Writer(_) | Backing::Null => Err(Errno::SPIPE),
            Backing::Broken => Err(Errno::BADF),
        }
    }

    /// The same socket for another isolate, with a mode of its own.
    pub fn share_socket(&self) -> Result<Self> {
        if self.wait_avoidance != WaitAvoidance::Socket {
            return Err(Errno::NOTSOCK);
        }
        let fd = self.fd().map_err(|_| Errno::NOTSOCK)?;
        let copy = Self::of_socket(rustix::io::fcntl_dupfd_cloexec(fd, 0)?);
        self.is_shared.store(true, Relaxed);
        copy.is_shared.store(true, Relaxed);
        Ok(copy)
    }

    /// If it is one of the process's standard streams, lets the other party see it closed. The number then leads to
    /// `/dev/null`, so that no later file is taken for the stream.
    pub fn close_for_process(&self) -> Result<()> {
        let Backing::Inherited(stream) = self.backing else { return Ok(()) };
        let null = open("/dev/null", OFlags::RDWR | OFlags::CLOEXEC, Mode::empty())?;
        match stream.as_raw_fd() {
            libc::STDIN_FILENO => stdio::dup2_stdin(null),
            libc::STDOUT_FILENO => stdio::dup2_stdout(null),
            _ => stdio::dup2_stderr(null),
        }
    }

    pub fn is_shared(&self) -> bool {
        self.is_shared.load(Relaxed)
    }

    pub fn is_inherited(&self) -> bool {
        matches!(self.backing, Backing::Inherited(_))
    }

    pub fn is_writer(&self) -> bool {
        matches!(self.backing, Backing::Writer(_))
    }

    /// Whether a short read means that the end is reached.
    pub fn is_stored(&self) -> bool {
        self.wait_avoidance == WaitAvoidance::Stored
    }

    /// The mode that Java code sees.
    pub fn is_blocking(&self) -> bool {
        self.is_blocking.load(Relaxed)
    }

    pub fn set_blocking(&self, is_blocking: bool) {
        self.is_blocking.store(is_blocking, Relaxed);
    }

    /// Whether its channel is being closed, so that no one may start to wait for it.
    pub fn is_revoked(&self) -> bool {
        self.is_revoked.load(Relaxed)
    }

    pub(super) fn revoke(&self) {
        self.is_revoked.store(true, Relaxed);
    }

    /// The kernel's descriptor, for a call that needs `events`. Fails with `AGAIN` if that call would wait.
    fn ready_fd(&self, events: PollFlags) -> Result<BorrowedFd<'_>> {
        let fd = self.fd()?;
        if self.wait_avoidance == WaitAvoidance::Polled {
            let ready_count = retry_on_intr(|| poll(&mut [PollFd::new(&fd, events)], Some(&Timespec::default())))?;
            if ready_count == 0 {
                return Err(Errno::AGAIN);
            }
        }
        Ok(fd)
    }

    pub fn read(&self, bytes: &mut [u8]) -> Result<usize> {
        match self.backing {
            Backing::Null | Backing::Broken => Ok(0),
            Backing::Writer(_) => Err(Errno::BADF),
            _ => retry_on_intr(|| rustix::io::read(self.ready_fd(PollFlags::IN)?, &mut *bytes)),
        }
    }

    pub fn write(&self, bytes: &[u8]) -> Result<usize> {
        match &self.backing {
            Backing::Null => Ok(bytes.len()),
            Backing::Broken => Err(Errno::PIPE),
            Backing::Writer(writer) => {
                let mut writer = writer.lock();
                let writer = writer.as_mut().ok_or(Errno::PIPE)?;
                writer.write_all(bytes).map_err(errno_of)?;
                writer.flush().map_err(errno_of)?;
                Ok(bytes.len())
            }
            _ => retry_on_intr(|| {
                let fd = self.ready_fd(PollFlags::OUT)?;
                match self.wait_avoidance {
                    WaitAvoidance::Socket => rustix::net::send(fd, bytes, SendFlags::NOSIGNAL),
                    // A pipe that is ready promises no more room than this.
                    WaitAvoidance::Polled => rustix::io::write(fd, &bytes[..bytes.len().min(PIPE_BUF)]),
                    WaitAvoidance::Stored | WaitAvoidance::Nonblocking => rustix::io::write(fd, bytes),
                }
            }),
        }
    }

    /// The one call that does wait, for writers that are not Java threads.
    pub(super) fn write_all(&self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            match self.write(bytes) {
                Ok(count) => bytes = &bytes[count..],
                Err(Errno::AGAIN) => {
                    retry_on_intr(|| poll(&mut [PollFd::new(&self.fd()?, PollFlags::OUT)], None))?;
                }
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    pub fn seek(&self, to: SeekFrom) -> Result<u64> {
        if matches!(self.backing, Backing::Null) { Ok(0) } else { rustix::fs::seek(self.fd()?, to) }
    }

    /// The size of a file or a block device; 0 for a stream.
    pub fn size(&self) -> Result<u64> {
        let Ok(fd) = self.fd() else { return Ok(0) };
        let status = fstat(fd)?;
        if FileType::from_raw_mode(status.st_mode) != FileType::BlockDevice {
            return Ok(status.st_size as u64);
        }

        // The status of a block device has no size, so seek to its end and back.
        let position = rustix::fs::tell(fd)?;
        let size = self.seek(SeekFrom::End(0))?;
        self.seek(SeekFrom::Start(position))?;
        Ok(size)
    }

    /// How many bytes can be read at once.
    pub fn available(&self) -> Result<u64> {
        let Ok(fd) = self.fd() else { return Ok(0) };
        if !self.is_stored()
            && let Ok(count) = rustix::io::ioctl_fionread(fd)
        {
            return Ok(count);
        }
        let size = fstat(fd)?.st_size as u64;
        let position = rustix::fs::tell(fd)?;
        Ok(size.saturating_sub(position))
    }

    /// Drops a host's writer now, although a thread that is unwinding may still hold the descriptor.
    pub fn release_writer(&self) {
        if let Backing::Writer(writer) = &self.backing
            && let Some(mut writer) = writer.try_lock_for(WRITER_GRACE)
        {
            *writer = None;
        }
    }
}

fn file_type(fd: BorrowedFd) -> Result<FileType> {
    fstat(fd).map(|status| FileType::from_raw_mode(status.st_mode))
}

fn wait_avoidance_of(fd: BorrowedFd, file_type: FileType) -> WaitAvoidance {
    match file_type {
        FileType::RegularFile | FileType::Directory | FileType::BlockDevice => WaitAvoidance::Stored,
        FileType::CharacterDevice if never_waits(fd) => WaitAvoidance::Nonblocking,
        _ => WaitAvoidance::Polled,
    }
}

/// Whether it is `/dev/null`, `zero`, `full`, `random` or `urandom`. They must not be polled: `/dev/random` takes a
/// write at any time, but says that it is ready for one only while it lacks entropy.
fn never_waits(device: BorrowedFd) -> bool {
    const MEMORY_DEVICES: u32 = 1;
    let Ok(status) = fstat(device) else { return false };
    major(status.st_rdev) == MEMORY_DEVICES && matches!(minor(status.st_rdev), 3 | 5 | 7 | 8 | 9)
}
