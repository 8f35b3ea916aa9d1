//! `sun.nio.fs.LinuxWatchService`. The library reads the kernel's events as they are.

use std::mem::offset_of;

use atoll_core::thread::Thread;
use atoll_memory_areas::Ref;
use atoll_os::Descriptor;
use libc::inotify_event;
use rustix::event::PollFlags;
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
use rustix::net::{AddressFamily, SocketType, socketpair};

use super::failure::{Natives, Outcome, unix_exception};
use super::gate::{self, Access, Reach};
use super::{buffer, handles, sockets, transfer};
use crate::natives::Registry;

const EVENT_BYTES: usize = size_of::<inotify_event>();

pub fn register(registry: &mut Registry) {
    Natives::of(registry, "sun/nio/fs/LinuxWatchService", unix_exception)
        .constant("eventSize", EVENT_BYTES as i32)
        .add("eventOffsets", event_offsets)
        .add("inotifyInit", create)
        .add("inotifyAddWatch", add_watch)
        .add("inotifyRmWatch", |thread: &mut Thread, number: i32, watch: i32| {
            Ok(inotify::remove_watch(handles::by_number(thread, number)?.fd()?, watch)?)
        })
        .add("configureBlocking", |thread: &mut Thread, number: i32, is_blocking: bool| {
            handles::by_number(thread, number)?.set_blocking(is_blocking);
            Ok(())
        })
        .add("socketpair", make_pair)
        .add("poll", poll);
}

fn event_offsets(thread: &mut Thread) -> Outcome<Ref> {
    let offsets = [
        offset_of!(inotify_event, wd),
        offset_of!(inotify_event, mask),
        offset_of!(inotify_event, cookie),
        offset_of!(inotify_event, len),
        EVENT_BYTES,
    ];
    buffer::new_int_array(thread, &offsets.map(|offset| offset as i32))
}

fn create(thread: &mut Thread) -> Outcome<i32> {
    handles::install(thread, Descriptor::of_nonblocking(inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)?))
}

fn add_watch(thread: &mut Thread, number: i32, path: i64, mask: u32) -> Outcome<i32> {
    let watcher = handles::by_number(thread, number)?;
    let path = gate::native_path(thread, None, path, Access::Read, Reach::Target)?;
    transfer::call(thread, || inotify::add_watch(watcher.fd()?, path.name(), WatchFlags::from_bits_truncate(mask)))
}

fn make_pair(thread: &mut Thread, numbers: Ref) -> Outcome<()> {
    let (first, second) = socketpair(AddressFamily::UNIX, SocketType::STREAM, sockets::FLAGS, None)?;
    let pair = handles::install_all(thread, [first, second].map(Descriptor::of_socket).map(Some))?;
    buffer::fill(thread, numbers, pair)
}

/// Waits until either has something to read, and returns how many have.
fn poll(thread: &mut Thread, first: i32, second: i32) -> Outcome<i32> {
    let first = handles::by_number(thread, first)?;
    let second = handles::by_number(thread, second)?;
    let events = transfer::wait(thread, &[(first.fd()?, PollFlags::IN), (second.fd()?, PollFlags::IN)], None)?;
    Ok(events.iter().filter(|events| !events.is_empty()).count() as i32)
}
