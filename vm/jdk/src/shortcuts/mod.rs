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
    let class = method.class();
    if class.origin != Origin::Library {
        return None;
    }
    let name = unsafe_access::plain_name(method).unwrap_or(method.name);
    for &(row_class, row_name, descriptor_start, shortcut) in FAMILIES.into_iter().flatten() {
        if row_name == name && row_class == class.name && method.descriptor.starts_with(descriptor_start) {
            return Some(shortcut);
        }
    }
    None
}
