//! All that Atoll knows of the class library.

mod caches;
mod call_sites;
pub mod classes;
mod conventions;
mod injected;
pub mod installation;
pub mod java;
mod known;
pub mod launch;
pub mod natives;
pub mod program;
mod services;
mod shortcuts;
mod snapshots;
mod threads;

use std::sync::Arc;

use self::classes::JdkClasses;
use crate::class::ClassRef;
use crate::library::Library;
use crate::vm::Core;
use crate::vm::tiering::Compiler;
use crate::{Error, Jdk, VmConfig};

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
