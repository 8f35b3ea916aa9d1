//! Links: one-way rendezvous between two isolates.
//!
//! No method blocks. One that cannot finish notes a [`Waker`], and its caller asks again once woken. A
//! message is taken under the same lock that closes the link, so a transfer that races with the close
//! succeeds on both sides or fails on both.

use std::collections::VecDeque;
use std::sync::{Arc, Weak};
use std::task::{Poll, Waker};

use crate::sync::Mutex;

/// The link is closed, and has nothing more to give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the link is closed")]
pub struct Closed;

/// A message that its sender waits with. Dropping this takes the message back, unless it was received.
pub struct Offer<'a, M> {
    link: &'a Link<M>,
    number: u64,
}

struct Waiting<M> {
    number: u64,
    /// `None` once the link is closed: a message may hold its own link.
    message: Option<M>,
    sender: Option<Waker>,
}

struct Inner<M> {
    is_closed: bool,
    /// Whether it closes once its messages are taken.
    is_finished: bool,
    offers: u64,
    /// A message that is no longer here has been received.
    waiting: VecDeque<Waiting<M>>,
    receivers: Vec<Waker>,
}

/// One link, which carries messages of type `M`.
pub struct Link<M>(Mutex<Inner<M>>);

impl<M> Link<M> {
    /// A link that closes when any of `ends` ends.
    pub fn between(ends: &[&LinkEnds<M>]) -> Result<Arc<Self>, Closed> {
        let (waiting, receivers) = (VecDeque::new(), Vec::new());
        let inner = Inner { is_closed: false, is_finished: false, offers: 0, waiting, receivers };
        let link = Arc::new(Self(Mutex::new(inner)));
        ends.iter().try_for_each(|end| end.add(&link)).map(|()| link)
    }

    /// Whether it can still carry a message.
    pub fn is_open(&self) -> bool {
        !self.0.lock().is_closed
    }

    fn enqueue(&self, message: M, sender: Option<Waker>, is_last: bool) -> Result<u64, Closed> {
        let inner = &mut *self.0.lock();
        if inner.is_closed {
            return Err(Closed);
        }
        (inner.offers, inner.is_finished) = (inner.offers + 1, is_last);
        inner.waiting.push_back(Waiting { number: inner.offers, message: Some(message), sender });
        inner.receivers.drain(..).for_each(Waker::wake);
        Ok(inner.offers)
    }

    /// Begins to send. `sender` is woken when the message is received or the link closed.
    pub fn offer(&self, message: M, sender: Waker) -> Result<Offer<'_, M>, Closed> {
        self.enqueue(message, Some(sender), false).map(|number| Offer { link: self, number })
    }

    /// Queues a message without waiting. Receiving one that `is_last` closes the link.
    pub fn post(&self, message: M, is_last: bool) -> Result<(), Closed> {
        self.enqueue(message, None, is_last).map(drop)
    }

    /// Whether [`Self::receive`] would return at once. If not, `receiver` is woken when it would.
    pub fn is_ready(&self, receiver: &Waker) -> bool {
        self.0.lock().is_ready(receiver)
    }

    /// Takes the oldest message. If there is none, `receiver` is woken when that changes.
    pub fn receive(&self, receiver: &Waker) -> Poll<Result<M, Closed>> {
        let inner = &mut *self.0.lock();
        if !inner.is_ready(receiver) {
            return Poll::Pending;
        }
        let Some(taken) = inner.waiting.pop_front_if(|_| !inner.is_closed) else { return Poll::Ready(Err(Closed)) };
        taken.sender.into_iter().for_each(Waker::wake);
        // Every receiver was woken when the last message came, so none is left waiting.
        inner.is_closed = inner.is_finished && inner.waiting.is_empty();
        Poll::Ready(taken.message.ok_or(Closed))
    }

    /// Forgets a receiver that has stopped waiting.
    pub fn leave(&self, receiver: &Waker) {
        self.0.lock().receivers.retain(|other| !other.will_wake(receiver));
    }

    /// Fails all present and later calls.
    pub fn close(&self) {
        let mut inner = self.0.lock();
        inner.is_closed = true;
        inner.receivers.drain(..).for_each(Waker::wake);
        inner.waiting.iter().filter_map(|waiting| waiting.sender.as_ref()).for_each(Waker::wake_by_ref);
        let undelivered: Vec<_> = inner.waiting.iter_mut().map(|waiting| waiting.message.take()).collect();
        drop((inner, undelivered));
    }
}

impl<M> Inner<M> {
    fn is_ready(&mut self, receiver: &Waker) -> bool {
        let is_ready = self.is_closed || !self.waiting.is_empty();
        if !is_ready && !self.receivers.iter().any(|other| other.will_wake(receiver)) {
            self.receivers.push(receiver.clone());
        }
        is_ready
    }
}

impl<M> Offer<'_, M> {
    /// Whether the message has been received, or never will be.
    pub fn is_settled(&self) -> bool {
        let inner = self.link.0.lock();
        inner.is_closed || inner.waiting.iter().all(|waiting| waiting.number != self.number)
    }

    /// Ends the offer, and returns whether the message was received.
    pub fn finish(mut self) -> bool {
        self.take_back().is_none()
    }

    fn take_back(&mut self) -> Option<Waiting<M>> {
        let number = std::mem::take(&mut self.number);
        let mut inner = (number != 0).then(|| self.link.0.lock())?;
        let position = inner.waiting.iter().position(|waiting| waiting.number == number)?;
        inner.waiting.remove(position)
    }
}

impl<M> Drop for Offer<'_, M> {
    fn drop(&mut self) {
        self.take_back();
    }
}

/// The links that one isolate is an end of; `None` once it has ended.
pub struct LinkEnds<M>(Mutex<Option<Vec<Weak<Link<M>>>>>);

impl<M> Default for LinkEnds<M> {
    fn default() -> Self {
        Self(Mutex::new(Some(Vec::new())))
    }
}

impl<M> LinkEnds<M> {
    fn add(&self, link: &Arc<Link<M>>) -> Result<(), Closed> {
        let links = &mut *self.0.lock();
        let links = links.as_mut().ok_or(Closed)?;
        if links.len() == links.capacity() {
            links.retain(|link| link.strong_count() > 0);
            links.reserve(links.len());
        }
        links.push(Arc::downgrade(link));
        Ok(())
    }

    /// Closes all its links, and lets no more be made.
    pub fn end(&self) {
        let links = self.0.lock().take();
        links.into_iter().flatten().filter_map(|link| link.upgrade()).for_each(|link| link.close());
    }
}
