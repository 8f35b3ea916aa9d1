//! Loader constraints: two loaders whose classes pass each other a type must agree on what it is.

use atoll_classfile::descriptor::{MethodDescriptor, class_name};

use crate::class::ClassRef;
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

impl Thread {
    /// The class that some loader of `group` already has for `name`.
    fn agreed(&self, name: &str, group: &[LoaderId]) -> Option<ClassRef> {
        group.iter().find_map(|&loader| self.state.loaders[loader].classes.get(name).copied())
    }

    /// Checks that `loader` may take `class` for its name.
    pub(super) fn check_constraints(&mut self, loader: LoaderId, class: ClassRef) -> Result<()> {
        let group = self.state.loaders.constraints.group(class.name, loader);
        if self.agreed(class.name, &group).is_none_or(|agreed| agreed == class) {
            return Ok(());
        }
        let loader = self.describe_loader(loader);
        let message = format!(
            "loader constraint violation: loader {loader} wants to load class {class}. A different class with the same name was previously loaded"
        );
        Err(self.throw("java/lang/LinkageError", message))
    }

    /// Makes the loaders of two classes agree on each class in the `descriptor` of a member they share.
    pub fn constrain(&mut self, (user, owner): (ClassRef, ClassRef), member: &str, descriptor: &str) -> Result<()> {
        if std::ptr::eq(user.namespace, owner.namespace) {
            return Ok(());
        }
        let loaders = [self.loader_of(user)?, self.loader_of(owner)?];
        for name in contestable_names(descriptor) {
            let [first, second] = loaders.map(|loader| self.state.loaders.constraints.group(name, loader));
            if self.agreed(name, &first).zip(self.agreed(name, &second)).is_some_and(|(one, other)| one != other) {
                let ([one, other], name) = (loaders.map(|loader| self.describe_loader(loader)), name.replace('/', "."));
                let message = format!(
                    "loader constraint violation: for {owner}.{member}, the class loader {one} of {user} and the class loader {other} of {owner} have different Class objects for the type {name}"
                );
                return Err(self.throw("java/lang/LinkageError", message));
            }
            if !first.contains(&loaders[1]) {
                self.state.loaders.constraints.merge(name, [first, second].concat());
            }
        }
        Ok(())
    }

    /// Imposes the constraints of the methods that `class` overrides or implements for another loader.
    pub(super) fn constrain_overrides(&mut self, class: ClassRef) -> Result<()> {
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
        pairs
            .into_iter()
            .try_for_each(|(old, new)| self.constrain((new.class(), old.class()), old.name, old.descriptor))
    }
}
