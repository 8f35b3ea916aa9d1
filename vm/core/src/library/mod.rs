//! What the core asks of the class library, whose private workings it does not know.
//!
//! The core names only what the Java specifications name, and the errors of Atoll's own rules: see [`crate::java`].
//! All else comes through four things that it is given when a VM is made:
//!
//! - a [`ClassSource`], which has the boot loader's class files;
//! - [`Known`], the classes and fields that the core reads and writes itself;
//! - [`Conventions`], which say what is special about a library class or method, and run no Java code;
//! - [`Services`], which run the library's code for the core: natives, method handles, and the life of a thread.

mod boot_classes;
mod conventions;
mod intrinsics;
mod known;
mod services;

use std::any::Any;

pub use self::boot_classes::BootClasses;
pub use self::conventions::{BuiltInLoader, CacheArea, Conventions};
pub use self::intrinsics::{Access, Intrinsic, MathFunction};
pub use self::known::{BOOLEAN_ARRAY_ID, Known, MAX_NAME_UNITS, Primitive};
pub use self::services::{Bootstrap, Invoker, MemberReference, Native, Services};
use crate::Error;
use crate::class::Origin;

/// A class library, as a VM is made with it.
pub struct Library {
    pub classes: Box<dyn ClassSource>,
    pub find_known: fn(&BootClasses) -> Result<Known, Error>,
    pub conventions: &'static dyn Conventions,
    pub services: &'static dyn Services,
}

/// The class files of the boot loader.
pub trait ClassSource: Any + Send + Sync {
    /// The bytes of the class `name`, and how far they are trusted. An error says why they cannot be read.
    fn find(&self, name: &str) -> Result<Option<(Vec<u8>, Origin)>, String>;

    /// The library's module that has `package`.
    fn module_of(&self, package: &str) -> Option<&str>;

    /// The library's own class file of `name`, whichever loader it belongs to.
    fn library_class_file(&self, name: &str) -> Option<&[u8]>;
}
