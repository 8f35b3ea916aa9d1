//! Why a command could not do its work, and the status it then exits with.

use std::fmt;

/// An error of the command itself, as opposed to one of an application.
#[derive(Debug)]
pub enum Failure {
    /// A wrong option or manifest.
    Usage(String),
    /// A sound request that could not be met.
    Launch(String),
}

impl Failure {
    pub fn status(&self) -> u8 {
        match self {
            Self::Usage(_) => 2,
            Self::Launch(_) => 1,
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Usage(message) | Self::Launch(message)) = self;
        f.write_str(message)
    }
}

impl From<atoll_vm::Error> for Failure {
    fn from(error: atoll_vm::Error) -> Self {
        Self::Launch(error.to_string())
    }
}
