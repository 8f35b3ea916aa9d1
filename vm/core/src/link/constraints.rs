//! Loader constraints: two loaders whose classes pass each other a type must agree on what it is.

use atoll_classfile::descriptor::{MethodDescriptor, class_name};

use super::loaders::loader_of;
use super::modules::describe_loader;
use crate::class::ClassRef;
use crate::java;
use crate::loaders::LoaderId;
use crate::thread::{Result, Thread};

/// The classes in a descriptor on which two loaders could differ. No user's loader can define `java.*`.
fn contestable_names(descriptor: &str) -> impl Iterator<Item = &str> {
    let method = MethodDescriptor::parse(descriptor);
    let types = method
        .into_iter()
        .flat_map(|it| it.parameters())
        .chain([method.map_or(descriptor, |it| it.return_descriptor())]);
    types
        .filter_map(|descriptor| class_name(descriptor.trim_start_matches('[')))
        .filter(|name| !name.starts_with("java/"))
}

/// The class that some loader of `group` already has for `name`.
fn agreed_class(thread: &Thread, name: &str, group: &[LoaderId]) -> Option<ClassRef> {
    group.iter().find_map(|&loader| thread.state.loaders()[loader].classes.get(name).copied())
}

/// Checks that `loader` may take `class` for its name.
pub(super) fn check_constraints(thread: &mut Thread, loader: LoaderId, class: ClassRef) -> Result<()> {
    let group = thread.state.loaders().constraints.group(class.name, loader);
    if agreed_class(thread, class.name, &group).is_none_or(|agreed| agreed == class) {
        return Ok(());
    }
    let loader = describe_loader(thread, loader);
    let message = format!(
        "loader constraint violation: loader {loader} wants to load class {class}. A different class with the same name was previously loaded"
    );
    Err(thread.throw(java::LinkageError, message))
}

/// Makes the loaders of two classes agree on each class in the `descriptor` of a member they share.
pub fn constrain(
    thread: &mut Thread,
    (user, owner): (ClassRef, ClassRef),
    member: &str,
    descriptor: &str,
) -> Result<()> {
    if std::ptr::eq(user.namespace, owner.namespace) {
        return Ok(());
    }
    let loaders = [loader_of(thread, user)?, loader_of(thread, owner)?];
    for name in contestable_names(descriptor) {
        let [first, second] = loaders.map(|loader| thread.state.loaders().constraints.group(name, loader));
        if agreed_class(thread, name, &first)
            .zip(agreed_class(thread, name, &second))
            .is_some_and(|(one, other)| one != other)
        {
            let ([one, other], name) = (loaders.map(|loader| describe_loader(thread, loader)), name.replace('/', "."));
            let message = format!(
                "loader constraint violation: for {owner}.{member}, the class loader {one} of {user} and the class loader {other} of {owner} have different Class objects for the type {name}"
            );
            return Err(thread.throw(java::LinkageError, message));
        }
        if !first.contains(&loaders[1]) {
            thread.state.loaders_mut().constraints.merge(name, [first, second].concat());
        }
    }
    Ok(())
}

/// Imposes the constraints of the methods that `class` overrides or implements for another loader.
pub(super) fn constrain_overrides(thread: &mut Thread, class: ClassRef) -> Result<()> {
    let inherited = class.superclass.iter().flat_map(|superclass| &superclass.vtable);
    let mut pairs: Vec<_> = inherited.copied().zip(class.vtable.iter().copied()).collect();
    for interface in class.itables.iter().map(|itable| itable.interface).filter(|_| !class.is_interface()) {
        // Most descriptors name nothing that could differ, and selecting is what costs.
        let methods = interface
            .methods
            .iter()
            .filter(|it| !it.is_statically_bound() && contestable_names(it.descriptor).next().is_some());
        pairs.extend(methods.filter_map(|method| Some((method, class.select_by_name(method).ok()?))));
    }
    pairs.into_iter().try_for_each(|(old, new)| constrain(thread, (new.class(), old.class()), old.name, old.descriptor))
}
