//! Socket options and multicast groups, for `sun.nio.ch.Net` and `jdk.net.LinuxSocketOptions`.

use atoll_core::thread::{Thread, Thrown};
use atoll_memory_areas::Ref;
use atoll_os::Errno;
use atoll_os::sockets::{self, SocketOption};
use libc::{IPPROTO_IP, IPPROTO_IPV6, IPPROTO_TCP, SOL_SOCKET};

use super::failure::{Natives, Outcome, describe, socket_exception};
use super::handles;
use super::sockets::NET;
use crate::java;
use crate::natives::Registry;

const LINGER: SocketOption = (SOL_SOCKET, libc::SO_LINGER);
const INTERFACE_4: SocketOption = (IPPROTO_IP, libc::IP_MULTICAST_IF);
const INTERFACE_6: SocketOption = (IPPROTO_IPV6, libc::IPV6_MULTICAST_IF);
const QUICK_ACK: SocketOption = (IPPROTO_TCP, libc::TCP_QUICKACK);

pub fn register(registry: &mut Registry) {
    Natives::of(registry, NET, option_failed)
        .add("getIntOption0", get_for_library)
        .add("setIntOption0", set_for_library);
    Natives::of(registry, NET, socket_exception)
        .add("getInterface4", |thread: &mut Thread, object: Ref| {
            Ok(i32::from_be(get::<1>(thread, object, INTERFACE_4)?[0]))
        })
        .add("setInterface4", |thread: &mut Thread, object: Ref, address: i32| {
            set(thread, object, INTERFACE_4, &address.to_be_bytes())
        })
        .add("getInterface6", |thread: &mut Thread, object: Ref| Ok(get::<1>(thread, object, INTERFACE_6)?[0]))
        .add("setInterface6", |thread: &mut Thread, object: Ref, index: i32| {
            set(thread, object, INTERFACE_6, &index.to_ne_bytes())
        })
        .add("joinOrDrop4", join_4)
        .add(
            "blockOrUnblock4",
            |thread: &mut Thread, blocks: bool, object: Ref, group: i32, interface: i32, source: i32| {
                let name = if blocks { libc::IP_BLOCK_SOURCE } else { libc::IP_UNBLOCK_SOURCE };
                request_4(thread, object, name, [group, interface, source])
            },
        )
        .add("joinOrDrop6", join_6)
        .add(
            "blockOrUnblock6",
            |thread: &mut Thread, blocks: bool, object: Ref, group: Ref, index: i32, source: Ref| {
                let name = if blocks { libc::MCAST_BLOCK_SOURCE } else { libc::MCAST_UNBLOCK_SOURCE };
                source_request_6(thread, object, name, index, [group, source])
            },
        );
    register_extended(Natives::of(registry, "jdk/net/LinuxSocketOptions", option_failed));
}

fn register_extended(mut natives: Natives) {
    for (getter, setter, name) in [
        ("getTcpKeepAliveProbes0", "setTcpKeepAliveProbes0", libc::TCP_KEEPCNT),
        ("getTcpKeepAliveTime0", "setTcpKeepAliveTime0", libc::TCP_KEEPIDLE),
        ("getTcpKeepAliveIntvl0", "setTcpKeepAliveIntvl0", libc::TCP_KEEPINTVL),
        // The first pair, as earlier updates name it.
        ("getTcpkeepAliveProbes0", "setTcpkeepAliveProbes0", libc::TCP_KEEPCNT),
    ] {
        natives
            .add(getter, move |thread: &mut Thread, number: i32| get_int(thread, number, (IPPROTO_TCP, name)))
            .add(setter, move |thread: &mut Thread, number: i32, value: i32| {
                set_int(thread, number, (IPPROTO_TCP, name), value)
            });
    }
    natives
        .constant("keepAliveOptionsSupported0", true)
        .constant("quickAckSupported0", true)
        .constant("incomingNapiIdSupported0", true)
        .add("getQuickAck0", |thread: &mut Thread, number: i32| Ok(get_int(thread, number, QUICK_ACK)? != 0))
        .add("setQuickAck0", |thread: &mut Thread, number: i32, is_on: bool| {
            set_int(thread, number, QUICK_ACK, is_on.into())
        })
        .add("getIncomingNapiId0", |thread: &mut Thread, number: i32| {
            get_int(thread, number, (SOL_SOCKET, libc::SO_INCOMING_NAPI_ID))
        })
        .add("getSoPeerCred0", peer_credentials);
}

fn option_failed(thread: &mut Thread, errno: Errno) -> Thrown {
    thread.throw(java::SocketException, describe(errno))
}

fn get<const N: usize>(thread: &mut Thread, object: Ref, option: SocketOption) -> Outcome<[i32; N]> {
    Ok(sockets::option(handles::by_object(thread, object)?.fd()?, option)?)
}

fn set(thread: &mut Thread, object: Ref, option: SocketOption, value: &[u8]) -> Outcome<()> {
    Ok(sockets::set_option(handles::by_object(thread, object)?.fd()?, option, value)?)
}

fn get_int(thread: &Thread, number: i32, option: SocketOption) -> Outcome<i32> {
    Ok(sockets::option::<1>(handles::by_number(thread, number)?.fd()?, option)?[0])
}

fn set_int(thread: &Thread, number: i32, option: SocketOption, value: i32) -> Outcome<()> {
    Ok(sockets::set_int_option(handles::by_number(thread, number)?.fd()?, option, value)?)
}

fn get_for_library(thread: &mut Thread, object: Ref, converts: bool, level: i32, name: i32) -> Outcome<i32> {
    match (level, name) {
        LINGER => {
            let [is_on, seconds] = get(thread, object, LINGER)?;
            Ok(if is_on != 0 { seconds } else { -1 })
        }
        // The kernel doubles these, for its own bookkeeping.
        option @ (SOL_SOCKET, libc::SO_SNDBUF | libc::SO_RCVBUF) if converts => {
            let [size] = get(thread, object, option)?;
            Ok(size / 2)
        }
        option => {
            let [value] = get(thread, object, option)?;
            Ok(value)
        }
    }
}

fn set_for_library(
    thread: &mut Thread,
    object: Ref,
    converts: bool,
    level: i32,
    name: i32,
    value: i32,
    _is_version_6: bool,
) -> Outcome<()> {
    match (level, name) {
        LINGER => {
            let is_on = i32::from(value >= 0);
            let seconds = value.max(0);
            set(thread, object, LINGER, [is_on, seconds].map(i32::to_ne_bytes).as_flattened())
        }
        // The lowest bit is no part of the type of service.
        option @ (IPPROTO_IP, libc::IP_TOS) if converts => set(thread, object, option, &(value & 0xfe).to_ne_bytes()),
        option => set(thread, object, option, &value.to_ne_bytes()),
    }
}

/// The user in the high half, and the group in the low.
fn peer_credentials(thread: &mut Thread, number: i32) -> Outcome<i64> {
    let socket = handles::by_number(thread, number)?;
    let [_process, user, group] = sockets::option(socket.fd()?, (SOL_SOCKET, libc::SO_PEERCRED))?;
    if user == -1 {
        return Err(Errno::NOTCONN.into());
    }
    Ok(i64::from(user) << 32 | i64::from(group as u32))
}

/// An `ip_mreq_source`: group, interface and source. With a source of 0 it is also an `ip_mreqn`.
fn request_4(thread: &mut Thread, object: Ref, name: i32, addresses: [i32; 3]) -> Outcome<i32> {
    set(thread, object, (IPPROTO_IP, name), addresses.map(i32::to_be_bytes).as_flattened())?;
    Ok(0)
}

fn join_4(thread: &mut Thread, joins: bool, object: Ref, group: i32, interface: i32, source: i32) -> Outcome<i32> {
    let name = match (joins, source) {
        (true, 0) => libc::IP_ADD_MEMBERSHIP,
        (false, 0) => libc::IP_DROP_MEMBERSHIP,
        (true, _) => libc::IP_ADD_SOURCE_MEMBERSHIP,
        (false, _) => libc::IP_DROP_SOURCE_MEMBERSHIP,
    };
    request_4(thread, object, name, [group, interface, source])
}

/// A `group_source_req`: the interface, then the group and the source as socket addresses.
fn source_request_6(thread: &mut Thread, object: Ref, name: i32, index: i32, addresses: [Ref; 2]) -> Outcome<i32> {
    let mut request = index.to_ne_bytes().to_vec();
    request.resize(align_of::<libc::sockaddr_storage>(), 0);
    for address in addresses {
        let end = request.len() + size_of::<libc::sockaddr_storage>();
        request.extend((libc::AF_INET6 as u16).to_ne_bytes());
        // No port and no flow.
        request.extend([0; 6]);
        request.extend(thread.read_bytes(address, 0, 16)?);
        request.resize(end, 0);
    }
    set(thread, object, (IPPROTO_IPV6, name), &request)?;
    Ok(0)
}

fn join_6(thread: &mut Thread, joins: bool, object: Ref, group: Ref, index: i32, source: Option<Ref>) -> Outcome<i32> {
    if let Some(source) = source {
        let name = if joins { libc::MCAST_JOIN_SOURCE_GROUP } else { libc::MCAST_LEAVE_SOURCE_GROUP };
        return source_request_6(thread, object, name, index, [group, source]);
    }
    let name = if joins { libc::IPV6_ADD_MEMBERSHIP } else { libc::IPV6_DROP_MEMBERSHIP };
    let request = [thread.read_bytes(group, 0, 16)?, index.to_ne_bytes().to_vec()].concat();
    set(thread, object, (IPPROTO_IPV6, name), &request)?;
    Ok(0)
}
