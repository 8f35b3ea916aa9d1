//! Atoll's Cranelift back end.
//!
//! A [`Builder`] collects one function in SSA form, from operations that have Java's meaning. A [`Backend`]
//! turns that into [`MachineCode`]. The crate knows nothing of objects or frames: its user computes every
//! address, and answers for calling the code.

mod arithmetic;
mod backend;
mod builder;
mod memory;
mod storage;

pub use arithmetic::Unary;
pub use backend::{Backend, Error};
pub use builder::Builder;
pub use cranelift_codegen::ir::{Block, Value};
pub use memory::{Address, Region};
pub use storage::MachineCode;
