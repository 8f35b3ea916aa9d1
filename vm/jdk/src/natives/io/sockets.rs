//! `sun.nio.ch.Net`: making, binding, connecting and accepting sockets.
//!
//! To the kernel every socket is non-blocking. Blocking mode is a wait that can be ended.

use std::net::SocketAddr;

use atoll_core::thread::Thread;
use atoll_memory_areas::Ref;
use atoll_os as os;
use atoll_os::sockets::set_int_option;
use atoll_os::{Descriptor, Errno};
use rustix::event::PollFlags;
use rustix::net::{
    self, AddressFamily, RecvFlags, SendFlags, Shutdown, SocketAddrAny, SocketFlags, SocketType, sockopt,
};

use super::failure::{Natives, Outcome, caught, io_exception, socket_exception, status, status_of, with_status};
use super::{gate, handles, inet_addresses, transfer};
use crate::java;
use crate::natives::Registry;

pub const NET: &str = "sun/nio/ch/Net";
pub const FLAGS: SocketFlags = SocketFlags::CLOEXEC.union(SocketFlags::NONBLOCK);

pub fn register(registry: &mut Registry) {
    let mut natives = Natives::of(registry, NET, socket_exception);
    for (name, events) in [
        ("pollinValue", PollFlags::IN),
        ("polloutValue", PollFlags::OUT),
        ("pollerrValue", PollFlags::ERR),
        ("pollhupValue", PollFlags::HUP),
        ("pollnvalValue", PollFlags::NVAL),
        ("pollconnValue", PollFlags::OUT),
    ] {
        natives.constant(name, events.bits());
    }
    natives
        .nothing(&["initIDs"])
        .add("isIPv6Available0", inet_addresses::uses_version_6)
        // What Linux's sockets can do.
        .constant("isReusePortAvailable0", true)
        .constant("isExclusiveBindAvailable", -1_i32)
        // Only Windows loses unsent data when a socket is closed without a shutdown.
        .constant("shouldShutdownWriteBeforeClose0", false)
        .constant("shouldSetBothIPv4AndIPv6Options0", true)
        .constant("canIPv6SocketJoinIPv4Group0", true)
        .constant("canJoin6WithIPv4Group0", false)
        .constant("canUseIPv6OptionsWithIPv4LocalAddress0", true)
        .add("socket0", create)
        .add("bind0", bind)
        .add("listen", |thread: &mut Thread, object: Ref, backlog: i32| {
            Ok(net::listen(handles::by_object(thread, object)?.fd()?, backlog)?)
        })
        .add("connect0", connect_to_host)
        .add("pollConnect", |thread: &mut Thread, object: Ref, millis: i64| {
            let socket = handles::by_object(thread, object)?;
            Ok(with_status(finish_connecting(thread, &socket, millis))? == CONNECTED)
        })
        .add("shutdown", shut_down)
        .add("poll", poll)
        .add("available", |thread: &mut Thread, object: Ref| {
            Ok(rustix::io::ioctl_fionread(handles::by_object(thread, object)?.fd()?)? as i32)
        })
        .add("sendOOB", send_urgent)
        .add("discardOOB", discard_urgent);
    for (port, host, address_of) in [
        ("localPort", "localInetAddress", local_address as AddressOf),
        ("remotePort", "remoteInetAddress", remote_address),
    ] {
        natives
            .add(port, move |thread: &mut Thread, object: Ref| {
                Ok(i32::from(address_of(&*handles::by_object(thread, object)?)?.port()))
            })
            .add(host, move |thread: &mut Thread, object: Ref| {
                let address = address_of(&*handles::by_object(thread, object)?)?;
                Ok(inet_addresses::to_java(thread, address, None)?)
            });
    }
    Natives::of(registry, NET, io_exception).add("accept", accept_from_host);
    Natives::of(registry, "java/net/SocketCleanable", io_exception).add("cleanupClose0", handles::close);
    Natives::of(registry, "sun/nio/ch/UnixAsynchronousSocketChannelImpl", socket_exception)
        .add("checkConnect", |thread: &mut Thread, number: i32| {
            Ok(sockopt::socket_error(handles::by_number(thread, number)?.fd()?)??)
        });
}

pub fn new_socket(is_version_6: bool, kind: SocketType) -> os::Result<Descriptor> {
    let family = if is_version_6 { AddressFamily::INET6 } else { AddressFamily::INET };
    net::socket_with(family, kind, FLAGS, None).map(Descriptor::of_socket)
}

fn create(
    thread: &mut Thread,
    is_version_6: bool,
    is_stream: bool,
    reuses: bool,
    _fast_loopback: bool,
) -> Outcome<i32> {
    gate::network(thread)?;
    let socket = new_socket(is_version_6, if is_stream { SocketType::STREAM } else { SocketType::DGRAM })?;
    let fd = socket.fd()?;
    sockopt::set_socket_reuseaddr(fd, reuses)?;
    if is_version_6 {
        sockopt::set_ipv6_v6only(fd, false)?;
    }
    if !is_stream {
        // A socket is to hear only the groups that it has joined itself. Older kernels cannot be told so.
        let _ = set_int_option(fd, (libc::IPPROTO_IP, libc::IP_MULTICAST_ALL), 0);
        let _ = set_int_option(fd, (libc::IPPROTO_IPV6, libc::IPV6_MULTICAST_ALL), 0);
    }
    handles::install(thread, socket)
}

fn bind(thread: &mut Thread, object: Ref, is_version_6: bool, _exclusive: bool, host: Ref, port: i32) -> Outcome<()> {
    let address = inet_addresses::for_socket(thread, host, port, is_version_6)?;
    let address = gate::internet_address(thread, address)?;
    Ok(net::bind(handles::by_object(thread, object)?.fd()?, &address)?)
}

const CONNECTED: i64 = 1;

/// Waits for a connection that has begun, and returns [`CONNECTED`] or a status.
pub fn finish_connecting(thread: &mut Thread, socket: &Descriptor, millis: i64) -> Outcome<i64> {
    let events = transfer::wait_for(thread, socket, PollFlags::OUT, transfer::timeout(millis))?;
    if events.is_empty() {
        return Ok(status::UNAVAILABLE);
    }
    sockopt::socket_error(socket.fd()?)??;
    if events.contains(PollFlags::HUP) { Err(Errno::NOTCONN.into()) } else { Ok(CONNECTED) }
}

/// Returns [`CONNECTED`] or a status. In blocking mode, it waits for the connection.
pub fn connect(thread: &mut Thread, socket: &Descriptor, address: &SocketAddrAny) -> Outcome<i32> {
    let attempt = || net::connect(socket.fd()?, address);
    // A Unix-domain listener with a full queue gives `AGAIN`, and no event when there is room.
    let waits_for_room = socket.is_blocking() && address.address_family() == AddressFamily::UNIX;
    let begun = if waits_for_room { transfer::retry(thread, attempt) } else { transfer::call(thread, attempt) };

    let outcome = match caught(begun)? {
        Ok(()) => Ok(CONNECTED),
        Err(Errno::INPROGRESS) if socket.is_blocking() => finish_connecting(thread, socket, -1),
        Err(Errno::INPROGRESS) => Ok(status::UNAVAILABLE),
        // As a status, it would tell the library that a connection has begun.
        Err(Errno::AGAIN) => return Err(Errno::AGAIN.into()),
        Err(errno) => Err(errno.into()),
    };
    Ok(with_status(outcome)? as i32)
}

fn connect_to_host(thread: &mut Thread, is_version_6: bool, object: Ref, host: Ref, port: i32) -> Outcome<i32> {
    let address = inet_addresses::for_socket(thread, host, port, is_version_6)?;
    let address = gate::internet_address(thread, address)?;
    let socket = handles::by_object(thread, object)?;
    connect(thread, &socket, &address)
}

/// Accepts a connection into the `FileDescriptor` `new`, and puts what `describe_peer` makes in `peers`.
pub fn accept(
    thread: &mut Thread,
    [listener, new, peers]: [Ref; 3],
    describe_peer: impl FnOnce(&mut Thread, SocketAddrAny) -> Outcome<Ref>,
) -> Outcome<i32> {
    let listener = handles::by_object(thread, listener)?;
    let attempt = || match net::acceptfrom_with(listener.fd()?, FLAGS) {
        // The peer gave up while it was queued.
        Err(Errno::CONNABORTED) => Err(Errno::AGAIN),
        result => result,
    };
    let (socket, peer) = match caught(transfer::when_ready(thread, &listener, PollFlags::IN, attempt))? {
        Ok(accepted) => accepted,
        Err(errno) => return Ok(status_of(errno)? as i32),
    };

    let peer = describe_peer(thread, peer.ok_or(Errno::NOTCONN)?)?;
    thread.set_element(peers, 0, peer)?;
    let number = handles::install(thread, Descriptor::of_socket(socket))?;
    thread.set_field(new, java::FileDescriptor::fd, number)?;
    Ok(CONNECTED as i32)
}

fn accept_from_host(thread: &mut Thread, listener: Ref, new: Ref, peers: Ref) -> Outcome<i32> {
    accept(thread, [listener, new, peers], |thread, peer| {
        let peer = SocketAddr::try_from(peer)?;
        let host = inet_addresses::to_java(thread, peer, None)?;
        Ok(thread.construct(java::InetSocketAddress::new, (host, i32::from(peer.port())))?)
    })
}

type AddressOf = fn(&Descriptor) -> os::Result<SocketAddr>;

fn local_address(socket: &Descriptor) -> os::Result<SocketAddr> {
    net::getsockname(socket.fd()?)?.try_into()
}

fn remote_address(socket: &Descriptor) -> os::Result<SocketAddr> {
    net::getpeername(socket.fd()?)?.ok_or(Errno::NOTCONN)?.try_into()
}

fn shut_down(thread: &mut Thread, object: Ref, how: i32) -> Outcome<()> {
    let how = match how {
        0 => Shutdown::Read,
        1 => Shutdown::Write,
        _ => Shutdown::Both,
    };
    let socket = handles::by_object(thread, object)?;
    // The library shuts a socket down as it closes it, which would cut off the isolate that shares it.
    if socket.is_shared() && thread.stack.frames().nth(1).is_some_and(|caller| caller.method().name == "close") {
        return Ok(());
    }
    match net::shutdown(socket.fd()?, how) {
        Err(Errno::NOTCONN) => Ok(()),
        result => Ok(result?),
    }
}

fn poll(thread: &mut Thread, object: Ref, events: i32, millis: i64) -> Outcome<i32> {
    let descriptor = handles::by_object(thread, object)?;
    let events = PollFlags::from_bits_truncate(events as _);
    let ready = match caught(transfer::wait_for(thread, &descriptor, events, transfer::timeout(millis)))? {
        Err(Errno::INTR) => PollFlags::empty(),
        // Its channel is being closed.
        Err(Errno::BADF) => PollFlags::HUP,
        ready => ready?,
    };
    Ok(ready.bits().into())
}

fn send_urgent(thread: &mut Thread, object: Ref, byte: i8) -> Outcome<i32> {
    let socket = handles::by_object(thread, object)?;
    let send = || net::send(socket.fd()?, &[byte as u8], SendFlags::OOB | SendFlags::NOSIGNAL);
    let sent = transfer::when_ready(thread, &socket, PollFlags::OUT, send);
    Ok(with_status(sent.map(|count| count as i64))? as i32)
}

/// Returns whether there was an urgent byte. A socket holds one at most.
fn discard_urgent(thread: &mut Thread, object: Ref) -> Outcome<bool> {
    match net::recv(handles::by_object(thread, object)?.fd()?, &mut [0_u8; 1], RecvFlags::OOB) {
        Ok((count, _)) => Ok(count > 0),
        Err(Errno::AGAIN | Errno::INVAL) => Ok(false),
        Err(errno) => Err(errno.into()),
    }
}
