//! Where the boot loader's classes come from.

mod class_path;
mod jar;

pub use self::class_path::ClassPath;
pub use self::jar::Jar;
