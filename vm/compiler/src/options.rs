//! The words of `--jit-debug`, which switch optimisations off, stress guards, and print graphs.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Optimization {
    Inlining,
    Pruning,
    Samples,
    Versioning,
    Folding,
    Numbering,
    Loads,
    Escape,
    Hoisting,
    Strips,
    Unrolling,
    Vectors,
}

const NAMES: [(&str, Optimization); 12] = [
    ("inlining", Optimization::Inlining),
    ("pruning", Optimization::Pruning),
    ("samples", Optimization::Samples),
    ("versioning", Optimization::Versioning),
    ("folding", Optimization::Folding),
    ("numbering", Optimization::Numbering),
    ("loads", Optimization::Loads),
    ("escape", Optimization::Escape),
    ("hoisting", Optimization::Hoisting),
    ("strips", Optimization::Strips),
    ("unrolling", Optimization::Unrolling),
    ("vectors", Optimization::Vectors),
];

#[derive(Clone, Default)]
pub struct Options {
    /// A bit for each [`Optimization`] that is switched off.
    disabled: u32,
    /// Whether every guard also fails now and then for no reason.
    pub forces_exits: bool,
    /// Whether every method goes through the quick tier, and not only while the compiler is behind.
    pub starts_quick: bool,
    /// Whether compiled code counts its reference stores, and the checks that are left of them.
    pub counts_checks: bool,
    /// The graphs of the methods whose names contain this are printed.
    pub printed: Option<String>,
}

impl Options {
    pub fn parse(words: &[String]) -> Result<Self, String> {
        let mut options = Self::default();
        for word in words {
            let switched_off = word.strip_prefix("no-").and_then(|name| NAMES.iter().find(|(known, _)| *known == name));
            if let Some(&(_, optimization)) = switched_off {
                options.disabled |= 1 << optimization as u32;
            } else if let Some(name) = word.strip_prefix("print=") {
                options.printed = Some(name.to_owned());
            } else if word == "force-exits" {
                options.forces_exits = true;
            } else if word == "count-checks" {
                options.counts_checks = true;
            } else if word == "quick" {
                options.starts_quick = true;
            } else {
                let switches = NAMES.map(|(name, _)| format!("no-{name}")).join(", ");
                return Err(format!(
                    "--jit-debug knows no `{word}`; it takes count-checks, force-exits, quick, print=METHOD, {switches}"
                ));
            }
        }
        Ok(options)
    }

    pub fn has(&self, optimization: Optimization) -> bool {
        self.disabled & 1 << optimization as u32 == 0
    }
}
