//! How the compiler's thread can use an isolate's classes while the isolate runs on, or ends.

use std::sync::{Arc, OnceLock};

use super::Domain;

/// Keeps every domain that its isolate had when it was taken, or has had since.
///
/// Leases form a chain. The isolate holds only the last node, which is empty, and a lease is a clone of that. When the
/// isolate lets go of domains, it puts them into that node together with a new last one. So a lease keeps all the nodes
/// after its own, and a node's domains are dropped once no lease is as old as it.
#[derive(Clone, Default)]
pub struct Lease(Arc<OnceLock<(Vec<Arc<Domain>>, Lease)>>);

impl Lease {
    /// Keeps `domains` until all the leases that exist now are dropped.
    pub fn defer_drop(&mut self, domains: impl IntoIterator<Item = Arc<Domain>>) {
        let is_leased = Arc::strong_count(&self.0) > 1;
        if is_leased {
            let previous = std::mem::take(self);
            previous.0.get_or_init(|| (domains.into_iter().collect(), self.clone()));
        }
    }
}

/// A long chain would overflow the stack if it were dropped by recursion.
impl Drop for Lease {
    fn drop(&mut self) {
        let mut next = Arc::get_mut(&mut self.0).and_then(OnceLock::take);
        while let Some((_, mut lease)) = next {
            next = Arc::get_mut(&mut lease.0).and_then(OnceLock::take);
        }
    }
}
