//! `javax.isolate`. Who may do what is checked here, where `Unsafe` cannot change it.

mod messages;
mod sockets;

use std::hash::BuildHasher;
use std::sync::Arc;

use atoll_core::isolate::links::Link;
use atoll_core::isolate::{Handle, Lifecycle};
use atoll_core::object::limits;
use atoll_core::thread::{Result, Thread, Thrown};
use atoll_memory_areas::Ref;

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
        .add("running", |thread: &mut Thread| handles(thread, thread.isolate.family.running(), Handle::Isolate))
        .add("links", |thread: &mut Thread| handles(thread, thread.isolate.links.clone(), Handle::Link))
        .add("mainClass", |thread: &mut Thread, isolate: Ref| {
            life_in(thread, isolate).and_then(|life| thread.new_string(&life.main_class()))
        })
        .add("phase", |thread: &mut Thread, isolate: Ref| {
            Ok(started(thread, isolate)?.status().map_or(0, |status| status.phase as i32))
        })
        .add("start", start)
        .add("exit", |thread: &mut Thread, isolate: Ref, status: i32| {
            started(thread, isolate)
                .and_then(|life| thread.await_outside(|| crate::launch::request_exit(&life, status)))
        })
        .add("halt", |thread: &mut Thread, isolate: Ref, status: i32| {
            started(thread, isolate).and_then(|life| thread.await_outside(|| life.halt(status)))
        })
        .add("newLink", |thread: &mut Thread, sender: Ref, receiver: Ref| {
            let link = Link::new(&life_in(thread, sender)?, &life_in(thread, receiver)?);
            link.map_err(|_| throw_closed(thread)).and_then(|link| new_handle(thread, Handle::Link(link)))
        })
        .add("newStatusLink", |thread: &mut Thread, isolate: Ref| {
            let link = life_in(thread, isolate)?.status_link(&thread.isolate.life);
            link.map_err(|_| throw_closed(thread)).and_then(|link| new_handle(thread, Handle::Link(link)))
        })
        .add("end", |thread: &mut Thread, link: Ref, is_sender: bool| {
            let link = link_in(thread, link)?;
            new_handle(thread, Handle::Isolate(Arc::clone(if is_sender { &link.sender } else { &link.receiver })))
        })
        .add("isOpen", |thread: &mut Thread, link: Ref| Ok(own_link(thread, link)?.channel.is_open()))
        .add("close", |thread: &mut Thread, link: Ref| own_link(thread, link).map(|link| link.channel.close()))
        .add("send", messages::send)
        .add("receive", messages::receive)
        .add("awaitAny", messages::await_any);
}

fn identity(thread: &Thread, handle: Ref) -> Option<usize> {
    thread.state.handles().get(handle).map(|handle| match handle {
        Handle::Isolate(life) => Arc::as_ptr(life).addr(),
        Handle::Link(link) => Arc::as_ptr(link).addr(),
    })
}

fn handles<T>(thread: &mut Thread, all: Vec<T>, handle: fn(T) -> Handle) -> Result<Ref> {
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

fn started(thread: &mut Thread, handle: Ref) -> Result<Arc<Lifecycle>> {
    let life = Some(life_in(thread, handle)?).filter(|life| life.status().is_some());
    life.ok_or_else(|| thread.throw(java::IllegalStateException, "the isolate has not been started"))
}

fn is_current(thread: &Thread, life: &Arc<Lifecycle>) -> bool {
    Arc::ptr_eq(life, &thread.isolate.life)
}

fn own_link(thread: &mut Thread, handle: Ref) -> Result<Arc<Link>> {
    let link = Some(link_in(thread, handle)?);
    let link = link.filter(|link| is_current(thread, &link.sender) || is_current(thread, &link.receiver));
    link.ok_or_else(|| thread.throw(java::IllegalStateException, "the current isolate is no end of the link"))
}

fn throw_closed(thread: &mut Thread) -> Thrown {
    thread.throw(java::ClosedLinkException, "the link is closed, or one of its ends has ended")
}

/// The strings of an array, which the child's settings will keep.
fn texts(thread: &mut Thread, array: Ref) -> Result<Vec<String>> {
    /// As for the arguments and environment of a process.
    const MAX_BYTES: usize = 2 << 20;
    let (mut texts, mut bytes) = (Vec::new(), 0);
    for string in thread.references(array) {
        let text = thread.text(string);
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

fn pairs(thread: &mut Thread, array: Ref) -> Result<Vec<(String, String)>> {
    let mut texts = texts(thread, array)?.into_iter();
    Ok(std::iter::from_fn(|| texts.next().zip(texts.next())).collect())
}

fn start(thread: &mut Thread, isolate: Ref, args: Ref, present: Ref, given: Ref, bound: Ref, links: Ref) -> Result<()> {
    let life = life_in(thread, isolate)?;
    if !life.was_created_by(&thread.isolate.life) {
        return Err(thread.throw(java::IllegalStateException, "only its creator can start an isolate"));
    }
    let (args, present, given) = (texts(thread, args)?, pairs(thread, present)?, pairs(thread, given)?);
    let program = Program::of(thread).for_child(life.main_class(), args, present, given);
    let links = thread.references(links).into_iter().map(|link| link_in(thread, link)).collect::<Result<Vec<_>>>()?;
    let mut streams = thread.state.os().descriptors.streams();
    for (stream, source) in streams.iter_mut().zip(thread.references(bound)).filter(|(_, it)| !it.is_null()) {
        let descriptor = sockets::descriptor_of(thread, source)?.map(|it| it.share_socket().map_or(it, Arc::new));
        *stream = descriptor
            .ok_or_else(|| thread.throw(java::IsolateStartupException, "a stream that is bound to it is closed"))?;
    }
    if !life.set_claimed(true) {
        return Err(thread.throw(java::IllegalStateException, "the isolate has been started already"));
    }
    if program.settings.shares_heap() {
        thread.state.memory_mut().share_heap();
    }
    let (vm, family) = (Arc::clone(&thread.vm), Arc::clone(&thread.isolate.family));
    let start = Start {
        program,
        life: Arc::clone(&life),
        family,
        images: Arc::clone(&Launched::of(&thread.isolate).images),
        streams,
        links,
    };
    let started = match start.links.iter().all(|link| link.channel.is_open()) {
        true => thread.blocking(|| start.launch(&vm))?.map_err(|error| error.to_string()),
        false => Err("one of its links is closed".to_owned()),
    };
    started.map_err(|problem| {
        life.set_claimed(false);
        thread.throw(java::IsolateStartupException, problem)
    })
}

fn new_handle(thread: &mut Thread, handle: Handle) -> Result<Ref> {
    let charge = limits::reserve_native(thread, HANDLE_BYTES, "an isolate or a link")?;
    let object = thread.in_lasting_area(|thread| thread.allocate(thread.vm.known.object))?;
    thread.state.handles_mut().insert(object, handle, charge);
    Ok(object)
}
