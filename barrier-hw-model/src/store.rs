//! A reference store and its verdict, in the VM's terms.

/// Where an object lives.
///
/// A protected `space` is numbered from 1. Under a hardware barrier that number is its car, so it may not
/// pass [`Barrier::most_spaces`](crate::Barrier::most_spaces).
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

impl Store {
    /// Whether its value is in another space than its target. Null is in none.
    pub fn is_across_spaces(&self) -> bool {
        self.value.is_some_and(|value| value.space() != self.target.space())
    }

    /// Whether both are in scopes of one space, so that the verdict rests on how those are nested.
    pub fn is_nested(&self) -> bool {
        let is_value_scoped = self.value.is_some_and(|value| value.scope().is_some());
        !self.is_across_spaces() && self.target.scope().is_some() && is_value_scoped
    }
}

/// The software check's answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verdict {
    /// Whether the store may go ahead.
    pub allowed: bool,
    /// The scope-stack entries that the walk visited.
    pub scope_steps: u32,
}
