//! `sun.nio.ch.InheritedChannel`: a socket that inetd or systemd has given as standard input.

use std::net::SocketAddr;

use atoll_core::thread::Thread;
use atoll_memory_areas::Ref;
use atoll_os as os;
use atoll_os::{Descriptor, Errno};
use rustix::fs::{Mode, OFlags};
use rustix::io::{fcntl_dupfd_cloexec, ioctl_fionbio};
use rustix::net::{self, AddressFamily, SocketAddrAny};

use super::failure::{Natives, Outcome, io_exception};
use super::{gate, handles, inet_addresses, unix_sockets};
use crate::natives::Registry;

/// The library's number for an unknown type or family.
const UNKNOWN: i32 = -1;

pub fn register(registry: &mut Registry) {
    Natives::of(registry, "sun/nio/ch/InheritedChannel", io_exception)
        .nothing(&["initIDs"])
        .add("open0", open)
        .add("dup", duplicate)
        .add("dup2", redirect)
        .add("close0", handles::close)
        .add("soType0", |thread: &mut Thread, number: i32| {
            Ok(socket_type(&*handles::by_number(thread, number)?).unwrap_or(UNKNOWN))
        })
        .add("addressFamily", family)
        .add("isConnected", |thread: &mut Thread, number: i32| Ok(peer(thread, number)?.is_some()))
        .add("inetPeerAddress0", |thread: &mut Thread, number: i32| {
            let Some(peer) = internet_peer(thread, number)? else { return Ok(None) };
            Ok(Some(inet_addresses::to_java(thread, peer, None)?))
        })
        .add("peerPort0", |thread: &mut Thread, number: i32| {
            Ok(internet_peer(thread, number)?.map_or(UNKNOWN, |peer| peer.port().into()))
        })
        .add("unixPeerAddress0", |thread: &mut Thread, number: i32| {
            let peer = peer(thread, number)?.ok_or(Errno::NOTCONN)?;
            unix_sockets::path_of(thread, peer)
        });
}

fn open(thread: &mut Thread, path: Ref, flags: u32) -> Outcome<i32> {
    let name = thread.text(path).into_bytes();
    let (file, _) = handles::open(thread, None, name, OFlags::from_bits_truncate(flags), Mode::empty())?;
    handles::install(thread, file)
}

/// The library's numbers for streams and datagrams are the kernel's.
fn socket_type(descriptor: &Descriptor) -> os::Result<i32> {
    let [kind] = os::sockets::option(descriptor.fd()?, (libc::SOL_SOCKET, libc::SO_TYPE))?;
    Ok(kind)
}

/// The copy of a socket becomes a channel, so it takes the right to use the network. Like every channel's, it is
/// non-blocking to the kernel.
fn duplicate(thread: &mut Thread, number: i32) -> Outcome<i32> {
    let original = handles::by_number(thread, number)?;
    if socket_type(&original).is_err() {
        return handles::duplicate(thread, number);
    }
    gate::network(thread)?;
    let copy = fcntl_dupfd_cloexec(original.fd()?, 0)?;
    ioctl_fionbio(&copy, true)?;
    handles::install(thread, Descriptor::of_socket(copy))
}

/// Points a standard stream elsewhere, once the channel is closed. The host's own descriptor stays open, so the peer
/// would see no end unless it is told.
fn redirect(thread: &mut Thread, from: i32, to: i32) -> Outcome<()> {
    let descriptor = handles::by_number(thread, from)?;
    let replaced = thread.state.os_mut().descriptors.replace(to, descriptor)?;
    if to == libc::STDIN_FILENO
        && let Ok(socket) = replaced.fd()
        && net::getpeername(socket).is_ok()
    {
        // It fails only if the connection is gone already.
        let _ = net::shutdown(socket, net::Shutdown::Write);
    }
    Ok(())
}

/// The socket's address family, as the library numbers them.
fn family(thread: &mut Thread, number: i32) -> Outcome<i32> {
    let address = net::getsockname(handles::by_number(thread, number)?.fd()?)?;
    Ok(match address.address_family() {
        AddressFamily::INET => 1,
        AddressFamily::INET6 => 2,
        AddressFamily::UNIX => 3,
        _ => UNKNOWN,
    })
}

/// `None` for a socket that listens.
fn peer(thread: &mut Thread, number: i32) -> Outcome<Option<SocketAddrAny>> {
    match net::getpeername(handles::by_number(thread, number)?.fd()?) {
        Err(Errno::NOTCONN) => Ok(None),
        peer => Ok(peer?),
    }
}

fn internet_peer(thread: &mut Thread, number: i32) -> Outcome<Option<SocketAddr>> {
    let Some(peer) = peer(thread, number)? else { return Ok(None) };
    Ok(Some(SocketAddr::try_from(peer)?))
}
