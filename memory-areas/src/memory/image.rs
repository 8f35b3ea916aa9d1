//! Images: the immortal blocks of a sealed memory, which other memories start from, copy on write.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::unix::fs::FileExt;

use crate::bump::BumpPointer;
use crate::range::PAGE_BYTES;
use crate::shared_pages::nameless_file;
use crate::tables::reference_bits;
use crate::{AddressRange, Kind, Memory, Ref};

/// What a memory held when it was [sealed](Memory::seal_image).
pub struct Image {
    /// The extents, one after another.
    file: File,
    /// Whole pages of the address range.
    extents: Vec<Range<u64>>,
    blocks: u32,
}

impl Memory {
    /// Copies a memory that has just been sealed, with these parts of its [user table](AddressRange::user_table).
    pub fn capture(&self, user_tables: &[Range<u32>]) -> io::Result<Image> {
        let blocks = self.immortal.pointer.top;
        assert!(self.immortal.image == Some(blocks) && self.heap.top == 0, "all of an image is immortal");
        let [first, end] = [0, blocks].map(|block| Ref::to_block(Kind::Immortal, block));
        let in_user_table = |offset| AddressRange::user_table::<u8>(offset).offset();
        let objects = first.offset()..end.offset();
        let their_reference_bits = reference_bits(first).offset()..reference_bits(end).offset();
        let tables = user_tables.iter().map(|table| in_user_table(table.start)..in_user_table(table.end));
        let whole_pages =
            |bytes: Range<u64>| bytes.start / PAGE_BYTES * PAGE_BYTES..bytes.end.next_multiple_of(PAGE_BYTES);
        let extents: Vec<_> = [objects, their_reference_bits].into_iter().chain(tables).map(whole_pages).collect();

        let file = nameless_file(c"atoll-image", extents.iter().map(|extent| extent.end - extent.start).sum())?;
        let mut page = [0; PAGE_BYTES as usize];
        let pages = extents.iter().flat_map(|extent| extent.clone().step_by(PAGE_BYTES as usize));
        for (offset, in_file) in pages.zip((0..).step_by(PAGE_BYTES as usize)) {
            self.range.read(offset, &mut page);
            file.write_all_at(&page, in_file)?;
        }
        Ok(Image { file, extents, blocks })
    }

    /// Makes a new memory a sealed copy of `image`. Its pages cost nothing until they are written.
    pub fn restore(&mut self, image: &Image) -> io::Result<()> {
        assert!(self.immortal.pointer.top == 0, "only a new memory can become a copy");
        let mut in_file = 0;
        for extent in &image.extents {
            self.range.map_copy(extent.clone(), &image.file, in_file)?;
            in_file += extent.end - extent.start;
        }
        self.immortal.pointer = BumpPointer::new(Kind::Immortal, image.blocks);
        self.seal_image();
        Ok(())
    }
}
