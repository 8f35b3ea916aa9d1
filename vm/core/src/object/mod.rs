//! Java objects in an isolate's memory: making them, reading and writing them, calling and throwing them.

pub mod allocate;
pub mod arrays;
pub mod backtrace;
pub mod bound;
mod boxes;
pub mod call;
pub mod classes;
mod collector_thread;
pub mod intern;
pub mod limits;
mod mutator;
pub mod refusal;
pub mod strings;
pub mod throw;
mod variable;

use atoll_memory_areas::Ref;

pub use self::arrays::{ARRAY_BASE, scalar_span};
pub use self::boxes::{narrow, widen};
pub use self::variable::Variable;

/// The bytes that a bulk operation handles between two synchronization points.
pub const STEP_BYTES: usize = 16 << 10;
/// The most references that are copied between two synchronization points.
pub const STEP_REFERENCES: u32 = 256;

/// Objects never move, so the reference itself will do. It is the same in every isolate for a common
/// object, and 0 for null.
pub fn identity_hash(object: Ref) -> i32 {
    let mixed = object.bits().wrapping_mul(0x9e37_79b9);
    ((mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b) >> 1) as i32
}
