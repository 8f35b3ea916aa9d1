//! What can be requested of the thread that holds the run token.

use atoll_isolates::Attention;

/// The isolate is ending: unwind, and run no more Java code.
pub const HALT: u32 = 2;
/// The collector is closing: shade the running frame before each call.
pub const SHADE: u32 = 4;
/// Shared application code is wrong for this isolate: move each new frame to a private copy.
pub const DIVERGED: u32 = 8;
/// The requests that a branch looks for. A call looks for all.
pub const AT_BRANCHES: u32 = Attention::YIELD | HALT;
