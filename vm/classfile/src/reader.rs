//! A bounds-checked cursor over big-endian data.

use crate::error::{ClassError, format_error};

/// The data ended early.
#[derive(Debug)]
pub(crate) struct Truncated;

impl From<Truncated> for ClassError {
    fn from(_: Truncated) -> Self {
        format_error!("Truncated class file")
    }
}

/// A range of a class file's bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn of(self, bytes: &[u8]) -> &[u8] {
        &bytes[self.start as usize..self.end as usize]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Reader<'a> {
    rest: &'a [u8],
    /// The position just after `rest`.
    end: usize,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, end: bytes.len() }
    }

    /// Reads only `span`, but counts positions from the start of `bytes`.
    pub fn within(bytes: &'a [u8], span: Span) -> Self {
        Self { rest: span.of(bytes), end: span.end as usize }
    }

    pub fn position(&self) -> usize {
        self.end - self.rest.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn take(&mut self, length: usize) -> Result<&'a [u8], Truncated> {
        self.rest.split_off(..length).ok_or(Truncated)
    }

    pub fn span(&mut self, length: usize) -> Result<Span, Truncated> {
        let start = self.position() as u32;
        self.take(length)?;
        Ok(Span { start, end: self.position() as u32 })
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Truncated> {
        let (head, rest) = self.rest.split_first_chunk().ok_or(Truncated)?;
        self.rest = rest;
        Ok(*head)
    }

    pub fn u8(&mut self) -> Result<u8, Truncated> {
        self.array().map(u8::from_be_bytes)
    }

    pub fn u16(&mut self) -> Result<u16, Truncated> {
        self.array().map(u16::from_be_bytes)
    }

    pub fn u32(&mut self) -> Result<u32, Truncated> {
        self.array().map(u32::from_be_bytes)
    }

    pub fn i32(&mut self) -> Result<i32, Truncated> {
        self.array().map(i32::from_be_bytes)
    }

    /// Reads a 16-bit count and that many rows of `N` 16-bit columns.
    pub fn table<const N: usize>(&mut self) -> Result<impl ExactSizeIterator<Item = [u16; N]> + use<'a, N>, Truncated> {
        let count = usize::from(self.u16()?);
        self.take(count * 2 * N).map(rows)
    }
}

/// Views bytes as rows of `N` 16-bit columns.
pub(crate) fn rows<const N: usize>(bytes: &[u8]) -> impl ExactSizeIterator<Item = [u16; N]> + Clone {
    bytes.chunks_exact(2 * N).map(|row| std::array::from_fn(|i| u16::from_be_bytes([row[2 * i], row[2 * i + 1]])))
}
