//! `sun.nio.ch.UnixDomainSockets`.

use atoll_core::thread::Thread;
use atoll_memory_areas::Ref;
use atoll_os::Descriptor;
use rustix::net::{self, AddressFamily, SocketAddrAny, SocketAddrUnix, SocketType};

use super::failure::{Natives, Outcome, io_exception, socket_exception};
use super::{gate, handles, sockets, transfer};
use crate::java;
use crate::natives::Registry;

/// The longest path that the JDK lets into a socket address.
const MAX_PATH_BYTES: usize = 106;

pub fn register(registry: &mut Registry) {
    Natives::of(registry, "sun/nio/ch/UnixDomainSockets", socket_exception)
        // Whether they are supported, under its names in different updates.
        .constant("init", true)
        .constant("socketSupported", true)
        .add("socket0", create)
        .add("bind0", bind)
        .add("connect0", connect)
        .add("localAddress0", |thread: &mut Thread, object: Ref| {
            let address = net::getsockname(handles::by_object(thread, object)?.fd()?)?;
            path_of(thread, address)
        });
    Natives::of(registry, "sun/nio/ch/UnixDomainSockets", io_exception).add(
        "accept0",
        |thread: &mut Thread, listener: Ref, new: Ref, peers: Ref| {
            sockets::accept(thread, [listener, new, peers], path_of)
        },
    );
}

fn create(thread: &mut Thread) -> Outcome<i32> {
    gate::network(thread)?;
    let socket = net::socket_with(AddressFamily::UNIX, SocketType::STREAM, sockets::FLAGS, None)?;
    handles::install(thread, Descriptor::of_socket(socket))
}

fn name_in(thread: &mut Thread, path: Ref) -> Outcome<Vec<u8>> {
    let path = thread.bytes(path)?;
    if path.len() > MAX_PATH_BYTES {
        return Err(thread.throw(java::SocketException, "Unix domain path too long").into());
    }
    Ok(path)
}

pub fn path_of(thread: &mut Thread, address: SocketAddrAny) -> Outcome<Ref> {
    Ok(thread.new_byte_array(SocketAddrUnix::try_from(address)?.path_bytes().unwrap_or_default())?)
}

fn bind(thread: &mut Thread, object: Ref, path: Ref) -> Outcome<()> {
    let name = name_in(thread, path)?;
    let address = gate::local_address(thread, name)?;
    let socket = handles::by_object(thread, object)?;
    transfer::call(thread, || net::bind(socket.fd()?, &address))
}

fn connect(thread: &mut Thread, object: Ref, path: Ref) -> Outcome<i32> {
    let name = name_in(thread, path)?;
    let (address, _judged) = gate::local_peer(thread, name)?;
    let socket = handles::by_object(thread, object)?;
    sockets::connect(thread, &socket, &address)
}
