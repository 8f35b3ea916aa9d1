//! A limit on the work that analysing hostile code may take.
//!
//! A method of 64 KiB can have tens of thousands of blocks, handlers and locals, and the analyses multiply those.
//! They charge for every step of such a product, so their time and memory are bounded whatever the input.

use crate::ClassFile;
use crate::error::{Result, verify_error};

/// The most simple steps, such as merging one slot: about a second's worth.
const MAX_STEPS: usize = 1 << 28;
/// What a class may spend beyond that for each of its bytes.
const STEPS_PER_BYTE: usize = 128;
/// The most bytes of analysis state.
const MAX_BYTES: usize = 1 << 27;

pub(crate) struct Budget {
    steps: usize,
    bytes: usize,
}

impl Budget {
    pub fn new() -> Self {
        Self { steps: MAX_STEPS, bytes: MAX_BYTES }
    }

    /// One budget for all of a class, so that many hostile methods cost little more than one.
    pub fn for_class(class: &ClassFile) -> Self {
        Self { steps: MAX_STEPS.saturating_add(class.bytes().len().saturating_mul(STEPS_PER_BYTE)), bytes: MAX_BYTES }
    }

    /// Records that everything allocated so far has been dropped.
    pub fn release_memory(&mut self) {
        self.bytes = MAX_BYTES;
    }

    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps = self.steps.checked_sub(steps).ok_or_else(|| verify_error!("Too complex to analyse"))?;
        Ok(())
    }

    /// Charges for keeping `count` values of type `T`, and for writing them.
    pub fn allocate<T>(&mut self, count: usize) -> Result<()> {
        let left = self.bytes.checked_sub(count.saturating_mul(size_of::<T>()));
        self.bytes = left.ok_or_else(|| verify_error!("Too complex to analyse in the memory allowed"))?;
        self.spend(count)
    }
}
