//! A block heap with a real-time collector, and immortal and scoped areas beside it.
//!
//! A [`Memory`] holds the areas of one isolate in one [`AddressRange`]. Every object is made of
//! 32-byte blocks that never move, and a [`Ref`] is a 32-bit offset whose top bits give the
//! [`Kind`] of its area. The crate knows no types: an object carries a number that its user chose,
//! and one bit per word says where the references are.
//!
//! The user implements [`Mutator`], which gives the collector its roots and its synchronization
//! points, and calls [`allocate_object`] and [`allocate_array`], which pay for collection.

mod array;
mod bump;
mod common;
mod heap;
mod immortal;
pub mod layout;
mod memory;
mod meter;
mod object;
mod quota;
mod range;
mod reference;
mod shared_pages;
mod tables;

pub use array::{ArrayShape, Element};
pub use common::CommonBlocks;
pub use memory::allocate::{Exhausted, allocate_array, allocate_object};
pub use memory::checker::Corruption;
pub use memory::collector::{Collector, CollectorStats, Mutator, Phase, Urgency, collect, run_cycle};
pub use memory::image::Image;
pub use memory::physical::PhysicalError;
pub use memory::scope::{SCOPE_RECORD_BYTES, SCOPE_STACK_ENTRY_BYTES, ScopeError, ScopeId, ScopeStack, Walk};
pub use memory::settings::{Limits, Quotas, SelfChecks, Settings};
pub use memory::{Area, Memory, Usage};
pub use meter::{Meter, Work};
pub use object::{Field, ObjectShape};
pub use quota::{Charge, Quota};
pub use range::{AddressRange, Place, Scalar, Word};
pub use reference::{BLOCK_BYTES, Kind, Ref};
pub use tables::GROUP_BYTES;
