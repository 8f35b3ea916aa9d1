//! The barriers, by name, and how each sets up the processor.

use std::error::Error;
use std::fmt;
use std::str::FromStr;

use crate::{GcConfig, Layout};

/// One region, and every car bit compared: a store between two spaces traps.
const ONE_SPACE_PER_CAR: GcConfig = GcConfig(0x001f_0000);
/// The WB_VECTOR bits for a scoped value (tag 3) in a target of tag 0, 1 or 2.
const SCOPED_INTO_UNSCOPED: u16 = 0x0888;
/// The WB_VECTOR bit for a scoped value in a scoped target.
const SCOPED_INTO_SCOPED: u16 = 0x8000;

/// Protected spaces are one region and the common space another, so that neither null nor a common value
/// traps. The tag check then catches all that is protected going into the common space.
const TUNED: GcConfig = GcConfig(0x801f_888e);

/// A way to check reference stores. All give the same verdicts, at different costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Barrier {
    /// Software tests every store, and walks the scope stack for a scoped value.
    Stack,
    /// The same tests, and then one look at the ancestors that each scope lists.
    Display,
    /// A stock picoJava-II traps on stores between spaces and on every scoped value.
    PicoJava,
    /// The same core with better tags, so that the only legal stores that trap are between scopes.
    PicoJavaTuned,
    /// The stock layout, with an associative scope stack that passes legal stores between scopes.
    ScopeUnit,
}

impl Barrier {
    /// Every barrier, in the order of reports.
    pub const ALL: [Self; 5] = [Self::Stack, Self::Display, Self::PicoJava, Self::PicoJavaTuned, Self::ScopeUnit];

    /// The name in options and reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Stack => "stack",
            Self::Display => "display",
            Self::PicoJava => "picojava",
            Self::PicoJavaTuned => "picojava-tuned",
            Self::ScopeUnit => "scope-unit",
        }
    }

    /// Whether the modelled core decides which stores software sees.
    pub fn is_hardware(self) -> bool {
        self.setup().is_some()
    }

    /// The most protected spaces that a hardware barrier's cars can tell apart.
    pub fn most_spaces(self) -> Option<u32> {
        self.setup().map(|(layout, _)| layout.most_spaces())
    }

    /// For a hardware barrier: what references mean, and which of them trap.
    pub(crate) fn setup(self) -> Option<(Layout, GcConfig)> {
        let stock = |vector| Some((Layout::Paper, ONE_SPACE_PER_CAR.with_wb_vector(vector)));
        match self {
            Self::Stack | Self::Display => None,
            Self::PicoJava => stock(SCOPED_INTO_UNSCOPED | SCOPED_INTO_SCOPED),
            Self::PicoJavaTuned => Some((Layout::Tuned, TUNED)),
            Self::ScopeUnit => stock(SCOPED_INTO_UNSCOPED),
        }
    }
}

impl fmt::Display for Barrier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Barrier {
    type Err = UnknownBarrier;

    fn from_str(name: &str) -> Result<Self, UnknownBarrier> {
        Self::ALL.into_iter().find(|barrier| barrier.name() == name).ok_or_else(|| UnknownBarrier(name.to_owned()))
    }
}

/// A name that no [`Barrier`] has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownBarrier(String);

impl fmt::Display for UnknownBarrier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unknown barrier `{}`: the barriers are {}", self.0, Barrier::ALL.map(Barrier::name).join(", "))
    }
}

impl Error for UnknownBarrier {}
