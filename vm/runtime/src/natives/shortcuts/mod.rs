//! Shortcuts: the usual case of a hot library method, done in Rust without a frame.
//!
//! A shortcut never throws, collects or loses the run token, and does a bounded amount of work. If it cannot
//! serve a call it changes nothing and gives `None`, and the method's own code runs.

mod arrays;
mod objects;
mod strings;
mod unsafe_access;

use atoll_memory_areas::{AddressRange, Ref, ScopeStack};

use super::unsafe_access::scalar_span;
use crate::class::{ClassRef, MethodRef, Origin};
use crate::interpreter::Stack;
use crate::isolate::State;
use crate::thread::Value;
use crate::vm::Core;

pub type Shortcut = fn(&mut Call<'_>) -> Option<u64>;

/// All that a shortcut may use.
pub struct Call<'a> {
    pub range: &'a AddressRange,
    pub state: &'a mut State,
    pub scopes: &'a ScopeStack,
    pub stack: &'a Stack,
    pub vm: &'a Core,
    pub allocates_on_heap: bool,
    pub arguments: &'a [u64],
}

impl Call<'_> {
    #[inline]
    fn get<T: Value>(&self, register: usize) -> T {
        T::from_register(self.arguments[register])
    }

    /// `None` for null.
    #[inline]
    fn class_of(&self, object: Ref) -> Option<ClassRef> {
        self.vm.classes.get(self.range.type_id(object))
    }

    /// The class that the `Class` object in a register stands for.
    fn class_in(&self, register: usize) -> Option<ClassRef> {
        let mirror = self.get::<Option<Ref>>(register)?;
        self.vm.classes.get(self.range.load(self.range.field(mirror, self.vm.known.class_id)))
    }

    fn scalar_span(&self, array: Ref, offset: i64, length: usize) -> Option<u64> {
        scalar_span(self.range, self.class_of(array)?, array, offset, length)
    }
}

pub fn shortcut(method: MethodRef) -> Option<Shortcut> {
    let class = Some(method.class()).filter(|class| class.origin == Origin::Library)?.name;
    let families = [arrays::find, objects::find, strings::find, unsafe_access::find];
    families.into_iter().find_map(|find| find(class, method.name, method.descriptor))
}
