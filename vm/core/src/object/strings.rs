//! `java.lang.String` to and from Rust.

use atoll_memory_areas::Ref;

use super::STEP_BYTES;
use crate::text::Text;
use crate::thread::{Result, Thread};

impl Thread {
    /// The contents of a string of any length, read in pre-emptible steps.
    pub fn long_contents(&mut self, string: Ref) -> Result<Text> {
        let mut text = Text::default();
        append_string(self, &mut text, string).map(|()| text)
    }

    pub fn new_string(&mut self, text: &str) -> Result<Ref> {
        self.new_string_from(&text.into())
    }

    pub fn new_string_from(&mut self, text: &Text) -> Result<Ref> {
        let value = self.new_byte_array(text.bytes())?;
        let string = self.allocate(self.vm.known.string)?;
        self.range.store(self.range.field(string, self.vm.known.string_coder), u8::from(text.is_wide()));
        self.set_reference_at(string, self.vm.known.string_value, value).map(|()| string)
    }
}

/// Appends a string of any length to `text`, in pre-emptible steps.
pub fn append_string(thread: &mut Thread, text: &mut Text, string: Ref) -> Result<()> {
    let parts = thread.vm.known.string_parts(&thread.range, string);
    let length = thread.range.length(thread.hold(parts.0)) as usize;
    for start in (0..length).step_by(STEP_BYTES) {
        text.append(&Text::read(&thread.range, parts, start, STEP_BYTES.min(length - start)));
        thread.poll()?;
    }
    Ok(())
}
