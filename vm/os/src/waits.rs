//! Ending a wait for I/O from outside, without signals.
//!
//! A thread waits in `poll`, on its descriptor and on an alarm of its own. It enters the list before it
//! gives up the run token, so whoever holds the token sees every wait that has begun.

use std::os::fd::{BorrowedFd, OwnedFd};
use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use rustix::event::{EventfdFlags, PollFd, PollFlags, Timespec, eventfd, poll};
use rustix::io::retry_on_intr;

use super::{Errno, Result};

/// How many alarms are kept for later waits.
const MAX_SPARES: usize = 4;

/// An `eventfd`. Writing to it, or ringing it, ends the wait that polls it.
#[derive(Clone)]
pub struct Alarm(Arc<OwnedFd>);

impl Alarm {
    /// Waits until an event is ready, and returns those that each descriptor has: none if the time ran
    /// out. Fails with `INTR` if the alarm is rung.
    pub fn wait(&self, interests: &[(BorrowedFd, PollFlags)], timeout: Option<Duration>) -> Result<Vec<PollFlags>> {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let mut fds = vec![PollFd::new(&self.0, PollFlags::IN)];
        fds.extend(interests.iter().map(|&(fd, events)| PollFd::from_borrowed_fd(fd, events)));

        retry_on_intr(|| {
            let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
            poll(&mut fds, left.and_then(|left| Timespec::try_from(left).ok()).as_ref())
        })?;

        let is_rung = !fds[0].revents().is_empty();
        if is_rung {
            return Err(Errno::INTR);
        }
        Ok(fds[1..].iter().map(PollFd::revents).collect())
    }
}

struct Wait {
    alarm: Alarm,
    is_rung: bool,
}

impl Wait {
    fn ring(&mut self) {
        // It can fail only by overflow, when it is ringing already.
        let _ = rustix::io::write(&self.alarm.0, &1_u64.to_ne_bytes());
        self.is_rung = true;
    }
}

/// The waits in progress, by thread.
#[derive(Default)]
pub struct Waits {
    waits: HashMap<u16, Wait>,
    spares: Vec<Alarm>,
    is_closed: bool,
}

impl Waits {
    pub fn begin(&mut self, thread: u16) -> Result<Alarm> {
        if self.is_closed {
            return Err(Errno::CANCELED);
        }
        let alarm = match self.spares.pop() {
            Some(alarm) => alarm,
            None => Alarm(Arc::new(eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK)?)),
        };
        self.waits.insert(thread, Wait { alarm: alarm.clone(), is_rung: false });
        Ok(alarm)
    }

    pub fn end(&mut self, thread: u16) {
        let Some(wait) = self.waits.remove(&thread) else { return };
        // An alarm that has been rung stays readable, and would end the next wait at once.
        if !wait.is_rung && self.spares.len() < MAX_SPARES {
            self.spares.push(wait.alarm);
        }
    }

    /// Ends the wait of `thread`, if it is in one.
    pub fn interrupt(&mut self, thread: u16) {
        if let Some(wait) = self.waits.get_mut(&thread) {
            wait.ring();
        }
    }

    pub(super) fn close(&mut self) {
        for wait in self.waits.values_mut() {
            wait.ring();
        }
        *self = Self { is_closed: true, ..Self::default() };
    }
}
