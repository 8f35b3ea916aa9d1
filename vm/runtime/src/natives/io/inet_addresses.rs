//! `java.net.InetAddress`: to and from Rust, the resolver, and the machine's network settings.

use std::net::{IpAddr, Ipv6Addr, SocketAddr, SocketAddrV6, ToSocketAddrs};

use atoll_memory_areas::Ref;
use rustix::net::{self, SocketType, sockopt};

use super::failure::{Natives, Outcome, caught};
use super::sockets::{self, socket_exception};
use super::{gate, transfer};
use crate::natives::Registry;
use crate::os::{self, Descriptor, Errno};
use crate::thread::{Result, Thread};

const ADDRESS: &str = "java/net/InetAddress";
const ADDRESS_4: &str = "java/net/Inet4Address";
const ADDRESS_6: &str = "java/net/Inet6Address";
const UNKNOWN_HOST: &str = "java/net/UnknownHostException";

pub fn register(registry: &mut Registry) {
    for class in [ADDRESS, ADDRESS_4, ADDRESS_6] {
        registry.class(class).nothing(&["init"]);
    }
    Natives::of(registry, "java/net/InetAddressImplFactory", socket_exception).add("isIPv6Supported", uses_version_6);
    for (class, has_version_6) in [("java/net/Inet4AddressImpl", false), ("java/net/Inet6AddressImpl", true)] {
        Natives::of(registry, class, socket_exception)
            .add("getLocalHostName", |thread: &mut Thread, _this: Ref| Ok(thread.new_string(&local_name())?))
            .add("lookupAllHostAddr", move |thread: &mut Thread, _this: Ref, name: Ref| {
                look_up(thread, name, has_version_6)
            })
            .add("getHostByAddr", look_up_name);
    }
    Natives::of(registry, "java/net/Inet4AddressImpl", socket_exception).add(
        "isReachable0",
        |thread: &mut Thread, _this: Ref, host: Ref, millis: i32, source: Option<Ref>, hops: u32| {
            is_reachable(thread, (host, 0), source.map(|source| (source, 0)), millis, hops)
        },
    );
    Natives::of(registry, "java/net/Inet6AddressImpl", socket_exception).add(
        "isReachable0",
        |thread: &mut Thread,
         _this: Ref,
         host: Ref,
         scope: i32,
         millis: i32,
         source: Option<Ref>,
         hops: u32,
         source_scope: i32| {
            is_reachable(thread, (host, scope), source.map(|source| (source, source_scope)), millis, hops)
        },
    );
    Natives::of(registry, "sun/net/PortConfig", socket_exception)
        .add("getLower0", |_: &mut Thread| Ok(ephemeral_port(0)))
        .add("getUpper0", |_: &mut Thread| Ok(ephemeral_port(1)));
    Natives::of(registry, "sun/net/dns/ResolverConfigurationImpl", socket_exception).add(
        "fallbackDomain0",
        |thread: &mut Thread| {
            Ok(local_name().split_once('.').map(|(_, domain)| thread.new_string(domain)).transpose()?)
        },
    );
    // A desktop's proxy settings are in its C libraries, so there are none, as on a server.
    registry.class("sun/net/spi/DefaultProxySelector").constant("init", false);
}

/// Whether the machine has IPv6, and the application has not turned it off.
pub fn uses_version_6(thread: &mut Thread) -> Outcome<bool> {
    let name = thread.new_string("java.net.preferIPv4Stack")?;
    let action = "sun/security/action/GetBooleanAction";
    let is_off: bool = thread.call_static(action, "privilegedGetProperty(Ljava/lang/String;)Z", (name,))?;
    Ok(!is_off && std::fs::read("/proc/net/if_inet6").is_ok_and(|addresses| !addresses.is_empty()))
}

/// An address from its 4 or 16 bytes.
fn from_bytes(thread: &mut Thread, (bytes, scope): (Ref, i32), port: u16) -> Outcome<SocketAddr> {
    let bytes = thread.bytes(bytes)?;
    if let Ok(octets) = <[u8; 4]>::try_from(&bytes[..]) {
        return Ok((octets, port).into());
    }
    let octets = <[u8; 16]>::try_from(bytes).or(Err(Errno::AFNOSUPPORT))?;
    Ok(SocketAddrV6::new(octets.into(), port, 0, scope.max(0) as u32).into())
}

pub fn from_java(thread: &mut Thread, host: Ref, port: u16) -> Outcome<SocketAddr> {
    let bytes = thread.call_virtual(host, ADDRESS, "getAddress()[B", ())?;
    let is_version_6 = thread.range.length(bytes) == 16;
    let scope = if is_version_6 { thread.call_virtual(host, ADDRESS_6, "getScopeId()I", ())? } else { 0 };
    from_bytes(thread, (bytes, scope), port)
}

/// An `InetAddress` and a port, as a socket of either family takes them.
pub fn for_socket(thread: &mut Thread, host: Ref, port: i32, is_version_6: bool) -> Outcome<SocketAddr> {
    let mut address = from_java(thread, host, port as u16)?;
    match address.ip() {
        IpAddr::V4(host) if is_version_6 && host.is_unspecified() => address.set_ip(Ipv6Addr::UNSPECIFIED.into()),
        IpAddr::V4(host) if is_version_6 => address.set_ip(host.to_ipv6_mapped().into()),
        IpAddr::V6(_) if !is_version_6 => {
            return Err(thread.throw(sockets::SOCKET_EXCEPTION, "Protocol family unavailable").into());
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
        IpAddr::V4(host) => thread.construct(ADDRESS_4, "(Ljava/lang/String;I)V", (name, host.to_bits())),
        IpAddr::V6(host) => {
            let bytes = thread.new_byte_array(&host.octets())?;
            thread.construct(ADDRESS_6, "(Ljava/lang/String;[BI)V", (name, bytes, scope))
        }
    }
}

fn local_name() -> String {
    rustix::system::uname().nodename().to_string_lossy().into_owned()
}

/// One end of the range from which the kernel picks ports; -1 makes the library assume the usual one.
fn ephemeral_port(end: usize) -> i32 {
    let range = std::fs::read_to_string("/proc/sys/net/ipv4/ip_local_port_range").unwrap_or_default();
    range.split_whitespace().nth(end).and_then(|port| port.parse().ok()).unwrap_or(-1)
}

fn look_up(thread: &mut Thread, name: Ref, has_version_6: bool) -> Outcome<Ref> {
    const PREFER_4: i32 = 0;
    const PREFER_6: i32 = 1;
    let text = thread.text(name);
    let Ok(host) = caught(gate::host_name(thread, text.clone()))? else {
        return Err(thread.throw(UNKNOWN_HOST, text).into());
    };
    let mut addresses = Vec::new();
    let reason = match thread.blocking(|| (&*host, 0).to_socket_addrs())? {
        Ok(found) => {
            for address in found.filter(|address| has_version_6 || address.is_ipv4()) {
                if !addresses.contains(&address) {
                    addresses.push(address);
                }
            }
            "No address associated with hostname".to_owned()
        }
        Err(error) => error.to_string(),
    };
    if addresses.is_empty() {
        // The standard library puts words of its own before the resolver's.
        let reason = reason.rsplit(": ").next().unwrap_or_default();
        return Err(thread.throw(UNKNOWN_HOST, format!("{host}: {reason}")).into());
    }
    match thread.static_field(ADDRESS, "preferIPv6Address")? {
        PREFER_4 => addresses.sort_by_key(SocketAddr::is_ipv6),
        PREFER_6 => addresses.sort_by_key(SocketAddr::is_ipv4),
        _ => {}
    }
    let class = thread.library_class(ADDRESS)?;
    Ok(thread.array_from(class, addresses, |thread, address| to_java(thread, address, Some(name)))?)
}

fn look_up_name(thread: &mut Thread, _this: Ref, bytes: Ref) -> Outcome<Ref> {
    let address = from_bytes(thread, (bytes, 0), 0)?;
    gate::host_name(thread, address.ip().to_string())?;
    let name = thread.blocking(|| os::sockets::host_name(&address.into()))?;
    let name = name.ok_or_else(|| thread.throw_bare(UNKNOWN_HOST))?;
    Ok(thread.new_string(&name)?)
}

/// Knocks at the echo port, which needs no privilege. A refusal is an answer too.
fn is_reachable(
    thread: &mut Thread,
    host: (Ref, i32),
    source: Option<(Ref, i32)>,
    millis: i32,
    hops: u32,
) -> Outcome<bool> {
    const ECHO_PORT: u16 = 7;
    let target = from_bytes(thread, host, ECHO_PORT)?;
    let socket = Descriptor::of_socket(sockets::new_socket(target.is_ipv6(), SocketType::STREAM)?);
    match (hops, target) {
        (0, _) => {}
        (_, SocketAddr::V4(_)) => sockopt::set_ip_ttl(socket.fd()?, hops)?,
        (_, SocketAddr::V6(_)) => sockopt::set_ipv6_unicast_hops(socket.fd()?, Some(hops.min(255) as u8))?,
    }
    if let Some(source) = source {
        net::bind(socket.fd()?, &from_bytes(thread, source, 0)?)?;
    }
    let target = gate::internet_address(thread, target)?;
    let answer = match caught(transfer::call(thread, || net::connect(socket.fd()?, &target)))? {
        Err(Errno::INPROGRESS) => {
            caught(sockets::finish_connecting(thread, &socket, millis.into()))?.map(|status| status > 0)
        }
        result => result.and(Ok(true)),
    };
    Ok(answer.unwrap_or_else(|errno| errno == Errno::CONNREFUSED))
}
