//! Compares the VM's tables with the installed library, and counts the natives that it lacks.

use std::collections::BTreeMap;

use atoll_classfile::access;

use crate::class::{ClassRef, package_of};
use crate::library::cached_methods;
use crate::vm::Core;
use crate::{Jdk, VmConfig};

pub fn base_classes(vm: &Core) -> impl Iterator<Item = ClassRef> {
    let boot = &vm.boot;
    let resources = boot.image().resources().map(Result::unwrap).filter(|(module, _)| *module == "java.base");
    let names = resources.filter_map(|(_, path)| Some(path.strip_suffix(".class")?.to_owned()));
    names.filter(|name| name != "module-info").map(|name| boot.require(&name).unwrap())
}

/// With `--nocapture`, this prints the table of `docs/java.md`.
#[test]
fn the_tables_fit_the_library() {
    let vm = Core::new(Jdk::find(None).unwrap(), VmConfig::default()).unwrap();
    let (natives, mut total) = (vm.natives, 0);
    let mut lacking = BTreeMap::<&str, BTreeMap<&str, Vec<&str>>>::new();
    for class in base_classes(&vm) {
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
