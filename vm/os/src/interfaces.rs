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

/// One of an interface's internet addresses.
#[derive(Clone, Copy)]
pub struct Binding {
    pub address: IpAddr,
    pub prefix_length: u32,
    pub broadcast: Option<IpAddr>,
}

/// # Safety
/// `address` must be null or point to a whole address of its family.
unsafe fn internet_address(address: *const libc::sockaddr) -> Option<IpAddr> {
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
/// As for [`internet_address`].
unsafe fn hardware_address(address: *const libc::sockaddr) -> Option<Vec<u8>> {
    // SAFETY: the caller's promise.
    let link = unsafe {
        if i32::from(address.as_ref()?.sa_family) != libc::AF_PACKET {
            return None;
        }
        &*address.cast::<libc::sockaddr_ll>()
    };
    link.sll_addr.get(..link.sll_halen.into()).map(Vec::from)
}

/// Adds what one entry of the C library's list says.
///
/// # Safety
/// `entry` must be from a list that is not yet freed.
unsafe fn record(interfaces: &mut Vec<Interface>, entry: &libc::ifaddrs) {
    // SAFETY: the list's names are C strings.
    let name = unsafe { CStr::from_ptr(entry.ifa_name) }.to_string_lossy().into_owned();
    // SAFETY: as above.
    let index = unsafe { libc::if_nametoindex(entry.ifa_name) };
    // SAFETY: the list's addresses are null or whole.
    let [address, mask, broadcast_or_peer] =
        unsafe { [entry.ifa_addr, entry.ifa_netmask, entry.ifa_ifu].map(|address| internet_address(address)) };
    // SAFETY: as above.
    let hardware = unsafe { hardware_address(entry.ifa_addr) };

    // The list has an entry for each address, so the interface may be known already.
    let position = match interfaces.iter().position(|interface| interface.name == name) {
        Some(position) => position,
        None => {
            interfaces.push(Interface { name, index, flags: entry.ifa_flags, ..Interface::default() });
            interfaces.len() - 1
        }
    };
    let interface = &mut interfaces[position];

    if let Some(hardware) = hardware {
        interface.hardware_address.extend(hardware);
    }
    if let Some(address) = address {
        let prefix_length = match mask {
            Some(IpAddr::V4(mask)) => mask.to_bits().count_ones(),
            Some(IpAddr::V6(mask)) => mask.to_bits().count_ones(),
            None => 0,
        };
        let has_broadcast = entry.ifa_flags & libc::IFF_BROADCAST as u32 != 0;
        let broadcast = if has_broadcast { broadcast_or_peer } else { None };
        interface.bindings.push(Binding { address, prefix_length, broadcast });
    }
}

pub fn all() -> Result<Vec<Interface>> {
    let mut list = std::ptr::null_mut();
    let mut interfaces = Vec::new();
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
    for (place, byte) in request.ifr_name.iter_mut().zip(name.bytes()) {
        *place = byte as libc::c_char;
    }

    let socket = socket_with(AddressFamily::INET, SocketType::DGRAM, SocketFlags::CLOEXEC, None)?;
    // SAFETY: this request takes an `ifreq`, and sets its `ifru_mtu`.
    unsafe {
        checked(libc::ioctl(socket.as_raw_fd(), libc::SIOCGIFMTU, &mut request))?;
        Ok(request.ifr_ifru.ifru_mtu)
    }
}
