//! Compares the VM's tables with the library of the JDK in use.

use atoll_core::VmConfig;
use atoll_core::library::CacheArea;
use atoll_core::vm::Core;

use super::in_scopes::keyed_caches::{KEYED, PROTOTYPES, REMEMBERED};
use super::left_out::{LEFT_OUT, covers, lacking};
use crate::Jdk;
use crate::caches::{CALLS, CHECKED_FIRST, methods_in};

/// The methods of `class` that any table of caches names.
fn cached_methods(class: &str) -> impl Iterator<Item = &'static str> {
    let tables = CacheArea::ALL.map(methods_in).into_iter().chain([KEYED, REMEMBERED]);
    let listed = tables.flatten().filter(move |row| row.0 == class).flat_map(|row| row.1.iter().copied());
    let singles =
        PROTOTYPES.iter().map(|row| (row.0, row.1)).chain(CALLS.map(|row| (row.0, row.1))).chain(CHECKED_FIRST);
    listed.chain(singles.filter(move |row| row.0 == class).map(|row| row.1))
}

fn bare_vm() -> Core {
    crate::new_vm(Jdk::find(None).unwrap(), VmConfig::default(), None).unwrap()
}

#[test]
fn the_tables_fit_the_library() {
    for class in crate::base_classes(&bare_vm()) {
        for name in cached_methods(class.name) {
            assert!(class.methods.iter().any(|method| method.name == name), "{class} has no cache method {name}");
        }
        assert_eq!(super::NATIVES.misfits(class), [""; 0], "these natives of {class} fit no method of their name");
    }
}

#[test]
fn every_native_is_implemented_or_left_out_for_a_reason() {
    let unknown = super::unknown_natives(Jdk::find(None).unwrap()).unwrap();
    assert!(unknown.is_empty(), "implement these, or list them in left_out.rs:\n{}", unknown.join("\n"));
}

/// Updates of the JDK differ, so an entry may name what this one does not have.
#[test]
fn nothing_that_is_implemented_is_listed_as_left_out() {
    let vm = bare_vm();
    let lacking = lacking(&vm).unwrap();
    for entry in LEFT_OUT.iter().flat_map(|(_, entries)| *entries) {
        let class = vm.boot.load(entry.split('.').next().unwrap()).ok().flatten();
        let is_in_jdk = class.is_some_and(|class| class.methods.iter().any(|method| covers(entry, "", method)));
        assert!(!is_in_jdk || lacking.iter().any(|(module, method)| covers(entry, module, method)), "{entry}");
    }
}
