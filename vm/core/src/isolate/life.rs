//! An isolate as others know it: from before its start until after its end.

use std::sync::{Arc, Weak};
use std::time::Duration;

use atoll_isolates::{Closed, Holder, LinkEnds, RunToken};
use parking_lot::{Condvar, Mutex};

use super::links::{Link, Parcel, Part};
use super::{HOST_PRIORITY, Shared, State};
use crate::ExitReason;

/// How far an isolate has come. It passes through all four, in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    /// It has not reached `main`.
    Starting,
    /// It has reached `main`.
    Started,
    /// It is running its shutdown hooks, or being halted.
    Exiting,
    /// It has ended.
    Exited,
}

#[derive(Clone, Copy)]
pub struct Status {
    pub phase: Phase,
    /// The reason and the code, once it has exited.
    pub exit: Option<(ExitReason, i32)>,
}

#[derive(Default)]
struct Inner {
    main_class: String,
    /// Whether a start is under way or has succeeded.
    is_claimed: bool,
    status: Option<Status>,
    /// Weak, because the isolate's threads own its state: it is all freed when the last one ends.
    running: Option<(Weak<Shared>, Weak<RunToken<State>>)>,
    /// The links on which each change of phase is sent.
    status_links: Vec<Weak<Link>>,
}

pub struct Lifecycle {
    pub ends: LinkEnds<Parcel>,
    creator: Weak<Lifecycle>,
    inner: Mutex<Inner>,
    changed: Condvar,
}

impl Lifecycle {
    pub fn new(main_class: String, creator: Option<&Arc<Self>>) -> Arc<Self> {
        let creator = creator.map(Arc::downgrade).unwrap_or_default();
        Arc::new(Self {
            ends: LinkEnds::default(),
            creator,
            inner: Mutex::new(Inner { main_class, ..Inner::default() }),
            changed: Condvar::new(),
        })
    }

    /// The host's end of its links, which is always running.
    pub fn of_host() -> Arc<Self> {
        let host = Self::new("host".to_owned(), None);
        host.advance(Phase::Started, None);
        host
    }

    pub fn main_class(&self) -> String {
        self.inner.lock().main_class.clone()
    }

    /// A host may change an application's main class until it starts it.
    pub fn set_main_class(&self, main_class: String) {
        self.inner.lock().main_class = main_class;
    }

    pub fn was_created_by(&self, other: &Arc<Self>) -> bool {
        std::ptr::eq(self.creator.as_ptr(), Arc::as_ptr(other))
    }

    /// Takes or gives back the right to start it. Returns whether that was a change.
    pub fn set_claimed(&self, is_claimed: bool) -> bool {
        std::mem::replace(&mut self.inner.lock().is_claimed, is_claimed) != is_claimed
    }

    /// `None` until it is started.
    pub fn status(&self) -> Option<Status> {
        self.inner.lock().status
    }

    pub fn begin(&self, shared: &Arc<Shared>, token: &Arc<RunToken<State>>) {
        self.inner.lock().running = Some((Arc::downgrade(shared), Arc::downgrade(token)));
        self.advance(Phase::Starting, None);
    }

    /// Goes through each phase up to `last` that it has not been in, and tells its status links.
    pub fn advance(&self, last: Phase, exit: Option<(ExitReason, i32)>) {
        let inner = &mut *self.inner.lock();
        let reached = inner.status.map(|status| status.phase);

        for phase in [Phase::Starting, Phase::Started, Phase::Exiting, Phase::Exited] {
            if Some(phase) <= reached || phase > last {
                continue;
            }
            let status = Status { phase, exit: if phase == Phase::Exited { exit } else { None } };
            inner.status = Some(status);
            // A link that has been dropped or closed is forgotten.
            inner.status_links.retain(|link| match link.upgrade() {
                Some(link) => send_status(&link, status).is_ok(),
                None => false,
            });
        }

        if last == Phase::Exited {
            inner.running = None;
            inner.status_links = Vec::new();
        }
        self.changed.notify_all();
    }

    pub fn wait_for(&self, phase: Phase, timeout: Duration) {
        let is_before = |inner: &mut Inner| inner.status.is_none_or(|status| status.phase < phase);
        self.changed.wait_while_for(&mut self.inner.lock(), is_before, timeout);
    }

    /// A link on which `watcher` gets each later status.
    pub fn status_link(self: &Arc<Self>, watcher: &Arc<Self>) -> Result<Arc<Link>, Closed> {
        let link = Link::for_status(self, watcher)?;
        let inner = &mut *self.inner.lock();
        match inner.status {
            Some(status) if status.phase == Phase::Exited => send_status(&link, status)?,
            _ => {
                inner.status_links.retain(|link| link.strong_count() > 0);
                inner.status_links.push(Arc::downgrade(&link));
            }
        }
        Ok(link)
    }

    /// Runs `request` with the isolate's token, unless it is not running. The caller holds no other token.
    pub fn control(&self, request: impl FnOnce(&Arc<Shared>, &mut Holder<State>)) {
        let running = self.inner.lock().running.clone();
        let Some((shared, token)) = running else { return };
        let (Some(shared), Some(token)) = (shared.upgrade(), token.upgrade()) else { return };

        let ticket = token.enlist(HOST_PRIORITY);
        // The application's own priorities may go up to the same level.
        ticket.runner().outrank_peers(true);
        let mut state = ticket.acquire();
        request(&shared, &mut state);
    }

    pub fn halt(&self, exit_code: i32) {
        self.control(|shared, state| shared.end(state, exit_code, ExitReason::OtherHalt));
    }
}

fn send_status(link: &Link, status: Status) -> Result<(), Closed> {
    let is_last = status.phase == Phase::Exited;
    link.channel.post(Parcel::new(vec![Part::Status(status)]), is_last)
}
