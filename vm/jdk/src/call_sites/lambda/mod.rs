//! Lambdas and method references, linked by the VM.
//!
//! One small class is written for each call site, and shared like its host. The site becomes a static
//! call of that class's factory. So a lambda needs none of `java.lang.invoke`, and allocates nothing but
//! itself. A site that is unusual in any way is left to the library's `LambdaMetafactory`.

mod types;
mod writer;

use atoll_classfile::descriptor::{self, MethodDescriptor};
use atoll_classfile::{ClassFile, Constant, HandleKind, MemberRef, access};
use atoll_core::class::MethodRef;
use atoll_core::link::call_sites::resolve_signature;
use atoll_core::link::{may_bind, resolve_from, resolve_method};
use atoll_core::thread::{Result, Thread};

use self::types::types_agree;
use self::writer::Writer;
use super::{FACTORY, bootstrap_name, class_for_site, host_file, implementing};

const BOOTSTRAP: (&str, &str, &str) = (
    "java/lang/invoke/LambdaMetafactory",
    "metafactory",
    "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;\
     Ljava/lang/invoke/MethodType;Ljava/lang/invoke/MethodHandle;Ljava/lang/invoke/MethodType;)\
     Ljava/lang/invoke/CallSite;",
);

/// What a call site asks of `LambdaMetafactory.metafactory`.
struct Site {
    /// The site's own descriptor, which takes the captured values and gives the interface.
    factory: &'static str,
    interface: &'static str,
    /// The interface's method: its name, its descriptor, and that descriptor with generics filled in.
    name: &'static str,
    declared: &'static str,
    instantiated: &'static str,
    /// The method that the lambda calls: how it is called, its index in the pool, and its name.
    kind: HandleKind,
    target_index: u16,
    target: MemberRef<'static>,
}

impl Site {
    fn of(file: &'static ClassFile, index: u16) -> Option<Self> {
        let Constant::InvokeDynamic(site) = file.constant(index)? else { return None };
        if bootstrap_name(file, site.bootstrap)? != BOOTSTRAP {
            return None;
        }

        let arguments: Vec<_> =
            file.bootstrap_method(site.bootstrap).arguments().filter_map(|index| file.constant(index)).collect();
        let [
            Constant::MethodType(declared),
            Constant::MethodHandle { kind, reference },
            Constant::MethodType(instantiated),
        ] = arguments[..]
        else {
            return None;
        };

        let interface = descriptor::class_name(MethodDescriptor::parse(site.descriptor)?.return_descriptor())?;
        let target = file.member_ref(reference)?;
        if matches!(kind, HandleKind::GetField | HandleKind::GetStatic | HandleKind::PutField | HandleKind::PutStatic) {
            return None;
        }
        Some(Self {
            factory: site.descriptor,
            interface,
            name: site.name,
            declared,
            instantiated,
            kind,
            target_index: reference,
            target,
        })
    }
}

/// The factory for the `invokedynamic` at `bci`, if the VM links it.
pub fn link_lambda(thread: &mut Thread, method: MethodRef, bci: u32, index: u16) -> Result<Option<MethodRef>> {
    let host = method.class();
    let Some(site) = host_file(host).and_then(|file| Site::of(file, index)) else { return Ok(None) };

    // The library's own sites were checked when it was compiled, and need not load what they only name.
    let checks_types = !host.is_from_library();
    if checks_types {
        resolve_signature(thread, host, site.factory)?;
        resolve_signature(thread, host, site.declared)?;
    }
    let (named, target) = resolve_method(thread, host, site.target_index)?;
    let interface = resolve_from(thread, host, site.interface)?;
    if checks_types && !types_agree(thread, host, &site, named)? {
        return Ok(None);
    }

    let is_usual = interface.is_interface()
        && interface.file().is_some_and(|file| file.permitted_subclasses().is_none())
        && target.polymorphic.is_none()
        && target.is_static() == (site.kind == HandleKind::InvokeStatic)
        && (site.kind != HandleKind::InvokeSpecial || target.has(access::PRIVATE))
        && (!target.has(access::PROTECTED) || host.shares_package_with(target.class()))
        && may_bind(host, interface)
        && may_bind(host, named);
    if !is_usual {
        return Ok(None);
    }

    let write = |name: &str| Writer::new(&thread.vm.known, name, &site).write(&site, named);
    let class = class_for_site(method, bci, implementing(thread, Some(interface)), write);
    Ok(class.and_then(|class| class.declared_method(FACTORY, site.factory)))
}
