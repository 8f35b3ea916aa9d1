//! Loader constraints (JVMS 5.3.4): two loaders whose classes pass each other a type must agree on what it is.
//!
//! For each name, the loaders that must agree form a group. Using or overriding a member of another loader's class
//! merges the two loaders' groups for each name in the member's descriptor, and loads nothing. A constraint is violated
//! if two groups that are merged already have different classes, or if a loader later finds another class than its
//! group has.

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
    let parameters = method.into_iter().flat_map(|method| method.parameters());
    let result_or_field = method.map_or(descriptor, |method| method.return_descriptor());
    parameters
        .chain([result_or_field])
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
        "loader constraint violation: loader {loader} wants to load class {class}. \
         A different class with the same name was previously loaded"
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
    let user_loader = loader_of(thread, user)?;
    let owner_loader = loader_of(thread, owner)?;

    for name in contestable_names(descriptor) {
        let user_group = thread.state.loaders().constraints.group(name, user_loader);
        let owner_group = thread.state.loaders().constraints.group(name, owner_loader);
        if let Some(seen_by_user) = agreed_class(thread, name, &user_group)
            && let Some(seen_by_owner) = agreed_class(thread, name, &owner_group)
            && seen_by_user != seen_by_owner
        {
            let user_loader = describe_loader(thread, user_loader);
            let owner_loader = describe_loader(thread, owner_loader);
            let name = name.replace('/', ".");
            let message = format!(
                "loader constraint violation: for {owner}.{member}, the class loader {user_loader} of {user} \
                 and the class loader {owner_loader} of {owner} have different Class objects for the type {name}"
            );
            return Err(thread.throw(java::LinkageError, message));
        }

        if !user_group.contains(&owner_loader) {
            thread.state.loaders_mut().constraints.merge(name, [user_group, owner_group].concat());
        }
    }
    Ok(())
}

/// Imposes the constraints of the methods that `class` overrides or implements for another loader.
pub(super) fn constrain_overrides(thread: &mut Thread, class: ClassRef) -> Result<()> {
    // Each method of a supertype, with the one that `class` runs for it.
    let inherited = class.superclass.iter().flat_map(|superclass| &superclass.vtable);
    let mut overrides: Vec<_> = inherited.copied().zip(class.vtable.iter().copied()).collect();
    if !class.is_interface() {
        for method in class.itables.iter().flat_map(|itable| itable.interface.methods) {
            // Most descriptors name nothing that could differ, and selecting is what costs.
            if !method.is_statically_bound()
                && contestable_names(method.descriptor).next().is_some()
                && let Ok(selected) = class.select_by_name(method)
            {
                overrides.push((method, selected));
            }
        }
    }

    for (overridden, selected) in overrides {
        constrain(thread, (selected.class(), overridden.class()), overridden.name, overridden.descriptor)?;
    }
    Ok(())
}
