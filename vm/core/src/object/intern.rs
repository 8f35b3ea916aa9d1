//! Interning strings.

use atoll_memory_areas::{Area, Ref};

use crate::text::Text;
use crate::thread::{Result, Thread};

impl Thread {
    /// The interned string with these contents, which acts as immortal.
    pub fn intern(&mut self, text: &Text) -> Result<Ref> {
        let hash = text.hash();
        if let Some(found) = find_interned(self, text, hash) {
            return Ok(found);
        }

        let string = self.in_lasting_area(|thread| thread.new_string_from(text))?;
        // Another thread may have interned it during the allocation.
        if let Some(found) = find_interned(self, text, hash) {
            return Ok(found);
        }
        Ok(self.state.add_interned(string, hash))
    }

    pub fn intern_str(&mut self, text: &str) -> Result<Ref> {
        self.intern(&text.into())
    }

    pub fn intern_optional(&mut self, text: Option<&str>) -> Result<Option<Ref>> {
        match text {
            Some(text) => Ok(Some(self.intern_str(text)?)),
            None => Ok(None),
        }
    }
}

fn find_interned(thread: &Thread, text: &Text, hash: u32) -> Option<Ref> {
    let string = thread.state.find_interned(text, hash)?;
    Some(thread.hold(string))
}

/// `String.intern`. If its contents are new, `string` itself becomes the interned one. A scoped string could go away
/// and a common one is shared with other isolates, so for those a copy does.
pub fn intern_string(thread: &mut Thread, string: Ref) -> Result<Ref> {
    let text = thread.long_contents(string)?;
    if matches!(thread.state.memory().area_of(string), Area::Scoped(_) | Area::Common) {
        return thread.intern(&text);
    }

    let hash = text.hash();
    if let Some(found) = find_interned(thread, &text, hash) {
        return Ok(found);
    }

    let value = thread.reference_at(string, thread.vm.known.string_value);
    thread.state.memory_mut().make_lasting(string);
    thread.state.memory_mut().make_lasting(value);
    Ok(thread.state.add_interned(string, hash))
}
