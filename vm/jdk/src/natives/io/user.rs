//! The user's account, stored preferences and private files: `UnixSystem`, `FileSystemPreferences` and the JMX agent.

use atoll_core::thread::Thread;
use atoll_memory_areas::Ref;
use atoll_os::locks::Lock;
use atoll_os::users;
use rustix::fs::{self, Mode, OFlags};
use rustix::process::{getgroups, getuid};

use super::failure::{Natives, Outcome, caught, code_of, internal_error, io_exception};
use super::gate::{self, Access, Reach};
use super::{buffer, handles, transfer};
use crate::java;
use crate::natives::Registry;

pub fn register(registry: &mut Registry) {
    Natives::of(registry, "com/sun/security/auth/module/UnixSystem", internal_error)
        .add("getUnixInfo", describe_account);
    Natives::of(registry, "java/util/prefs/FileSystemPreferences", internal_error)
        .add("lockFile0", lock_file)
        .add("unlockFile0", |thread: &mut Thread, number: i32| code_of(handles::close(thread, number)))
        .add("chmod", |thread: &mut Thread, path: Ref, mode: u32| code_of(change_mode(thread, path, mode)));
    Natives::of(registry, "jdk/internal/agent/FileSystemImpl", io_exception).add("isAccessUserOnly0", is_private);
}

fn change_mode(thread: &mut Thread, path: Ref, mode: u32) -> Outcome<()> {
    let path = gate::string_path(thread, path, Access::Write, Reach::Target)?;
    transfer::call(thread, || fs::chmod(path.name(), Mode::from_raw_mode(mode)))
}

/// Whether no one but its owner may read or write a file, as the agent demands of one with passwords.
fn is_private(thread: &mut Thread, path: Ref) -> Outcome<bool> {
    let path = gate::string_path(thread, path, Access::Inspect, Reach::Target)?;
    let status = transfer::call(thread, || path.stat())?;
    Ok(!Mode::from_raw_mode(status.st_mode).intersects(Mode::RGRP | Mode::WGRP | Mode::ROTH | Mode::WOTH))
}

fn describe_account(thread: &mut Thread, this: Ref) -> Outcome<()> {
    let groups: Vec<_> = getgroups()?.into_iter().map(|group| group.as_raw().into()).collect();
    let groups = thread.new_long_array(&groups)?;
    thread.set_field(this, java::UnixSystem::groups, groups)?;
    if let Some(user) = transfer::call(thread, || users::user_by_id(getuid().as_raw()))? {
        let name = thread.new_string(&String::from_utf8_lossy(&user.name))?;
        thread.set_field(this, java::UnixSystem::username, name)?;
        thread.set_field(this, java::UnixSystem::uid, i64::from(user.id))?;
        thread.set_field(this, java::UnixSystem::gid, i64::from(user.group))?;
    }
    Ok(())
}

/// Returns the number of the locked file and 0, or 0 and an error code.
fn lock_file(thread: &mut Thread, path: Ref, mode: u32, is_shared: bool) -> Outcome<Ref> {
    let result = match caught(open_locked(thread, path, mode, is_shared))? {
        Ok(number) => [number, 0],
        Err(errno) => [0, errno.raw_os_error()],
    };
    buffer::new_int_array(thread, &result)
}

fn open_locked(thread: &mut Thread, path: Ref, mode: u32, is_shared: bool) -> Outcome<i32> {
    let name = thread.text(path).into_bytes();
    let flags = if is_shared { OFlags::RDONLY } else { OFlags::WRONLY | OFlags::CREATE };
    let (file, _) = handles::open(thread, None, name, flags, Mode::from_raw_mode(mode))?;
    Lock::held(is_shared).set(file.fd()?, 0, i64::MAX)?;
    handles::install(thread, file)
}
