//! `sun.nio.fs.UnixNativeDispatcher`, for names and contents, and `UnixCopyFile`.
//!
//! Paths arrive as C strings in native memory. Flags and error codes are the kernel's own.

use std::collections::VecDeque;
use std::os::unix::ffi::OsStringExt;

use atoll_core::thread::Thread;
use atoll_memory_areas::Ref;
use atoll_os as os;
use atoll_os::{Errno, Listing};
use rustix::event::PollFlags;
use rustix::fs::{self, AtFlags, FileType, Mode, OFlags};

use super::buffer::Buffer;
use super::failure::{Natives, Outcome, unix_exception};
use super::gate::{self, Access, HostPath, Reach};
use super::handles;
use super::transfer::{self, PIECE_BYTES};
use crate::natives::Registry;

pub const DISPATCHER: &str = "sun/nio/fs/UnixNativeDispatcher";

pub fn register(registry: &mut Registry) {
    Natives::of(registry, DISPATCHER, unix_exception)
        .add("getcwd", working_folder)
        .add("strerror", |thread: &mut Thread, code: i32| Ok(thread.new_byte_array(os::describe(code).as_bytes())?))
        .add("open0", |thread: &mut Thread, path: i64, flags: u32, mode: u32| open(thread, None, path, flags, mode))
        .add("openat0", |thread: &mut Thread, folder: i32, path: i64, flags: u32, mode: u32| {
            open(thread, Some(folder), path, flags, mode)
        })
        .add("dup", handles::duplicate)
        .add("close0", handles::close)
        .add("read", read)
        .add("write", write)
        .add("link0", link)
        .add("symlink0", symbolic_link)
        .add("unlink0", |thread: &mut Thread, path: i64| {
            change(thread, path, Reach::Entry, |path| fs::unlink(path.name()))
        })
        .add("rmdir0", |thread: &mut Thread, path: i64| {
            change(thread, path, Reach::Entry, |path| fs::rmdir(path.name()))
        })
        .add("unlinkat0", unlink_at)
        .add("mkdir0", make_folder)
        .add("mknod0", make_node)
        .add("rename0", |thread: &mut Thread, from: i64, to: i64| rename(thread, None, from, None, to))
        .add("renameat0", |thread: &mut Thread, from_folder: i32, from: i64, to_folder: i32, to: i64| {
            rename(thread, Some(from_folder), from, Some(to_folder), to)
        })
        .add("readlink0", read_link)
        .add("realpath0", real_path)
        .add("opendir0", open_listing)
        .add("fdopendir", start_listing)
        .add("readdir", next_name)
        .add("closedir", close_listing);
    Natives::of(registry, "sun/nio/fs/UnixCopyFile", unix_exception).add("transfer", copy);
}

/// Makes a call that changes what a path names.
pub fn change(
    thread: &mut Thread,
    path: i64,
    reach: Reach,
    call: impl FnOnce(&HostPath) -> os::Result<()> + Send,
) -> Outcome<()> {
    let path = gate::native_path(thread, None, path, Access::Write, reach)?;
    transfer::call(thread, || call(&path))
}

/// Makes a call that only asks about a path.
pub fn inspect<T>(
    thread: &mut Thread,
    path: i64,
    reach: Reach,
    call: impl FnOnce(&HostPath) -> os::Result<T> + Send,
) -> Outcome<T> {
    let path = gate::native_path(thread, None, path, Access::Inspect, reach)?;
    transfer::call(thread, || call(&path))
}

fn working_folder(thread: &mut Thread) -> Outcome<Ref> {
    Ok(thread.new_byte_array(rustix::process::getcwd(Vec::new())?.as_bytes())?)
}

fn open(thread: &mut Thread, folder: Option<i32>, path: i64, flags: u32, mode: u32) -> Outcome<i32> {
    let name = thread.state.os().memory.c_string(path)?;
    let (descriptor, _) =
        handles::open(thread, folder, name, OFlags::from_bits_retain(flags), Mode::from_raw_mode(mode))?;
    handles::install(thread, descriptor)
}

fn read(thread: &mut Thread, number: i32, address: i64, length: i32) -> Outcome<i32> {
    let descriptor = handles::by_number(thread, number)?;
    Ok(transfer::read(thread, &descriptor, &Buffer::at(address, length)?, None)? as i32)
}

fn write(thread: &mut Thread, number: i32, address: i64, length: i32) -> Outcome<i32> {
    let descriptor = handles::by_number(thread, number)?;
    Ok(transfer::write(thread, &descriptor, &Buffer::at(address, length)?, None)? as i32)
}

fn link(thread: &mut Thread, existing: i64, new: i64) -> Outcome<()> {
    // The file could be changed through its new name, so the right to write it is needed.
    let existing = gate::native_path(thread, None, existing, Access::Write, Reach::Entry)?;
    let new = gate::native_path(thread, None, new, Access::Place, Reach::Entry)?;
    transfer::call(thread, || fs::link(existing.name(), new.name()))
}

fn symbolic_link(thread: &mut Thread, target: i64, link: i64) -> Outcome<()> {
    // The target is only text until a path that leads through the link comes to the gate.
    let target = thread.state.os().memory.c_string(target)?;
    let link = gate::native_path(thread, None, link, Access::Place, Reach::Entry)?;
    transfer::call(thread, || fs::symlink(target, link.name()))
}

fn unlink_at(thread: &mut Thread, folder: i32, path: i64, flags: u32) -> Outcome<()> {
    let path = gate::native_path(thread, Some(folder), path, Access::Write, Reach::Entry)?;
    transfer::call(thread, || fs::unlinkat(path.folder()?, path.name(), AtFlags::from_bits_truncate(flags)))
}

fn make_folder(thread: &mut Thread, path: i64, mode: u32) -> Outcome<()> {
    change(thread, path, Reach::Entry, |path| fs::mkdir(path.name(), Mode::from_raw_mode(mode)))
}

fn make_node(thread: &mut Thread, path: i64, mode: u32, device: u64) -> Outcome<()> {
    let file_type = FileType::from_raw_mode(mode);
    let mode = Mode::from_raw_mode(mode);
    if matches!(file_type, FileType::BlockDevice | FileType::CharacterDevice) {
        gate::device(thread)?;
    }
    change(thread, path, Reach::Entry, |path| fs::mknodat(path.folder()?, path.name(), file_type, mode, device))
}

fn rename(thread: &mut Thread, from_folder: Option<i32>, from: i64, to_folder: Option<i32>, to: i64) -> Outcome<()> {
    let from = gate::native_path(thread, from_folder, from, Access::Write, Reach::Entry)?;
    let to = gate::native_path(thread, to_folder, to, Access::Place, Reach::Entry)?;
    transfer::call(thread, || fs::renameat(from.folder()?, from.name(), to.folder()?, to.name()))
}

fn read_link(thread: &mut Thread, path: i64) -> Outcome<Ref> {
    let target = inspect(thread, path, Reach::Entry, |path| fs::readlink(path.name(), Vec::new()))?;
    Ok(thread.new_byte_array(target.as_bytes())?)
}

fn real_path(thread: &mut Thread, path: i64) -> Outcome<Ref> {
    let real =
        inspect(thread, path, Reach::Target, |path| std::fs::canonicalize(path.as_path()).map_err(os::errno_of))?;
    Ok(thread.new_byte_array(&real.into_os_string().into_vec())?)
}

fn open_listing(thread: &mut Thread, path: i64) -> Outcome<i64> {
    let number = open(thread, None, path, OFlags::DIRECTORY.bits(), 0)?;
    start_listing(thread, number)
}

fn start_listing(thread: &mut Thread, number: i32) -> Outcome<i64> {
    let status = fs::fstat(handles::by_number(thread, number)?.fd()?)?;
    if FileType::from_raw_mode(status.st_mode) != FileType::Directory {
        return Err(Errno::NOTDIR.into());
    }
    // Each listing should have a descriptor of its own. This holds listings to the limit of open files.
    if thread.state.os().listings.count() >= thread.state.os().descriptors.count() {
        return Err(Errno::MFILE.into());
    }
    Ok(thread.state.os_mut().listings.insert(Listing { number, names: VecDeque::new() }))
}

fn next_name(thread: &mut Thread, handle: i64) -> Outcome<Option<Ref>> {
    let listing = thread.state.os().listings.get(handle).ok_or(Errno::BADF)?;
    if listing.names.is_empty() {
        let folder = handles::by_number(thread, listing.number)?;
        let names = transfer::call(thread, || Listing::read_batch(folder.fd()?))?;
        thread.state.os_mut().listings.get_mut(handle).ok_or(Errno::BADF)?.names = names;
    }
    let Some(listing) = thread.state.os_mut().listings.get_mut(handle) else { return Ok(None) };
    let Some(name) = listing.names.pop_front() else { return Ok(None) };
    Ok(Some(thread.new_byte_array(&name)?))
}

fn close_listing(thread: &mut Thread, handle: i64) -> Outcome<()> {
    let listing = thread.state.os_mut().listings.remove(handle).ok_or(Errno::BADF)?;
    handles::close(thread, listing.number)
}

/// Copies a file's contents, until the `int` at `cancelled` is set, if that address is not null.
fn copy(thread: &mut Thread, to: i32, from: i32, cancelled: i64) -> Outcome<()> {
    let to = handles::by_number(thread, to)?;
    let from = handles::by_number(thread, from)?;
    let mut bytes = vec![0; PIECE_BYTES];
    let mut flag = [0; 4];
    while flag == [0; 4] {
        match transfer::when_ready(thread, &from, PollFlags::IN, || from.read(&mut bytes))? {
            0 => return Ok(()),
            count => transfer::write_bytes(thread, &to, &bytes[..count], None, &mut 0)?,
        }
        if cancelled != 0 {
            thread.state.os_mut().memory.read(cancelled, &mut flag)?;
        }
    }
    Err(Errno::CANCELED.into())
}
