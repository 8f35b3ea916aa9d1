//! Areas whose blocks are the pages of a file.
//!
//! Their objects are ordinary scoped or immortal ones. So whoever else writes to that part of the file
//! can corrupt this isolate, as whoever writes to its physical memory could.

use std::fs::File;
use std::io;

use crate::range::{PAGE_BLOCKS, PAGE_BYTES};
use crate::reference::blocks;
use crate::{Area, Kind, Memory, Ref, ScopeId};

/// Why a physical area cannot be made.
#[derive(Debug, thiserror::Error)]
pub enum PhysicalError {
    /// The offset into the file is not at a page.
    #[error("a physical area must start at a multiple of {PAGE_BYTES} bytes")]
    Unaligned,
    /// It would pass the limit of the immortal area, or of the scopes' backing store.
    #[error("no room for the physical area within the limit of its kind")]
    NoRoom,
    /// The operating system refused.
    #[error("cannot map the physical area: {0}")]
    Map(#[from] io::Error),
}

/// The blocks of the whole pages that hold `size` bytes from `offset` on.
fn page_blocks(offset: u64, size: u64) -> Result<u32, PhysicalError> {
    let pages = size.max(1).checked_next_multiple_of(PAGE_BYTES).ok_or(PhysicalError::NoRoom)?;
    if offset.is_multiple_of(PAGE_BYTES) { Ok(blocks(pages)) } else { Err(PhysicalError::Unaligned) }
}

impl Memory {
    /// As [`Self::create_scope`], with `size` bytes of `file` from `offset` on as the backing store.
    pub fn create_physical_scope(
        &mut self,
        area_object: Ref,
        file: &File,
        offset: u64,
        size: u64,
    ) -> Result<ScopeId, PhysicalError> {
        let blocks = page_blocks(offset, size)?;
        let scope = self
            .create_scope_with_slack(area_object, size, size, 2 * PAGE_BLOCKS)
            .map_err(|_| PhysicalError::NoRoom)?;
        let first = self.scopes.align_to_page(scope, blocks);
        let mapped = self.range.map_file(Ref::to_block(Kind::Scoped, first), blocks, Some((file, offset)));
        if let Err(error) = mapped {
            self.scopes.abandon(&self.range, scope);
            return Err(error.into());
        }
        Ok(scope)
    }

    /// Makes an immortal area of `size` bytes of `file` from `offset` on. The caller keeps `area_object` alive.
    pub fn create_physical_immortal(
        &mut self,
        area_object: Ref,
        file: &File,
        offset: u64,
        size: u64,
    ) -> Result<Area, PhysicalError> {
        let pages = page_blocks(offset, size)?;
        let padding = self.immortal.pointer.top.next_multiple_of(PAGE_BLOCKS) - self.immortal.pointer.top;
        let first = self.immortal.take(padding + pages).ok_or(PhysicalError::NoRoom)?.plus(padding);
        self.range.map_file(first, pages, Some((file, offset)))?;
        Ok(Area::Physical(self.immortal.add_physical(first.block(), blocks(size), area_object)))
    }
}
