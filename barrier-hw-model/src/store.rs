//! A reference store and its verdict, in the VM's terms.

/// Where an object lives.
///
/// A protected `space` is numbered from 1. Under a hardware barrier that number is its car, so it may not
/// pass [`MAX_PROTECTED_SPACES`](crate::MAX_PROTECTED_SPACES).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    /// In the common space.
    Common,
    /// In a protected space's heap.
    Heap {
        /// The space.
        space: u32,
    },
    /// In a protected space's immortal area.
    Immortal {
        /// The space.
        space: u32,
    },
    /// In a scope.
    Scoped {
        /// The space.
        space: u32,
        /// A number that no other live scope of the space has.
        scope: u32,
    },
}

impl Location {
    /// The protected space, unless this is the common one.
    pub fn space(self) -> Option<u32> {
        match self {
            Self::Common => None,
            Self::Heap { space } | Self::Immortal { space } | Self::Scoped { space, .. } => Some(space),
        }
    }

    /// The scope, if this is one.
    pub fn scope(self) -> Option<u32> {
        match self {
            Self::Scoped { scope, .. } => Some(scope),
            _ => None,
        }
    }
}

/// One reference store: `target.field = value`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Store {
    /// Where the object written to lives.
    pub target: Location,
    /// Where the object stored lives; `None` for null.
    pub value: Option<Location>,
}

/// The software check's answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verdict {
    /// Whether the store may go ahead.
    pub allowed: bool,
    /// The scope-stack entries that the walk visited.
    pub scope_steps: u32,
}
