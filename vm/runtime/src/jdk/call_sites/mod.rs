//! The call sites that the VM links without `java.lang.invoke`.

pub mod lambda;
pub mod records;
