//! Why a class is refused, in the terms Java programs see.

/// The Java error that a refusal is thrown as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The bytes are not a well-formed class file.
    ClassFormat,
    /// The class file's version is not one this VM runs.
    UnsupportedClassVersion,
    /// A method's code is not type safe.
    Verify,
    /// The file describes a module, not a class.
    NoClassDefFound,
}

impl ErrorKind {
    /// The internal name of the error's class.
    pub fn java_class(self) -> &'static str {
        match self {
            Self::ClassFormat => "java/lang/ClassFormatError",
            Self::UnsupportedClassVersion => "java/lang/UnsupportedClassVersionError",
            Self::Verify => "java/lang/VerifyError",
            Self::NoClassDefFound => "java/lang/NoClassDefFoundError",
        }
    }
}

/// A refusal of a class.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}: {message}", kind.java_class())]
pub struct ClassError {
    /// Which Java error to throw.
    pub kind: ErrorKind,
    /// Its detail message.
    pub message: String,
}

pub(crate) type Result<T, E = ClassError> = std::result::Result<T, E>;

impl ClassError {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: std::fmt::Arguments<'_>) -> Self {
        Self { kind, message: message.to_string() }
    }

    /// Adds where the fault is, once a caller knows it.
    #[cold]
    pub(crate) fn within(self, place: impl std::fmt::Display) -> Self {
        Self { kind: self.kind, message: format!("{} in {place}", self.message) }
    }

    /// Adds the instruction at fault.
    #[cold]
    pub(crate) fn at(self, bci: u32) -> Self {
        Self { kind: self.kind, message: format!("{} at offset {bci}", self.message) }
    }
}

macro_rules! format_error {
    ($($message:tt)*) => { $crate::ClassError::new($crate::ErrorKind::ClassFormat, format_args!($($message)*)) };
}

macro_rules! verify_error {
    ($($message:tt)*) => { $crate::ClassError::new($crate::ErrorKind::Verify, format_args!($($message)*)) };
}

/// Returns a `ClassFormatError` unless the condition holds.
macro_rules! ensure_format {
    ($condition:expr, $($message:tt)*) => {{
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::format_error!($($message)*));
        }
    }};
}

/// Returns a `VerifyError` unless the condition holds.
macro_rules! ensure_verify {
    ($condition:expr, $($message:tt)*) => {{
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::verify_error!($($message)*));
        }
    }};
}

pub(crate) use {ensure_format, ensure_verify, format_error, verify_error};
