//! Compares the VM's tables with the installed library, and counts the natives that it lacks.

use std::collections::BTreeMap;

use atoll_classfile::access;

use super::keyed_caches::{KEYED, PROTOTYPES, REMEMBERED};
use crate::class::package_of;
use crate::library::CacheArea;
use crate::vm::Core;
use crate::{Jdk, VmConfig};

/// The methods of `class` that any table of caches names.
fn cached_methods(class: &str) -> impl Iterator<Item = &'static str> {
    let tables = CacheArea::ALL.map(CacheArea::methods).into_iter().chain([KEYED, REMEMBERED]);
    let listed = tables.flatten().filter(move |row| row.0 == class).flat_map(|row| row.1.iter().copied());
    listed.chain(PROTOTYPES.iter().filter(move |row| row.0 == class).map(|row| row.1))
}

/// With `--nocapture`, this prints the table of `docs/java.md`.
#[test]
fn the_tables_fit_the_library() {
    let vm = Core::new(Jdk::find(None).unwrap(), VmConfig::default(), 0).unwrap();
    let (natives, mut total) = (&*super::NATIVES, 0);
    let mut lacking = BTreeMap::<&str, BTreeMap<&str, Vec<&str>>>::new();
    for class in vm.boot.base_classes() {
        for name in cached_methods(class.name) {
            assert!(class.methods.iter().any(|method| method.name == name), "{class} has no cache method {name}");
        }
        assert_eq!(natives.misfits(class), [""; 0], "these natives of {class} fit no method of their name");
        for method in class.methods.iter().filter(|method| method.has(access::NATIVE) && method.polymorphic().is_none())
        {
            total += 1;
            if natives.find(method).is_none() {
                let simple_name = class.name.rsplit('/').next().unwrap();
                lacking.entry(package_of(class.name)).or_default().entry(simple_name).or_default().push(method.name);
            }
        }
    }
    let count = |classes: &BTreeMap<_, Vec<_>>| classes.values().map(Vec::len).sum::<usize>();
    println!(
        "{} of {total} are lacking\n\n| Package | Count | Methods |\n|---|---|---|",
        lacking.values().map(count).sum::<usize>()
    );
    for (package, classes) in &lacking {
        let describe = |(class, methods): (_, &Vec<&str>)| match methods.len() {
            ..=4 => format!("`{class}`: {}", methods.join(", ")),
            many => format!("`{class}`: {many} methods"),
        };
        println!(
            "| `{}` | {} | {} |",
            package.replace('/', "."),
            count(classes),
            classes.iter().map(describe).collect::<Vec<_>>().join("; ")
        );
    }
    assert!(!lacking.contains_key("java/lang") && !lacking.contains_key("java/util/zip"), "a core native is lacking");
}
