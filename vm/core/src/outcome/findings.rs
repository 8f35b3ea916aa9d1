//! What a checked run has found.

/// A point in a Java program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Site {
    /// The class and the method, such as `app.Filter.run`.
    pub method: String,
    /// The source file under its source root, such as `app/Filter.java`, if the class names one.
    pub source: Option<String>,
    /// The line, if the class has line numbers.
    pub line: Option<u32>,
}

/// An object or an area in words, and where it came from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Provenance {
    /// What it is.
    pub description: String,
    /// Where the object was allocated, or the scope entered; `None` if that was before the launch.
    pub site: Option<Site>,
}

/// The rule that a store broke.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// A scoped object may be stored only in its own scope or one nested in it.
    Assignment,
    /// The common space may refer only to itself.
    Space,
}

impl Rule {
    /// The simple name of the error that is thrown.
    pub fn error(self) -> &'static str {
        match self {
            Self::Assignment => "IllegalAssignmentError",
            Self::Space => "SpaceViolationError",
        }
    }
}

/// The refused stores of one site, with the details of the first.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Violation {
    /// The rule.
    pub rule: Rule,
    /// The error's message.
    pub message: String,
    /// How often it was refused.
    pub count: u64,
    /// The application's own code that made the store, or called the library to make it.
    pub site: Site,
    /// The library's frames above that, the innermost first.
    pub library_frames: Vec<Site>,
    /// The object stored into, unless it was a static field or the common space's directory.
    pub holder: Option<Provenance>,
    /// The object that was to be stored.
    pub value: Provenance,
    /// The thread's scope stack, the current area first.
    pub scope_stack: Vec<Provenance>,
    /// What would make the store legal.
    pub hint: String,
}

/// The scopes of one size that were made at one site. Sizes are in bytes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScopeUse {
    /// Where they were made.
    pub site: Site,
    /// How many there were.
    pub count: u64,
    /// The most that each may hold.
    pub size: u64,
    /// The most that any held.
    pub peak: u64,
    /// The most that any was asked to hold. It is more than the size if one overflowed.
    pub needed: u64,
}

/// What one site has allocated in immortal memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ImmortalUse {
    /// The site.
    pub site: Site,
    /// Its objects.
    pub objects: u64,
    /// Their bytes.
    pub bytes: u64,
}

/// All that a checked run has found, each kind in the order of first occurrence.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// The refused stores, caught or not.
    pub violations: Vec<Violation>,
    /// The scopes.
    pub scopes: Vec<ScopeUse>,
    /// The growth of immortal memory.
    pub immortal: Vec<ImmortalUse>,
}
