//! The system's user and group accounts. A look-up may go over the network, and so may block.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;

use super::{Errno, Result};

pub struct User {
    pub id: u32,
    pub group: u32,
    pub name: Vec<u8>,
    pub home: Vec<u8>,
}

pub struct Group {
    pub id: u32,
    pub name: Vec<u8>,
}

/// The shape of `getpwuid_r` and its three siblings.
type Lookup<Key, Entry> = unsafe extern "C" fn(Key, *mut Entry, *mut c_char, usize, *mut *mut Entry) -> i32;

/// # Safety
/// If `key` is a pointer, it must be to a C string. `convert` gets an entry whose strings are valid.
unsafe fn look_up<Key: Copy, Entry, T>(
    lookup: Lookup<Key, Entry>,
    key: Key,
    convert: unsafe fn(&Entry) -> T,
) -> Result<Option<T>> {
    let mut strings = vec![0; 1024];
    loop {
        let mut entry = MaybeUninit::uninit();
        let mut found = std::ptr::null_mut();
        // SAFETY: every pointer is to a local of the stated size.
        match unsafe { lookup(key, entry.as_mut_ptr(), strings.as_mut_ptr(), strings.len(), &mut found) } {
            // SAFETY: `found` is null or points to `entry`, now filled in with pointers into `strings`.
            0 => return Ok(unsafe { found.as_ref().map(|entry| convert(entry)) }),
            libc::ERANGE => strings.resize(strings.len() * 2, 0),
            libc::EINTR => {}
            libc::ENOENT | libc::ESRCH | libc::EBADF | libc::EPERM => return Ok(None),
            code => return Err(Errno::from_raw_os_error(code)),
        }
    }
}

/// # Safety
/// `text` must be null or a C string.
unsafe fn owned(text: *const c_char) -> Vec<u8> {
    // SAFETY: the caller's promise.
    if text.is_null() { Vec::new() } else { unsafe { CStr::from_ptr(text) }.to_bytes().to_vec() }
}

/// # Safety
/// The entry's strings must be valid.
unsafe fn user(entry: &libc::passwd) -> User {
    // SAFETY: the caller's promise.
    unsafe { User { id: entry.pw_uid, group: entry.pw_gid, name: owned(entry.pw_name), home: owned(entry.pw_dir) } }
}

/// # Safety
/// The entry's strings must be valid.
unsafe fn group(entry: &libc::group) -> Group {
    // SAFETY: the caller's promise.
    Group { id: entry.gr_gid, name: unsafe { owned(entry.gr_name) } }
}

pub fn user_by_id(id: u32) -> Result<Option<User>> {
    // SAFETY: the key is no pointer.
    unsafe { look_up(libc::getpwuid_r, id, user) }
}

pub fn user_by_name(name: &CStr) -> Result<Option<User>> {
    // SAFETY: the key is a C string.
    unsafe { look_up(libc::getpwnam_r, name.as_ptr(), user) }
}

pub fn group_by_id(id: u32) -> Result<Option<Group>> {
    // SAFETY: the key is no pointer.
    unsafe { look_up(libc::getgrgid_r, id, group) }
}

pub fn group_by_name(name: &CStr) -> Result<Option<Group>> {
    // SAFETY: the key is a C string.
    unsafe { look_up(libc::getgrnam_r, name.as_ptr(), group) }
}
