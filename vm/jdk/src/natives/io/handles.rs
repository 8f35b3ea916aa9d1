//! Opening, finding and closing the isolate's descriptors.

use std::sync::Arc;

use atoll_core::thread::{Result, Thread};
use atoll_memory_areas::Ref;
use atoll_os::{Descriptor, Errno};
use rustix::fs::{FileType, Mode, OFlags, fcntl_setfl, fstat, openat};
use rustix::io::retry_on_intr;

use super::failure::Outcome;
use super::gate::{self, Access, Reach};
use super::transfer;
use crate::java;
use crate::program::Program;

/// What a closed `FileDescriptor` holds.
pub const CLOSED: i32 = -1;

/// The number in a `FileDescriptor`.
pub fn number(thread: &mut Thread, object: Ref) -> Result<i32> {
    thread.field(object, java::FileDescriptor::fd)
}

pub fn by_number(thread: &Thread, number: i32) -> Outcome<Arc<Descriptor>> {
    Ok(thread.state.os().descriptors.get(number)?)
}

/// What a `FileDescriptor` stands for.
pub fn by_object(thread: &mut Thread, object: Ref) -> Outcome<Arc<Descriptor>> {
    let number = number(thread, object)?;
    by_number(thread, number)
}

/// Gives `descriptor` a number. No number is made anywhere else.
pub fn install(thread: &mut Thread, descriptor: impl Into<Arc<Descriptor>>) -> Outcome<i32> {
    Ok(thread.state.os_mut().descriptors.insert(descriptor)?)
}

/// Gives a number to each descriptor, or else to none. One that is absent gets [`CLOSED`].
pub fn install_all<const N: usize>(thread: &mut Thread, descriptors: [Option<Descriptor>; N]) -> Outcome<[i32; N]> {
    let mut numbers = [CLOSED; N];
    for (index, descriptor) in descriptors.into_iter().enumerate() {
        let Some(descriptor) = descriptor else { continue };
        match install(thread, descriptor) {
            Ok(number) => numbers[index] = number,
            Err(failure) => {
                for number in numbers {
                    close(thread, number)?;
                }
                return Err(failure);
            }
        }
    }
    Ok(numbers)
}

pub fn duplicate(thread: &mut Thread, number: i32) -> Outcome<i32> {
    let descriptor = by_number(thread, number)?;
    install(thread, descriptor)
}

pub fn close(thread: &mut Thread, number: i32) -> Outcome<()> {
    if number == CLOSED {
        return Ok(());
    }
    let descriptor = thread.state.os_mut().descriptors.remove(number)?;
    // The process's own stream is closed only through its standard number, not through a duplicate, and only if no
    // other isolate of the family may still be using it.
    let is_stream = number <= libc::STDERR_FILENO;
    if is_stream && Program::of(thread).flags.owns_streams && thread.isolate.family.running().len() == 1 {
        descriptor.close_for_process()?;
    }
    // A lingering socket or a file on a network can take its time.
    Ok(thread.blocking(|| drop(descriptor))?)
}

/// The isolate's own stream, if `name` is a path to one and the host's is something else.
fn standard_stream(thread: &Thread, name: &[u8]) -> Option<Arc<Descriptor>> {
    let number = match name {
        b"/dev/stdin" => libc::STDIN_FILENO,
        b"/dev/stdout" => libc::STDOUT_FILENO,
        b"/dev/stderr" => libc::STDERR_FILENO,
        _ => return None,
    };
    let stream = thread.state.os().descriptors.get(number).ok()?;
    if stream.is_inherited() { None } else { Some(stream) }
}

/// Opens a path, and says whether it is a folder.
pub fn open(
    thread: &mut Thread,
    folder: Option<i32>,
    name: Vec<u8>,
    flags: OFlags,
    mode: Mode,
) -> Outcome<(Arc<Descriptor>, bool)> {
    if let Some(stream) = standard_stream(thread, &name) {
        return Ok((stream, false));
    }

    let writes = flags.intersects(OFlags::WRONLY | OFlags::RDWR | OFlags::CREATE | OFlags::TRUNC);
    let access = if writes { Access::Write } else { Access::Read };
    let reach = if flags.intersects(OFlags::NOFOLLOW | OFlags::EXCL) {
        Reach::Entry
    } else if flags.contains(OFlags::CREATE) {
        Reach::TargetOrNew
    } else {
        Reach::Target
    };
    let path = gate::path(thread, folder, name, access, reach)?;

    // Opening a FIFO would otherwise wait for its other end, where nothing could wake the thread.
    let extra = OFlags::NONBLOCK | OFlags::CLOEXEC | OFlags::NOCTTY | path.open_flags();
    // Direct I/O is only advice, and needs an alignment that the copied pieces lack.
    let flags = flags - OFlags::DIRECT;
    let is_fifo = || path.stat().is_ok_and(|status| FileType::from_raw_mode(status.st_mode) == FileType::Fifo);
    transfer::retry(thread, || {
        let fd = match retry_on_intr(|| openat(path.folder()?, path.name(), flags | extra, mode)) {
            // The FIFO has no reader yet.
            Err(Errno::NXIO) if is_fifo() => return Err(Errno::AGAIN),
            result => result?,
        };
        let file_type = FileType::from_raw_mode(fstat(&fd)?.st_mode);
        if matches!(file_type, FileType::Fifo | FileType::CharacterDevice) {
            // Back to the mode that was asked for, without the extra `NONBLOCK`.
            fcntl_setfl(&fd, flags)?;
        }
        Ok((Descriptor::of_file(fd, file_type).into(), file_type == FileType::Directory))
    })
}
