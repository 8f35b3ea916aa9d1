//! The class library, as the core sees it.

mod boot_classes;
mod known;

pub use self::boot_classes::BootClasses;
pub use self::known::{BOOLEAN_ARRAY_ID, Known};
