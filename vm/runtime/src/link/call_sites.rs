//! What is common to the call sites that the VM links itself: lambdas, concatenations and records' methods.

use atoll_classfile::ClassFile;
use atoll_classfile::descriptor::MethodDescriptor;

use super::access::check_class_access;
use super::resolve::{CALL_SITE_KEYS, resolving, type_in};
use crate::class::code::Recipe;
use crate::class::{ClassRef, Definition, MethodRef, Origin, Supertypes};
use crate::jdk::call_sites::lambda::link_lambda;
use crate::jdk::call_sites::records::link_record_method;
use crate::jdk::java;
use crate::thread::{Result, Thread};

/// The static method that a site calls in the class that is written for it.
pub const FACTORY: &str = "get$Lambda";

/// The classes that a method descriptor names.
pub struct Signature {
    pub parameters: Vec<ClassRef>,
    pub result: ClassRef,
}

/// Who serves a call site.
pub enum Linked {
    /// A static method that the VM has written.
    Method(MethodRef),
    /// The VM, by the site's recipe.
    Concatenation,
    /// `java.lang.invoke`, which keeps its results in the constant slots from this one on.
    Library(u32),
}

/// Links the `invokedynamic` at `bci`, as far as the VM does that. A site fails alike whoever serves it: all the
/// classes that it names must be there and accessible, and its first error is its lasting one.
pub fn link_call_site(thread: &mut Thread, method: MethodRef, bci: u32, index: u16) -> Result<Linked> {
    let host = method.class();
    let slot = host.constant_slots().of_call_site(method.index, bci);
    resolving(thread, host, CALL_SITE_KEYS + slot, |thread| {
        if let Some(file) = host.file().filter(|file| Recipe::of(file, index).is_some()) {
            resolve_signature(thread, host, file.descriptor_at(index).unwrap_or_default())?;
            return Ok(Linked::Concatenation);
        }
        if let Some(factory) = link_lambda(thread, method, bci, index)? {
            return Ok(Linked::Method(factory));
        }
        Ok(link_record_method(thread, method, bci, index)?.map_or(Linked::Library(slot), Linked::Method))
    })
}

/// The class of a field descriptor, which `host` must have access to.
pub fn resolve_type(thread: &mut Thread, host: ClassRef, descriptor: &str) -> Result<ClassRef> {
    let class = type_in(thread, host, descriptor)?;
    check_class_access(thread, host, class)?;
    Ok(class)
}

pub fn resolve_signature(thread: &mut Thread, host: ClassRef, descriptor: &str) -> Result<Signature> {
    let Some(signature) = MethodDescriptor::parse(descriptor) else {
        return Err(thread.throw(java::ClassFormatError, format!("{descriptor} is no method descriptor")));
    };
    let parameters = signature.parameters().map(|it| resolve_type(thread, host, it)).collect::<Result<_>>()?;
    Ok(Signature { parameters, result: resolve_type(thread, host, signature.return_descriptor())? })
}

/// The class of a call site, which `write` makes under a given name unless another isolate has.
pub fn class_for_site(
    thread: &Thread,
    method: MethodRef,
    bci: u32,
    interface: Option<ClassRef>,
    write: impl FnOnce(&str) -> Option<Box<[u8]>>,
) -> Option<ClassRef> {
    let host = method.class();
    let mut lambdas = host.lambdas.lock();
    lambdas.get(&(method.index, bci)).copied().or_else(|| {
        let name = format!("{}$$Lambda${}", host.name, lambdas.len() + 1);
        let class = host.owner.make_class(Definition {
            file: ClassFile::parse(write(&name)?).ok()?,
            supertypes: Supertypes {
                superclass: Some(thread.vm.known.object),
                interfaces: interface.into_iter().collect(),
            },
            origin: Origin::Lambda(host),
            hidden_name: Some(name),
            namespace: host.namespace,
        })?;
        lambdas.insert((method.index, bci), class);
        Some(class)
    })
}
