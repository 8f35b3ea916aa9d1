//! The machine's network interfaces.

#![allow(unsafe_code)]

use std::ffi::CStr;
use std::net::IpAddr;
use std::os::fd::AsRawFd;

use rustix::net::{AddressFamily, SocketFlags, SocketType, socket_with};

use super::{Errno, Result, checked};

#[derive(Default)]
pub struct Interface {
    /// An alias is named `parent:label`.
    pub name: String,
    pub index: u32,
    /// The kernel's `IFF_` bits.
    pub flags: u32,
    pub hardware_address: Vec<u8>,
    pub bindings: Vec<Binding>,
}

#[derive(Clone, Copy)]
pub struct Binding {
    pub address: IpAddr,
    pub prefix_length: u32,
    pub broadcast: Option<IpAddr>,
}

/// # Safety
/// `address` must be null or point to a whole address of its family.
unsafe fn internet(address: *const libc::sockaddr) -> Option<IpAddr> {
    // SAFETY: the caller's promise.
    unsafe {
        match i32::from(address.as_ref()?.sa_family) {
            libc::AF_INET => Some((*address.cast::<libc::sockaddr_in>()).sin_addr.s_addr.to_ne_bytes().into()),
            libc::AF_INET6 => Some((*address.cast::<libc::sockaddr_in6>()).sin6_addr.s6_addr.into()),
            _ => None,
        }
    }
}

/// # Safety
/// As for [`internet`].
unsafe fn hardware(address: *const libc::sockaddr) -> Option<Vec<u8>> {
    // SAFETY: the caller's promise.
    let link = unsafe {
        let is_link = i32::from(address.as_ref()?.sa_family) == libc::AF_PACKET;
        is_link.then(|| &*address.cast::<libc::sockaddr_ll>())?
    };
    link.sll_addr.get(..link.sll_halen.into()).map(Vec::from)
}

/// Adds what one entry of the C library's list says.
///
/// # Safety
/// `entry` must be from a list that is not yet freed.
unsafe fn record(interfaces: &mut Vec<Interface>, entry: &libc::ifaddrs) {
    // SAFETY: the list's names are C strings, and its addresses are null or whole.
    let (name, index, [address, mask, other], link) = unsafe {
        let addresses = [entry.ifa_addr, entry.ifa_netmask, entry.ifa_ifu].map(|address| internet(address));
        (CStr::from_ptr(entry.ifa_name), libc::if_nametoindex(entry.ifa_name), addresses, hardware(entry.ifa_addr))
    };
    let name = name.to_string_lossy().into_owned();
    let position = interfaces.iter().position(|interface| interface.name == name).unwrap_or_else(|| {
        interfaces.push(Interface { name, index, flags: entry.ifa_flags, ..Interface::default() });
        interfaces.len() - 1
    });
    let interface = &mut interfaces[position];
    interface.hardware_address.extend(link.into_iter().flatten());
    interface.bindings.extend(address.map(|address| Binding {
        address,
        prefix_length: match mask {
            Some(IpAddr::V4(mask)) => mask.to_bits().count_ones(),
            Some(IpAddr::V6(mask)) => mask.to_bits().count_ones(),
            None => 0,
        },
        broadcast: other.filter(|_| entry.ifa_flags & libc::IFF_BROADCAST as u32 != 0),
    }));
}

pub fn all() -> Result<Vec<Interface>> {
    let (mut list, mut interfaces) = (std::ptr::null_mut(), Vec::new());
    // SAFETY: the list is walked only between being made and being freed.
    unsafe {
        checked(libc::getifaddrs(&mut list))?;
        for entry in std::iter::successors(list.as_ref(), |entry| entry.ifa_next.as_ref()) {
            record(&mut interfaces, entry);
        }
        libc::freeifaddrs(list);
    }
    Ok(interfaces)
}

/// The largest packet that an interface sends.
pub fn transmission_unit(name: &str) -> Result<i32> {
    let mut request =
        libc::ifreq { ifr_name: [0; libc::IFNAMSIZ], ifr_ifru: libc::__c_anonymous_ifr_ifru { ifru_mtu: 0 } };
    if name.len() >= libc::IFNAMSIZ {
        return Err(Errno::NODEV);
    }
    request.ifr_name.iter_mut().zip(name.bytes()).for_each(|(place, byte)| *place = byte as libc::c_char);
    let socket = socket_with(AddressFamily::INET, SocketType::DGRAM, SocketFlags::CLOEXEC, None)?;
    // SAFETY: this request takes an `ifreq`, and sets its `ifru_mtu`.
    unsafe {
        checked(libc::ioctl(socket.as_raw_fd(), libc::SIOCGIFMTU, &mut request)).map(|_| request.ifr_ifru.ifru_mtu)
    }
}
