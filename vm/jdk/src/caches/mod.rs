//! The area that a library method runs in if it fills a lazy cache.
//!
//! Such a method stores what it allocates in a long-lived object, so its first call from a scope would
//! fail. It runs in the area of what it stores into instead. That holds for every thread, so that a
//! cache is the same whoever filled it. Its stores are checked like all others.
//!
//! The methods are in [`tables`]. One that stores its arguments too is replaced by a native, in `keyed_caches`.

mod tables;

use atoll_core::binding::Binding;
use atoll_core::class::{MethodRef, Origin};
use atoll_core::library::CacheArea;

pub use self::tables::Methods;
use self::tables::{IMMORTAL, RECEIVER, THREAD};
use crate::java;

/// The methods that run in `area`.
pub fn methods_in(area: CacheArea) -> Methods {
    match area {
        CacheArea::Immortal => IMMORTAL,
        CacheArea::Receiver => RECEIVER,
        CacheArea::Thread => THREAD,
    }
}

fn listed(table: Methods, class: &str) -> impl Iterator<Item = &'static str> {
    table.iter().filter(move |(name, _)| *name == class).flat_map(|(_, methods)| methods.iter().copied())
}

pub fn cache_area(method: MethodRef) -> Option<CacheArea> {
    let class = method.class();
    if class.origin != Origin::Library {
        return None;
    }
    let is_listed = |area: &CacheArea| listed(methods_in(*area), class.name).any(|name| name == method.name);
    match CacheArea::ALL.into_iter().find(is_listed)? {
        // A static overload has no receiver.
        CacheArea::Receiver if method.is_static() => None,
        area => Some(area),
    }
}

/// The field that `method` treats as a local variable, which is null at first.
///
/// A printer keeps its last `Formatter`, with the caller's locale, only to save allocating another. No one area suits
/// that for all the threads that print, so each call makes its own.
pub fn field_as_local(method: MethodRef) -> Option<&'static str> {
    if method.class().origin != Origin::Library {
        None
    } else if method.is(java::PrintStream::format) || method.is(java::PrintStream::formatInLocale) {
        Some(java::PrintStream::formatter.name().text)
    } else if method.is(java::PrintWriter::format) || method.is(java::PrintWriter::formatInLocale) {
        Some(java::PrintWriter::formatter.name().text)
    } else {
        None
    }
}
