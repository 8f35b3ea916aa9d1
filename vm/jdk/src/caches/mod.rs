//! The area that a library method runs in if it fills a lazy cache.
//!
//! Such a method stores what it allocates in a long-lived object, so its first call from a scope would
//! fail. It runs in the area of what it stores into instead. That holds for every thread, so that a
//! cache is the same whoever filled it. Its stores are checked like all others.
//!
//! The methods are in [`tables`]. One that stores its arguments too is replaced by a native: see
//! [`in_scopes`](crate::natives::in_scopes), which has all the remedies.

mod tables;

use atoll_core::binding::Binding;
use atoll_core::class::{MethodRef, Origin};
use atoll_core::library::CacheArea;

pub use self::tables::{CALLS, CHECKED_FIRST, Methods};
use self::tables::{IMMORTAL, PARAMETER, RECEIVER, THREAD};
use crate::{java, natives};

/// The methods that run in `area`.
pub fn methods_in(area: CacheArea) -> Methods {
    match area {
        CacheArea::Immortal => IMMORTAL,
        CacheArea::Receiver => RECEIVER,
        CacheArea::Thread => THREAD,
        CacheArea::Parameter => PARAMETER,
    }
}

/// A pattern is a class's name, or the beginning of some and a `*`.
pub fn matches_class(pattern: &str, class: &str) -> bool {
    match pattern.strip_suffix('*') {
        Some(prefix) => class.starts_with(prefix),
        None => pattern == class,
    }
}

fn listed(table: Methods, class: &str) -> impl Iterator<Item = &'static str> {
    table
        .iter()
        .filter(move |(pattern, _)| matches_class(pattern, class))
        .flat_map(|(_, methods)| methods.iter().copied())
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
        CacheArea::Parameter if method.signature().parameters().next().is_none_or(|first| !first.starts_with('L')) => {
            None
        }
        area => Some(area),
    }
}

/// The translator finds the usual lazy field by itself, in all of the library that has no other remedy.
pub fn fills_lazy_fields(method: MethodRef) -> bool {
    method.class().origin == Origin::Library
        && method.name != "<clinit>"
        && cache_area(method).is_none()
        && field_as_local(method).is_none()
        && !natives::is_replaced(method)
        && !natives::in_scopes::has_forgettable_fields(method.class())
}

pub fn call_in_receivers_area(method: MethodRef) -> Option<&'static str> {
    let row = CALLS.iter().find(|&&(class, name, _)| class == method.class().name && name == method.name)?;
    (method.class().origin == Origin::Library && !method.is_static()).then_some(row.2)
}

pub fn checks_arguments_first(method: MethodRef) -> bool {
    let class = method.class();
    // `ArrayList` has an `add` that appends, which changes nothing before its store.
    let is_listed = CHECKED_FIRST.contains(&(class.name, method.name)) || method.is(java::ArrayList::insert);
    is_listed && class.origin == Origin::Library && !method.is_static()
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

/// A channel's stream keeps the caller's last array, only to see whether the buffer around it can be used again.
pub fn ignored_field(method: MethodRef) -> Option<&'static str> {
    let is_transfer = method.is(java::ChannelInputStream::read) || method.is(java::ChannelOutputStream::write);
    (is_transfer && method.class().origin == Origin::Library).then_some(java::ChannelInputStream::bs.name().text)
}
