//! Whether the types of a lambda's call site agree with each other.
//!
//! A site that fails here is left to the library, which either refuses it or links it. So these rules may be stricter
//! than the library's, but never laxer.

use atoll_classfile::HandleKind;
use atoll_classfile::descriptor::BasicType;
use atoll_core::class::ClassRef;
use atoll_core::link::call_sites::resolve_signature;
use atoll_core::object::widen;
use atoll_core::thread::{Result, Thread};

use super::Site;

/// Resolves the site's descriptors and compares them. `named` is the class that the site names for its target.
pub(super) fn types_agree(thread: &mut Thread, host: ClassRef, site: &Site, named: ClassRef) -> Result<bool> {
    let factory = resolve_signature(thread, host, site.factory)?;
    let declared = resolve_signature(thread, host, site.declared)?;
    let mut target = resolve_signature(thread, host, site.target.descriptor)?;
    let instantiated = resolve_signature(thread, host, site.instantiated)?;

    // Seen as a function, the target takes its receiver first, and a constructor gives its object.
    let has_receiver = !matches!(site.kind, HandleKind::InvokeStatic | HandleKind::NewInvokeSpecial);
    if has_receiver {
        target.parameters.insert(0, named);
    }
    if site.kind == HandleKind::NewInvokeSpecial {
        target.result = named;
    }
    if instantiated.parameters.len() != declared.parameters.len()
        || factory.parameters.len() + declared.parameters.len() != target.parameters.len()
    {
        return Ok(false);
    }

    // A captured value has exactly its parameter's type, unless it is the receiver.
    let (captured, passed) = target.parameters.split_at(factory.parameters.len());
    let takes_captured = factory.parameters.iter().zip(captured).enumerate().all(|(position, (&given, &wanted))| {
        if has_receiver && position == 0 { is_assignable(given, wanted) } else { given == wanted }
    });
    // The interface's own arguments may be converted, and its instantiated types may be narrower than the erased ones.
    let takes_passed =
        instantiated.parameters.iter().zip(passed).all(|(&given, &wanted)| converts(thread, given, wanted));
    let specializes = is_assignable(instantiated.result, declared.result)
        && instantiated.parameters.iter().zip(&declared.parameters).all(|(&own, &erased)| is_assignable(own, erased));
    Ok(takes_captured && takes_passed && specializes && converts_result(thread, target.result, instantiated.result))
}

/// Whether a value becomes another by widening, boxing or unboxing, and so without a cast.
fn converts(thread: &Thread, from: ClassRef, to: ClassRef) -> bool {
    let widens = |from, to| widen(0, from, to).is_some();
    match (from.basic_type(), to.basic_type()) {
        (BasicType::Void, _) => false,
        (BasicType::Reference, BasicType::Reference) => from.is_subtype_of(to),
        (BasicType::Reference, wanted) => {
            thread.vm.known.boxed_type(from.name).is_some_and(|unboxed| widens(unboxed, wanted))
        }
        (given, BasicType::Reference) => thread.vm.known.primitive(given).boxed.is_subtype_of(to),
        (given, wanted) => widens(given, wanted),
    }
}

/// A result may also be dropped, or be cast, since a generic method's is erased.
fn converts_result(thread: &Thread, from: ClassRef, to: ClassRef) -> bool {
    match (from.basic_type(), to.basic_type()) {
        (_, BasicType::Void) | (BasicType::Reference, BasicType::Reference) => true,
        (BasicType::Reference, _) if thread.vm.known.boxed_type(from.name).is_none() => true,
        _ => converts(thread, from, to),
    }
}

fn is_assignable(from: ClassRef, to: ClassRef) -> bool {
    let is_reference = |class: ClassRef| class.basic_type() == BasicType::Reference;
    from == to || (is_reference(from) && is_reference(to) && from.is_subtype_of(to))
}
