//! `sun.nio.ch`, for what all channels share, and for files and pipes.

use atoll_core::thread::{Thread, Thrown};
use atoll_memory_areas::Ref;
use atoll_os::locks::Lock;
use atoll_os::{Descriptor, Errno};
use rustix::fs::{self, SeekFrom};
use rustix::io::{pread, retry_on_intr};
use rustix::pipe::{PipeFlags, pipe_with};
use rustix::process::{Resource, getrlimit};

use super::buffer::{Buffer, MAX_RUNS};
use super::failure::{Natives, Outcome, Report, caught, io_exception, status, status_of, with_status};
use super::handles::{self, CLOSED};
use super::transfer;
use crate::java;
use crate::natives::Registry;

pub fn register(registry: &mut Registry) {
    Natives::of(registry, "sun/nio/ch/IOUtil", io_exception)
        .nothing(&["initIDs"])
        .constant("iovMax", MAX_RUNS)
        .add("fdLimit", descriptor_limit)
        .add("fdVal", |thread: &mut Thread, object: Ref| Ok(handles::number(thread, object)?))
        .add("setfdVal", |thread: &mut Thread, object: Ref, number: i32| {
            Ok(thread.set_field(object, java::FileDescriptor::fd, number)?)
        })
        .add("configureBlocking", |thread: &mut Thread, object: Ref, is_blocking: bool| {
            handles::by_object(thread, object)?.set_blocking(is_blocking);
            Ok(())
        })
        .add("makePipe", make_pipe)
        .add("write1", write_byte)
        .add("drain1", |thread: &mut Thread, number: i32| discard(thread, number, &mut [0]))
        .add("drain", drain);
    Natives::of(registry, "sun/nio/ch/NativeThread", io_exception)
        .nothing(&["init"])
        // A signal ends only a wait that has begun. So the library must revoke the descriptor first, which keeps
        // new waits from beginning, and signal afterwards.
        .constant("supportPendingSignals0", false)
        .add("current", |thread: &mut Thread| Ok(i64::from(thread.index)))
        .add("signal", signal);
    Natives::of(registry, "sun/nio/ch/FileKey", io_exception).nothing(&["initIDs"]).add("init", init_file_key);
    Natives::of(registry, "sun/nio/ch/FileChannelImpl", io_exception).add("transferTo0", transfer_to);
    register_transfers(registry, "sun/nio/ch/SocketDispatcher", stream_failed);
    register_transfers(registry, "sun/nio/ch/FileDispatcherImpl", io_exception)
        .nothing(&["init"])
        .constant("canTransferToFromOverlappedMap0", true)
        .add("pread0", |thread: &mut Thread, object: Ref, address: i64, length: i32, position: u64| {
            Ok(read(thread, object, &Buffer::at(address, length)?, Some(position))? as i32)
        })
        .add("pwrite0", |thread: &mut Thread, object: Ref, address: i64, length: i32, position: u64| {
            Ok(write(thread, object, &Buffer::at(address, length)?, Some(position))? as i32)
        })
        .add("force0", force)
        .add("seek0", seek)
        .add("truncate0", truncate)
        .add("size0", |thread: &mut Thread, object: Ref| Ok(handles::by_object(thread, object)?.size()?))
        .add("setDirect0", block_size)
        .add("lock0", lock)
        .add("release0", unlock)
        .add("dup0", redirect)
        .add("preClose0", revoke)
        .add("closeIntFD", handles::close)
        .add("close0", |thread: &mut Thread, object: Ref| {
            let number = handles::number(thread, object)?;
            handles::close(thread, number)
        });
}

/// Registers a dispatcher's plain, scattering and gathering reads and writes.
pub fn register_transfers<'a>(registry: &'a mut Registry, class: &'static str, report: Report) -> Natives<'a> {
    type Transfer = fn(&mut Thread, Ref, &Buffer, Option<u64>) -> Outcome<i64>;
    let mut natives = Natives::of(registry, class, report);
    for (plain, vectored, transfer) in [("read0", "readv0", read as Transfer), ("write0", "writev0", write)] {
        natives
            .add(plain, move |thread: &mut Thread, object: Ref, address: i64, length: i32| {
                Ok(transfer(thread, object, &Buffer::at(address, length)?, None)? as i32)
            })
            .add(vectored, move |thread: &mut Thread, object: Ref, address: i64, count: i32| {
                let buffer = Buffer::of_vector(thread, address, count)?;
                transfer(thread, object, &buffer, None)
            });
    }
    natives
}

fn stream_failed(thread: &mut Thread, errno: Errno) -> Thrown {
    match errno {
        Errno::CONNRESET => thread.throw(java::ConnectionResetException, "Connection reset"),
        _ => io_exception(thread, errno),
    }
}

fn read(thread: &mut Thread, object: Ref, buffer: &Buffer, position: Option<u64>) -> Outcome<i64> {
    let descriptor = handles::by_object(thread, object)?;
    match caught(transfer::read(thread, &descriptor, buffer, position))? {
        Ok(0) => Ok(status::END),
        Ok(count) => Ok(count as i64),
        Err(errno) => status_of(errno),
    }
}

fn write(thread: &mut Thread, object: Ref, buffer: &Buffer, position: Option<u64>) -> Outcome<i64> {
    let descriptor = handles::by_object(thread, object)?;
    with_status(transfer::write(thread, &descriptor, buffer, position).map(|count| count as i64))
}

/// Copies from a file to any channel, as far as that takes the bytes. `sendfile` could wait where nothing can wake it.
fn transfer_to(thread: &mut Thread, _: Ref, from: Ref, position: u64, count: u64, to: Ref) -> Outcome<i64> {
    let source = handles::by_object(thread, from)?;
    let target = handles::by_object(thread, to)?;
    // The library reads anything but a stored file by itself.
    if !source.is_stored() {
        return Ok(status::UNSUPPORTED_CASE);
    }

    let mut piece = vec![0; count.min(transfer::PIECE_BYTES as u64) as usize];
    let mut done = 0;
    let mut copy = || -> Outcome<()> {
        // Closing either channel ends the copy, as it would end a wait.
        while (done as u64) < count && !source.is_revoked() && !target.is_revoked() {
            let length = piece.len().min((count - done as u64) as usize);
            let start = position.saturating_add(done as u64);
            let read = transfer::call(thread, || retry_on_intr(|| pread(source.fd()?, &mut piece[..length], start)))?;
            if read == 0 {
                break;
            }
            transfer::write_bytes(thread, &target, &piece[..read], None, &mut done)?;
        }
        Ok(())
    };

    // A failure after some bytes is left for the next call to find.
    match caught(copy())? {
        Err(errno) if done == 0 => status_of(errno),
        _ => Ok(done as i64),
    }
}

fn descriptor_limit(_: &mut Thread) -> Outcome<i32> {
    let Some(limit) = getrlimit(Resource::Nofile).maximum else { return Ok(i32::MAX) };
    Ok(i32::try_from(limit).unwrap_or(i32::MAX))
}

/// Returns the end to read in the high half, and the end to write in the low.
fn make_pipe(thread: &mut Thread, is_blocking: bool) -> Outcome<i64> {
    let (reader, writer) = pipe_with(PipeFlags::CLOEXEC | PipeFlags::NONBLOCK)?;
    let ends = [reader, writer].map(Descriptor::of_nonblocking);
    for end in &ends {
        end.set_blocking(is_blocking);
    }
    let [reader, writer] = handles::install_all(thread, ends.map(Some))?;
    Ok(i64::from(reader) << 32 | i64::from(writer))
}

fn write_byte(thread: &mut Thread, number: i32, byte: i8) -> Outcome<i32> {
    let descriptor = handles::by_number(thread, number)?;
    match caught(transfer::write_bytes(thread, &descriptor, &[byte as u8], None, &mut 0))? {
        Ok(()) => Ok(1),
        Err(errno) => Ok(status_of(errno)? as i32),
    }
}

/// Reads wake-up bytes, if there are any, and returns how many.
fn discard(thread: &mut Thread, number: i32, scratch: &mut [u8]) -> Outcome<i32> {
    match handles::by_number(thread, number)?.read(scratch) {
        Err(Errno::AGAIN) => Ok(0),
        count => Ok(count? as i32),
    }
}

/// Reads all wake-up bytes, and returns whether there were any.
fn drain(thread: &mut Thread, number: i32) -> Outcome<bool> {
    let mut found_any = false;
    while discard(thread, number, &mut [0; 128])? > 0 {
        found_any = true;
        thread.poll()?;
    }
    Ok(found_any)
}

/// Ends the wait for I/O of the thread that `NativeThread.current` gave this index.
fn signal(thread: &mut Thread, index: i64) -> Outcome<()> {
    thread.state.os_mut().waits.interrupt(index as u16);
    Ok(())
}

fn init_file_key(thread: &mut Thread, this: Ref, object: Ref) -> Outcome<()> {
    let status = fs::fstat(handles::by_object(thread, object)?.fd()?)?;
    thread.set_field(this, java::FileKey::st_dev, status.st_dev)?;
    Ok(thread.set_field(this, java::FileKey::st_ino, status.st_ino)?)
}

fn force(thread: &mut Thread, object: Ref, includes_attributes: bool) -> Outcome<i32> {
    let descriptor = handles::by_object(thread, object)?;
    let sync = if includes_attributes { fs::fsync } else { fs::fdatasync };
    let fd = descriptor.fd()?;
    transfer::call(thread, || sync(fd))?;
    Ok(0)
}

/// A negative position only asks for the current one.
fn seek(thread: &mut Thread, object: Ref, position: i64) -> Outcome<u64> {
    let to = if position < 0 { SeekFrom::Current(0) } else { SeekFrom::Start(position as u64) };
    Ok(handles::by_object(thread, object)?.seek(to)?)
}

fn truncate(thread: &mut Thread, object: Ref, size: u64) -> Outcome<i32> {
    let descriptor = handles::by_object(thread, object)?;
    transfer::call(thread, || fs::ftruncate(descriptor.fd()?, size))?;
    Ok(0)
}

fn block_size(thread: &mut Thread, object: Ref) -> Outcome<i32> {
    Ok(fs::fstatvfs(handles::by_object(thread, object)?.fd()?)?.f_frsize as i32)
}

fn lock(thread: &mut Thread, object: Ref, waits: bool, start: i64, length: i64, is_shared: bool) -> Outcome<i32> {
    const REFUSED: i32 = -1;
    const LOCKED: i32 = 0;
    const INTERRUPTED: i32 = 2;
    let descriptor = handles::by_object(thread, object)?;
    let attempt = || Lock::held(is_shared).set(descriptor.fd()?, start, length);
    let outcome = if waits { transfer::retry(thread, attempt) } else { transfer::call(thread, attempt) };
    match caught(outcome)? {
        Ok(()) => Ok(LOCKED),
        Err(Errno::AGAIN) => Ok(REFUSED),
        Err(Errno::INTR) => Ok(INTERRUPTED),
        Err(errno) => Err(errno.into()),
    }
}

fn unlock(thread: &mut Thread, object: Ref, start: i64, length: i64) -> Outcome<()> {
    let descriptor = handles::by_object(thread, object)?;
    transfer::call(thread, || Lock::None.set(descriptor.fd()?, start, length))
}

/// Makes the number of `to` stand for what that of `from` does.
fn redirect(thread: &mut Thread, from: Ref, to: Ref) -> Outcome<()> {
    let descriptor = handles::by_object(thread, from)?;
    let number = handles::number(thread, to)?;
    thread.state.os_mut().descriptors.replace(number, descriptor)?;
    Ok(())
}

/// The first half of closing a channel. The number stays taken until the library closes it.
fn revoke(thread: &mut Thread, object: Ref) -> Outcome<()> {
    let number = handles::number(thread, object)?;
    if number != CLOSED {
        let descriptor = thread.state.os_mut().descriptors.revoke(number)?;
        thread.blocking(|| drop(descriptor))?;
    }
    Ok(())
}
