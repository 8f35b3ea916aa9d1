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
use super::transfer::{self, PIECE_BYTES};
use super::{buffer, gate, handles};
use crate::java;
use crate::natives::Registry;

/// The library passes this as a stream's number to ask for a pipe. In the answer, it marks a stream that has none.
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

/// As [`strings`], for an array that holds only one.
fn string(thread: &mut Thread, block: Option<Ref>) -> Outcome<Option<OsString>> {
    let Some(mut strings) = strings(thread, block)? else { return Ok(None) };
    Ok(strings.pop())
}

/// Splits `name=value`.
fn variable(entry: OsString) -> Option<(OsString, OsString)> {
    let bytes = entry.as_bytes();
    let equals = bytes.iter().position(|&byte| byte == b'=')?;
    let name = OsStr::from_bytes(&bytes[..equals]);
    let value = OsStr::from_bytes(&bytes[equals + 1..]);
    Some((name.into(), value.into()))
}

fn start(thread: &mut Thread) -> Outcome<i32> {
    // The other registers hold the receiver, the JDK's own way of launching, and counts of the strings.
    let reference = |register| Option::<Ref>::from_register(thread.stack.get(register));
    let program = reference(3);
    let arguments = reference(4);
    let environment = reference(6);
    let folder = reference(8);
    let numbers = reference(9);
    let numbers = thread.non_null(numbers.unwrap_or_default())?;

    let mut streams = [None, None, None];
    for (stream, number) in streams.iter_mut().zip(thread.elements::<u32>(numbers)) {
        let number = number as i32;
        if number != PIPE {
            *stream = Some(handles::by_number(thread, number)?);
        }
    }
    let launch = Launch {
        program: string(thread, program)?.unwrap_or_default(),
        arguments: strings(thread, arguments)?.unwrap_or_default(),
        environment: strings(thread, environment)?.map(|entries| entries.into_iter().filter_map(variable).collect()),
        folder: string(thread, folder)?.map(Into::into),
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
    // One read takes all that the pipe holds, since there is no other after the child's end.
    let waiting = relay.from.fd().and_then(rustix::io::ioctl_fionread).unwrap_or(0);
    let mut bytes = vec![0; PIECE_BYTES.max(waiting as usize)];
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
    let pause = if exit.is_none() { Some(Duration::from_millis(10)) } else { None };

    loop {
        // The status is taken first, so that what a child wrote just before its end is still relayed.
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
        let interests: Vec<_> = fds.map(|fd| (fd, PollFlags::IN)).collect();
        transfer::wait(thread, &interests, pause)?;
    }
}
