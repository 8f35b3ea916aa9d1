//! The contents of a `java.lang.String`, outside the heap.

use std::fmt::{self, Write};

use atoll_memory_areas::{AddressRange, Ref};
use smallvec::SmallVec;

/// A string's contents as the library keeps them: Latin-1 if that will do, and else UTF-16.
#[derive(Clone, Default, PartialEq)]
pub struct Text {
    bytes: SmallVec<[u8; 64]>,
    is_wide: bool,
}

impl Text {
    /// A copy of `length` bytes of a string's array, from `start` on.
    #[inline]
    pub fn read(range: &AddressRange, (array, is_wide): (Ref, bool), start: usize, length: usize) -> Self {
        let mut bytes = SmallVec::from_elem(0, length);
        range.read_bytes(array, start as u64, &mut bytes);
        Self { bytes, is_wide }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn is_wide(&self) -> bool {
        self.is_wide
    }

    /// Its UTF-16 code units.
    pub fn units(&self) -> impl Iterator<Item = u16> {
        let unit_bytes = if self.is_wide { 2 } else { 1 };
        self.bytes.chunks_exact(unit_bytes).map(|bytes| match *bytes {
            [first, second] => u16::from_ne_bytes([first, second]),
            _ => bytes[0].into(),
        })
    }

    /// What `String.hashCode` gives.
    pub fn hash(&self) -> u32 {
        self.units().fold(0, |hash: u32, unit| hash.wrapping_mul(31).wrapping_add(unit.into()))
    }

    fn widen(&mut self) {
        if !self.is_wide {
            *self = Self { bytes: self.units().flat_map(u16::to_ne_bytes).collect(), is_wide: true };
        }
    }

    pub fn push(&mut self, unit: u16) {
        match u8::try_from(unit) {
            Ok(byte) if !self.is_wide => self.bytes.push(byte),
            _ => {
                self.widen();
                self.bytes.extend(unit.to_ne_bytes());
            }
        }
    }

    pub fn push_str(&mut self, text: &str) {
        if text.is_ascii() && !self.is_wide {
            self.bytes.extend_from_slice(text.as_bytes());
        } else {
            for unit in text.encode_utf16() {
                self.push(unit);
            }
        }
    }

    pub fn append(&mut self, other: &Self) {
        if other.is_wide {
            self.widen();
        }
        if self.is_wide == other.is_wide {
            self.bytes.extend_from_slice(&other.bytes);
        } else {
            for unit in other.units() {
                self.push(unit);
            }
        }
    }
}

/// With U+FFFD for a lone surrogate.
impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Ok(ascii) = str::from_utf8(&self.bytes)
            && !self.is_wide
            && ascii.is_ascii()
        {
            return f.write_str(ascii);
        }
        for decoded in char::decode_utf16(self.units()) {
            f.write_char(decoded.unwrap_or(char::REPLACEMENT_CHARACTER))?;
        }
        Ok(())
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        let mut new = Self::default();
        new.push_str(text);
        new
    }
}

impl FromIterator<u16> for Text {
    fn from_iter<I: IntoIterator<Item = u16>>(units: I) -> Self {
        let mut new = Self::default();
        for unit in units {
            new.push(unit);
        }
        new
    }
}
