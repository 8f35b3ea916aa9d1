//! Shortcuts: the usual case of a hot library method, done in Rust without a frame.
//!
//! A shortcut never throws, collects or loses the run token, and does a bounded amount of work. If it cannot
//! serve a call it changes nothing and gives `None`, and the method's own code runs.

use atoll_memory_areas::{AddressRange, Area, Ref, ScopeStack};

use crate::binding::{Binding, Field, Member};
use crate::class::ClassRef;
use crate::isolate::State;
use crate::object::scalar_span;
use crate::stack::Stack;
use crate::thread::Value;
use crate::vm::Core;

/// Gives the call's result as a register.
pub type Shortcut = fn(&mut Call<'_>) -> Option<u64>;

/// All that a shortcut may use.
pub struct Call<'a> {
    pub range: &'a AddressRange,
    pub state: &'a mut State,
    pub scopes: &'a ScopeStack,
    pub stack: &'a Stack,
    pub vm: &'a Core,
    /// Where it may allocate, if anywhere.
    pub fast_area: Option<Area>,
    pub arguments: &'a [u64],
}

impl Call<'_> {
    #[inline]
    pub fn get<T: Value>(&self, register: usize) -> T {
        T::from_register(self.arguments[register])
    }

    /// `None` for null.
    #[inline]
    pub fn class_of(&self, object: Ref) -> Option<ClassRef> {
        self.vm.classes.get(self.range.type_id(object))
    }

    /// The class that the `Class` object in a register stands for.
    #[inline]
    pub fn class_in(&self, register: usize) -> Option<ClassRef> {
        let mirror = self.get::<Option<Ref>>(register)?;
        self.vm.classes.get(self.range.load(self.range.field(mirror, self.vm.known.class_id)))
    }

    /// A reference field of `object`; `None` if that is null or of another class, or the binding is not yet resolved.
    #[inline]
    pub fn field(&self, object: Ref, binding: Field<Ref>) -> Option<Ref> {
        let Member::Field(field) = self.vm.resolutions.get(binding.name())? else { return None };
        let has_field = self.class_of(object)?.is_subtype_of(field.class());
        has_field.then(|| self.range.load(self.range.field(object, field.in_object())))
    }

    #[inline]
    pub fn scalar_span(&self, array: Ref, offset: i64, length: usize) -> Option<u64> {
        scalar_span(self.range, self.class_of(array)?, array, offset, length)
    }
}
