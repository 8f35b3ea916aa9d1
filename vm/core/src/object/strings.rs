//! `java.lang.String` to and from Rust.

use atoll_memory_areas::Ref;

use super::STEP_BYTES;
use crate::text::Text;
use crate::thread::{Result, Thread};

impl Thread {
    /// The contents of a string of any length, read in pre-emptible steps.
    pub fn long_contents(&mut self, string: Ref) -> Result<Text> {
        let mut text = Text::default();
        append_string(self, &mut text, string)?;
        Ok(text)
    }

    pub fn new_string(&mut self, text: &str) -> Result<Ref> {
        self.new_string_from(&text.into())
    }

    pub fn new_string_from(&mut self, text: &Text) -> Result<Ref> {
        let value = self.new_byte_array(text.bytes())?;
        let string = self.allocate(self.vm.known.string)?;
        self.set_scalar_at(string, self.vm.known.string_coder, u8::from(text.is_wide()));
        self.set_reference_at(string, self.vm.known.string_value, value)?;
        Ok(string)
    }
}

/// Appends a string of any length to `text`, in pre-emptible steps.
pub fn append_string(thread: &mut Thread, text: &mut Text, string: Ref) -> Result<()> {
    let (array, is_wide) = thread.vm.known.string_parts(&thread.range, string);
    thread.hold(array);

    let length = thread.range.length(array) as usize;
    for start in (0..length).step_by(STEP_BYTES) {
        let count = STEP_BYTES.min(length - start);
        text.append(&Text::read(&thread.range, (array, is_wide), start, count));
        thread.poll()?;
    }
    Ok(())
}
