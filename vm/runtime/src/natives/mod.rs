//! The library's native methods, in Rust. A missing one throws `UnsatisfiedLinkError` with its name.

#[cfg(test)]
pub mod coverage;
mod internal;
mod invoke;
mod io;
mod isolates;
mod lang;
mod management;
mod realtime;
mod reflect;
mod registry;
mod shortcuts;
mod spaces;
mod unsafe_access;

use atoll_classfile::access;

pub use self::registry::{ClassNatives, Native, Registry};
pub use self::shortcuts::{Call, Shortcut, shortcut};
use crate::class::{MethodRef, Origin};
use crate::library::replacements;
use crate::thread::{Result, Thread};

pub fn registry() -> Registry {
    let families = [
        internal::register,
        invoke::register,
        io::register,
        isolates::register,
        lang::register,
        management::register,
        realtime::register,
        reflect::register,
        replacements::register,
        spaces::register,
        unsafe_access::register,
    ];
    let mut registry = Registry::default();
    families.into_iter().for_each(|register| register(&mut registry));
    registry
}

impl Thread {
    /// What implements or replaces `method`; `None` if its own bytecode runs.
    pub fn find_native(&mut self, method: MethodRef) -> Result<Option<&'static Native>> {
        let native = (method.class().origin == Origin::Library).then(|| self.vm.natives.find(method)).flatten();
        if native.is_none() && method.has(access::NATIVE) {
            return Err(self.throw("java/lang/UnsatisfiedLinkError", method.to_string()));
        }
        Ok(native)
    }
}
