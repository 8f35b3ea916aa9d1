//! Why there is no machine code.

use std::io;

/// Why there is no machine code.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Cranelift refused the processor or the function.
    #[error("Cranelift failed: {0}")]
    Cranelift(String),
    /// The system refused the memory.
    #[error("no executable memory: {0}")]
    Memory(#[from] io::Error),
    /// All the memory for code is in use.
    #[error("the memory for compiled code is full")]
    Full,
}
