//! `java.lang.ProcessImpl`, and waiting for a child to end.

use std::ffi::{OsStr, OsString};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use atoll_core::thread::{Thread, Thrown, Value};
use atoll_memory_areas::Ref;
use atoll_os::{Errno, Launch, Relay};
use rustix::event::PollFlags;
use rustix::process::{PidfdFlags, pidfd_open};

use super::failure::{Natives, Outcome, caught, describe, internal_error};
use super::transfer::{
    PIECE_BYTES, {self},
};
use super::{buffer, gate, handles};
use crate::java;
use crate::natives::Registry;

/// Among the numbers of a child's streams: going in, a wish for a pipe; coming out, that there is none.
const PIPE: i32 = handles::CLOSED;
const NOT_A_CHILD: i32 = -2;

pub fn register(registry: &mut Registry) {
    Natives::of(registry, "java/lang/ProcessImpl", start_failed).nothing(&["init"]).add_raw("forkAndExec", start);
    Natives::of(registry, "java/lang/ProcessHandleImpl", internal_error).add("waitForProcessExit0", wait_for_exit);
}

fn start_failed(thread: &mut Thread, errno: Errno) -> Thrown {
    thread.throw(java::IOException, format!("error={}, {}", errno.raw_os_error(), describe(errno)))
}

/// The strings in a `byte[]`, each of which ends with a zero byte; `None` for null.
fn strings(thread: &mut Thread, block: Option<Ref>) -> Outcome<Option<Vec<OsString>>> {
    let Some(block) = block else { return Ok(None) };
    let bytes = thread.bytes(block)?;
    let strings = bytes.split_inclusive(|&byte| byte == 0).map(|string| &string[..string.len() - 1]);
    Ok(Some(strings.map(|string| OsStr::from_bytes(string).to_owned()).collect()))
}

fn variable(entry: OsString) -> Option<(OsString, OsString)> {
    let (name, rest) = entry.as_bytes().split_at(entry.as_bytes().iter().position(|&byte| byte == b'=')?);
    Some((OsStr::from_bytes(name).into(), OsStr::from_bytes(&rest[1..]).into()))
}

fn start(thread: &mut Thread) -> Outcome<i32> {
    // The other registers hold the receiver, the JDK's own way of launching, and counts of the strings.
    let [program, arguments, environment, folder, numbers] =
        [3, 4, 6, 8, 9].map(|register| Option::<Ref>::from_register(thread.stack.get(register)));
    let numbers = thread.non_null(numbers.unwrap_or_default())?;
    let mut streams = [None, None, None];
    for (stream, number) in streams.iter_mut().zip(thread.elements::<u32>(numbers)) {
        *stream = (number as i32 != PIPE).then(|| handles::by_number(thread, number as i32)).transpose()?;
    }
    let launch = Launch {
        program: strings(thread, program)?.and_then(|mut strings| strings.pop()).unwrap_or_default(),
        arguments: strings(thread, arguments)?.unwrap_or_default(),
        environment: strings(thread, environment)?.map(|entries| entries.into_iter().filter_map(variable).collect()),
        folder: strings(thread, folder)?.and_then(|mut strings| strings.pop()).map(Into::into),
        streams,
        merges_errors: bool::from_register(thread.stack.get(10)),
    };
    let launch = gate::launch(thread, launch)?;
    let (child, pipes) = transfer::call(thread, || launch.start())?;
    let pipes = handles::install_all(thread, pipes)?;
    buffer::fill(thread, numbers, pipes)?;
    Ok(thread.state.os_mut().children.adopt(child))
}

/// Passes on what the child has written so far. Returns whether it can write more.
fn pass_on(thread: &mut Thread, relay: &Relay) -> Outcome<bool> {
    let mut bytes = vec![0; PIECE_BYTES];
    match relay.from.read(&mut bytes) {
        Err(Errno::AGAIN) => Ok(true),
        Ok(0) | Err(_) => Ok(false),
        Ok(count) => Ok(caught(transfer::write_bytes(thread, &relay.to, &bytes[..count], None, &mut 0))?.is_ok()),
    }
}

fn wait_for_exit(thread: &mut Thread, id: i64, reaps: bool) -> Outcome<i32> {
    let Some((process, mut relays)) = thread.state.os_mut().children.watch(id) else { return Ok(NOT_A_CHILD) };
    // A kernel without process descriptors has to be asked again and again.
    let exit = pidfd_open(process, PidfdFlags::empty()).ok();
    let pause = exit.is_none().then_some(Duration::from_millis(10));
    loop {
        let status = thread.state.os_mut().children.exit_status(id, reaps);
        for relay in std::mem::take(&mut relays) {
            if pass_on(thread, &relay)? {
                relays.push(relay);
            }
        }
        match status {
            Ok(None) => {}
            Ok(Some(status)) => return Ok(status),
            Err(_) => return Ok(NOT_A_CHILD),
        }
        let fds = relays.iter().flat_map(|relay| relay.from.fd()).chain(exit.as_ref().map(AsFd::as_fd));
        transfer::wait(thread, &fds.map(|fd| (fd, PollFlags::IN)).collect::<Vec<_>>(), pause)?;
    }
}
