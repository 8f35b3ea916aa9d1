//! What lets the class library work inside scopes, and in no-heap threads.
//!
//! The library was written for one heap, so it stores what it makes, and what it is given, in objects that a scope may
//! not outlive. Each such pattern is mended once, and none by skipping a check:
//!
//! | Pattern | Remedy |
//! |---|---|
//! | A field that is filled on first use | The translator finds it, and fills it in its holder's area. |
//! | Any other lazy cache | Its method is [listed](crate::caches), and runs in the cache's area. |
//! | A cache whose keys come from the caller | [`keyed_caches`] copies the keys. |
//! | A field that only remembers an argument | [`substitutes`] stores null or a copy. |
//! | A collection that changes before it stores | Its method is [listed](crate::caches), and refuses the argument first. |
//! | A lock that names its owner and its waiters | [`stand_ins`] are named instead. |
//! | A cleaner | [`cleaners`] runs it at the scope's end. |
//! | A thread that refers to what it uses | [`thread_locals`], [`blockers`] and [`buffers`] keep that elsewhere. |
//! | A shared object that keeps what it works on | [`private_copies`] and [`file_locks`] give the scope its own. |
//! | Printing an exception from outside its scope | [`traces`] prints a copy. |

pub mod blockers;
mod buffers;
mod cleaners;
mod file_locks;
pub(super) mod keyed_caches;
mod private_copies;
pub mod stand_ins;
mod substitutes;
pub mod thread_locals;
mod traces;
mod values;

pub use self::cleaners::clean;
pub use self::substitutes::{has_forgettable_fields, substitute_to_load, substitute_to_store};
use super::Registry;

pub fn register(registry: &mut Registry) {
    blockers::register(registry);
    buffers::register(registry);
    cleaners::register(registry);
    file_locks::register(registry);
    keyed_caches::register(registry);
    private_copies::register(registry);
    stand_ins::register(registry);
    thread_locals::register(registry);
    traces::register(registry);
    values::register(registry);
}
