//! The call sites that the VM links without `java.lang.invoke`: lambdas, records' methods and string concatenations.
//! Reflective calls get classes of the same kind.

mod accessors;
mod concatenation;
mod lambda;
mod records;

use atoll_classfile::{ClassFile, Constant, HandleKind};
use atoll_core::class::{ClassRef, Definition, MethodRef, Origin, Supertypes};
use atoll_core::thread::{Result, Thread};

pub use self::accessors::accessor_class;
pub use self::concatenation::recipe_of;

/// The static method that a site calls in the class that is written for it.
const FACTORY: &str = "get$Lambda";

/// The method that the VM has written for the `invokedynamic` at `bci`, if it is of a kind that the VM links.
pub fn replace_call_site(thread: &mut Thread, method: MethodRef, bci: u32, index: u16) -> Result<Option<MethodRef>> {
    match lambda::link_lambda(thread, method, bci, index)? {
        Some(factory) => Ok(Some(factory)),
        None => records::link_record_method(thread, method, bci, index),
    }
}

/// The class, name and descriptor of a bootstrap method, if it is a static method of a class.
fn bootstrap_name(file: &ClassFile, bootstrap: u16) -> Option<(&str, &str, &str)> {
    let handle = file.constant(file.bootstrap_method(bootstrap).handle)?;
    let Constant::MethodHandle { kind: HandleKind::InvokeStatic, reference } = handle else { return None };
    let Constant::Method(method) = file.constant(reference)? else { return None };
    Some((method.class, method.name, method.descriptor))
}

/// The class file of a class whose sites the VM may link. Those of a hidden class are left to the library.
fn host_file(host: ClassRef) -> Option<&'static ClassFile> {
    if host.is_hidden { None } else { host.file() }
}

/// The supertypes of a class that extends `Object`.
fn implementing(thread: &Thread, interface: Option<ClassRef>) -> Supertypes {
    Supertypes { superclass: Some(thread.vm.known.object), interfaces: interface.into_iter().collect() }
}

/// The class of a call site, which is shared like its host. The first to ask has `write` make it, under a given name.
fn class_for_site(
    method: MethodRef,
    bci: u32,
    supertypes: Supertypes,
    write: impl FnOnce(&str) -> Option<Box<[u8]>>,
) -> Option<ClassRef> {
    let host = method.class();
    let mut lambdas = host.lambdas.lock();
    let site = (method.index, bci);
    if let Some(&class) = lambdas.get(&site) {
        return Some(class);
    }

    let name = format!("{}$$Lambda${}", host.name, lambdas.len() + 1);
    let class = host.owner.make_class(Definition {
        file: ClassFile::parse(write(&name)?).ok()?,
        supertypes,
        origin: Origin::Lambda(host),
        hidden_name: Some(name),
        namespace: host.namespace,
    })?;
    lambdas.insert(site, class);
    Some(class)
}
