//! What lets several applications live in one process: spaces, and a run token for each isolate.
//!
//! A [`CommonSpace`] is shared by all, and each isolate has a [`ProtectedSpace`] with its own heap,
//! immortal area and collector. The [space rule](Space::may_refer_to) keeps them apart. An isolate's
//! state lies behind its [`RunToken`], so its threads take turns while isolates run in parallel. They
//! exchange messages over [links](Link).

mod link;
mod monitor;
mod scheduler;
mod space;
mod sync;
mod token;

pub use link::{Closed, Link, LinkEnds, Offer};
pub use monitor::{Monitors, NotOwner};
pub use scheduler::{Attention, Clock, Priority, Runner};
pub use space::{CommonSpace, ProtectedSpace, Space, SpaceError, SpaceId, SpaceViolation};
pub use token::{Holder, RunToken, Ticket, Worker};
