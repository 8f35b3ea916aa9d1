//! Passing sockets and streams from one isolate to another.

use std::sync::Arc;

use atoll_memory_areas::Ref;
use rustix::net::{AddressFamily, getsockname};

use super::throw_closed;
use crate::os::Descriptor;
use crate::thread::{Result, Thread};

const IO_EXCEPTION: &str = "java/io/IOException";
/// The fields that lead from a socket or a stream to its `FileDescriptor`, by a channel or by an implementation.
const WAY_TO_DESCRIPTOR: [&str; 5] = ["sc", "ssc", "impl", "delegate", "fd"];

/// What a socket or a file stream stands for; `None` if it is closed or has never been opened.
pub fn descriptor_of(thread: &mut Thread, mut object: Ref) -> Result<Option<Arc<Descriptor>>> {
    for name in WAY_TO_DESCRIPTOR {
        if object.non_null().is_some_and(|object| thread.class_of(object).field_named(name).is_some()) {
            object = thread.field(object, name)?;
        }
    }
    let number = object.non_null().map(|object| thread.field(object, "fd")).transpose()?;
    Ok(number.and_then(|number| thread.state.os.descriptors.get(number).ok()))
}

pub fn share(thread: &mut Thread, socket: Ref) -> Result<Descriptor> {
    descriptor_of(thread, socket)?.and_then(|it| it.share_socket().ok()).ok_or_else(|| throw_closed(thread))
}

/// A `ServerSocket` or a `Socket` for a descriptor, made as the library does for one that a process inherits.
pub fn adopt(thread: &mut Thread, socket: Descriptor, is_server: bool) -> Result<Ref> {
    const PROVIDER: &str = "Ljava/nio/channels/spi/SelectorProvider;";
    let is_version_6 = socket.fd().and_then(getsockname).is_ok_and(|it| it.address_family() == AddressFamily::INET6);
    let number = thread.state.os.descriptors.insert(socket);
    let number = number.map_err(|_| thread.throw(IO_EXCEPTION, "Too many open files"))?;
    let descriptor = thread.construct("java/io/FileDescriptor", "(I)V", (number,))?;
    let provider: Ref =
        thread.call_static("java/nio/channels/spi/SelectorProvider", &format!("provider(){PROVIDER}"), ())?;
    let family: Ref =
        thread.static_field("java/net/StandardProtocolFamily", if is_version_6 { "INET6" } else { "INET" })?;
    let constructor = |last: &str| format!("({PROVIDER}Ljava/net/ProtocolFamily;Ljava/io/FileDescriptor;{last})V");
    if is_server {
        const CHANNEL: &str = "sun/nio/ch/ServerSocketChannelImpl";
        let channel = thread.construct(CHANNEL, &constructor("Z"), (provider, family, descriptor, true))?;
        return thread.call_virtual(channel, CHANNEL, "socket()Ljava/net/ServerSocket;", ());
    }
    const CHANNEL: &str = "sun/nio/ch/SocketChannelImpl";
    let remote = "remoteAddress(Ljava/io/FileDescriptor;)Ljava/net/InetSocketAddress;";
    let remote: Ref = thread.call_static("sun/nio/ch/Net", remote, (descriptor,))?;
    let arguments = (provider, family, descriptor, remote);
    let channel = thread.construct(CHANNEL, &constructor("Ljava/net/SocketAddress;"), arguments)?;
    thread.call_virtual(channel, CHANNEL, "socket()Ljava/net/Socket;", ())
}
