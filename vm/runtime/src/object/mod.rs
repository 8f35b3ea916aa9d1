//! Java objects in an isolate's memory: making them, reading and writing them, and collecting them.

mod allocate;
mod arrays;
mod backtrace;
mod barrier;
mod boxes;
mod census;
mod collector_thread;
mod intern;
mod references;
mod refusal;
mod roots;
mod strings;
mod variable;

pub use self::backtrace::Location;
pub use self::barrier::Barriers;
pub use self::boxes::{narrow, widen};
pub use self::collector_thread::CollectorThread;
pub use self::intern::Interned;
pub use self::references::References;
pub use self::roots::Roots;
pub use self::strings::Text;
pub use self::variable::Variable;

/// The bytes that a bulk operation handles between two synchronization points.
pub const STEP_BYTES: usize = 16 << 10;
/// The most references that are copied between two synchronization points.
pub const STEP_REFERENCES: u32 = 256;
