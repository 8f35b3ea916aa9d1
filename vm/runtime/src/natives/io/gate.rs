//! The one way from a name that Java code gives to something outside its isolate.
//!
//! Every path, network name and process passes through here, with what it is wanted for, before any
//! system call sees it. An application has the user's own rights, so only what is malformed is refused.

use std::ffi::{CStr, CString, OsStr};
use std::net::SocketAddr;
use std::os::fd::BorrowedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Arc;

use atoll_memory_areas::Ref;
use rustix::fs::{AtFlags, CWD, Stat, statat};
use rustix::net::{SocketAddrAny, SocketAddrUnix};
use rustix::process::Pid;

use super::failure::Outcome;
use crate::os::{self, Descriptor, Errno, Launch};
use crate::thread::Thread;

#[derive(Clone, Copy)]
pub enum Access {
    /// Asks whether it exists, or for its attributes.
    Inspect,
    /// Reads a file or lists a folder.
    Read,
    /// Changes, makes, moves or removes it.
    Write,
}

/// A path that has passed the gate.
pub struct HostPath {
    /// What a relative name starts from, if not the working folder.
    folder: Option<Arc<Descriptor>>,
    name: CString,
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

    pub fn stat(&self) -> os::Result<Stat> {
        statat(self.folder()?, self.name(), AtFlags::empty())
    }
}

/// The path `name`, relative to the open folder with the number `folder` if there is one.
pub fn path(thread: &mut Thread, folder: Option<i32>, name: impl Into<Vec<u8>>, _access: Access) -> Outcome<HostPath> {
    let folder = folder.map(|number| thread.state.os.descriptors.get(number)).transpose()?;
    Ok(HostPath { folder, name: CString::new(name).or(Err(Errno::INVAL))? })
}

/// The path in a `String`.
pub fn string_path(thread: &mut Thread, string: Ref, access: Access) -> Outcome<HostPath> {
    let name = thread.text(string);
    path(thread, None, name, access)
}

/// The path that is a C string in native memory.
pub fn native_path(thread: &mut Thread, folder: Option<i32>, address: i64, access: Access) -> Outcome<HostPath> {
    let name = thread.state.os.memory.c_string(address)?;
    path(thread, folder, name, access)
}

/// An address to bind, connect or send to.
pub fn internet_address(_thread: &mut Thread, address: SocketAddr) -> Outcome<SocketAddrAny> {
    Ok(address.into())
}

/// A Unix-domain address to bind or connect to.
pub fn local_address(thread: &mut Thread, name: Vec<u8>) -> Outcome<SocketAddrAny> {
    Ok(SocketAddrUnix::new(path(thread, None, name, Access::Write)?.name())?.into())
}

/// A host's name, or its address as text, for the resolver.
pub fn host_name(_thread: &mut Thread, name: String) -> Outcome<String> {
    if name.contains('\0') { Err(Errno::INVAL.into()) } else { Ok(name) }
}

/// A program to start.
pub fn launch(_thread: &mut Thread, launch: Launch) -> Outcome<Launch> {
    if launch.program.is_empty() { Err(Errno::NOENT.into()) } else { Ok(launch) }
}

/// A process to signal. The kernel takes other numbers for whole groups, and the host is no one's to end.
pub fn process(_thread: &mut Thread, id: i64) -> Outcome<Pid> {
    let id = i32::try_from(id).ok().filter(|&id| id > 0 && id as u32 != std::process::id());
    Ok(id.and_then(Pid::from_raw).ok_or(Errno::PERM)?)
}
