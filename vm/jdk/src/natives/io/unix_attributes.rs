//! `sun.nio.fs.UnixNativeDispatcher`, for what describes a file: status, owner, mode, times and
//! extended attributes.

use std::ffi::CString;
use std::os::fd::BorrowedFd;

use atoll_core::binding::Field;
use atoll_core::link;
use atoll_core::thread::Thread;
use atoll_memory_areas::Ref;
use atoll_os as os;
use atoll_os::{Errno, users};
use rustix::fs::{self, AtFlags, Gid, Mode, Statx, StatxFlags, Timespec, Timestamps, Uid, XattrFlags};

use super::buffer::Buffer;
use super::failure::{Natives, Outcome, caught, unix_exception};
use super::gate::{self, Access, HostPath, Reach};
use super::unix_files::{DISPATCHER, change, inspect};
use super::{handles, transfer};
use crate::java;
use crate::natives::Registry;

const FOLLOW: AtFlags = AtFlags::empty();
const NO_FOLLOW: AtFlags = AtFlags::SYMLINK_NOFOLLOW;
const WANTED: StatxFlags = StatxFlags::BASIC_STATS.union(StatxFlags::BTIME);
const MICROS_PER_SECOND: i64 = 1_000_000;
const NANOS_PER_SECOND: i64 = 1_000_000_000;
/// The kernel's limit for the value of an extended attribute, and for the list of their names.
const MAX_ATTRIBUTE_BYTES: usize = 64 << 10;

fn reach_of(flags: AtFlags) -> Reach {
    if flags.contains(NO_FOLLOW) { Reach::Entry } else { Reach::Target }
}

pub fn register(registry: &mut Registry) {
    let mut natives = Natives::of(registry, DISPATCHER, unix_exception);
    for (flags, [stat_name, owner_name, times_name]) in
        [(FOLLOW, ["stat0", "chown0", "utimes0"]), (NO_FOLLOW, ["lstat0", "lchown0", "lutimes0"])]
    {
        natives
            .add(stat_name, move |thread: &mut Thread, path: i64, into: Ref| stat(thread, None, path, flags, into))
            .add(owner_name, move |thread: &mut Thread, path: i64, user: i32, group: i32| {
                let (user, group) = owners(user, group);
                change(thread, path, reach_of(flags), |path| {
                    fs::chownat(path.folder()?, path.name(), user, group, flags)
                })
            })
            .add(times_name, move |thread: &mut Thread, path: i64, accessed: i64, modified: i64| {
                let times = timestamps(accessed, modified, MICROS_PER_SECOND);
                change(thread, path, reach_of(flags), |path| fs::utimensat(path.folder()?, path.name(), &times, flags))
            });
    }
    for (name, per_second) in [("futimes", MICROS_PER_SECOND), ("futimens", NANOS_PER_SECOND)] {
        natives.add(name, move |thread: &mut Thread, number: i32, accessed: i64, modified: i64| {
            change_open(thread, number, |fd| fs::futimens(fd, &timestamps(accessed, modified, per_second)))
        });
    }
    natives
        .add("init", capabilities)
        .add("fstatat0", |thread: &mut Thread, folder: i32, path: i64, flags: u32, into: Ref| {
            stat(thread, Some(folder), path, AtFlags::from_bits_truncate(flags), into)
        })
        .add("fstat", stat_open)
        .add("stat1", mode_of)
        .add("exists0", |thread: &mut Thread, path: i64| Ok(mode_of(thread, path)? != 0))
        .add("access0", |thread: &mut Thread, path: i64, access: u32| {
            inspect(thread, path, Reach::Target, |path| fs::access(path.name(), fs::Access::from_bits_truncate(access)))
        })
        .add("statvfs0", stat_store)
        .add("fchown", |thread: &mut Thread, number: i32, user: i32, group: i32| {
            let (user, group) = owners(user, group);
            change_open(thread, number, |fd| fs::fchown(fd, user, group))
        })
        .add("chmod0", |thread: &mut Thread, path: i64, mode: u32| {
            change(thread, path, Reach::Target, |path| fs::chmod(path.name(), Mode::from_raw_mode(mode)))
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
fn change_open(
    thread: &mut Thread,
    number: i32,
    call: impl FnOnce(BorrowedFd) -> os::Result<()> + Send,
) -> Outcome<()> {
    let descriptor = handles::by_number(thread, number)?;
    gate::file_to_change(thread, &descriptor)?;
    transfer::call(thread, || call(descriptor.fd()?))
}

/// An id of -1 leaves that owner as it is.
fn owners(user: i32, group: i32) -> (Option<Uid>, Option<Gid>) {
    let user = if user == -1 { None } else { Some(Uid::from_raw(user as u32)) };
    let group = if group == -1 { None } else { Some(Gid::from_raw(group as u32)) };
    (user, group)
}

fn timestamps(accessed: i64, modified: i64, per_second: i64) -> Timestamps {
    let time = |ticks: i64| Timespec {
        tv_sec: ticks / per_second,
        tv_nsec: ticks % per_second * (NANOS_PER_SECOND / per_second),
    };
    Timestamps { last_access: time(accessed), last_modification: time(modified) }
}

/// Where a file's time of birth goes, in the updates of the JDK that report one.
fn birth_nanos_field(thread: &mut Thread) -> Outcome<Option<Field<i64>>> {
    let class = link::library_class(thread, java::UnixFileAttributes)?;
    Ok(java::UnixFileAttributes::st_birthtime_nsec.in_class(class))
}

fn capabilities(thread: &mut Thread) -> Outcome<i32> {
    /// The `*at` calls, `futimes`, `futimens`, `lutimes` and extended attributes.
    const CALLS: i32 = 0b11_1110;
    const BIRTH_TIME: i32 = 1 << 16;
    let has_birth_time = birth_nanos_field(thread)?.is_some();
    Ok(if has_birth_time { CALLS | BIRTH_TIME } else { CALLS })
}

/// Copies `status` into a `UnixFileAttributes`.
fn fill_in(thread: &mut Thread, attributes: Ref, status: &Statx) -> Outcome<()> {
    let ints = [
        (java::UnixFileAttributes::st_mode, status.stx_mode.into()),
        (java::UnixFileAttributes::st_nlink, status.stx_nlink),
        (java::UnixFileAttributes::st_uid, status.stx_uid),
        (java::UnixFileAttributes::st_gid, status.stx_gid),
    ];
    let longs = [
        (java::UnixFileAttributes::st_ino, status.stx_ino),
        (java::UnixFileAttributes::st_dev, fs::makedev(status.stx_dev_major, status.stx_dev_minor)),
        (java::UnixFileAttributes::st_rdev, fs::makedev(status.stx_rdev_major, status.stx_rdev_minor)),
        (java::UnixFileAttributes::st_size, status.stx_size),
    ];
    let times = [
        (java::UnixFileAttributes::st_atime_sec, java::UnixFileAttributes::st_atime_nsec, status.stx_atime),
        (java::UnixFileAttributes::st_mtime_sec, java::UnixFileAttributes::st_mtime_nsec, status.stx_mtime),
        (java::UnixFileAttributes::st_ctime_sec, java::UnixFileAttributes::st_ctime_nsec, status.stx_ctime),
    ];

    for (field, value) in ints {
        thread.set_field(attributes, field, value)?;
    }
    for (field, value) in longs {
        thread.set_field(attributes, field, value)?;
    }
    for (seconds, nanos, time) in times {
        thread.set_field(attributes, seconds, time.tv_sec)?;
        thread.set_field(attributes, nanos, i64::from(time.tv_nsec))?;
    }

    if let Some(nanos) = birth_nanos_field(thread)? {
        let is_birth_known = status.stx_mask & StatxFlags::BTIME.bits() != 0;
        let birth = if is_birth_known { status.stx_btime } else { status.stx_mtime };
        thread.set_field(attributes, java::UnixFileAttributes::st_birthtime_sec, birth.tv_sec)?;
        thread.set_field(attributes, nanos, i64::from(birth.tv_nsec))?;
    }
    Ok(())
}

fn stat(thread: &mut Thread, folder: Option<i32>, path: i64, flags: AtFlags, attributes: Ref) -> Outcome<()> {
    let path = gate::native_path(thread, folder, path, Access::Inspect, reach_of(flags))?;
    let status = transfer::call(thread, || fs::statx(path.folder()?, path.name(), flags, WANTED))?;
    fill_in(thread, attributes, &status)
}

fn stat_open(thread: &mut Thread, number: i32, attributes: Ref) -> Outcome<()> {
    let status = fs::statx(handles::by_number(thread, number)?.fd()?, c"", AtFlags::EMPTY_PATH, WANTED)?;
    fill_in(thread, attributes, &status)
}

/// A file's type and mode; 0 if it cannot be found.
fn mode_of(thread: &mut Thread, path: i64) -> Outcome<u32> {
    Ok(caught(inspect(thread, path, Reach::Target, HostPath::stat))?.map_or(0, |status| status.st_mode))
}

fn stat_store(thread: &mut Thread, path: i64, attributes: Ref) -> Outcome<()> {
    let store = inspect(thread, path, Reach::Target, |path| fs::statvfs(path.name()))?;
    let fields = [
        (java::UnixFileStoreAttributes::f_frsize, store.f_frsize),
        (java::UnixFileStoreAttributes::f_blocks, store.f_blocks),
        (java::UnixFileStoreAttributes::f_bfree, store.f_bfree),
        (java::UnixFileStoreAttributes::f_bavail, store.f_bavail),
    ];
    for (field, value) in fields {
        thread.set_field(attributes, field, value)?;
    }
    Ok(())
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
    Ok(CString::new(thread.state.os().memory.c_string(address)?).or(Err(Errno::INVAL))?)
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
    call: impl FnOnce(BorrowedFd, &mut [u8]) -> os::Result<usize> + Send,
) -> Outcome<i32> {
    let descriptor = handles::by_number(thread, number)?;
    let mut bytes = vec![0; MAX_ATTRIBUTE_BYTES];
    let size = transfer::call(thread, || call(descriptor.fd()?, &mut bytes))?;
    match buffer.length {
        0 => Ok(size as i32),
        room if room < size => Err(Errno::RANGE.into()),
        _ => {
            buffer.store(thread, 0, &bytes[..size])?;
            Ok(size as i32)
        }
    }
}

fn get_attribute(thread: &mut Thread, number: i32, name: i64, address: i64, length: i32) -> Outcome<i32> {
    let name = name_at(thread, name)?;
    fetch(thread, number, &Buffer::at(address, length)?, |fd, value| fs::fgetxattr(fd, &name, value))
}

fn set_attribute(thread: &mut Thread, number: i32, name: i64, address: i64, length: i32) -> Outcome<()> {
    let name = name_at(thread, name)?;
    // One byte too many is enough for the kernel to refuse it.
    let value = Buffer::at(address, length)?.load(thread, 0, MAX_ATTRIBUTE_BYTES + 1)?;
    change_open(thread, number, |fd| fs::fsetxattr(fd, &name, &value, XattrFlags::empty()))
}

fn remove_attribute(thread: &mut Thread, number: i32, name: i64) -> Outcome<()> {
    let name = name_at(thread, name)?;
    change_open(thread, number, |fd| fs::fremovexattr(fd, &name))
}
