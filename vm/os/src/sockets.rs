//! Socket options by number, as the library names them, and reverse look-ups.

#![allow(unsafe_code)]

use std::ffi::CStr;
use std::os::fd::{AsRawFd, BorrowedFd};

use rustix::net::SocketAddrAny;

use super::{Result, checked};

/// A level and a name.
pub type SocketOption = (i32, i32);

/// The value of an option that is made of `N` ints.
pub fn option<const N: usize>(socket: BorrowedFd, (level, name): SocketOption) -> Result<[i32; N]> {
    let mut value = [0; N];
    let mut length = size_of_val(&value) as libc::socklen_t;
    // SAFETY: `value` has `length` bytes, and any bytes make valid ints.
    checked(unsafe { libc::getsockopt(socket.as_raw_fd(), level, name, value.as_mut_ptr().cast(), &mut length) })?;
    Ok(value)
}

pub fn set_option(socket: BorrowedFd, (level, name): SocketOption, value: &[u8]) -> Result<()> {
    let length = value.len() as libc::socklen_t;
    // SAFETY: `value` has `length` bytes, which are only read.
    checked(unsafe { libc::setsockopt(socket.as_raw_fd(), level, name, value.as_ptr().cast(), length) })?;
    Ok(())
}

pub fn set_int_option(socket: BorrowedFd, option: SocketOption, value: i32) -> Result<()> {
    set_option(socket, option, &value.to_ne_bytes())
}

/// The name of the host at `address`. This asks the resolver, and so may block.
pub fn host_name(address: &SocketAddrAny) -> Option<String> {
    let mut name = [0_u8; libc::NI_MAXHOST as usize];
    let host = name.as_mut_ptr().cast();
    let service = std::ptr::null_mut();
    // SAFETY: the address and the name have the stated lengths, and no service is asked for.
    let status = unsafe {
        libc::getnameinfo(
            address.as_ptr().cast(),
            address.addr_len(),
            host,
            libc::NI_MAXHOST,
            service,
            0,
            libc::NI_NAMEREQD,
        )
    };
    if status != 0 {
        return None;
    }
    let name = CStr::from_bytes_until_nul(&name).ok()?;
    Some(name.to_string_lossy().into_owned())
}
