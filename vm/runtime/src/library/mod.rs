//! The class library: where its classes come from, and what the VM knows of them.
//!
//! All that depends on the JDK's version is here, in the injected fields, and in the natives and shortcuts.

mod boot_classes;
mod cache_tables;
mod caches;
mod class_path;
mod jar;
pub mod java;
mod known;

pub use self::boot_classes::BootClasses;
pub use self::cache_tables::Methods;
pub use self::caches::{CacheArea, cache_area, field_as_local};
pub use self::jar::Jar;
pub use self::known::{BOOLEAN_ARRAY_ID, Known};
