//! The library's native methods, in Rust. A missing one throws `UnsatisfiedLinkError` with its name.

#[cfg(test)]
mod coverage;
pub mod in_scopes;
mod internal;
mod invoke;
mod io;
mod isolates;
mod lang;
mod left_out;
mod management;
mod realtime;
mod reflect;
mod registry;
mod replacements;
mod spaces;
mod tools;
mod unsafe_access;

use std::sync::LazyLock;

use atoll_classfile::access;
use atoll_core::class::{MethodRef, Origin};
use atoll_core::library::Native;
use atoll_core::thread::{Result, Thread};

pub use self::left_out::unknown_natives;
use self::registry::Registry;
use crate::java;

/// All VMs of the process share this. It holds only functions, and never changes.
static NATIVES: LazyLock<Registry> = LazyLock::new(registry);

fn registry() -> Registry {
    let families = [
        in_scopes::register,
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
        tools::register,
        unsafe_access::register,
    ];
    let mut registry = Registry::default();
    for register in families {
        register(&mut registry);
    }
    registry
}

/// What implements or replaces `method`; `None` if its own bytecode runs.
pub fn find_native(thread: &mut Thread, method: MethodRef) -> Result<Option<Native>> {
    let native = if method.class().origin == Origin::Library { NATIVES.find(method) } else { None };
    if native.is_none() && method.has(access::NATIVE) {
        return Err(thread.throw(java::UnsatisfiedLinkError, describe_missing(thread, method)));
    }
    Ok(native)
}

/// Whether a method of the library has a native in its place.
pub fn is_replaced(method: MethodRef) -> bool {
    NATIVES.find(method).is_some()
}

/// Names a native method that has no implementation, with the reason if it is in one of the JDK's modules.
fn describe_missing(thread: &Thread, method: MethodRef) -> String {
    let module = match thread.vm.boot.source.module_of(method.class().package()) {
        Some(module) if method.class().origin == Origin::Library => module,
        _ => return method.to_string(),
    };
    let reason = left_out::reason(module, method).unwrap_or("this JDK is newer than Atoll; see `atoll doctor`");
    format!("{method}: {reason}")
}
