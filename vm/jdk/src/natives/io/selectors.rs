//! `sun.nio.ch.EPoll`, `EventFD` and `PollSelectorImpl`, which are behind selectors and asynchronous channels.

use atoll_core::thread::Thread;
use atoll_os::{Descriptor, Errno};
use rustix::buffer::spare_capacity;
use rustix::event::epoll::{self, CreateFlags, EventData, EventFlags};
use rustix::event::{EventfdFlags, PollFlags, Timespec, eventfd};

use super::failure::{Natives, Outcome, code_of, io_exception, with_status};
use super::{handles, transfer};
use crate::natives::Registry;

/// The library reads an event as two ints, at offsets that it asks for: the flags, and the descriptor.
const EVENT_BYTES: i32 = 8;
const MAX_EVENTS: i32 = 1024;

pub fn register(registry: &mut Registry) {
    Natives::of(registry, "sun/nio/ch/EPoll", io_exception)
        .constant("eventSize", EVENT_BYTES)
        .constant("eventsOffset", 0_i32)
        .constant("dataOffset", 4_i32)
        .add("create", create)
        .add("ctl", |thread: &mut Thread, set: i32, operation: i32, number: i32, events: u32| {
            code_of(control(thread, set, operation, number, events))
        })
        .add("wait", |thread: &mut Thread, set: i32, address: i64, count: i32, millis: i32| {
            Ok(with_status(wait(thread, set, address, count, millis))? as i32)
        });
    Natives::of(registry, "sun/nio/ch/EventFD", io_exception).add("eventfd0", new_counter).add("set0", increment);
    Natives::of(registry, "sun/nio/ch/PollSelectorImpl", io_exception).add(
        "poll",
        |thread: &mut Thread, address: i64, count: i32, millis: i32| {
            Ok(with_status(poll(thread, address, count, millis))? as i32)
        },
    );
}

fn create(thread: &mut Thread) -> Outcome<i32> {
    handles::install(thread, Descriptor::of_nonblocking(epoll::create(CreateFlags::CLOEXEC)?))
}

fn control(thread: &Thread, set: i32, operation: i32, number: i32, events: u32) -> Outcome<()> {
    let set = handles::by_number(thread, set)?;
    let member = handles::by_number(thread, number)?;
    let data = EventData::new_u64(number as u64);
    let events = EventFlags::from_bits_truncate(events);
    match operation {
        libc::EPOLL_CTL_ADD => epoll::add(set.fd()?, member.fd()?, data, events)?,
        libc::EPOLL_CTL_MOD => epoll::modify(set.fd()?, member.fd()?, data, events)?,
        _ => epoll::delete(set.fd()?, member.fd()?)?,
    }
    Ok(())
}

/// Writes the set's events at `address`, and returns how many there are.
fn wait(thread: &mut Thread, set: i32, address: i64, count: i32, millis: i32) -> Outcome<i64> {
    let set = handles::by_number(thread, set)?;

    // Nothing could end a wait in `epoll_wait`. So wait until the set is readable, and then only fetch its events.
    let may_wait = millis != 0;
    if may_wait {
        let ready = transfer::wait_for(thread, &set, PollFlags::IN, transfer::timeout(millis.into()))?;
        if ready.is_empty() {
            return Ok(0);
        }
    }
    let mut events = Vec::with_capacity(count.clamp(1, MAX_EVENTS) as usize);
    let found = epoll::wait(set.fd()?, spare_capacity(&mut events), Some(&Timespec::default()))?;
    if found == 0 && may_wait {
        // Another thread took the event. The library waits again, for the time that is left.
        return Err(Errno::INTR.into());
    }

    let words = events.iter().flat_map(|&epoll::Event { flags, data, .. }| [flags.bits(), data.u64() as u32]);
    let bytes: Vec<u8> = words.flat_map(u32::to_ne_bytes).collect();
    thread.state.os_mut().memory.write(address, &bytes)?;
    Ok(events.len() as i64)
}

/// Waits on an array of `pollfd` in native memory, which has the isolate's numbers, and returns how many are ready.
fn poll(thread: &mut Thread, address: i64, count: i32, millis: i32) -> Outcome<i64> {
    const ENTRY_BYTES: i64 = 8;
    const RESULT_OFFSET: i64 = 6;
    let entry_address = |index: usize| address.wrapping_add(index as i64 * ENTRY_BYTES);
    let mut members = Vec::new();
    for index in 0..count.max(0) as usize {
        let mut entry = [0; ENTRY_BYTES as usize];
        thread.state.os_mut().memory.read(entry_address(index), &mut entry)?;
        // An entry has the number in four bytes, the wanted events in two, and the result in two.
        let entry = u64::from_le_bytes(entry);
        let member = handles::by_number(thread, entry as i32).ok();
        let events = PollFlags::from_bits_truncate((entry >> 32) as u16);
        members.push((member, events));
    }

    // A channel that is being closed has no descriptor. It counts as hung up, and so ends the wait at once.
    let fds: Vec<_> = members.iter().map(|(member, _)| member.as_ref()?.fd().ok()).collect();
    let interests: Vec<_> = fds.iter().zip(&members).filter_map(|(&fd, &(_, events))| Some((fd?, events))).collect();
    let millis = if interests.len() < members.len() { 0 } else { millis };
    let mut found = transfer::wait(thread, &interests, transfer::timeout(millis.into()))?.into_iter();

    let mut ready = 0;
    for (index, fd) in fds.iter().enumerate() {
        let events = match fd {
            Some(_) => found.next().unwrap_or(PollFlags::HUP),
            None => PollFlags::HUP,
        };
        let result_address = entry_address(index).wrapping_add(RESULT_OFFSET);
        thread.state.os_mut().memory.write(result_address, &events.bits().to_le_bytes())?;
        if !events.is_empty() {
            ready += 1;
        }
    }
    Ok(ready)
}

fn new_counter(thread: &mut Thread) -> Outcome<i32> {
    handles::install(thread, Descriptor::of_nonblocking(eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK)?))
}

fn increment(thread: &mut Thread, number: i32) -> Outcome<i32> {
    Ok(handles::by_number(thread, number)?.write(&1_u64.to_ne_bytes())? as i32)
}
