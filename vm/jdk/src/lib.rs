//! Internal to `atoll-vm`: this crate offers nothing to users, and any release may change it.
//!
//! All that Atoll knows of the class library.
//!
//! - `java` has a typed binding for each class, field, method and exception that this crate uses.
//! - [`classes`], `known`, `conventions` and `services` are the four things that the [core](atoll_core::library) asks
//!   for. Behind them stand `injected` fields, `caches`, `shortcuts`, `call_sites` and `threads`.
//! - `natives` implements the library's native methods, and replaces a few others.
//! - [`launch`] boots the library and runs a [`program`].
//!
//! Atoll's own Java API lies in the crate's `java` folder, and the build script makes a jar of it.
#![allow(missing_docs, reason = "its items are public only for the other crates of the VM")]

mod caches;
mod call_sites;
pub mod classes;
mod conventions;
mod injected;
mod installation;
mod intrinsics;
mod java;
mod known;
pub mod launch;
mod math;
mod natives;
pub mod program;
mod services;
mod shortcuts;
mod snapshots;
mod threads;

use std::sync::Arc;

use atoll_core::class::ClassRef;
use atoll_core::library::Library;
use atoll_core::vm::Core;
use atoll_core::vm::tiering::Compiler;
use atoll_core::{Error, VmConfig};

use self::classes::JdkClasses;
pub use self::installation::Jdk;
pub use self::natives::unknown_natives;

/// The jar to compile applications against: `javax.realtime`, `javax.isolate` and `atoll.spaces`.
pub static API_JAR: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/api.jar"));

/// The sources of [`API_JAR`], for IDEs.
pub static API_SOURCES_JAR: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/api-sources.jar"));

/// Makes a VM on `jdk`'s class library.
pub fn new_vm(jdk: Jdk, config: VmConfig, compiler: Option<Arc<dyn Compiler>>) -> Result<Core, Error> {
    let library = Library {
        classes: Box::new(JdkClasses::open(jdk, &config)?),
        find_known: known::find_known,
        conventions: &conventions::JdkConventions,
        services: &services::JdkServices,
    };
    Core::new(config, library, compiler)
}

/// Loads every class of `java.base`, for tests that go through them all.
pub fn base_classes(vm: &Core) -> Vec<ClassRef> {
    let names = JdkClasses::of(vm).image_classes().into_iter().filter(|(module, _)| *module == "java.base");
    names.map(|(_, name)| vm.boot.load(&name).ok().flatten().expect("the JDK's own classes load")).collect()
}
