//! What type tests and calls read of a class, in tables of a fixed size that machine code can index.
//!
//! A type has one *place* in the `supertypes` of all its subtypes, so a type test is one load and one comparison. A
//! class's place is its depth below `Object`, as in Cohen's display, and a class that is too deep has none. An
//! interface's place is a hash of its id.
//!
//! A match always proves a subtype. A mismatch disproves one only for a class that is no array: an interface may have
//! lost its place to another, and an array is not listed by the arrays of its component's subtypes.

use super::{Class, ClassRef};

/// The superclasses that have a place of their own, from `Object` down.
const DEPTHS: usize = 8;
/// The places that interfaces compete for, by their ids.
const INTERFACES: usize = 16;

#[derive(Default)]
pub struct Dispatch {
    /// The id of each supertype that has its [place](Class::supertype_place) here, and zero elsewhere.
    pub supertypes: [u32; DEPTHS + INTERFACES],
    /// The id of an array's component, and its place if it has one.
    pub component: u32,
    pub component_place: u32,
    /// The address of the vtable's first entry.
    pub vtable: usize,
    /// The address of the first entry of the itable of each interface in `supertypes`.
    pub itables: [usize; INTERFACES],
}

impl Dispatch {
    pub(super) fn of(class: &Class) -> Self {
        let component = class.component().map_or(0, |component| component.id);
        let component_place = class.component().and_then(Class::supertype_place).map_or(0, |(place, _)| place as u32);
        let mut dispatch =
            Self { component, component_place, vtable: class.vtable.as_ptr().expose_provenance(), ..Self::default() };

        for (depth, &id) in class.ancestors.iter().take(DEPTHS).enumerate() {
            dispatch.supertypes[depth] = id;
        }
        // Of the interfaces that have the same place, the last one keeps it.
        for itable in &class.itables {
            let place = Self::itable_place(itable.interface);
            dispatch.supertypes[DEPTHS + place] = itable.interface.id;
            dispatch.itables[place] = itable.methods.as_ptr().expose_provenance();
        }
        dispatch
    }

    #[inline]
    pub fn itable_place(interface: &Class) -> usize {
        interface.id as usize % INTERFACES
    }
}

impl Class {
    /// Where its subtypes list it in their `supertypes`, and whether all of them do.
    #[inline]
    pub fn supertype_place(&self) -> Option<(usize, bool)> {
        let depth = self.ancestors.len() - 1;
        if self.is_interface() {
            Some((DEPTHS + Dispatch::itable_place(self), false))
        } else if depth < DEPTHS {
            Some((depth, self.component().is_none()))
        } else {
            None
        }
    }

    /// Whether no other class is a subtype of it.
    pub fn is_leaf(self: ClassRef) -> bool {
        self.element().has(atoll_classfile::access::FINAL)
    }
}
