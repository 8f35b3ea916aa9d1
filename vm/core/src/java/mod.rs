//! The [bindings](crate::binding) to every class that the core names.
//!
//! These are public classes of the Java platform, which every JDK has, and the errors of Atoll's own rules. What is
//! private to a JDK reaches the core through [`crate::library`].

pub mod classes;
pub mod errors;

pub use self::classes::*;
pub use self::errors::*;

/// Every list above, for the test that resolves them.
pub const LISTS: [&[crate::binding::ClassBindings]; 2] = [classes::BINDINGS, errors::BINDINGS];
