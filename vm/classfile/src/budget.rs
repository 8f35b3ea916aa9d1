//! A limit on the work that analysing hostile code may take.
//!
//! A method of 64 KiB can have tens of thousands of blocks, handlers and locals, and the analyses multiply those.
//! They charge for every step of such a product, so their time and memory are bounded whatever the input.

use crate::error::{Result, verify_error};

/// The most simple steps, such as merging one slot: about a second's worth.
const STEPS: usize = 1 << 28;
/// The most bytes of analysis state.
const BYTES: usize = 1 << 27;

pub(crate) struct Budget {
    steps: usize,
    bytes: usize,
}

impl Budget {
    pub fn new() -> Self {
        Self { steps: STEPS, bytes: BYTES }
    }

    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps = self.steps.checked_sub(steps).ok_or_else(|| verify_error!("Code too complex to analyse"))?;
        Ok(())
    }

    /// Charges for keeping `count` values of type `T`, and for writing them.
    pub fn allocate<T>(&mut self, count: usize) -> Result<()> {
        let left = self.bytes.checked_sub(count.saturating_mul(size_of::<T>()));
        self.bytes = left.ok_or_else(|| verify_error!("Code too complex to analyse in the memory allowed"))?;
        self.spend(count)
    }
}
