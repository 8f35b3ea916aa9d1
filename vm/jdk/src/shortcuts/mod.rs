//! The library methods that have a [shortcut](atoll_core::interpreter::shortcut).

mod arrays;
mod big_integers;
mod ciphers;
mod digests;
mod objects;
mod strings;
mod unsafe_access;

use atoll_core::class::{MethodRef, Origin};
use atoll_core::interpreter::shortcut::{Call, Shortcut};
use atoll_memory_areas::{Place, Ref, Scalar};

/// A method's class, its name and the beginning of its descriptor, and then what serves it.
type Row = (&'static str, &'static str, &'static str, Shortcut);

static FAMILIES: [&[Row]; 7] =
    [arrays::ROWS, big_integers::ROWS, ciphers::ROWS, digests::ROWS, objects::ROWS, strings::ROWS, unsafe_access::ROWS];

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

/// The places of the first `count` elements, if the array is contiguous and has as many. They are of type `T`.
#[inline]
fn first_places<T: Scalar>(
    call: &Call<'_>,
    array: Ref,
    count: usize,
) -> Option<impl Iterator<Item = Place<T>> + use<T>> {
    let has_them = call.range.spans(array, 0, count as u32) && !call.range.is_tree(array);
    has_them.then(|| call.range.contiguous_places(array, 0, count as u32))
}

#[inline]
fn read_elements<T: Scalar>(call: &Call<'_>, array: Ref, values: &mut [T]) -> Option<()> {
    for (place, value) in first_places(call, array, values.len())?.zip(values) {
        *value = call.range.load(place);
    }
    Some(())
}

#[inline]
fn write_elements<T: Scalar>(call: &Call<'_>, array: Ref, values: &[T]) -> Option<()> {
    for (place, &value) in first_places(call, array, values.len())?.zip(values) {
        call.range.store(place, value);
    }
    Some(())
}
