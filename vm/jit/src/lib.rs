//! Atoll's Cranelift back end.
//!
//! A [`Builder`] collects one function in SSA form, from operations that have Java's meaning. A [`Backend`]
//! turns that into [`MachineCode`]. The crate knows nothing of objects or frames: its user computes every
//! address, and answers for calling the code.

mod backend;
mod builder;
mod error;
mod storage;

pub use backend::Backend;
pub use builder::{Address, Builder, Math, Region, Unary};
pub use cranelift_codegen::ir::{Block, Value};
pub use error::Error;
pub use storage::MachineCode;
