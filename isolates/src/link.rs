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
    /// Which message this is; 0 once the offer has ended.
    number: u64,
}

/// A message that has not been received yet.
struct Waiting<M> {
    number: u64,
    /// `None` once the link is closed. A message may refer to its own link, and keeping it would leak both.
    message: Option<M>,
    sender: Option<Waker>,
}

struct Inner<M> {
    is_closed: bool,
    /// Whether it closes once its messages are taken.
    is_finished: bool,
    /// How many messages have been queued, which numbers them from 1.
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
        let inner =
            Inner { is_closed: false, is_finished: false, offers: 0, waiting: VecDeque::new(), receivers: Vec::new() };
        let link = Arc::new(Self(Mutex::new(inner)));
        for end in ends {
            end.add(&link)?;
        }
        Ok(link)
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
        inner.offers += 1;
        inner.is_finished |= is_last;
        inner.waiting.push_back(Waiting { number: inner.offers, message: Some(message), sender });
        inner.wake_receivers();
        Ok(inner.offers)
    }

    /// Begins to send. `sender` is woken when the message is received or the link closed.
    pub fn offer(&self, message: M, sender: Waker) -> Result<Offer<'_, M>, Closed> {
        let number = self.enqueue(message, Some(sender), false)?;
        Ok(Offer { link: self, number })
    }

    /// Queues a message without waiting. Receiving one that `is_last` closes the link.
    pub fn post(&self, message: M, is_last: bool) -> Result<(), Closed> {
        self.enqueue(message, None, is_last)?;
        Ok(())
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
        if inner.is_closed {
            return Poll::Ready(Err(Closed));
        }

        let Some(taken) = inner.waiting.pop_front() else { return Poll::Ready(Err(Closed)) };
        if let Some(sender) = taken.sender {
            sender.wake();
        }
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
        inner.wake_receivers();
        for waiting in &inner.waiting {
            if let Some(sender) = &waiting.sender {
                sender.wake_by_ref();
            }
        }

        // The entries stay, so that their senders see that they were not received. The messages are dropped outside
        // the lock, since dropping one may use this link.
        let undelivered: Vec<_> = inner.waiting.iter_mut().map(|waiting| waiting.message.take()).collect();
        drop(inner);
        drop(undelivered);
    }
}

impl<M> Inner<M> {
    fn wake_receivers(&mut self) {
        for receiver in self.receivers.drain(..) {
            receiver.wake();
        }
    }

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

    /// Ends the offer, and removes its message from the link if it is still there.
    fn take_back(&mut self) -> Option<Waiting<M>> {
        let number = std::mem::take(&mut self.number);
        if number == 0 {
            return None;
        }
        let mut inner = self.link.0.lock();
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
        // Drop dead links when the list is full, and leave as much room again, so that the cost is amortised.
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
        let Some(links) = links else { return };
        for link in links {
            if let Some(link) = link.upgrade() {
                link.close();
            }
        }
    }
}
