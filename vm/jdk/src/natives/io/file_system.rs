//! `java.io.UnixFileSystem`, which is behind `File`. Most of its methods answer a failure with false or 0.

use std::os::unix::ffi::OsStringExt;
use std::path::Path;

use atoll_core::thread::Thread;
use atoll_memory_areas::Ref;
use atoll_os as os;
use atoll_os::Errno;
use rustix::fs::{self, AtFlags, FileType, Mode, OFlags, Stat, Timespec, Timestamps};

use super::failure::{Natives, Outcome, caught, io_exception};
use super::gate::{self, Access, HostPath, Reach};
use super::{handles, transfer};
use crate::java;
use crate::natives::Registry;

const INSPECT: (Access, Reach) = (Access::Inspect, Reach::Target);

pub fn register(registry: &mut Registry) {
    Natives::of(registry, "java/io/UnixFileSystem", io_exception)
        .nothing(&["initIDs"])
        .add("canonicalize0", canonicalize)
        .add("getBooleanAttributes0", boolean_attributes)
        .add("checkAccess", check_access)
        .add("getLastModifiedTime", last_modified)
        .add("getLength", length)
        .add("setPermission", set_permission)
        .add("setReadOnly", set_read_only)
        .add("createFileExclusively", create_file)
        .add("delete0", delete)
        .add("list", list)
        .add("createDirectory", create_folder)
        .add("rename0", rename)
        .add("setLastModifiedTime", set_last_modified)
        .add("getSpace", space)
        .add("getNameMax0", longest_name);
}

fn path_of(thread: &mut Thread, file: Ref, access: Access, reach: Reach) -> Outcome<HostPath> {
    let string = thread.field(file, java::File::path)?;
    gate::string_path(thread, string, access, reach)
}

/// Makes a call on a `File`'s path; `None` if it fails.
fn try_on<T>(
    thread: &mut Thread,
    file: Ref,
    (access, reach): (Access, Reach),
    call: impl FnOnce(&HostPath) -> os::Result<T> + Send,
) -> Outcome<Option<T>> {
    let Ok(path) = caught(path_of(thread, file, access, reach))? else { return Ok(None) };
    let result = caught(transfer::call(thread, || call(&path)))?;
    Ok(result.ok())
}

/// Makes a call that changes a `File`, and returns whether it worked.
fn change(
    thread: &mut Thread,
    file: Ref,
    reach: Reach,
    call: impl FnOnce(&HostPath) -> os::Result<()> + Send,
) -> Outcome<bool> {
    Ok(try_on(thread, file, (Access::Write, reach), call)?.is_some())
}

fn status(thread: &mut Thread, file: Ref) -> Outcome<Option<Stat>> {
    try_on(thread, file, INSPECT, HostPath::stat)
}

fn canonicalize(thread: &mut Thread, _this: Ref, path: Ref) -> Outcome<Ref> {
    // The library does this to paths that it never opens, and it shows no more than where links lead.
    let path = thread.text(path);
    let resolved = transfer::call(thread, || os::canonical(Path::new(&path)))?;
    Ok(thread.new_string(&resolved.to_string_lossy())?)
}

fn boolean_attributes(thread: &mut Thread, _this: Ref, file: Ref) -> Outcome<i32> {
    const EXISTS: i32 = 1;
    const REGULAR: i32 = 2;
    const DIRECTORY: i32 = 4;
    let Some(status) = status(thread, file)? else { return Ok(0) };
    Ok(match FileType::from_raw_mode(status.st_mode) {
        FileType::RegularFile => EXISTS | REGULAR,
        FileType::Directory => EXISTS | DIRECTORY,
        _ => EXISTS,
    })
}

/// The library's bits for reading, writing and executing are the kernel's.
fn check_access(thread: &mut Thread, _this: Ref, file: Ref, access: u32) -> Outcome<bool> {
    let access = fs::Access::from_bits_truncate(access);
    Ok(try_on(thread, file, INSPECT, |path| fs::access(path.name(), access))?.is_some())
}

fn last_modified(thread: &mut Thread, _this: Ref, file: Ref) -> Outcome<i64> {
    let Some(status) = status(thread, file)? else { return Ok(0) };
    let millis = status.st_mtime_nsec as i64 / 1_000_000;
    Ok(status.st_mtime.saturating_mul(1000).saturating_add(millis))
}

fn length(thread: &mut Thread, _this: Ref, file: Ref) -> Outcome<i64> {
    Ok(status(thread, file)?.map_or(0, |status| status.st_size))
}

fn change_mode(thread: &mut Thread, file: Ref, bits: u32, enables: bool) -> Outcome<bool> {
    change(thread, file, Reach::Target, |path| {
        let mode = path.stat()?.st_mode;
        fs::chmod(path.name(), Mode::from_raw_mode(if enables { mode | bits } else { mode & !bits }))
    })
}

fn set_permission(
    thread: &mut Thread,
    _this: Ref,
    file: Ref,
    access: u32,
    enables: bool,
    owner_only: bool,
) -> Outcome<bool> {
    // The product repeats the three bits of `access` for the owner, or for the owner, the group and the others.
    let whom = if owner_only { 0o100 } else { 0o111 };
    change_mode(thread, file, (access & 7) * whom, enables)
}

fn set_read_only(thread: &mut Thread, _this: Ref, file: Ref) -> Outcome<bool> {
    change_mode(thread, file, 0o222, false)
}

fn create_file(thread: &mut Thread, _this: Ref, path: Ref) -> Outcome<bool> {
    let name = thread.text(path).into_bytes();
    let flags = OFlags::RDWR | OFlags::CREATE | OFlags::EXCL;
    match caught(handles::open(thread, None, name, flags, Mode::from_raw_mode(0o666)))? {
        Ok(_) => Ok(true),
        Err(Errno::EXIST) => Ok(false),
        Err(errno) => Err(errno.into()),
    }
}

fn delete(thread: &mut Thread, _this: Ref, file: Ref) -> Outcome<bool> {
    change(thread, file, Reach::Entry, |path| fs::unlink(path.name()).or_else(|_| fs::rmdir(path.name())))
}

fn list(thread: &mut Thread, _this: Ref, file: Ref) -> Outcome<Option<Ref>> {
    let names = try_on(thread, file, (Access::Read, Reach::Target), |path| {
        let entries = std::fs::read_dir(path.as_path()).map_err(os::errno_of)?;
        Ok(entries.map_while(Result::ok).map(|entry| entry.file_name().into_vec()).collect::<Vec<_>>())
    })?;
    let Some(names) = names else { return Ok(None) };
    Ok(Some(thread.new_string_array(names.iter().map(|name| String::from_utf8_lossy(name)))?))
}

fn create_folder(thread: &mut Thread, _this: Ref, file: Ref) -> Outcome<bool> {
    change(thread, file, Reach::Entry, |path| fs::mkdir(path.name(), Mode::from_raw_mode(0o777)))
}

fn rename(thread: &mut Thread, _this: Ref, from: Ref, to: Ref) -> Outcome<bool> {
    let Ok(to) = caught(path_of(thread, to, Access::Place, Reach::Entry))? else { return Ok(false) };
    change(thread, from, Reach::Entry, |from| fs::rename(from.name(), to.name()))
}

fn set_last_modified(thread: &mut Thread, _this: Ref, file: Ref, millis: i64) -> Outcome<bool> {
    let times = Timestamps {
        last_access: Timespec { tv_sec: 0, tv_nsec: fs::UTIME_OMIT },
        last_modification: Timespec { tv_sec: millis.div_euclid(1000), tv_nsec: millis.rem_euclid(1000) * 1_000_000 },
    };
    change(thread, file, Reach::Target, |path| fs::utimensat(path.folder()?, path.name(), &times, AtFlags::empty()))
}

fn space(thread: &mut Thread, _this: Ref, file: Ref, kind: i32) -> Outcome<u64> {
    const TOTAL: i32 = 0;
    const FREE: i32 = 1;
    let Some(store) = try_on(thread, file, INSPECT, |path| fs::statvfs(path.name()))? else { return Ok(0) };
    let blocks = match kind {
        TOTAL => store.f_blocks,
        FREE => store.f_bfree,
        _ => store.f_bavail,
    };
    Ok(store.f_frsize.saturating_mul(blocks))
}

fn longest_name(thread: &mut Thread, _this: Ref, folder: Option<Ref>) -> Outcome<u64> {
    const NAME_MAX: u64 = 255;
    let Some(folder) = folder else { return Ok(NAME_MAX) };
    let path = gate::string_path(thread, folder, Access::Inspect, Reach::Target);
    let Ok(path) = caught(path)? else { return Ok(NAME_MAX) };
    let store = caught(transfer::call(thread, || fs::statvfs(path.name())))?;
    Ok(store.map_or(NAME_MAX, |store| store.f_namemax))
}
