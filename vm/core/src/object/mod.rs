//! Java objects in an isolate's memory: making them, reading and writing them, calling and throwing them.
//!
//! This is the general path, which the VM's own code uses and the interpreter's fast loop falls back on. Most of it is
//! methods of [`Thread`](crate::thread::Thread).
//!
//! - An object is made in the thread's current area ([`allocate`]), and charged to its [`limits`].
//! - A field, static or element is named by a [`Variable`]. A reference that is loaded from one is held, and one that
//!   is stored is first checked by the space rule and the assignment rule ([`refusal`]).
//! - Work on long arrays and strings is done in steps with a synchronization point between them, so that it holds up
//!   no thread of a higher priority.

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
mod spare_errors;
pub mod strings;
pub mod throw;
mod variable;

use atoll_memory_areas::Ref;

pub use self::arrays::{ARRAY_BASE, scalar_span};
pub use self::boxes::{narrow, widen};
pub use self::variable::Variable;
use crate::class::{ClassRef, FieldRef};

/// The bytes that a bulk operation handles between two synchronization points.
pub const STEP_BYTES: usize = 16 << 10;
/// The most references that are copied between two synchronization points.
pub const STEP_REFERENCES: u32 = 256;

/// `System.identityHashCode`. Objects never move, so it is mixed from the bits of the reference. It is the same in
/// every isolate for a common object, and 0 for null.
pub fn identity_hash(object: Ref) -> i32 {
    let mixed = object.bits().wrapping_mul(0x9e37_79b9);
    ((mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b) >> 1) as i32
}

/// The offset by which `Unsafe` knows a class's first field, if that is static. The base is the `Class` object.
pub const STATIC_BASE: i64 = 1 << 30;

/// The offset by which `Unsafe` knows a field.
pub fn offset_of(field: FieldRef) -> i64 {
    if field.is_static() { STATIC_BASE + 8 * i64::from(field.index) } else { field.offset().into() }
}

/// The static field of `class` that starts at such an offset.
pub fn static_field_at(class: ClassRef, offset: i64) -> Option<FieldRef> {
    let field = class.fields.get(usize::try_from(offset.checked_sub(STATIC_BASE)? / 8).ok()?)?;
    (field.is_static() && offset_of(field) == offset).then_some(field)
}
