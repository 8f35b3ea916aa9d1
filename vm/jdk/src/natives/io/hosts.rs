//! What is behind `java.net.InetAddress`: the resolver, whether a host answers, and the machine's network settings.

use std::net::{SocketAddr, ToSocketAddrs};

use atoll_core::link;
use atoll_core::thread::Thread;
use atoll_memory_areas::Ref;
use atoll_os as os;
use atoll_os::Errno;
use rustix::net::{self, SocketType, sockopt};

use super::failure::{Failure, Natives, Outcome, caught, socket_exception};
use super::inet_addresses::{from_bytes, to_java, uses_version_6};
use super::{gate, sockets, transfer};
use crate::java;
use crate::natives::Registry;

pub fn register(registry: &mut Registry) {
    for class in ["java/net/InetAddress", "java/net/Inet4Address", "java/net/Inet6Address"] {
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
        |thread: &mut Thread| match local_name().split_once('.') {
            Some((_, domain)) => Ok(Some(thread.new_string(domain)?)),
            None => Ok(None),
        },
    );
    // A desktop's proxy settings are in its C libraries, so there are none, as on a server.
    registry.class("sun/net/spi/DefaultProxySelector").constant("init", false);
}

fn local_name() -> String {
    rustix::system::uname().nodename().to_string_lossy().into_owned()
}

/// One end of the range from which the kernel picks ports; -1 makes the library assume the usual one.
fn ephemeral_port(end: usize) -> i32 {
    let range = std::fs::read_to_string("/proc/sys/net/ipv4/ip_local_port_range").unwrap_or_default();
    range.split_whitespace().nth(end).and_then(|port| port.parse().ok()).unwrap_or(-1)
}

fn unknown_host(thread: &mut Thread, host: &str, reason: &str) -> Failure {
    thread.throw(java::UnknownHostException, format!("{host}: {reason}")).into()
}

fn look_up(thread: &mut Thread, name: Ref, has_version_6: bool) -> Outcome<Ref> {
    const PREFER_4: i32 = 0;
    const PREFER_6: i32 = 1;
    let text = thread.text(name);
    let Ok(host) = caught(gate::host_name(thread, text.clone()))? else {
        return Err(thread.throw(java::UnknownHostException, text).into());
    };

    let mut addresses = Vec::new();
    match thread.blocking(|| (&*host, 0).to_socket_addrs())? {
        Ok(found) => {
            for address in found {
                let is_usable = has_version_6 || address.is_ipv4();
                if is_usable && !addresses.contains(&address) {
                    addresses.push(address);
                }
            }
        }
        Err(error) => {
            // The standard library puts words of its own before the resolver's.
            let message = error.to_string();
            let reason = message.rsplit(": ").next().unwrap_or_default();
            return Err(unknown_host(thread, &host, reason));
        }
    }
    if addresses.is_empty() {
        return Err(unknown_host(thread, &host, "No address associated with hostname"));
    }

    // The sort is stable, so each family keeps the resolver's order.
    match thread.static_field(java::InetAddress::preferIPv6Address)? {
        PREFER_4 => addresses.sort_by_key(SocketAddr::is_ipv6),
        PREFER_6 => addresses.sort_by_key(SocketAddr::is_ipv4),
        _ => {}
    }
    let class = link::library_class(thread, java::InetAddress)?;
    Ok(thread.array_from(class, addresses, |thread, address| to_java(thread, address, Some(name)))?)
}

fn look_up_name(thread: &mut Thread, _this: Ref, bytes: Ref) -> Outcome<Ref> {
    let address = from_bytes(thread, (bytes, 0), 0)?;
    let address = gate::internet_address(thread, address)?;
    let name = thread.blocking(|| os::sockets::host_name(&address))?;
    let name = name.ok_or_else(|| thread.throw_bare(java::UnknownHostException))?;
    Ok(thread.new_string(&name)?)
}

/// Connects to the echo port, which needs no privilege. A host that refuses the connection is reachable too.
/// Each address is its bytes and its scope.
fn is_reachable(
    thread: &mut Thread,
    host: (Ref, i32),
    source: Option<(Ref, i32)>,
    millis: i32,
    hops: u32,
) -> Outcome<bool> {
    const ECHO_PORT: u16 = 7;
    let target = from_bytes(thread, host, ECHO_PORT)?;
    let address = gate::internet_address(thread, target)?;
    let socket = sockets::new_socket(target.is_ipv6(), SocketType::STREAM)?;
    match (hops, target) {
        (0, _) => {}
        (_, SocketAddr::V4(_)) => sockopt::set_ip_ttl(socket.fd()?, hops)?,
        (_, SocketAddr::V6(_)) => sockopt::set_ipv6_unicast_hops(socket.fd()?, Some(hops.min(255) as u8))?,
    }
    if let Some(source) = source {
        let source = from_bytes(thread, source, 0)?;
        net::bind(socket.fd()?, &gate::internet_address(thread, source)?)?;
    }

    let answer = match caught(transfer::call(thread, || net::connect(socket.fd()?, &address)))? {
        Err(Errno::INPROGRESS) => {
            caught(sockets::finish_connecting(thread, &socket, millis.into()))?.map(|status| status > 0)
        }
        Ok(()) => Ok(true),
        Err(errno) => Err(errno),
    };
    match answer {
        Ok(is_connected) => Ok(is_connected),
        Err(errno) => Ok(errno == Errno::CONNREFUSED),
    }
}
