//! Finds members by name, and selects the method that a call runs.

use atoll_classfile::access;

use super::build::can_override;
use super::constant_slots::has_invoker_slots;
use super::{Class, ClassRef, FieldRef, MethodRef};

/// Why a class has no method for a call through an interface.
#[derive(Clone, Copy)]
pub enum Unselectable {
    NotImplemented,
    Abstract,
    NotPublic(MethodRef),
    Conflict(MethodRef, MethodRef),
}

impl Class {
    pub fn declared_method(&self, name: &str, descriptor: &str) -> Option<MethodRef> {
        self.methods.iter().find(|method| method.name == name && method.descriptor == descriptor)
    }

    /// Field resolution: the class, then its interfaces, then its superclass.
    pub fn find_field(&'static self, name: &str, descriptor: &str) -> Option<FieldRef> {
        let declared = |class: ClassRef| {
            class.fields.iter().find(|field| field.name == name && field.descriptor == descriptor && !field.is_injected)
        };
        self.lineage().find_map(|class| {
            let with_supertypes =
                |&direct: &ClassRef| [direct].into_iter().chain(direct.itables.iter().map(|it| it.interface));
            declared(class).or_else(|| class.interfaces.iter().flat_map(with_supertypes).find_map(declared))
        })
    }

    /// Method resolution: the class and its superclasses, then its interfaces.
    pub fn find_method(&'static self, name: &str, descriptor: &str) -> Option<MethodRef> {
        let polymorphic = |class: ClassRef| {
            let methods = if has_invoker_slots(self.name) { class.methods } else { &[] };
            methods.iter().find(|method| method.name == name && method.polymorphic.is_some())
        };
        let declared = |class: ClassRef| class.declared_method(name, descriptor).filter(|it| it.polymorphic.is_none());
        // An interface has the public instance methods of `Object` only.
        let is_inherited = |method: &MethodRef| {
            !self.is_interface() || method.class() == self || (method.has(access::PUBLIC) && !method.is_static())
        };
        let in_class = |class: ClassRef| polymorphic(class).or_else(|| declared(class));
        self.lineage().find_map(|class| in_class(class).filter(is_inherited)).or_else(|| {
            let candidates = self.maximally_specific(name, descriptor);
            candidates.iter().find(|method| !method.has(access::ABSTRACT)).or(candidates.first()).copied()
        })
    }

    /// The matching methods of its interfaces that no other of them overrides.
    fn maximally_specific(&self, name: &str, descriptor: &str) -> Vec<MethodRef> {
        let declared = self.itables.iter().filter_map(|itable| itable.interface.declared_method(name, descriptor));
        let all: Vec<_> = declared.filter(|method| !method.has(access::STATIC | access::PRIVATE)).collect();
        let is_overridden = |method: MethodRef| all.iter().any(|other| other.class().itable(method.class()).is_some());
        all.iter().copied().filter(|&method| !is_overridden(method)).collect()
    }

    /// The instance method with `wanted`'s name that this class declares or inherits, defaults included.
    pub fn select_by_name(&'static self, wanted: MethodRef) -> Result<MethodRef, Unselectable> {
        let mut declared = self.lineage().filter_map(|class| class.declared_method(wanted.name, wanted.descriptor));
        if let Some(method) = declared.find(|method| !method.has(access::STATIC | access::PRIVATE)) {
            return Ok(method);
        }
        let candidates = self.maximally_specific(wanted.name, wanted.descriptor);
        let mut defaults = candidates.into_iter().filter(|method| !method.has(access::ABSTRACT));
        match (defaults.next(), defaults.next()) {
            (Some(method), None) => Ok(method),
            (Some(one), Some(other)) => Err(Unselectable::Conflict(one, other)),
            (None, _) => Err(Unselectable::Abstract),
        }
    }

    /// The method that a call of `resolved` runs on an instance of this class.
    pub fn select(&'static self, resolved: MethodRef) -> Result<MethodRef, Unselectable> {
        if !self.is_subtype_of(resolved.class()) {
            return Err(Unselectable::NotImplemented);
        }
        if resolved.is_statically_bound() {
            return Ok(resolved);
        }
        if let Some(slot) = resolved.vtable_index {
            return Ok(self.vtable[slot as usize]);
        }
        let link = self.itable(resolved.class()).and_then(|itable| itable.methods.get(usize::from(resolved.index)));
        if let Some(selected) = link.and_then(|link| link.get()) {
            return Ok(selected);
        }
        let selected = self.select_by_name(resolved)?;
        if !selected.has(access::PUBLIC) {
            return Err(Unselectable::NotPublic(selected));
        }
        link.inspect(|link| link.set(Some(selected)));
        Ok(selected)
    }

    /// A final method of this class or a superclass that a subclass's method of this name would override.
    pub fn final_method(&self, subclass: (&str, &super::Domain), name: &str, descriptor: &str) -> Option<MethodRef> {
        let is_same = |method: MethodRef| method.name == name && method.descriptor == descriptor;
        let mut finals = self.vtable.iter().copied().filter(|method| method.has(access::FINAL));
        finals.find(|&method| is_same(method) && can_override(subclass.0, subclass.1, method))
    }
}
