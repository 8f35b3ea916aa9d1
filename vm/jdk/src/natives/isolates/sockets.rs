//! Passing sockets and streams from one isolate to another.

use std::sync::Arc;

use atoll_core::binding::Field;
use atoll_core::thread::{Result, Thread};
use atoll_memory_areas::Ref;
use atoll_os::Descriptor;
use rustix::net::{AddressFamily, getsockname};

use super::throw_closed;
use crate::java;

/// The fields that lead from a socket or a stream to its `FileDescriptor`, by a channel or by an implementation.
/// Each is followed if the object at hand has it.
const WAY_TO_DESCRIPTOR: [Field<Ref>; 10] = [
    java::SocketAdaptor::sc,
    java::ServerSocketAdaptor::ssc,
    java::Socket::r#impl,
    java::ServerSocket::r#impl,
    java::DelegatingSocketImpl::delegate,
    java::SocketImpl::fd,
    java::SocketChannelImpl::fd,
    java::ServerSocketChannelImpl::fd,
    java::FileInputStream::fd,
    java::FileOutputStream::fd,
];

/// What a socket or a file stream stands for; `None` if it is closed or has never been opened.
pub fn descriptor_of(thread: &mut Thread, mut object: Ref) -> Result<Option<Arc<Descriptor>>> {
    for field in WAY_TO_DESCRIPTOR {
        if thread.has_field(object, field) {
            object = thread.field(object, field)?;
        }
    }
    if object.is_null() {
        return Ok(None);
    }
    let number = thread.field(object, java::FileDescriptor::fd)?;
    Ok(thread.state.os().descriptors.get(number).ok())
}

/// A copy of a socket's descriptor, for another isolate.
pub fn share(thread: &mut Thread, socket: Ref) -> Result<Descriptor> {
    let Some(descriptor) = descriptor_of(thread, socket)? else { return Err(throw_closed(thread)) };
    descriptor.share_socket().map_err(|_| throw_closed(thread))
}

/// A `ServerSocket` or a `Socket` for a descriptor, made as the library does for one that a process inherits.
pub fn adopt(thread: &mut Thread, socket: Descriptor, is_server: bool) -> Result<Ref> {
    let address = socket.fd().and_then(getsockname);
    let is_version_6 = address.is_ok_and(|address| address.address_family() == AddressFamily::INET6);
    let number = thread.state.os_mut().descriptors.insert(socket);
    let number = number.map_err(|_| thread.throw(java::IOException, "Too many open files"))?;

    let descriptor = thread.construct(java::FileDescriptor::new, (number,))?;
    let provider = thread.call_static(java::SelectorProvider::provider, ())?;
    let family = if is_version_6 { java::StandardProtocolFamily::INET6 } else { java::StandardProtocolFamily::INET };
    let family = thread.static_field(family)?;

    if is_server {
        let channel = thread.construct(java::ServerSocketChannelImpl::new, (provider, family, descriptor, true))?;
        return thread.call_virtual(channel, java::ServerSocketChannelImpl::socket, ());
    }
    let remote = thread.call_static(java::Net::remoteAddress, (descriptor,))?;
    let channel = thread.construct(java::SocketChannelImpl::new, (provider, family, descriptor, remote))?;
    thread.call_virtual(channel, java::SocketChannelImpl::socket, ())
}
