//! Links between isolates, and what they carry.

use std::sync::Arc;

use atoll_isolates::Closed;
use atoll_memory_areas::Charge;
use atoll_os::Descriptor;

use super::{Lifecycle, Status};
use crate::text::Text;

pub struct Link {
    pub channel: Arc<atoll_isolates::Link<Parcel>>,
    pub sender: Arc<Lifecycle>,
    pub receiver: Arc<Lifecycle>,
    /// Whether only the VM sends on it, and the sender's end leaves it open.
    pub is_for_status: bool,
}

impl Link {
    pub fn new(sender: &Arc<Lifecycle>, receiver: &Arc<Lifecycle>) -> Result<Arc<Self>, Closed> {
        let channel = atoll_isolates::Link::between(&[&sender.ends, &receiver.ends])?;
        Ok(Arc::new(Self { channel, sender: Arc::clone(sender), receiver: Arc::clone(receiver), is_for_status: false }))
    }

    pub(super) fn for_status(watched: &Arc<Lifecycle>, watcher: &Arc<Lifecycle>) -> Result<Arc<Self>, Closed> {
        let channel = atoll_isolates::Link::between(&[&watcher.ends])?;
        Ok(Arc::new(Self { channel, sender: Arc::clone(watched), receiver: Arc::clone(watcher), is_for_status: true }))
    }
}

/// A message on its way. Its parts are in prefix order, so that nothing has to recurse over it.
pub struct Parcel {
    pub parts: Vec<Part>,
    /// The sender pays for it until it has arrived.
    pub charges: Vec<Charge>,
}

impl Parcel {
    pub fn new(parts: Vec<Part>) -> Self {
        Self { parts, charges: Vec::new() }
    }
}

pub enum Part {
    /// A message made of this many others, which follow it.
    Composite(u32),
    Data(Vec<u8>),
    Isolate(Arc<Lifecycle>),
    Link(Arc<Link>),
    ServerSocket(Descriptor),
    Socket(Descriptor),
    Status(Status),
    String(Text),
}
