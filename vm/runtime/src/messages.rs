//! Links between the host and an application, which finds its ends in `Isolate.getLinks()`.

use std::sync::Arc;
use std::task::{Poll, Wake, Waker};
use std::thread;
use std::time::{Duration, Instant};

use atoll_core::isolate::Lifecycle;
use atoll_core::isolate::links::{Link, Parcel, Part};
pub use atoll_isolates::Closed;

use crate::App;

/// What the host can send and receive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Message {
    /// A data message.
    Data(Vec<u8>),
    /// A string message.
    Text(String),
    /// The messages in a composite one. One that is received is flat, however it was nested.
    Composite(Vec<Message>),
    /// An isolate, link, status or socket, which only Java code can use. It is sent as an empty composite.
    Other,
}

impl Message {
    /// Adds it to `parts` in prefix order: a composite is its number of messages, followed by those.
    fn append_to(self, parts: &mut Vec<Part>) {
        match self {
            Self::Data(bytes) => parts.push(Part::Data(bytes)),
            Self::Text(text) => parts.push(Part::String(text.as_str().into())),
            Self::Composite(messages) => {
                parts.push(Part::Composite(messages.len() as u32));
                for message in messages {
                    message.append_to(parts);
                }
            }
            Self::Other => parts.push(Part::Composite(0)),
        }
    }

    fn of(parcel: Parcel) -> Self {
        let is_composite = matches!(parcel.parts.first(), Some(Part::Composite(_)));
        let mut leaves = parcel.parts.into_iter().filter_map(|part| match part {
            Part::Composite(_) => None,
            Part::Data(bytes) => Some(Self::Data(bytes)),
            Part::String(text) => Some(Self::Text(String::from_utf16_lossy(&text.units().collect::<Vec<_>>()))),
            _ => Some(Self::Other),
        });
        if is_composite { Self::Composite(leaves.collect()) } else { leaves.next().unwrap_or(Self::Other) }
    }
}

/// The host's end of a link to an application. Dropping it closes the link.
pub struct Sender(End);

/// The host's end of a link from an application. Dropping it closes the link.
pub struct Receiver(End);

/// The host's end of a link, which closes the link when it is dropped.
struct End(Arc<Link>);

impl End {
    fn link(&self) -> &Link {
        &self.0
    }
}

impl Drop for End {
    fn drop(&mut self) {
        self.0.channel.close();
    }
}

impl App {
    /// Adds a link from the host to those that the application is started with.
    pub fn link_from_host(&mut self) -> Sender {
        Sender(self.add_link(&Lifecycle::of_host(), &Arc::clone(&self.life)))
    }

    /// Adds a link to the host to those that the application is started with.
    pub fn link_to_host(&mut self) -> Receiver {
        Receiver(self.add_link(&Arc::clone(&self.life), &Lifecycle::of_host()))
    }

    fn add_link(&mut self, sender: &Arc<Lifecycle>, receiver: &Arc<Lifecycle>) -> End {
        let link = Link::new(sender, receiver).expect("neither end has been started");
        self.links.push(Arc::clone(&link));
        End(link)
    }
}

/// A waker for a thread of the host, which waits on a link by parking.
struct Unpark(thread::Thread);

impl Wake for Unpark {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}

fn current_thread_waker() -> Waker {
    Arc::new(Unpark(thread::current())).into()
}

/// Parks the thread until `is_done`, or the time has run out.
fn park_until(timeout: Duration, mut is_done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_done() && start.elapsed() < timeout {
        thread::park_timeout(timeout.saturating_sub(start.elapsed()));
    }
}

impl Sender {
    /// Waits until the application has received the message, or has ended or closed the link.
    pub fn send(&self, message: Message) -> Result<(), Closed> {
        self.send_timeout(message, Duration::MAX)?;
        Ok(())
    }

    /// As [`Self::send`], but takes the message back after `timeout`. Returns whether it was received.
    pub fn send_timeout(&self, message: Message, timeout: Duration) -> Result<bool, Closed> {
        let mut parts = Vec::new();
        message.append_to(&mut parts);

        let channel = &self.0.link().channel;
        let offer = channel.offer(Parcel::new(parts), current_thread_waker())?;
        park_until(timeout, || offer.is_settled());
        let is_received = offer.finish();
        if is_received || channel.is_open() { Ok(is_received) } else { Err(Closed) }
    }
}

impl Receiver {
    /// Waits until the application sends a message, or has ended or closed the link.
    pub fn receive(&self) -> Result<Message, Closed> {
        self.receive_timeout(Duration::MAX)?.ok_or(Closed)
    }

    /// As [`Self::receive`], but gives `None` after `timeout`.
    pub fn receive_timeout(&self, timeout: Duration) -> Result<Option<Message>, Closed> {
        let channel = &self.0.link().channel;
        let waker = current_thread_waker();
        let mut received = Poll::Pending;
        park_until(timeout, || {
            received = channel.receive(&waker);
            received.is_ready()
        });
        channel.leave(&waker);

        match received {
            Poll::Ready(parcel) => Ok(Some(Message::of(parcel?))),
            Poll::Pending => Ok(None),
        }
    }
}
