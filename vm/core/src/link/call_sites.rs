//! Deciding who serves an `invokedynamic`: the VM itself, a method that it has written, or `java.lang.invoke`.

use atoll_classfile::descriptor::MethodDescriptor;

use super::access::check_class_access;
use super::failures::{CALL_SITE_KEYS, resolving};
use super::resolve::type_in;
use crate::class::{ClassRef, MethodRef};
use crate::java;
use crate::thread::{Result, Thread};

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
/// classes that it names must be there and accessible, and its first linkage error is repeated ever after.
pub fn link_call_site(thread: &mut Thread, method: MethodRef, bci: u32, index: u16) -> Result<Linked> {
    let host = method.class();
    let slot = host.constant_slots().of_call_site(method.index, bci);
    resolving(thread, host, CALL_SITE_KEYS + slot, |thread| {
        if let Some(file) = host.file()
            && host.conventions().concatenation(file, index).is_some()
        {
            resolve_signature(thread, host, file.descriptor_at(index).unwrap_or_default())?;
            return Ok(Linked::Concatenation);
        }
        match thread.vm.services.replace_call_site(thread, method, bci, index)? {
            Some(replacement) => Ok(Linked::Method(replacement)),
            None => Ok(Linked::Library(slot)),
        }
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
    let parameters =
        signature.parameters().map(|parameter| resolve_type(thread, host, parameter)).collect::<Result<_>>()?;
    let result = resolve_type(thread, host, signature.return_descriptor())?;
    Ok(Signature { parameters, result })
}
