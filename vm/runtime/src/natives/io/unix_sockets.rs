//! `sun.nio.ch.UnixDomainSockets`, and `InheritedChannel` for a standard input that is no socket.

use atoll_memory_areas::Ref;
use rustix::fs::{Mode, OFlags};
use rustix::net::{self, AddressFamily, SocketAddrAny, SocketAddrUnix, SocketType};

use super::failure::{Natives, Outcome, SOCKET_EXCEPTION, io_exception, socket_exception};
use super::{gate, handles, sockets, transfer};
use crate::natives::Registry;
use crate::os::{self, Descriptor};
use crate::thread::Thread;

const CLASS: &str = "sun/nio/ch/UnixDomainSockets";
/// The longest path that the JDK lets into a socket address.
const MAX_PATH_BYTES: usize = 106;

pub fn register(registry: &mut Registry) {
    Natives::of(registry, CLASS, socket_exception)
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
    Natives::of(registry, CLASS, io_exception).add(
        "accept0",
        |thread: &mut Thread, listener: Ref, new: Ref, peers: Ref| {
            sockets::accept(thread, [listener, new, peers], path_of)
        },
    );
    Natives::of(registry, "sun/nio/ch/InheritedChannel", io_exception)
        .nothing(&["initIDs"])
        .add("open0", open)
        .add("dup", handles::duplicate)
        .add("close0", handles::close)
        .add("soType0", socket_type);
}

fn create(thread: &mut Thread) -> Outcome<i32> {
    gate::network(thread)?;
    let socket = net::socket_with(AddressFamily::UNIX, SocketType::STREAM, sockets::FLAGS, None)?;
    handles::install(thread, Descriptor::of_socket(socket))
}

fn address_of(thread: &mut Thread, path: Ref) -> Outcome<SocketAddrAny> {
    let path = thread.bytes(path)?;
    if path.len() > MAX_PATH_BYTES {
        return Err(thread.throw(SOCKET_EXCEPTION, "Unix domain path too long").into());
    }
    gate::local_address(thread, path)
}

fn path_of(thread: &mut Thread, address: SocketAddrAny) -> Outcome<Ref> {
    Ok(thread.new_byte_array(SocketAddrUnix::try_from(address)?.path_bytes().unwrap_or_default())?)
}

fn bind(thread: &mut Thread, object: Ref, path: Ref) -> Outcome<()> {
    let address = address_of(thread, path)?;
    let socket = handles::by_object(thread, object)?;
    transfer::call(thread, || net::bind(socket.fd()?, &address))
}

fn connect(thread: &mut Thread, object: Ref, path: Ref) -> Outcome<i32> {
    let address = address_of(thread, path)?;
    let socket = handles::by_object(thread, object)?;
    sockets::connect(thread, &socket, &address)
}

fn open(thread: &mut Thread, path: Ref, flags: u32) -> Outcome<i32> {
    let name = thread.text(path).into_bytes();
    let (file, _) = handles::open(thread, None, name, OFlags::from_bits_truncate(flags), Mode::empty())?;
    handles::install(thread, file)
}

/// The library's numbers for streams and datagrams are the kernel's; -1 is for anything else.
fn socket_type(thread: &mut Thread, number: i32) -> Outcome<i32> {
    let descriptor = handles::by_number(thread, number)?;
    Ok(descriptor
        .fd()
        .and_then(|fd| os::sockets::option(fd, (libc::SOL_SOCKET, libc::SO_TYPE)))
        .map_or(-1, |[kind]| kind))
}
