//! The one way from a name that Java code gives to something outside its isolate.
//!
//! Every path, network name and process passes through here, with what it is wanted for, before any
//! system call sees it. What the application's rights do not cover is a `SecurityException`.

use std::ffi::{CStr, CString, OsStr};
use std::net::SocketAddr;
use std::os::fd::BorrowedFd;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;
use std::sync::Arc;

use atoll_core::thread::Thread;
use atoll_memory_areas::Ref;
use atoll_os as os;
pub use atoll_os::{Access, Reach};
use atoll_os::{Descriptor, Errno, Grants, Launch, Resolved};
use rustix::fs::{AtFlags, CWD, OFlags, Stat, statat};
use rustix::net::{SocketAddrAny, SocketAddrUnix};
use rustix::process::Pid;

use super::failure::{Failure, Outcome};
use crate::java;

/// A path that has passed the gate.
pub struct HostPath {
    /// What a relative name starts from, if not the working folder.
    folder: Option<Arc<Descriptor>>,
    name: CString,
    /// What the name leads through, if the application's rights are limited.
    resolved: Option<Resolved>,
}

impl HostPath {
    pub fn folder(&self) -> os::Result<BorrowedFd<'_>> {
        self.folder.as_ref().map_or(Ok(CWD), |folder| folder.fd())
    }

    pub fn name(&self) -> &CStr {
        &self.name
    }

    pub fn as_path(&self) -> &Path {
        OsStr::from_bytes(self.name.to_bytes()).as_ref()
    }

    /// The flags to open it with, so that the kernel follows no link that was not judged.
    pub fn open_flags(&self) -> OFlags {
        match &self.resolved {
            Some(resolved) if resolved.is_entry => OFlags::NOFOLLOW,
            _ => OFlags::empty(),
        }
    }

    pub fn stat(&self) -> os::Result<Stat> {
        statat(self.folder()?, self.name(), AtFlags::empty())
    }
}

fn deny(thread: &mut Thread, action: &str, remedy: &str) -> Failure {
    thread.throw(java::SecurityException, format!("the application may not {action}: {remedy} in its manifest")).into()
}

/// Throws unless the application's rights cover `access` to `real`. One that has no grants is not limited.
fn check_access(thread: &mut Thread, real: &Path, access: Access) -> Outcome<()> {
    if thread.isolate.family.grants.as_ref().is_none_or(|grants| grants.allows(real, access)) {
        return Ok(());
    }
    let key = if matches!(access, Access::Inspect | Access::Read) { "read" } else { "write" };
    let place = if access == Access::Place { "its folder" } else { "it" };
    Err(deny(thread, &format!("{key} {}", real.display()), &format!("add {place} to `allow.{key}`")))
}

fn require_right(thread: &mut Thread, right: fn(&Grants) -> bool, action: &str, key: &str) -> Outcome<()> {
    let is_allowed = thread.isolate.family.grants.as_ref().is_none_or(right);
    if is_allowed { Ok(()) } else { Err(deny(thread, action, &format!("set `allow.{key} = true`"))) }
}

/// The path `name`, relative to the open folder with the number `folder` if there is one.
pub fn path(
    thread: &mut Thread,
    folder: Option<i32>,
    name: impl Into<Vec<u8>>,
    access: Access,
    reach: Reach,
) -> Outcome<HostPath> {
    let folder = match folder {
        Some(number) => Some(thread.state.os().descriptors.get(number)?),
        None => None,
    };
    let path = HostPath { folder, name: CString::new(name).or(Err(Errno::INVAL))?, resolved: None };
    if thread.isolate.family.grants.as_ref().is_none_or(|grants| grants.is_in_jdk(path.as_path(), access)) {
        return Ok(path);
    }

    let start = path.folder()?;
    let resolved = thread.blocking(|| Resolved::new(start, path.as_path(), reach))?;
    // Rights come first, so that the error for a path that leads nowhere shows nothing of a forbidden place.
    check_access(thread, &resolved.real, access)?;
    let name = resolved.name.clone()?;
    let name = CString::new(name.into_os_string().into_vec()).or(Err(Errno::INVAL))?;
    Ok(HostPath { folder: None, name, resolved: Some(resolved) })
}

/// The path in a `String`.
pub fn string_path(thread: &mut Thread, string: Ref, access: Access, reach: Reach) -> Outcome<HostPath> {
    let name = thread.text(string);
    path(thread, None, name, access, reach)
}

/// The path that is a C string in native memory.
pub fn native_path(
    thread: &mut Thread,
    folder: Option<i32>,
    address: i64,
    access: Access,
    reach: Reach,
) -> Outcome<HostPath> {
    let name = thread.state.os().memory.c_string(address)?;
    path(thread, folder, name, access, reach)
}

/// An open file whose attributes are to be changed, which the kernel allows even if it is open only for reading.
pub fn file_to_change(thread: &mut Thread, descriptor: &Descriptor) -> Outcome<()> {
    if thread.isolate.family.grants.is_none() {
        return Ok(());
    }
    check_access(thread, &os::real_name(descriptor.fd()?), Access::Write)
}

/// A device file, which would give access to whatever the device holds.
pub fn device(thread: &mut Thread) -> Outcome<()> {
    if thread.isolate.family.grants.is_none() { Ok(()) } else { Err(Errno::PERM.into()) }
}

/// A socket to make.
pub fn network(thread: &mut Thread) -> Outcome<()> {
    require_right(thread, |grants| grants.network, "use the network", "network")
}

/// An address to bind, connect or send to, or to look up.
pub fn internet_address(thread: &mut Thread, address: SocketAddr) -> Outcome<SocketAddrAny> {
    network(thread)?;
    Ok(address.into())
}

/// A Unix-domain address to connect to. It leads through the path, which must be kept until the call is made.
pub fn local_peer(thread: &mut Thread, name: Vec<u8>) -> Outcome<(SocketAddrAny, HostPath)> {
    network(thread)?;
    let path = path(thread, None, name, Access::Write, Reach::Target)?;
    Ok((SocketAddrUnix::new(path.name())?.into(), path))
}

/// A Unix-domain address to bind. It stays as it is written, since the socket is asked for it later.
pub fn local_address(thread: &mut Thread, name: Vec<u8>) -> Outcome<SocketAddrAny> {
    network(thread)?;
    path(thread, None, name.clone(), Access::Write, Reach::TargetOrNew)?;
    Ok(SocketAddrUnix::new(name)?.into())
}

/// A host's name, for the resolver.
pub fn host_name(thread: &mut Thread, name: String) -> Outcome<String> {
    network(thread)?;
    if name.contains('\0') { Err(Errno::INVAL.into()) } else { Ok(name) }
}

/// A program to start.
pub fn launch(thread: &mut Thread, launch: Launch) -> Outcome<Launch> {
    require_right(thread, |grants| grants.spawn, "start a process", "spawn")?;
    if launch.program.is_empty() { Err(Errno::NOENT.into()) } else { Ok(launch) }
}

/// A process to signal. The id must be positive, since others stand for groups of processes, and not the host's own.
pub fn process(thread: &mut Thread, id: i64) -> Outcome<Pid> {
    require_right(thread, |grants| grants.spawn, "signal a process", "spawn")?;
    let id = i32::try_from(id).map_err(|_| Errno::PERM)?;
    if id <= 0 || id as u32 == std::process::id() {
        return Err(Errno::PERM.into());
    }
    Ok(Pid::from_raw(id).ok_or(Errno::PERM)?)
}
