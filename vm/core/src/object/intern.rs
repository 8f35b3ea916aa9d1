//! Interning strings.

use atoll_memory_areas::{Area, Ref};

use super::{STEP_BYTES, strings};
use crate::text::Text;
use crate::thread::{Result, Thread};

impl Thread {
    /// The interned string with these contents, which acts as immortal.
    pub fn intern(&mut self, text: &Text) -> Result<Ref> {
        let hash = self.in_bulk(text.bytes().len(), || text.hash());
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

/// The interned string with these contents. If there is none, no other thread has run since that was last true.
fn find_interned(thread: &mut Thread, text: &Text, hash: u32) -> Option<Ref> {
    // Others may change the table while a long string is compared, so each search starts afresh.
    let is_long = text.bytes().len() > STEP_BYTES;
    let mut others = Vec::new();
    loop {
        let candidate = thread.state.find_interned(hash, |string| {
            if is_long { !others.contains(&string) } else { is_short_with(thread, string, text) }
        })?;
        thread.hold(candidate);
        if !is_long || strings::has_contents(thread, candidate, text) {
            return Some(candidate);
        }
        others.push(candidate);
    }
}

fn is_short_with(thread: &Thread, string: Ref, text: &Text) -> bool {
    let (array, _) = thread.vm.known.string_parts(&thread.range, string);
    thread.range.length(array) as usize == text.bytes().len() && thread.contents(string) == *text
}

/// `String.intern`. If its contents are new, `string` itself becomes the interned one. A scoped string could go away
/// and a common one is shared with other isolates, so for those a copy does.
pub fn intern_string(thread: &mut Thread, string: Ref) -> Result<Ref> {
    let text = thread.long_contents(string)?;
    let interned = match thread.state.memory().area_of(string) {
        Area::Scoped(_) | Area::Common => thread.intern(&text),
        _ => Ok(intern_in_place(thread, string, &text)),
    };
    thread.in_bulk(text.bytes().len(), || drop(text));
    interned
}

fn intern_in_place(thread: &mut Thread, string: Ref, text: &Text) -> Ref {
    let hash = thread.in_bulk(text.bytes().len(), || text.hash());
    if let Some(found) = find_interned(thread, text, hash) {
        return found;
    }

    let value = thread.reference_at(string, thread.vm.known.string_value);
    thread.state.memory_mut().make_lasting(string);
    thread.state.memory_mut().make_lasting(value);
    thread.state.add_interned(string, hash)
}
