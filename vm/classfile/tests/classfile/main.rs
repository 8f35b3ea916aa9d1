//! Tests of the crate through its public API. They need an installed JDK 17.

mod jdk;
mod library;
