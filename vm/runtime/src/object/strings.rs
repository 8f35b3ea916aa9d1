//! `java.lang.String` to and from Rust.

use atoll_memory_areas::Ref;
use smallvec::SmallVec;

use super::STEP_BYTES;
use crate::thread::{Result, Thread};

/// A string's contents as the library keeps them: Latin-1 if that will do, and else UTF-16.
#[derive(Clone, Default, PartialEq)]
pub struct Text {
    bytes: SmallVec<[u8; 64]>,
    is_wide: bool,
}

impl Text {
    pub fn units(&self) -> impl Iterator<Item = u16> {
        let unit =
            |bytes: &[u8]| if let [low, high] = *bytes { u16::from_ne_bytes([low, high]) } else { bytes[0].into() };
        self.bytes.chunks_exact(if self.is_wide { 2 } else { 1 }).map(unit)
    }

    pub fn byte_length(&self) -> usize {
        self.bytes.len()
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
            text.encode_utf16().for_each(|unit| self.push(unit));
        }
    }

    pub fn append(&mut self, other: &Self) {
        if other.is_wide {
            self.widen();
        }
        if self.is_wide == other.is_wide {
            self.bytes.extend_from_slice(&other.bytes);
        } else {
            other.units().for_each(|unit| self.push(unit));
        }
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
        units.into_iter().for_each(|unit| new.push(unit));
        new
    }
}

impl std::fmt::Write for Text {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.push_str(text);
        Ok(())
    }
}

impl Thread {
    /// The array of `string`, and whether it is UTF-16.
    fn string_parts(&self, string: Ref) -> (Ref, bool) {
        let (range, known) = (&self.range, &self.vm.known);
        (self.reference_at(string, known.string_value), range.load::<u8>(range.field(string, known.string_coder)) != 0)
    }

    /// The contents of a string that is short, such as a name; empty for null.
    pub fn contents(&self, string: Ref) -> Text {
        let (value, is_wide) = self.string_parts(string);
        let mut bytes = SmallVec::from_elem(0, self.range.length(value) as usize);
        self.range.read_bytes(value, 0, &mut bytes);
        Text { bytes, is_wide }
    }

    /// The contents of a string of any length, read in pre-emptible steps.
    pub fn long_contents(&mut self, string: Ref) -> Result<Text> {
        let mut text = Text::default();
        self.append_string(&mut text, string).map(|()| text)
    }

    /// Appends a string of any length to `text`, in pre-emptible steps.
    pub fn append_string(&mut self, text: &mut Text, string: Ref) -> Result<()> {
        let (value, is_wide) = self.string_parts(string);
        let length = self.range.length(value) as usize;
        for start in (0..length).step_by(STEP_BYTES) {
            let mut piece = Text { bytes: SmallVec::from_elem(0, STEP_BYTES.min(length - start)), is_wide };
            self.range.read_bytes(value, start as u64, &mut piece.bytes);
            text.append(&piece);
            self.poll()?;
        }
        Ok(())
    }

    /// A string in Rust's form, with U+FFFD for a lone surrogate; empty for null.
    pub fn text(&self, string: Ref) -> String {
        let contents = self.contents(string);
        char::decode_utf16(contents.units()).map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    }

    /// The text of the `String` field `name` that `object` has from a library class.
    pub fn text_field(&mut self, object: Ref, name: &str) -> Result<String> {
        self.field(object, name).map(|string| self.text(string))
    }

    pub fn new_string(&mut self, text: &str) -> Result<Ref> {
        self.new_string_from(&text.into())
    }

    pub fn new_string_from(&mut self, text: &Text) -> Result<Ref> {
        let value = self.new_byte_array(&text.bytes)?;
        let string = self.allocate(self.vm.known.string)?;
        self.range.store(self.range.field(string, self.vm.known.string_coder), u8::from(text.is_wide));
        self.set_reference_at(string, self.vm.known.string_value, value).map(|()| string)
    }
}
