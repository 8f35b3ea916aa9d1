//! `java.lang.String` to and from Rust.

use std::sync::Arc;

use atoll_memory_areas::Ref;

use super::STEP_BYTES;
use crate::text::Text;
use crate::thread::{Result, Thread};

impl Thread {
    /// The contents of a string of any length.
    pub fn long_contents(&mut self, string: Ref) -> Result<Text> {
        let mut text = Text::default();
        append_string(self, &mut text, string)?;
        Ok(text)
    }

    pub fn new_string(&mut self, text: &str) -> Result<Ref> {
        let text = self.in_bulk(text.len(), || Text::from(text));
        into_string(self, text)
    }

    pub fn new_string_from(&mut self, text: &Text) -> Result<Ref> {
        let value = self.new_byte_array(text.bytes())?;
        let string = self.allocate(self.vm.known.string)?;
        self.set_scalar_at(string, self.vm.known.string_coder, u8::from(text.is_wide()));
        self.set_reference_at(string, self.vm.known.string_value, value)?;
        Ok(string)
    }
}

/// As [`Thread::new_string_from`], and frees `text`.
#[inline]
pub fn into_string(thread: &mut Thread, text: Text) -> Result<Ref> {
    let string = thread.new_string_from(&text);
    thread.in_bulk(text.bytes().len(), || drop(text));
    string
}

/// Appends a string of any length to `text`.
pub fn append_string(thread: &mut Thread, text: &mut Text, string: Ref) -> Result<()> {
    let parts @ (array, _) = thread.vm.known.string_parts(&thread.range, string);
    let length = thread.range.length(array) as usize;
    if text.bytes().len() + length <= STEP_BYTES {
        text.append(&Text::read(&thread.range, parts, 0, length));
        return Ok(());
    }

    // A string never changes, so it can be read without the run token.
    thread.hold(array);
    let range = Arc::clone(&thread.range);
    thread.preemptibly(|| {
        for start in (0..length).step_by(STEP_BYTES) {
            text.append(&Text::read(&range, parts, start, STEP_BYTES.min(length - start)));
        }
    });
    thread.poll()
}

/// Whether `string`, which the caller holds, has these contents.
pub fn has_contents(thread: &mut Thread, string: Ref, text: &Text) -> bool {
    let parts @ (array, is_wide) = thread.vm.known.string_parts(&thread.range, string);
    let length = text.bytes().len();
    if is_wide != text.is_wide() || thread.range.length(array) as usize != length {
        return false;
    }

    thread.hold(array);
    let range = Arc::clone(&thread.range);
    let mut pieces = (0..).step_by(STEP_BYTES).zip(text.bytes().chunks(STEP_BYTES));
    thread
        .in_bulk(length, || pieces.all(|(start, piece)| Text::read(&range, parts, start, piece.len()).bytes() == piece))
}
