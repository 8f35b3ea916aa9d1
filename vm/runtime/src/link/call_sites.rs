//! What is common to the call sites that the VM links itself: lambdas, concatenations and records' methods.

use atoll_classfile::ClassFile;

use crate::class::{ClassRef, Definition, MethodRef, Origin, Supertypes};
use crate::thread::Thread;

/// The static method that a site calls in the class that is written for it.
pub(super) const FACTORY: &str = "get$Lambda";

impl Thread {
    /// The class of a call site, which `write` makes under a given name unless another isolate has.
    pub(super) fn class_for_site(
        &self,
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
                    superclass: Some(self.vm.known.object),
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
}
