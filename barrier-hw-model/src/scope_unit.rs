//! The associative scope stack, which is a proposal: no picoJava-II has one.
//!
//! The unit holds the running thread's scopes, outermost first. It answers in two look-ups. The first
//! finds the target's scope among the entries whose *present* bit is set, and sets the *valid* bit of that
//! entry and all outer ones. The second looks for the value's scope among the valid entries.
//!
//! Each entry's scope is the parent of the next, so whatever the unit passes is legal. It cannot refuse:
//! a scope may be missing because the stack branches or is too deep, so every miss goes to software.

/// An associative memory of scope numbers.
#[derive(Clone, Debug, Default)]
pub struct ScopeUnit {
    scopes: [u32; Self::ENTRIES],
    /// One bit for each entry.
    present: u32,
}

impl ScopeUnit {
    /// How many scopes the unit holds.
    pub const ENTRIES: usize = 30;

    /// `priv_read_scoped_stack`: the scope in an entry, if it is present.
    pub fn read(&self, entry: usize) -> Option<u32> {
        let scope = *self.scopes.get(entry)?;
        let is_present = self.present & (1 << entry) != 0;
        if is_present { Some(scope) } else { None }
    }

    /// `priv_write_scoped_stack`: fills an entry, or clears its present bit.
    ///
    /// # Panics
    ///
    /// If there is no such entry.
    pub fn write(&mut self, entry: usize, scope: Option<u32>) {
        match scope {
            Some(scope) => {
                self.scopes[entry] = scope;
                self.present |= 1 << entry;
            }
            None => self.present &= !(1 << entry),
        }
    }

    /// Makes the unit hold `scopes`, outermost first, and returns how many entries that wrote.
    ///
    /// Of a stack that is too deep it keeps the outer part, so entering a scope never moves an entry.
    pub fn load(&mut self, scopes: &[u32]) -> u32 {
        let mut written = 0;
        for entry in 0..Self::ENTRIES {
            let scope = scopes.get(entry).copied();
            if self.read(entry) != scope {
                self.write(entry, scope);
                written += 1;
            }
        }
        written
    }

    /// The first look-up: the valid bits that it sets for the scope `target`, one for each entry.
    pub fn valid_bits(&self, target: u32) -> u32 {
        let found = self.matches(target) & self.present;
        if found == 0 {
            return 0;
        }
        // The lowest bit that is set, and all below it: the outermost match, and the entries outside that.
        let up_to_match = found ^ (found - 1);
        up_to_match & self.present
    }

    /// Whether the unit can tell that `value` is the scope `target` or an outer one.
    pub fn passes(&self, target: u32, value: u32) -> bool {
        self.matches(value) & self.valid_bits(target) != 0
    }

    /// The match lines: one bit for each entry that holds `scope`.
    fn matches(&self, scope: u32) -> u32 {
        let mut lines = 0;
        for (entry, &held) in self.scopes.iter().enumerate() {
            lines |= u32::from(held == scope) << entry;
        }
        lines
    }
}
