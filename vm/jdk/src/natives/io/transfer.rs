//! Calls that may have to wait, and moving bytes with them.
//!
//! A wait fails with `INTR` when the library signals the thread, which it does to close a channel.

use std::os::fd::BorrowedFd;
use std::time::Duration;

use atoll_core::thread::Thread;
use atoll_os as os;
use atoll_os::{Descriptor, Errno};
use rustix::event::PollFlags;
use rustix::io::{pread, pwrite, retry_on_intr};

use super::buffer::Buffer;
use super::failure::{Outcome, caught};
use crate::natives::in_scopes::blockers;

/// The most that is copied at once. Any datagram fits.
pub const PIECE_BYTES: usize = 64 << 10;

/// The library's timeouts are in milliseconds, and negative for none.
pub fn timeout(millis: i64) -> Option<Duration> {
    millis.try_into().ok().map(Duration::from_millis)
}

/// Makes a system call without the run token.
pub fn call<T>(thread: &mut Thread, call: impl FnOnce() -> os::Result<T> + Send) -> Outcome<T> {
    Ok(thread.blocking(call)??)
}

/// Waits for events on kernel descriptors, and returns those of each: none if the time ran out.
pub fn wait(
    thread: &mut Thread,
    interests: &[(BorrowedFd, PollFlags)],
    timeout: Option<Duration>,
) -> Outcome<Vec<PollFlags>> {
    if blockers::check_interrupt(thread)? {
        return Err(Errno::INTR.into());
    }

    let index = thread.index;
    let alarm = thread.state.os_mut().waits.begin(index)?;
    let events = thread.await_outside(|| alarm.wait(interests, timeout));
    thread.state.os_mut().waits.end(index);
    let events = events?;
    blockers::check_interrupt(thread)?;
    Ok(events?)
}

/// As [`wait`], on a descriptor whose channel may be closed meanwhile.
pub fn wait_for(
    thread: &mut Thread,
    descriptor: &Descriptor,
    events: PollFlags,
    timeout: Option<Duration>,
) -> Outcome<PollFlags> {
    if descriptor.is_revoked() {
        return Err(Errno::INTR.into());
    }
    Ok(wait(thread, &[(descriptor.fd()?, events)], timeout)?[0])
}

/// Makes a call that fails with `AGAIN` until `descriptor` has `events`; in blocking mode, until it works.
pub fn when_ready<T>(
    thread: &mut Thread,
    descriptor: &Descriptor,
    events: PollFlags,
    mut attempt: impl FnMut() -> os::Result<T> + Send,
) -> Outcome<T> {
    loop {
        match thread.blocking(&mut attempt)? {
            Err(Errno::AGAIN) if descriptor.is_blocking() => wait_for(thread, descriptor, events, None)?,
            result => return Ok(result?),
        };
    }
}

/// Makes a call until it no longer fails with `AGAIN`, where there is no event to wait for.
/// The pause between attempts doubles, up to a limit.
pub fn retry<T>(thread: &mut Thread, mut attempt: impl FnMut() -> os::Result<T> + Send) -> Outcome<T> {
    const MAX_PAUSE: Duration = Duration::from_millis(20);
    let mut pause = Duration::from_micros(200);
    loop {
        match thread.blocking(&mut attempt)? {
            Err(Errno::AGAIN) => wait(thread, &[], Some(pause))?,
            result => return Ok(result?),
        };
        pause = MAX_PAUSE.min(pause * 2);
    }
}

/// Reads what there is into `buffer`, at `position` if one is given. Returns 0 at the end.
pub fn read(thread: &mut Thread, descriptor: &Descriptor, buffer: &Buffer, position: Option<u64>) -> Outcome<usize> {
    let mut bytes = vec![0; buffer.length.min(PIECE_BYTES)];
    let mut done = 0;
    loop {
        let piece = &mut bytes[..PIECE_BYTES.min(buffer.length - done)];
        let outcome = when_ready(thread, descriptor, PollFlags::IN, || match position {
            Some(position) => {
                retry_on_intr(|| pread(descriptor.fd()?, &mut *piece, position.saturating_add(done as u64)))
            }
            None => descriptor.read(piece),
        });
        let count = match caught(outcome)? {
            Ok(count) => count,
            // As with `read(2)`, a failure after some bytes is left for the next call to find.
            Err(_) if done > 0 => return Ok(done),
            Err(errno) => return Err(errno.into()),
        };
        buffer.store(thread, done, &piece[..count])?;
        done += count;
        // Only a stored file is read on after a full piece. With anything else, another read might wait.
        if done == buffer.length || count < piece.len() || !descriptor.is_stored() {
            return Ok(done);
        }
    }
}

/// Writes all of `bytes`. Adds to `done` as it goes, and writes at `position + done` if there is a position.
pub fn write_bytes(
    thread: &mut Thread,
    descriptor: &Descriptor,
    mut bytes: &[u8],
    position: Option<u64>,
    done: &mut usize,
) -> Outcome<()> {
    loop {
        let count = when_ready(thread, descriptor, PollFlags::OUT, || match position {
            Some(position) => retry_on_intr(|| pwrite(descriptor.fd()?, bytes, position.saturating_add(*done as u64))),
            None => descriptor.write(bytes),
        })?;
        *done += count;
        bytes = &bytes[count..];
        if bytes.is_empty() {
            return Ok(());
        }
    }
}

/// Writes all of `buffer`, and counts in `done` how far it got.
pub fn write_all(
    thread: &mut Thread,
    descriptor: &Descriptor,
    buffer: &Buffer,
    position: Option<u64>,
    done: &mut usize,
) -> Outcome<()> {
    // Linux keeps one write to a file in one piece, and loggers that append to one file rely on that.
    if descriptor.is_stored()
        && position.is_none()
        && buffer.length > PIECE_BYTES
        && let Some(_charge) = thread.isolate.budget.native_memory.charge(buffer.length as u64)
        && let Some(whole) = buffer.load_whole(thread)?
    {
        let outcome = write_bytes(thread, descriptor, &whole, None, done);
        thread.preemptibly(|| drop(whole));
        return outcome;
    }

    loop {
        let piece = buffer.load(thread, *done, PIECE_BYTES)?;
        write_bytes(thread, descriptor, &piece, position, done)?;
        if *done == buffer.length {
            return Ok(());
        }
    }
}

/// Writes as `write(2)` does: a failure after some bytes is left for the next call to find.
pub fn write(thread: &mut Thread, descriptor: &Descriptor, buffer: &Buffer, position: Option<u64>) -> Outcome<usize> {
    let mut done = 0;
    match caught(write_all(thread, descriptor, buffer, position, &mut done))? {
        Err(errno) if done == 0 => Err(errno.into()),
        _ => Ok(done),
    }
}
