//! Assignability and protected access: decided from the class file where possible, and otherwise assumed.

use std::sync::Arc;

use foldhash::HashSet;

use super::types::{Name, Type, Types};
use super::{Assumption, Fact, Strategy, Verifier};
use crate::error::Result;
use crate::{ClassFile, MemberRef};

/// What is known and what has been assumed about one class's relatives.
pub(super) struct Relations<'a> {
    pub superclass: Option<Name>,
    /// The direct superclass and superinterfaces.
    pub supertypes: HashSet<Name>,
    /// The name and descriptor of each field that the class declares.
    pub fields: HashSet<(&'a str, &'a str)>,
    /// The pairs of classes already assumed assignable.
    assignable: HashSet<(Name, Name)>,
    /// The class, name, descriptor and receiver of each protected access already assumed.
    accessible: HashSet<[Name; 4]>,
    assumptions: Vec<Assumption>,
}

impl<'a> Relations<'a> {
    pub fn new(class: &'a ClassFile, types: &mut Types) -> Result<Self> {
        let supertypes = class.super_name().into_iter().chain(class.interfaces());
        let superclass = match class.super_name() {
            Some(name) => Some(types.name(name)?),
            None => None,
        };
        Ok(Self {
            superclass,
            supertypes: supertypes.map(|name| types.name(name)).collect::<Result<_>>()?,
            fields: class.fields().map(|field| (field.name(), field.descriptor())).collect(),
            assignable: HashSet::default(),
            accessible: HashSet::default(),
            assumptions: Vec::new(),
        })
    }

    pub fn into_assumptions(self) -> Vec<Assumption> {
        self.assumptions
    }
}

impl Verifier<'_, '_> {
    /// Whether a slot of type `from` may be used as `to`. A yes may rest on new assumptions.
    pub(super) fn is_assignable(&mut self, from: Type, to: Type) -> Result<bool> {
        match to {
            _ if from == to => Ok(true),
            Type::Top => Ok(true),
            Type::OBJECT => Ok(from.is_initialized()),
            Type::Reference(to) if from.is_initialized() => {
                for from in self.types.alternatives(from)? {
                    if !self.is_class_assignable(from, to)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    /// Strips array dimensions from both types until the answer is evident, or is a question about two classes.
    /// Such a question is answered with yes, and recorded as an assumption unless the class file settles it.
    fn is_class_assignable(&mut self, mut from: Name, mut to: Name) -> Result<bool> {
        while from != to && to != Name::OBJECT {
            if self.types.element_type(to).is_some() {
                let Some(components) = self.types.component(from)?.zip(self.types.component(to)?) else {
                    return Ok(false);
                };
                (from, to) = components;
            } else if self.types.element_type(from).is_some() {
                let is_implemented = matches!(&**self.types.text(to), "java/lang/Cloneable" | "java/io/Serializable");
                if is_implemented || self.strategy == Strategy::Check {
                    return Ok(is_implemented);
                }
                // In old classes an array passes for any interface, as every other object does.
                from = Name::OBJECT;
            } else {
                let is_declared = from == self.types.this && self.relations.supertypes.contains(&to);
                if !is_declared && self.relations.assignable.insert((from, to)) {
                    let [from, to] = [from, to].map(|name| Arc::clone(self.types.text(name)));
                    self.assume(Fact::Assignable { from, to })?;
                }
                break;
            }
        }
        Ok(true)
    }

    /// Assumes that using `member` on `receiver` respects `protected`, unless that is evident.
    pub(super) fn assume_accessible(&mut self, member: MemberRef<'_>, receiver: Type) -> Result<()> {
        let class = self.types.name(member.class)?;
        // The rule concerns only protected members of superclasses. `Object` has two; and a class that extends `Object`
        // directly has no other superclass.
        let may_be_inherited = if class == Name::OBJECT {
            matches!(member.name, "clone" | "finalize")
        } else {
            class != self.types.this
                && !member.class.starts_with('[')
                && self.relations.superclass != Some(Name::OBJECT)
        };
        if !may_be_inherited {
            return Ok(());
        }

        for receiver in self.types.alternatives(receiver)? {
            let clones_array =
                member.name == "clone" && class == Name::OBJECT && self.types.element_type(receiver).is_some();
            if receiver == self.types.this || clones_array {
                continue;
            }
            let access = [class, self.types.name(member.name)?, self.types.name(member.descriptor)?, receiver];
            if self.relations.accessible.insert(access) {
                let [class, name, descriptor, receiver] = access.map(|name| Arc::clone(self.types.text(name)));
                self.assume(Fact::ProtectedAccess { class, name, descriptor, receiver })?;
            }
        }
        Ok(())
    }

    fn assume(&mut self, fact: Fact) -> Result<()> {
        // Charged twice, to pay also for the entry that keeps it from being assumed again, and for slack in the tables.
        self.types.budget.allocate::<Assumption>(2)?;
        self.relations.assumptions.push(Assumption { fact, method: Arc::clone(&self.label), bci: self.bci });
        Ok(())
    }
}
