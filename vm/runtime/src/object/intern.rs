//! Interning strings.

use atoll_memory_areas::{Area, Ref};

use crate::text::Text;
use crate::thread::{Result, Thread};

impl Thread {
    fn find_interned(&self, text: &Text, hash: u32) -> Option<Ref> {
        self.state.find_interned(text, hash).map(|string| self.hold(string))
    }

    /// The interned string with these contents, which acts as immortal.
    pub fn intern(&mut self, text: &Text) -> Result<Ref> {
        let hash = text.hash();
        if let Some(found) = self.find_interned(text, hash) {
            return Ok(found);
        }
        let string = self.lastingly(|thread| thread.new_string_from(text))?;
        // Another thread may have interned it during the allocation.
        Ok(self.find_interned(text, hash).unwrap_or_else(|| self.state.add_interned(string, hash)))
    }

    pub fn intern_str(&mut self, text: &str) -> Result<Ref> {
        self.intern(&text.into())
    }

    pub fn intern_optional(&mut self, text: Option<&str>) -> Result<Option<Ref>> {
        text.map(|text| self.intern_str(text)).transpose()
    }

    /// `String.intern`: the first of its contents is interned itself, unless it could go away or is shared.
    pub fn intern_string(&mut self, string: Ref) -> Result<Ref> {
        let text = self.long_contents(string)?;
        if matches!(self.state.memory.area_of(string), Area::Scoped(_) | Area::Common) {
            return self.intern(&text);
        }
        let hash = text.hash();
        Ok(self.find_interned(&text, hash).unwrap_or_else(|| {
            let value = self.reference_at(string, self.vm.known.string_value);
            self.state.memory.make_lasting(string);
            self.state.memory.make_lasting(value);
            self.state.add_interned(string, hash)
        }))
    }
}
