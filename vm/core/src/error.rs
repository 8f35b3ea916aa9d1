//! Why a VM or an application cannot start.

/// Why a VM or an application cannot start. Its message is complete, and meant for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No JDK 17 was found.
    #[error("{0}")]
    Jdk(String),
    /// The JDK's class library cannot be used.
    #[error("cannot use the JDK's class library: {0}")]
    Library(String),
    /// A setting cannot be honoured.
    #[error("{0}")]
    Setting(String),
    /// The operating system refused something, or a limit of the VM was reached.
    #[error("{0}")]
    Resources(String),
}
