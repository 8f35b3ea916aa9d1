//! Sending and receiving.
//!
//! Java code flattens a message into two arrays. Each part has three numbers, its kind first, and one object.
//!
//! | Kind | The other two numbers | Object |
//! |---|---|---|
//! | Composite | The count of its parts | |
//! | Data | Offset and length | The `byte[]` |
//! | Status | The phase and the reason of the exit; the exit code | |
//! | The others | | The handle, socket or string |

use std::sync::Arc;
use std::task::Poll;

use atoll_classfile::descriptor::BasicType;
use atoll_core::ExitReason;
use atoll_core::concurrency::interrupts;
use atoll_core::isolate::links::{Link, Parcel, Part};
use atoll_core::isolate::{Handle, Phase, Status};
use atoll_core::object::{limits, strings};
use atoll_core::thread::{self, Result, Thread};
use atoll_memory_areas::Ref;

use super::{is_current, life_in, link_in, new_handle, sockets, throw_closed};
use crate::java;

/// The kinds, in the order of `Message.Kind`.
const COMPOSITE: u32 = 0;
const DATA: u32 = 1;
const ISOLATE: u32 = 2;
const LINK: u32 = 3;
const SERVER_SOCKET: u32 = 4;
const SOCKET: u32 = 5;
const STATUS: u32 = 6;
const STRING: u32 = 7;

const PHASES: [Phase; 4] = [Phase::Starting, Phase::Started, Phase::Exiting, Phase::Exited];
#[rustfmt::skip]
const REASONS: [ExitReason; 6] = {
    use ExitReason::{ImplicitExit, OtherExit, OtherHalt, SelfExit, SelfHalt, UncaughtException};
    [ImplicitExit, OtherExit, OtherHalt, SelfExit, SelfHalt, UncaughtException]
};

/// The low byte of `state` is the phase. The rest is 0 if there is no exit yet, or else the reason's index plus one.
fn decode_status(state: u32, code: u32) -> Status {
    let phase = PHASES[(state & 0xff) as usize % PHASES.len()];
    let reason = match state >> 8 {
        0 => None,
        number => REASONS.get(number as usize - 1),
    };
    Status { phase, exit: reason.map(|&reason| (reason, code as i32)) }
}

/// Copies a part out of the sender's memory.
fn pack(thread: &mut Thread, [kind, first, second]: [u32; 3], object: Ref) -> Result<Part> {
    let has_class = |thread: &Thread, name: &str| !object.is_null() && thread.class_of(object).name == name;
    Ok(match kind {
        COMPOSITE => Part::Composite(first),
        DATA if has_class(thread, "[B") => Part::Data(thread.read_bytes(object, first as i32, second as i32)?),
        ISOLATE => Part::Isolate(life_in(thread, object)?),
        LINK => {
            let link = link_in(thread, object)?;
            if !link.channel.is_open() {
                return Err(throw_closed(thread));
            }
            Part::Link(link)
        }
        SERVER_SOCKET => Part::ServerSocket(sockets::share(thread, object)?),
        SOCKET => Part::Socket(sockets::share(thread, object)?),
        STATUS => Part::Status(decode_status(first, second)),
        STRING if has_class(thread, java::String.name()) => Part::String(thread.long_contents(object)?),
        _ => return Err(thread.throw(java::InternalError, "the message is malformed")),
    })
}

/// Makes a part's numbers and object in the receiver's memory.
fn unpack(thread: &mut Thread, part: Part) -> Result<([u32; 3], Ref)> {
    Ok(match part {
        Part::Composite(count) => ([COMPOSITE, count, 0], Ref::NULL),
        Part::Data(bytes) => {
            let array = thread.new_byte_array(&bytes)?;
            thread.in_bulk(bytes.len(), || drop(bytes));
            ([DATA, 0, thread.range.length(array)], array)
        }
        Part::Isolate(life) => ([ISOLATE, 0, 0], new_handle(thread, Handle::Isolate(life))?),
        Part::Link(link) => ([LINK, 0, 0], new_handle(thread, Handle::Link(link))?),
        Part::ServerSocket(socket) => ([SERVER_SOCKET, 0, 0], sockets::adopt(thread, socket, true)?),
        Part::Socket(socket) => ([SOCKET, 0, 0], sockets::adopt(thread, socket, false)?),
        Part::Status(Status { phase, exit }) => {
            let (reason, code) = match exit {
                Some((reason, code)) => (reason as u32 + 1, code as u32),
                None => (0, 0),
            };
            ([STATUS, phase as u32 | reason << 8, code], Ref::NULL)
        }
        Part::String(text) => ([STRING, 0, 0], strings::into_string(thread, text)?),
    })
}

/// Packs a message, and charges the sender for its bytes and sockets.
fn parcel_of(thread: &mut Thread, numbers: Ref, objects: Ref) -> Result<Parcel> {
    let mut parcel = Parcel::new(Vec::new());
    for (index, &numbers) in (0..).zip(thread.elements::<u32>(numbers).as_chunks().0) {
        let part = thread.with_handle_scope(|thread| {
            let object = thread.get_element(objects, index)?;
            pack(thread, numbers, object)
        })?;

        let bytes = match &part {
            Part::Data(bytes) => bytes.len(),
            Part::String(text) => text.bytes().len(),
            _ => 0,
        };
        parcel.charges.push(limits::reserve_native(thread, (size_of::<Part>() + bytes) as u64, "a message")?);
        if matches!(part, Part::Socket(_) | Part::ServerSocket(_)) {
            let Some(charge) = thread.isolate.budget.open_files.charge(1) else {
                return Err(thread.throw(java::IOException, "Too many open files"));
            };
            parcel.charges.push(charge);
        }
        parcel.parts.push(part);
    }
    Ok(parcel)
}

pub fn send(thread: &mut Thread, link: Ref, numbers: Ref, objects: Ref) -> Result<()> {
    let link = link_in(thread, link)?;
    if link.is_for_status || !is_current(thread, &link.sender) {
        return Err(thread.throw(java::UnsupportedOperationException, "the current isolate cannot send on the link"));
    }

    let parcel = parcel_of(thread, numbers, objects)?;
    let offer = link.channel.offer(parcel, thread.state.runner().waker()).map_err(|_| throw_closed(thread))?;
    thread
        .wait_until(thread::Status::Waiting, None, |thread| offer.is_settled() || interrupts::is_interrupted(thread))?;
    if offer.finish() {
        return Ok(());
    }

    // The message was not taken, so the link was closed or the thread interrupted.
    if !link.channel.is_open() {
        return Err(throw_closed(thread));
    }
    interrupts::check_interrupt(thread, None)
}

fn receiving_end(thread: &mut Thread, handle: Ref) -> Result<Arc<Link>> {
    let link = link_in(thread, handle)?;
    if !is_current(thread, &link.receiver) {
        return Err(thread.throw(java::IllegalStateException, "the current isolate is not the link's receiver"));
    }
    Ok(link)
}

/// Returns the objects and then the numbers; null if there is no message and the caller will not wait.
pub fn receive(thread: &mut Thread, link: Ref, waits: bool) -> Result<Option<Ref>> {
    let link = receiving_end(thread, link)?;
    let waker = thread.state.runner().waker();
    let mut received = Poll::Pending;
    let waited = thread.wait_until(thread::Status::Waiting, None, |thread| {
        received = link.channel.receive(&waker);
        received.is_ready() || !waits || interrupts::is_interrupted(thread)
    });
    link.channel.leave(&waker);
    waited?;

    let Poll::Ready(received) = received else {
        if waits {
            interrupts::check_interrupt(thread, None)?;
        }
        return Ok(None);
    };
    let Parcel { parts, .. } = received.map_err(|_| throw_closed(thread))?;
    Ok(Some(unpack_all(thread, parts)?))
}

/// An array of each part's object, and then of one `int[]` with the numbers of all.
fn unpack_all(thread: &mut Thread, parts: Vec<Part>) -> Result<Ref> {
    let count = parts.len();
    let objects = thread.new_array(thread.vm.known.object, count + 1)?;
    let all_numbers = thread.new_scalar_array(BasicType::Int, 3 * count)?;
    for (index, part) in (0..).zip(parts) {
        thread.with_handle_scope(|thread| {
            let (numbers, object) = unpack(thread, part)?;
            for (at, number) in (3 * index..).zip(numbers) {
                let element = thread.element(all_numbers, at)?;
                thread.store(element, number.into())?;
            }
            thread.set_element(objects, index, object)
        })?;
    }
    thread.set_element(objects, count as i32, all_numbers)?;
    Ok(objects)
}

/// Waits until one of the links has a message or is closed, or the thread is unparked or interrupted.
pub fn await_any(thread: &mut Thread, links: Ref) -> Result<()> {
    let links = thread.references(links).into_iter().map(|link| receiving_end(thread, link));
    let links = links.collect::<Result<Vec<_>>>()?;
    let waker = thread.state.runner().waker();
    let waited = thread.wait_until(thread::Status::Waiting, None, |thread| {
        links.iter().any(|link| link.channel.is_ready(&waker))
            || std::mem::take(&mut thread.own_record().has_permit)
            || interrupts::is_interrupted(thread)
    });
    for link in &links {
        link.channel.leave(&waker);
    }
    waited?;
    Ok(())
}
