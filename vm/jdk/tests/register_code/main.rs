//! Tests of the core's register code, which need a class library to translate.

mod stack_maps;
mod validation;

use atoll_core::VmConfig;
use atoll_core::vm::Core;
use atoll_jdk::{Jdk, new_vm};

fn bare_vm() -> Core {
    new_vm(Jdk::find(None).unwrap(), VmConfig::default(), None).unwrap()
}
