//! `sun.nio.fs.UnixNativeDispatcher`, for what describes a file: status, owner, mode, times and
//! extended attributes.

use std::ffi::CString;
use std::os::fd::BorrowedFd;

use atoll_memory_areas::Ref;
use rustix::fs::{self, AtFlags, Gid, Mode, Stat, Timespec, Timestamps, Uid, XattrFlags};

use super::buffer::Buffer;
use super::failure::{Natives, Outcome, caught, unix_exception};
use super::gate::{self, Access, HostPath};
use super::unix_files::{DISPATCHER, change, inspect};
use super::{handles, transfer};
use crate::natives::Registry;
use crate::os::{self, Errno, users};
use crate::thread::Thread;

const FOLLOW: AtFlags = AtFlags::empty();
const NO_FOLLOW: AtFlags = AtFlags::SYMLINK_NOFOLLOW;
const MICROS: i64 = 1_000_000;
const NANOS: i64 = 1_000_000_000;
/// The kernel's limit for the value of an extended attribute, and for the list of their names.
const ATTRIBUTE_BYTES: usize = 64 << 10;

pub fn register(registry: &mut Registry) {
    let mut natives = Natives::of(registry, DISPATCHER, unix_exception);
    for (flags, [stat_name, owner_name, times_name]) in
        [(FOLLOW, ["stat0", "chown0", "utimes0"]), (NO_FOLLOW, ["lstat0", "lchown0", "lutimes0"])]
    {
        natives
            .add(stat_name, move |thread: &mut Thread, path: i64, into: Ref| stat(thread, None, path, flags, into))
            .add(owner_name, move |thread: &mut Thread, path: i64, user: i32, group: i32| {
                let (user, group) = owners(user, group);
                change(thread, path, |path| fs::chownat(path.folder()?, path.name(), user, group, flags))
            })
            .add(times_name, move |thread: &mut Thread, path: i64, accessed: i64, modified: i64| {
                let times = timestamps(accessed, modified, MICROS);
                change(thread, path, |path| fs::utimensat(path.folder()?, path.name(), &times, flags))
            });
    }
    for (name, per_second) in [("futimes", MICROS), ("futimens", NANOS)] {
        natives.add(name, move |thread: &mut Thread, number: i32, accessed: i64, modified: i64| {
            change_open(thread, number, |fd| fs::futimens(fd, &timestamps(accessed, modified, per_second)))
        });
    }
    natives
        .add("fstatat0", |thread: &mut Thread, folder: i32, path: i64, flags: u32, into: Ref| {
            stat(thread, Some(folder), path, AtFlags::from_bits_truncate(flags), into)
        })
        .add("fstat", stat_open)
        .add("stat1", mode_of)
        .add("exists0", |thread: &mut Thread, path: i64| Ok(mode_of(thread, path)? != 0))
        .add("access0", |thread: &mut Thread, path: i64, access: u32| {
            inspect(thread, path, |path| fs::access(path.name(), fs::Access::from_bits_truncate(access)))
        })
        .add("statvfs0", stat_store)
        .add("fchown", |thread: &mut Thread, number: i32, user: i32, group: i32| {
            let (user, group) = owners(user, group);
            change_open(thread, number, |fd| fs::fchown(fd, user, group))
        })
        .add("chmod0", |thread: &mut Thread, path: i64, mode: u32| {
            change(thread, path, |path| fs::chmod(path.name(), Mode::from_raw_mode(mode)))
        })
        .add("fchmod", |thread: &mut Thread, number: i32, mode: u32| {
            change_open(thread, number, |fd| fs::fchmod(fd, Mode::from_raw_mode(mode)))
        })
        .add("getpwuid", user_name)
        .add("getgrgid", group_name)
        .add("getpwnam0", user_id)
        .add("getgrnam0", group_id)
        .add("fgetxattr0", get_attribute)
        .add("fsetxattr0", set_attribute)
        .add("fremovexattr0", remove_attribute)
        .add("flistxattr", |thread: &mut Thread, number: i32, address: i64, length: i32| {
            fetch(thread, number, &Buffer::at(address, length)?, |fd, names| fs::flistxattr(fd, names))
        });
}

/// Makes a call that changes the attributes of an open file.
fn change_open(thread: &mut Thread, number: i32, call: impl FnOnce(BorrowedFd) -> os::Result<()>) -> Outcome<()> {
    let descriptor = handles::by_number(thread, number)?;
    transfer::call(thread, || call(descriptor.fd()?))
}

/// An id of -1 leaves that owner as it is.
fn owners(user: i32, group: i32) -> (Option<Uid>, Option<Gid>) {
    ((user != -1).then(|| Uid::from_raw(user as u32)), (group != -1).then(|| Gid::from_raw(group as u32)))
}

fn timestamps(accessed: i64, modified: i64, per_second: i64) -> Timestamps {
    let time = |ticks: i64| Timespec { tv_sec: ticks / per_second, tv_nsec: ticks % per_second * (NANOS / per_second) };
    Timestamps { last_access: time(accessed), last_modification: time(modified) }
}

fn fill_in(thread: &mut Thread, attributes: Ref, status: &Stat) -> Outcome<()> {
    let ints = [
        ("st_mode", status.st_mode),
        ("st_nlink", status.st_nlink as u32),
        ("st_uid", status.st_uid),
        ("st_gid", status.st_gid),
    ];
    let longs = [
        ("st_ino", status.st_ino),
        ("st_dev", status.st_dev),
        ("st_rdev", status.st_rdev),
        ("st_size", status.st_size as u64),
        ("st_atime_sec", status.st_atime as u64),
        ("st_atime_nsec", status.st_atime_nsec),
        ("st_mtime_sec", status.st_mtime as u64),
        ("st_mtime_nsec", status.st_mtime_nsec),
        ("st_ctime_sec", status.st_ctime as u64),
        ("st_ctime_nsec", status.st_ctime_nsec),
    ];
    ints.into_iter().try_for_each(|(name, value)| thread.set_field(attributes, name, value))?;
    Ok(longs.into_iter().try_for_each(|(name, value)| thread.set_field(attributes, name, value))?)
}

fn stat(thread: &mut Thread, folder: Option<i32>, path: i64, flags: AtFlags, attributes: Ref) -> Outcome<()> {
    let path = gate::native_path(thread, folder, path, Access::Inspect)?;
    let status = transfer::call(thread, || fs::statat(path.folder()?, path.name(), flags))?;
    fill_in(thread, attributes, &status)
}

fn stat_open(thread: &mut Thread, number: i32, attributes: Ref) -> Outcome<()> {
    let status = fs::fstat(handles::by_number(thread, number)?.fd()?)?;
    fill_in(thread, attributes, &status)
}

/// A file's type and mode; 0 if it cannot be found.
fn mode_of(thread: &mut Thread, path: i64) -> Outcome<u32> {
    Ok(caught(inspect(thread, path, HostPath::stat))?.map_or(0, |status| status.st_mode))
}

fn stat_store(thread: &mut Thread, path: i64, attributes: Ref) -> Outcome<()> {
    let store = inspect(thread, path, |path| fs::statvfs(path.name()))?;
    let fields = [
        ("f_frsize", store.f_frsize),
        ("f_blocks", store.f_blocks),
        ("f_bfree", store.f_bfree),
        ("f_bavail", store.f_bavail),
    ];
    Ok(fields.into_iter().try_for_each(|(name, value)| thread.set_field(attributes, name, value))?)
}

fn user_name(thread: &mut Thread, id: u32) -> Outcome<Ref> {
    let user = transfer::call(thread, || users::user_by_id(id))?.ok_or(Errno::NOENT)?;
    Ok(thread.new_byte_array(&user.name)?)
}

fn group_name(thread: &mut Thread, id: u32) -> Outcome<Ref> {
    let group = transfer::call(thread, || users::group_by_id(id))?.ok_or(Errno::NOENT)?;
    Ok(thread.new_byte_array(&group.name)?)
}

fn name_at(thread: &Thread, address: i64) -> Outcome<CString> {
    Ok(CString::new(thread.state.os.memory.c_string(address)?).or(Err(Errno::INVAL))?)
}

fn user_id(thread: &mut Thread, name: i64) -> Outcome<i32> {
    let name = name_at(thread, name)?;
    Ok(transfer::call(thread, || users::user_by_name(&name))?.map_or(-1, |user| user.id as i32))
}

fn group_id(thread: &mut Thread, name: i64) -> Outcome<i32> {
    let name = name_at(thread, name)?;
    Ok(transfer::call(thread, || users::group_by_name(&name))?.map_or(-1, |group| group.id as i32))
}

/// Makes a call that fills `buffer`, or gives the size that it needs if that is empty.
fn fetch(
    thread: &mut Thread,
    number: i32,
    buffer: &Buffer,
    call: impl FnOnce(BorrowedFd, &mut [u8]) -> os::Result<usize>,
) -> Outcome<i32> {
    let (descriptor, mut bytes) = (handles::by_number(thread, number)?, vec![0; buffer.length.min(ATTRIBUTE_BYTES)]);
    let size = transfer::call(thread, || call(descriptor.fd()?, &mut bytes))?;
    buffer.store(thread, 0, &bytes[..size.min(bytes.len())]).and(Ok(size as i32))
}

fn get_attribute(thread: &mut Thread, number: i32, name: i64, address: i64, length: i32) -> Outcome<i32> {
    let name = name_at(thread, name)?;
    fetch(thread, number, &Buffer::at(address, length)?, |fd, value| fs::fgetxattr(fd, &name, value))
}

fn set_attribute(thread: &mut Thread, number: i32, name: i64, address: i64, length: i32) -> Outcome<()> {
    // One byte too many is enough for the kernel to refuse it.
    let (name, value) = (name_at(thread, name)?, Buffer::at(address, length)?.load(thread, 0, ATTRIBUTE_BYTES + 1)?);
    change_open(thread, number, |fd| fs::fsetxattr(fd, &name, &value, XattrFlags::empty()))
}

fn remove_attribute(thread: &mut Thread, number: i32, name: i64) -> Outcome<()> {
    let name = name_at(thread, name)?;
    change_open(thread, number, |fd| fs::fremovexattr(fd, &name))
}
