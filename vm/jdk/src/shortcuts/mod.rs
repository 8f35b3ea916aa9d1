//! The library methods that have a [shortcut](atoll_core::interpreter::shortcut).

mod arrays;
mod objects;
mod strings;
mod unsafe_access;

use atoll_core::class::{MethodRef, Origin};
use atoll_core::interpreter::shortcut::{Call, Shortcut};

/// A method's class, its name and the beginning of its descriptor, and then what serves it.
type Row = (&'static str, &'static str, &'static str, Shortcut);

static FAMILIES: [&[Row]; 4] = [arrays::ROWS, objects::ROWS, strings::ROWS, unsafe_access::ROWS];

pub fn shortcut(method: MethodRef) -> Option<Shortcut> {
    let class = Some(method.class()).filter(|class| class.origin == Origin::Library)?.name;
    let name = unsafe_access::plain_name(method).unwrap_or(method.name);
    let mut rows = FAMILIES.into_iter().flatten();
    rows.find(|row| row.1 == name && row.0 == class && method.descriptor.starts_with(row.2)).map(|row| row.3)
}
