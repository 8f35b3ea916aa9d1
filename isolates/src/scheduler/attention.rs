//! The word that the holder of the run token polls.

use std::sync::atomic::Ordering;

use crate::sync::AtomicU32;

/// Requests to the token's holder, which it polls at each synchronization point. All bits but
/// [`Self::YIELD`] are the user's.
#[derive(Default)]
#[repr(C, align(64))]
pub struct Attention(AtomicU32);

impl Attention {
    /// Another thread should have the token.
    pub const YIELD: u32 = 1;

    /// The requests that stand.
    #[inline]
    pub fn requests(&self) -> u32 {
        self.0.load(Ordering::Relaxed)
    }

    /// Raises the requests in `bits`.
    pub fn request(&self, bits: u32) {
        self.0.fetch_or(bits, Ordering::SeqCst);
    }

    /// Withdraws the requests in `bits`.
    pub fn withdraw(&self, bits: u32) {
        self.0.fetch_and(!bits, Ordering::SeqCst);
    }
}
