//! `javax.isolate`. Who may do what is checked here, where `Unsafe` cannot change it.
//!
//! Java code holds an isolate or a link by a *handle*: a plain `Object`, which a table of the VM maps to what it stands
//! for. Several handles may stand for the same thing.

mod messages;
mod sockets;

use std::hash::BuildHasher;
use std::sync::Arc;

use atoll_core::isolate::links::Link;
use atoll_core::isolate::{Handle, Lifecycle};
use atoll_core::object::limits;
use atoll_core::thread::{Result, Thread, Thrown};
use atoll_memory_areas::Ref;
use atoll_os::Streams;

use super::Registry;
use crate::java;
use crate::launch::{Launched, Start};
use crate::program::Program;

/// About what the VM keeps for an isolate or a link that is not running or carrying anything.
const HANDLE_BYTES: u64 = 512;

pub fn register(registry: &mut Registry) {
    registry
        .class("javax/isolate/Vm")
        .add("isSame", |thread: &mut Thread, one: Ref, other: Ref| Ok(identity(thread, one) == identity(thread, other)))
        .add("hash", |thread: &mut Thread, handle: Ref| {
            Ok(foldhash::quality::FixedState::default().hash_one(identity(thread, handle)) as i32)
        })
        .add("newIsolate", |thread: &mut Thread, main_class: Ref| {
            let name = thread.text(main_class);
            if name.len() > usize::from(u16::MAX) {
                return Err(thread.throw(java::IllegalArgumentException, "no class has so long a name"));
            }
            new_handle(thread, Handle::Isolate(Lifecycle::new(name, Some(&thread.isolate.life))))
        })
        .add("current", |thread: &mut Thread| new_handle(thread, Handle::Isolate(Arc::clone(&thread.isolate.life))))
        .add("running", |thread: &mut Thread| new_handles(thread, thread.isolate.family.running(), Handle::Isolate))
        .add("links", |thread: &mut Thread| new_handles(thread, thread.isolate.links.clone(), Handle::Link))
        .add("mainClass", |thread: &mut Thread, isolate: Ref| {
            let life = life_in(thread, isolate)?;
            thread.new_string(&life.main_class())
        })
        .add("phase", |thread: &mut Thread, isolate: Ref| {
            Ok(started_life(thread, isolate)?.status().map_or(0, |status| status.phase as i32))
        })
        .add("start", start)
        .add("exit", |thread: &mut Thread, isolate: Ref, status: i32| {
            let life = started_life(thread, isolate)?;
            thread.await_outside(|| crate::launch::request_exit(&life, status))
        })
        .add("halt", |thread: &mut Thread, isolate: Ref, status: i32| {
            let life = started_life(thread, isolate)?;
            thread.await_outside(|| life.halt(status))
        })
        .add("newLink", |thread: &mut Thread, sender: Ref, receiver: Ref| {
            let link = Link::new(&life_in(thread, sender)?, &life_in(thread, receiver)?);
            let link = link.map_err(|_| throw_closed(thread))?;
            new_handle(thread, Handle::Link(link))
        })
        .add("newStatusLink", |thread: &mut Thread, isolate: Ref| {
            let link = life_in(thread, isolate)?.status_link(&thread.isolate.life);
            let link = link.map_err(|_| throw_closed(thread))?;
            new_handle(thread, Handle::Link(link))
        })
        .add("end", |thread: &mut Thread, link: Ref, is_sender: bool| {
            let link = link_in(thread, link)?;
            let life = if is_sender { &link.sender } else { &link.receiver };
            new_handle(thread, Handle::Isolate(Arc::clone(life)))
        })
        .add("isOpen", |thread: &mut Thread, link: Ref| Ok(own_link(thread, link)?.channel.is_open()))
        .add("close", |thread: &mut Thread, link: Ref| {
            own_link(thread, link)?.channel.close();
            Ok(())
        })
        .add("send", messages::send)
        .add("receive", messages::receive)
        .add("awaitAny", messages::await_any);
}

/// A number that is the same for all handles of one isolate or link.
fn identity(thread: &Thread, handle: Ref) -> Option<usize> {
    thread.state.handles().get(handle).map(|handle| match handle {
        Handle::Isolate(life) => Arc::as_ptr(life).addr(),
        Handle::Link(link) => Arc::as_ptr(link).addr(),
    })
}

fn new_handles<T>(thread: &mut Thread, all: Vec<T>, handle: fn(T) -> Handle) -> Result<Ref> {
    thread.array_from(thread.vm.known.object, all, |thread, one| new_handle(thread, handle(one)))
}

fn life_in(thread: &mut Thread, handle: Ref) -> Result<Arc<Lifecycle>> {
    match thread.state.handles().get(handle) {
        Some(Handle::Isolate(life)) => Ok(Arc::clone(life)),
        _ => Err(thread.throw(java::InternalError, "the object stands for no isolate")),
    }
}

fn link_in(thread: &mut Thread, handle: Ref) -> Result<Arc<Link>> {
    match thread.state.handles().get(handle) {
        Some(Handle::Link(link)) => Ok(Arc::clone(link)),
        _ => Err(thread.throw(java::InternalError, "the object stands for no link")),
    }
}

fn started_life(thread: &mut Thread, handle: Ref) -> Result<Arc<Lifecycle>> {
    let life = life_in(thread, handle)?;
    if life.status().is_none() {
        return Err(thread.throw(java::IllegalStateException, "the isolate has not been started"));
    }
    Ok(life)
}

fn is_current(thread: &Thread, life: &Arc<Lifecycle>) -> bool {
    Arc::ptr_eq(life, &thread.isolate.life)
}

/// The link, if the current isolate is one of its ends.
fn own_link(thread: &mut Thread, handle: Ref) -> Result<Arc<Link>> {
    let link = link_in(thread, handle)?;
    if !is_current(thread, &link.sender) && !is_current(thread, &link.receiver) {
        return Err(thread.throw(java::IllegalStateException, "the current isolate is no end of the link"));
    }
    Ok(link)
}

fn throw_closed(thread: &mut Thread) -> Thrown {
    thread.throw(java::ClosedLinkException, "the link is closed, or one of its ends has ended")
}

/// The strings of an array, which the child's settings will keep.
fn texts(thread: &mut Thread, array: Ref) -> Result<Vec<String>> {
    /// As for the arguments and environment of a process.
    const MAX_BYTES: usize = 2 << 20;
    let mut texts = Vec::new();
    let mut bytes = 0;
    for string in thread.references(array) {
        let text = thread.long_contents(string)?;
        let text = thread.in_bulk(text.bytes().len(), move || text.to_string());
        bytes += text.len() + size_of::<String>();
        if bytes > MAX_BYTES {
            return Err(
                thread.throw(java::IsolateStartupException, "the arguments, or the properties, take more than 2 MiB")
            );
        }
        texts.push(text);
    }
    Ok(texts)
}

/// The properties in an array that has names and values in turn.
fn properties(thread: &mut Thread, array: Ref) -> Result<Vec<(String, String)>> {
    let mut texts = texts(thread, array)?.into_iter();
    let mut properties = Vec::new();
    while let Some(name) = texts.next()
        && let Some(value) = texts.next()
    {
        properties.push((name, value));
    }
    Ok(properties)
}

/// A child's standard streams: for each, the socket or file stream in `bound`, or the creator's own if that is null.
fn child_streams(thread: &mut Thread, bound: Ref) -> Result<Streams> {
    let mut streams = thread.state.os().descriptors.streams();
    for (stream, source) in streams.iter_mut().zip(thread.references(bound)) {
        if source.is_null() {
            continue;
        }
        let Some(descriptor) = sockets::descriptor_of(thread, source)? else {
            return Err(thread.throw(java::IsolateStartupException, "a stream that is bound to it is closed"));
        };
        // The child gets a copy of a socket, with a blocking mode of its own.
        *stream = match descriptor.share_socket() {
            Ok(copy) => Arc::new(copy),
            Err(_) => descriptor,
        };
    }
    Ok(streams)
}

fn start(
    thread: &mut Thread,
    isolate: Ref,
    args: Ref,
    creator_properties: Ref,
    given_properties: Ref,
    streams: Ref,
    links: Ref,
) -> Result<()> {
    let life = life_in(thread, isolate)?;
    if !life.was_created_by(&thread.isolate.life) {
        return Err(thread.throw(java::IllegalStateException, "only its creator can start an isolate"));
    }

    let args = texts(thread, args)?;
    let creator_properties = properties(thread, creator_properties)?;
    let given_properties = properties(thread, given_properties)?;
    let program = Program::of(thread).for_child(life.main_class(), args, creator_properties, given_properties);
    let links = thread.references(links).into_iter().map(|link| link_in(thread, link)).collect::<Result<Vec<_>>>()?;
    let streams = child_streams(thread, streams)?;

    // The claim keeps other threads from starting it too, and is given up if this start fails.
    if !life.set_claimed(true) {
        return Err(thread.throw(java::IllegalStateException, "the isolate has been started already"));
    }
    if program.settings.shares_heap() {
        thread.state.memory_mut().share_heap();
    }

    let vm = Arc::clone(&thread.vm);
    let family = Arc::clone(&thread.isolate.family);
    let start = Start {
        program,
        life: Arc::clone(&life),
        family,
        images: Arc::clone(&Launched::of(&thread.isolate).images),
        streams,
        links,
    };
    let started = if start.links.iter().all(|link| link.channel.is_open()) {
        thread.blocking(|| start.launch(&vm))?.map_err(|error| error.to_string())
    } else {
        Err("one of its links is closed".to_owned())
    };
    if let Err(problem) = started {
        life.set_claimed(false);
        return Err(thread.throw(java::IsolateStartupException, problem));
    }
    Ok(())
}

fn new_handle(thread: &mut Thread, handle: Handle) -> Result<Ref> {
    let charge = limits::reserve_native(thread, HANDLE_BYTES, "an isolate or a link")?;
    let object = thread.in_lasting_area(|thread| thread.allocate(thread.vm.known.object))?;
    thread.state.handles_mut().insert(object, handle, charge);
    Ok(object)
}
