//! How the compiler's thread can use an isolate's classes while the isolate runs on, or ends.

use std::sync::{Arc, OnceLock};

use super::Domain;

/// Keeps every domain that its isolate had when it was taken, or has had since.
///
/// Leases form a chain, with a link for each time that the isolate let go of something. It holds only the last.
#[derive(Clone, Default)]
pub struct Lease(Arc<OnceLock<(Vec<Arc<Domain>>, Lease)>>);

impl Lease {
    /// Leaves `domains` to those who hold a lease now.
    pub fn defer_drop(&mut self, domains: impl IntoIterator<Item = Arc<Domain>>) {
        if Arc::strong_count(&self.0) > 1 {
            std::mem::take(self).0.get_or_init(|| (domains.into_iter().collect(), self.clone()));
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
