//! Shortcuts: the usual case of a hot library method, done in Rust without a frame.
//!
//! A shortcut never throws, collects or loses the run token, and does a bounded amount of work. If it cannot
//! serve a call it changes nothing and gives `None`, and the method's own code runs.

mod arrays;
mod objects;
mod strings;
mod unsafe_access;

use atoll_memory_areas::{AddressRange, Ref, ScopeStack};

use crate::class::code::ShortcutId;
use crate::class::{ClassRef, MethodRef, Origin};
use crate::isolate::State;
use crate::object::scalar_span;
use crate::stack::Stack;
use crate::thread::Value;
use crate::vm::Core;

/// A method's class, its name and the beginning of its descriptor, and then what serves it.
type Row = (&'static str, &'static str, &'static str, fn(&mut Call<'_>) -> Option<u64>);

static FAMILIES: [&[Row]; 4] = [arrays::ROWS, objects::ROWS, strings::ROWS, unsafe_access::ROWS];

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
    pub fn take(&mut self, ShortcutId(family, row): ShortcutId) -> Option<u64> {
        FAMILIES[usize::from(family)][usize::from(row)].3(self)
    }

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

pub fn shortcut(method: MethodRef) -> Option<ShortcutId> {
    let class = Some(method.class()).filter(|class| class.origin == Origin::Library)?.name;
    let name = unsafe_access::plain_name(method).unwrap_or(method.name);
    let fits = |row: &Row| row.1 == name && row.0 == class && method.descriptor.starts_with(row.2);
    (0..).zip(FAMILIES).find_map(|(family, rows)| Some(ShortcutId(family, rows.iter().position(fits)? as u8)))
}
