//! `sun.nio.ch.DatagramChannelImpl`, and the socket addresses that it keeps in native memory.

use std::net::{IpAddr, SocketAddr, SocketAddrV6};

use atoll_core::thread::{Thread, Thrown};
use atoll_memory_areas::Ref;
use atoll_os::Errno;
use rustix::event::PollFlags;
use rustix::net::{self, RecvFlags, SendFlags};

use super::buffer::Buffer;
use super::channels::register_transfers;
use super::failure::{Natives, Outcome, Report, caught, io_exception, socket_exception, status_of, with_status};
use super::transfer::{self, PIECE_BYTES};
use super::{gate, handles};
use crate::java;
use crate::natives::Registry;

/// The library asks how an address is laid out, so one layout can serve both families. The port and
/// the host are in network order.
mod layout {
    pub const FAMILY: usize = 0;
    pub const PORT: usize = 2;
    pub const FLOW: usize = 4;
    pub const SCOPE: usize = 8;
    pub const HOST: usize = 12;
    pub const SIZE: usize = 28;
}

pub fn register(registry: &mut Registry) {
    let constants = [
        ("AFINET", libc::AF_INET as usize),
        ("AFINET6", libc::AF_INET6 as usize),
        ("sizeofSockAddr4", layout::SIZE),
        ("sizeofSockAddr6", layout::SIZE),
        ("sizeofFamily", size_of::<u16>()),
        ("offsetFamily", layout::FAMILY),
        ("offsetSin4Port", layout::PORT),
        ("offsetSin4Addr", layout::HOST),
        ("offsetSin6Port", layout::PORT),
        ("offsetSin6Addr", layout::HOST),
        ("offsetSin6ScopeId", layout::SCOPE),
        ("offsetSin6FlowInfo", layout::FLOW),
    ];
    for (name, value) in constants {
        registry.class("sun/nio/ch/NativeSocketAddress").constant(name, value as i32);
    }
    registry.class("java/net/DatagramPacket").nothing(&["init"]);
    Natives::of(registry, "sun/nio/ch/DatagramChannelImpl", |thread, errno| {
        unreachable_port(thread, errno, socket_exception)
    })
    .add("receive0", receive)
    .add("send0", send)
    .add("disconnect0", |thread: &mut Thread, object: Ref, _is_version_6: bool| {
        Ok(net::connect_unspec(handles::by_object(thread, object)?.fd()?)?)
    });
    register_transfers(registry, "sun/nio/ch/DatagramDispatcher", |thread, errno| {
        unreachable_port(thread, errno, io_exception)
    });
}

/// Reports a refused datagram as `PortUnreachableException`, and any other failure through `otherwise`.
fn unreachable_port(thread: &mut Thread, errno: Errno, otherwise: Report) -> Thrown {
    if errno == Errno::CONNREFUSED {
        thread.throw_bare(java::PortUnreachableException)
    } else {
        otherwise(thread, errno)
    }
}

fn encode(address: SocketAddr) -> [u8; layout::SIZE] {
    let mut bytes = [0; layout::SIZE];
    let mut put = |offset: usize, value: &[u8]| bytes[offset..][..value.len()].copy_from_slice(value);
    let family = if address.is_ipv4() { libc::AF_INET } else { libc::AF_INET6 };
    put(layout::FAMILY, &(family as u16).to_ne_bytes());
    put(layout::PORT, &address.port().to_be_bytes());
    match address {
        SocketAddr::V4(address) => put(layout::HOST, &address.ip().octets()),
        SocketAddr::V6(address) => {
            put(layout::HOST, &address.ip().octets());
            put(layout::SCOPE, &address.scope_id().to_ne_bytes());
        }
    }
    bytes
}

fn decode(bytes: &[u8; layout::SIZE]) -> SocketAddr {
    fn at<const N: usize>(bytes: &[u8], offset: usize) -> [u8; N] {
        std::array::from_fn(|index| bytes[offset + index])
    }

    let family = u16::from_ne_bytes(at(bytes, layout::FAMILY));
    let port = u16::from_be_bytes(at(bytes, layout::PORT));
    if i32::from(family) == libc::AF_INET {
        let host: [u8; 4] = at(bytes, layout::HOST);
        return SocketAddr::new(IpAddr::from(host), port);
    }
    let host: [u8; 16] = at(bytes, layout::HOST);
    let scope = u32::from_ne_bytes(at(bytes, layout::SCOPE));
    SocketAddrV6::new(host.into(), port, 0, scope).into()
}

/// Receives a datagram at `address`, and writes where it came from at `sender`. Returns its length or a status.
fn receive(
    thread: &mut Thread,
    object: Ref,
    address: i64,
    length: i32,
    sender: i64,
    is_connected: bool,
) -> Outcome<i32> {
    let socket = handles::by_object(thread, object)?;
    let buffer = Buffer::at(address, length)?;
    let mut bytes = vec![0; buffer.length.min(PIECE_BYTES)];
    let received = transfer::when_ready(thread, &socket, PollFlags::IN, || {
        match net::recvfrom(socket.fd()?, &mut bytes[..], RecvFlags::empty()) {
            // This error says that an earlier datagram was refused. Only a connected socket reports that.
            Err(Errno::CONNREFUSED) if !is_connected => Err(Errno::AGAIN),
            result => result,
        }
    });
    let (count, _, source) = match caught(received)? {
        Ok(datagram) => datagram,
        Err(errno) => return Ok(status_of(errno)? as i32),
    };

    let source = SocketAddr::try_from(source.ok_or(Errno::NOTCONN)?)?;
    thread.state.os_mut().memory.write(sender, &encode(source))?;
    buffer.store(thread, 0, &bytes[..count])?;
    Ok(count as i32)
}

fn send(thread: &mut Thread, object: Ref, address: i64, length: i32, target: i64, _target_length: i32) -> Outcome<i32> {
    let mut encoded = [0; layout::SIZE];
    thread.state.os_mut().memory.read(target, &mut encoded)?;
    let target = gate::internet_address(thread, decode(&encoded))?;

    let socket = handles::by_object(thread, object)?;
    let bytes = Buffer::at(address, length)?.load(thread, 0, PIECE_BYTES)?;
    let sent = transfer::when_ready(thread, &socket, PollFlags::OUT, || {
        net::sendto(socket.fd()?, &bytes, SendFlags::NOSIGNAL, &target)
    });
    Ok(with_status(sent.map(|count| count as i64))? as i32)
}
