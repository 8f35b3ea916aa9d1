//! `java.io`'s descriptors, file streams and `RandomAccessFile`.

use std::sync::Arc;

use atoll_core::thread::{Thread, Thrown};
use atoll_memory_areas::Ref;
use atoll_os::{Descriptor, Errno};
use rustix::event::PollFlags;
use rustix::fs::{self, Mode, OFlags, SeekFrom};

use super::buffer::Buffer;
use super::failure::{Natives, Outcome, caught, describe, io_exception};
use super::handles::{self, CLOSED};
use super::transfer;
use crate::java;
use crate::natives::Registry;

const END: i32 = -1;

pub fn register(registry: &mut Registry) {
    Natives::of(registry, "java/io/FileDescriptor", io_exception)
        .nothing(&["initIDs"])
        // Only Windows has handles.
        .constant("getHandle", -1_i64)
        .add("getAppend", is_appending)
        .add("close0", close);
    Natives::of(registry, "java/io/FileDescriptor", sync_failed).add("sync", sync);
    Natives::of(registry, "java/io/FileCleanable", io_exception)
        .add("cleanupClose0", |thread: &mut Thread, number: i32, _handle: i64| handles::close(thread, number));
    Natives::of(registry, "java/io/FileInputStream", io_exception)
        .nothing(&["initIDs"])
        .add("open0", |thread: &mut Thread, this: Ref, path: Ref| open(thread, this, path, OFlags::RDONLY))
        .add("read0", read_byte)
        .add("readBytes", read_bytes)
        .add("length0", length)
        .add("position0", position)
        .add("skip0", skip)
        .add("available0", available);
    Natives::of(registry, "java/io/FileOutputStream", io_exception)
        .nothing(&["initIDs"])
        .add("open0", open_for_writing)
        .add("write", |thread: &mut Thread, this: Ref, byte: i32, _appends: bool| write_byte(thread, this, byte))
        .add("writeBytes", |thread: &mut Thread, this: Ref, array: Ref, offset: i32, length: i32, _appends: bool| {
            write_bytes(thread, this, array, offset, length)
        });
    Natives::of(registry, "java/io/RandomAccessFile", io_exception)
        .nothing(&["initIDs"])
        .add("open0", open_for_random_access)
        .add("read0", read_byte)
        .add("readBytes", read_bytes)
        .add("write0", write_byte)
        .add("writeBytes", write_bytes)
        .add("getFilePointer", position)
        .add("seek0", seek)
        .add("length", length)
        .add("setLength", set_length);
}

fn is_appending(thread: &mut Thread, number: i32) -> Outcome<bool> {
    let descriptor = handles::by_number(thread, number)?;
    Ok(descriptor.fd().and_then(fs::fcntl_getfl).is_ok_and(|flags| flags.contains(OFlags::APPEND)))
}

fn close(thread: &mut Thread, this: Ref) -> Outcome<()> {
    let number = handles::number(thread, this)?;
    thread.set_field(this, java::FileDescriptor::fd, CLOSED)?;
    handles::close(thread, number)
}

fn sync_failed(thread: &mut Thread, _: Errno) -> Thrown {
    thread.throw(java::SyncFailedException, "sync failed")
}

fn sync(thread: &mut Thread, this: Ref) -> Outcome<()> {
    let descriptor = handles::by_object(thread, this)?;
    transfer::call(thread, || fs::fsync(descriptor.fd()?))
}

/// The `FileDescriptor` of a stream of any of the three classes, which share these natives.
fn descriptor_object(thread: &mut Thread, stream: Ref) -> Outcome<Ref> {
    let field = if thread.has_field(stream, java::FileInputStream::fd) {
        java::FileInputStream::fd
    } else if thread.has_field(stream, java::FileOutputStream::fd) {
        java::FileOutputStream::fd
    } else {
        java::RandomAccessFile::fd
    };
    Ok(thread.field(stream, field)?)
}

fn descriptor_of(thread: &mut Thread, stream: Ref) -> Outcome<Arc<Descriptor>> {
    let object = descriptor_object(thread, stream)?;
    match handles::number(thread, object)? {
        CLOSED => Err(thread.throw(java::IOException, "Stream Closed").into()),
        number => handles::by_number(thread, number),
    }
}

/// Opens anything but a folder, and returns its number.
fn open_file(thread: &mut Thread, name: Vec<u8>, flags: OFlags) -> Outcome<i32> {
    let (file, is_folder) = handles::open(thread, None, name, flags, Mode::from_raw_mode(0o666))?;
    if is_folder {
        return Err(Errno::ISDIR.into());
    }
    handles::install(thread, file)
}

fn open(thread: &mut Thread, stream: Ref, path: Ref, flags: OFlags) -> Outcome<()> {
    let name = thread.text(path).into_bytes();
    let number = match caught(open_file(thread, name, flags))? {
        Ok(number) => number,
        Err(errno) => {
            let message = format!("{} ({})", thread.text(path), describe(errno));
            return Err(thread.throw(java::FileNotFoundException, message).into());
        }
    };

    let object = descriptor_object(thread, stream)?;
    thread.set_field(object, java::FileDescriptor::fd, number)?;
    Ok(thread.set_field(object, java::FileDescriptor::append, flags.contains(OFlags::APPEND))?)
}

fn open_for_writing(thread: &mut Thread, this: Ref, path: Ref, appends: bool) -> Outcome<()> {
    let old_contents = if appends { OFlags::APPEND } else { OFlags::TRUNC };
    open(thread, this, path, OFlags::WRONLY | OFlags::CREATE | old_contents)
}

fn open_for_random_access(thread: &mut Thread, this: Ref, path: Ref, mode: i32) -> Outcome<()> {
    // The bits of `RandomAccessFile`'s mode.
    const READ_WRITE: i32 = 2;
    const SYNC: i32 = 4;
    const DATA_SYNC: i32 = 8;

    let mut flags = if mode & READ_WRITE != 0 { OFlags::RDWR | OFlags::CREATE } else { OFlags::RDONLY };
    if mode & SYNC != 0 {
        flags |= OFlags::SYNC;
    }
    if mode & DATA_SYNC != 0 {
        flags |= OFlags::DSYNC;
    }
    open(thread, this, path, flags)
}

fn read_byte(thread: &mut Thread, this: Ref) -> Outcome<i32> {
    let descriptor = descriptor_of(thread, this)?;
    let mut byte = [0];
    let count = transfer::when_ready(thread, &descriptor, PollFlags::IN, || descriptor.read(&mut byte))?;
    Ok(if count == 0 { END } else { byte[0].into() })
}

fn read_bytes(thread: &mut Thread, this: Ref, array: Ref, offset: i32, length: i32) -> Outcome<i32> {
    let buffer = Buffer::in_array(thread, array, offset, length)?;
    if length == 0 {
        return Ok(0);
    }
    let descriptor = descriptor_of(thread, this)?;
    let count = transfer::read(thread, &descriptor, &buffer, None)?;
    Ok(if count == 0 { END } else { count as i32 })
}

fn write_byte(thread: &mut Thread, this: Ref, byte: i32) -> Outcome<()> {
    let descriptor = descriptor_of(thread, this)?;
    transfer::write_bytes(thread, &descriptor, &[byte as u8], None, &mut 0)
}

fn write_bytes(thread: &mut Thread, this: Ref, array: Ref, offset: i32, length: i32) -> Outcome<()> {
    let buffer = Buffer::in_array(thread, array, offset, length)?;
    if length == 0 {
        return Ok(());
    }
    let descriptor = descriptor_of(thread, this)?;
    transfer::write_all(thread, &descriptor, &buffer, None, &mut 0)
}

fn length(thread: &mut Thread, this: Ref) -> Outcome<u64> {
    Ok(descriptor_of(thread, this)?.size()?)
}

fn position(thread: &mut Thread, this: Ref) -> Outcome<u64> {
    Ok(descriptor_of(thread, this)?.seek(SeekFrom::Current(0))?)
}

fn seek(thread: &mut Thread, this: Ref, position: u64) -> Outcome<()> {
    descriptor_of(thread, this)?.seek(SeekFrom::Start(position))?;
    Ok(())
}

fn skip(thread: &mut Thread, this: Ref, count: i64) -> Outcome<i64> {
    let descriptor = descriptor_of(thread, this)?;
    let before = descriptor.seek(SeekFrom::Current(0))?;
    Ok(descriptor.seek(SeekFrom::Current(count))?.wrapping_sub(before) as i64)
}

fn available(thread: &mut Thread, this: Ref) -> Outcome<i32> {
    Ok(descriptor_of(thread, this)?.available()?.try_into().unwrap_or(i32::MAX))
}

fn set_length(thread: &mut Thread, this: Ref, length: u64) -> Outcome<()> {
    let descriptor = descriptor_of(thread, this)?;
    transfer::call(thread, || fs::ftruncate(descriptor.fd()?, length))?;
    if descriptor.seek(SeekFrom::Current(0))? > length {
        descriptor.seek(SeekFrom::Start(length))?;
    }
    Ok(())
}
