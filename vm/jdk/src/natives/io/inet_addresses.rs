//! `java.net.InetAddress`, to and from Rust.

use std::net::{IpAddr, Ipv6Addr, SocketAddr, SocketAddrV6};

use atoll_core::thread::{Result, Thread};
use atoll_memory_areas::Ref;
use atoll_os::Errno;

use super::failure::Outcome;
use crate::java;

/// Whether the machine has IPv6, and the application has not turned it off.
pub fn uses_version_6(thread: &mut Thread) -> Outcome<bool> {
    let name = thread.new_string("java.net.preferIPv4Stack")?;
    let is_off: bool = thread.call_static(java::GetBooleanAction::privilegedGetProperty, (name,))?;
    Ok(!is_off && std::fs::read("/proc/net/if_inet6").is_ok_and(|addresses| !addresses.is_empty()))
}

/// An address from its 4 or 16 bytes.
pub fn from_bytes(thread: &mut Thread, (bytes, scope): (Ref, i32), port: u16) -> Outcome<SocketAddr> {
    let bytes = thread.bytes(bytes)?;
    if let Ok(octets) = <[u8; 4]>::try_from(&bytes[..]) {
        return Ok((octets, port).into());
    }
    let octets = <[u8; 16]>::try_from(bytes).or(Err(Errno::AFNOSUPPORT))?;
    Ok(SocketAddrV6::new(octets.into(), port, 0, scope.max(0) as u32).into())
}

pub fn from_java(thread: &mut Thread, host: Ref, port: u16) -> Outcome<SocketAddr> {
    let bytes = thread.call_virtual(host, java::InetAddress::getAddress, ())?;
    let is_version_6 = thread.range.length(bytes) == 16;
    let scope = if is_version_6 { thread.call_virtual(host, java::Inet6Address::getScopeId, ())? } else { 0 };
    from_bytes(thread, (bytes, scope), port)
}

/// An `InetAddress` and a port, as a socket of either family takes them.
pub fn for_socket(thread: &mut Thread, host: Ref, port: i32, is_version_6: bool) -> Outcome<SocketAddr> {
    let mut address = from_java(thread, host, port as u16)?;
    match address.ip() {
        IpAddr::V4(host) if is_version_6 && host.is_unspecified() => address.set_ip(Ipv6Addr::UNSPECIFIED.into()),
        IpAddr::V4(host) if is_version_6 => address.set_ip(host.to_ipv6_mapped().into()),
        IpAddr::V6(_) if !is_version_6 => {
            return Err(thread.throw(java::SocketException, "Protocol family unavailable").into());
        }
        _ => {}
    }
    Ok(address)
}

/// The `InetAddress` for the host of `address`.
pub fn to_java(thread: &mut Thread, address: SocketAddr, name: Option<Ref>) -> Result<Ref> {
    const NO_SCOPE: i32 = -1;
    let scope = match address {
        SocketAddr::V6(address) if address.scope_id() != 0 => address.scope_id() as i32,
        _ => NO_SCOPE,
    };
    match address.ip().to_canonical() {
        IpAddr::V4(host) => thread.construct(java::Inet4Address::new, (name, host.to_bits())),
        IpAddr::V6(host) => {
            let bytes = thread.new_byte_array(&host.octets())?;
            thread.construct(java::Inet6Address::new, (name, bytes, scope))
        }
    }
}
