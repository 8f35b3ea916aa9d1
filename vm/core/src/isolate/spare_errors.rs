//! What an isolate keeps so that its no-heap threads can [throw without garbage](crate::object).

use atoll_memory_areas::Ref;

/// An exception's class and its message.
pub type Description = (&'static str, Option<String>);

#[derive(Default)]
pub struct SpareErrors {
    /// They are immortal, and so need not be roots.
    pub made: Vec<(Description, Ref)>,
    /// The bytes that no-heap threads' exceptions have taken since the collector finished this many cycles.
    pub garbage_bytes: u64,
    pub cycles: u64,
}
