//! `sun.nio.ch.FileChannelImpl` and `java.nio.MappedMemoryUtils`.

use std::ops::Range;

use atoll_core::thread::Thread;
use atoll_memory_areas::Ref;
use atoll_os as os;
use atoll_os::{Errno, Mapping, Sharing, system};

use super::failure::{Natives, Outcome, caught, io_exception};
use super::{handles, transfer};
use crate::java;
use crate::natives::Registry;

pub fn register(registry: &mut Registry) {
    Natives::of(registry, "sun/nio/ch/FileChannelImpl", io_exception)
        .constant("initIDs", system::page_size() as i64)
        .constant("maxDirectTransferSize0", i32::MAX)
        .add("map0", map)
        .add("unmap0", unmap);
    Natives::of(registry, "java/nio/MappedMemoryUtils", io_exception)
        .add("isLoaded0", |thread: &mut Thread, address: i64, length: i64, _pages: i64| {
            on_part(thread, address, length, Mapping::is_resident)
        })
        .add("load0", |thread: &mut Thread, address: i64, length: i64| {
            on_part(thread, address, length, |mapping, part| mapping.advise(part, true))
        })
        .add("unload0", |thread: &mut Thread, address: i64, length: i64| {
            on_part(thread, address, length, |mapping, part| mapping.advise(part, false))
        })
        .add("force0", |thread: &mut Thread, _file: Ref, address: i64, length: i64| {
            on_part(thread, address, length, Mapping::force)
        });
}

fn map(thread: &mut Thread, this: Ref, mode: i32, position: u64, length: u64, is_synchronous: bool) -> Outcome<i64> {
    // `FileChannelImpl`'s modes.
    const READ_ONLY: i32 = 0;
    const READ_WRITE: i32 = 1;
    let sharing = match mode {
        READ_ONLY => Sharing::ReadOnly,
        READ_WRITE if is_synchronous => Sharing::Synchronous,
        READ_WRITE => Sharing::ReadWrite,
        _ => Sharing::Private,
    };
    let object = thread.field(this, java::FileChannelImpl::fd)?;
    let file = handles::by_object(thread, object)?;

    let mapping = transfer::call(thread, || Mapping::new(file.fd()?, position, length as usize, sharing));
    let address = match caught(mapping)? {
        Err(Errno::NOMEM) => None,
        mapping => thread.state.os_mut().memory.add_mapping(mapping?),
    };
    // The library answers this by collecting, which may unmap other files, and trying again.
    Ok(address.ok_or_else(|| thread.throw(java::OutOfMemoryError, "Map failed"))?)
}

fn unmap(thread: &mut Thread, address: i64, _length: i64) -> Outcome<i32> {
    let mapping = thread.state.os_mut().memory.remove_mapping(address)?;
    thread.blocking(|| drop(mapping))?;
    Ok(0)
}

/// Makes a system call on the part of a mapped file that lies at `address`.
fn on_part<T>(
    thread: &mut Thread,
    address: i64,
    length: i64,
    call: impl FnOnce(&Mapping, Range<usize>) -> os::Result<T> + Send,
) -> Outcome<T> {
    let (mapping, part) = thread.state.os().memory.mapping(address, length as usize)?;
    transfer::call(thread, || call(&mapping, part))
}
