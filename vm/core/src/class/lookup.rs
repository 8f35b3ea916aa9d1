//! Finds members by name, and selects the method that a call runs.
//!
//! *Resolution* (JVMS 5.4.3) finds the member that a symbolic reference names. *Selection* (JVMS 5.4.6) goes from a
//! resolved method to the one that runs for a receiver's class: through the vtable for a class's method, and for an
//! interface's by a search whose result is kept in the itable.

use atoll_classfile::access;

use super::build::can_override;
use super::constant_slots::has_invoker_slots;
use super::{Class, ClassRef, FieldRef, MethodRef};

/// Why a class has no method for a call through an interface.
#[derive(Clone, Copy)]
pub enum Unselectable {
    /// The class is no subtype of the method's class.
    NotImplemented,
    /// No superclass declares the method, and there is no default.
    Abstract,
    NotPublic(MethodRef),
    /// Two default methods apply, and neither overrides the other.
    Conflict(MethodRef, MethodRef),
}

impl Class {
    pub fn declared_method(&self, name: &str, descriptor: &str) -> Option<MethodRef> {
        self.methods.iter().find(|method| method.name == name && method.descriptor == descriptor)
    }

    /// Field resolution: the class, then its interfaces, then its superclass.
    pub fn find_field(&'static self, name: &str, descriptor: &str) -> Option<FieldRef> {
        let declared_in = |class: ClassRef| {
            class.fields.iter().find(|field| field.name == name && field.descriptor == descriptor && !field.is_injected)
        };
        for class in self.lineage() {
            if let Some(field) = declared_in(class) {
                return Some(field);
            }
            for &interface in &class.interfaces {
                let superinterfaces = interface.itables.iter().map(|itable| itable.interface);
                if let Some(field) = std::iter::once(interface).chain(superinterfaces).find_map(declared_in) {
                    return Some(field);
                }
            }
        }
        None
    }

    /// Method resolution: the class and its superclasses, then its interfaces.
    pub fn find_method(&'static self, name: &str, descriptor: &str) -> Option<MethodRef> {
        for class in self.lineage() {
            let Some(method) = self.find_method_in(class, name, descriptor) else { continue };
            // Of `Object`'s methods, an interface has only the public instance ones.
            if !self.is_interface() || method.class() == self || (method.has(access::PUBLIC) && !method.is_static()) {
                return Some(method);
            }
        }

        let candidates = self.maximally_specific(name, descriptor);
        let default = candidates.iter().find(|method| !method.has(access::ABSTRACT));
        default.or(candidates.first()).copied()
    }

    /// The method of `declaring` that a reference through this class matches. A signature-polymorphic method matches
    /// any descriptor, but only through a class whose calls have slots for an invoker.
    fn find_method_in(&self, declaring: ClassRef, name: &str, descriptor: &str) -> Option<MethodRef> {
        if has_invoker_slots(self.name)
            && let Some(method) =
                declaring.methods.iter().find(|method| method.name == name && method.polymorphic.is_some())
        {
            return Some(method);
        }
        declaring.declared_method(name, descriptor).filter(|method| method.polymorphic.is_none())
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

        let entry = self.itable(resolved.class()).and_then(|itable| itable.methods.get(usize::from(resolved.index)));
        if let Some(selected) = entry.and_then(|entry| entry.get()) {
            return Ok(selected);
        }
        let selected = self.select_by_name(resolved)?;
        if !selected.has(access::PUBLIC) {
            return Err(Unselectable::NotPublic(selected));
        }
        if let Some(entry) = entry {
            entry.set(Some(selected));
        }
        Ok(selected)
    }

    /// A final method of this class or a superclass that a subclass's method of this name would override.
    pub fn final_method(&self, subclass: (&str, &super::Domain), name: &str, descriptor: &str) -> Option<MethodRef> {
        let (subclass_name, namespace) = subclass;
        let is_same = |method: MethodRef| method.name == name && method.descriptor == descriptor;
        let mut finals = self.vtable.iter().copied().filter(|method| method.has(access::FINAL));
        finals.find(|&method| is_same(method) && can_override(subclass_name, namespace, method))
    }
}
