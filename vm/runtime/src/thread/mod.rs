//! A Java thread as the VM's code sees it: the handle through which everything is done.
//!
//! A [`Thread`] holds its isolate's run token. A method that takes `&mut Thread` may lose the token
//! and may collect; one that takes `&Thread` can do neither. Every reference that such a method
//! allocates, loads or gets from Java code is [held](Thread::hold) until the running native method or
//! instruction ends, so callers need no further care.

mod areas;
mod call;
mod carriers;
mod clock;
mod exit;
mod interrupts;
mod limits;
pub mod monitors;
mod native;
mod priorities;
mod releases;
mod scopes;
mod start;
mod table;
mod throw;
mod timeline;
mod value;
mod waiting;

use std::sync::Arc;

use atoll_isolates::{Attention, Holder, Priority};
use atoll_memory_areas::{AddressRange, Ref, ScopeStack};

pub use self::areas::{decode_area, encode_area};
pub use self::carriers::Spares;
pub use self::clock::Timekeeper;
pub use self::interrupts::Interruptibles;
pub use self::limits::Allowance;
pub use self::releases::ReleaseLog;
pub use self::scopes::ScopeWaits;
pub use self::start::spawn_new;
pub use self::table::{ThreadRecord, Threads};
pub use self::throw::{Result, Thrown};
pub use self::timeline::Timeline;
pub use self::value::Value;
pub use self::waiting::Status;
use crate::class::ClassRef;
use crate::interpreter::Stack;
use crate::isolate::{Shared, State};
use crate::vm::Core;

const THREAD: &str = "java/lang/Thread";

/// What can be requested of the thread that holds the run token.
pub mod requests {
    use atoll_isolates::Attention;

    /// The isolate is ending: unwind, and run no more Java code.
    pub const HALT: u32 = 2;
    /// The collector is closing: shade the running frame before each call.
    pub const SHADE: u32 = 4;
    /// Shared application code is wrong for this isolate: move each new frame to a private copy.
    pub const DIVERGED: u32 = 8;
    /// The requests that a branch looks for. A call looks for all.
    pub const AT_BRANCHES: u32 = Attention::YIELD | HALT;
}

pub struct Thread {
    pub state: Holder<State>,
    pub range: Arc<AddressRange>,
    pub stack: Arc<Stack>,
    pub attention: Arc<Attention>,
    pub vm: Arc<Core>,
    pub isolate: Arc<Shared>,
    /// Its place in the isolate's thread table, and its name in thin locks. It is never 0.
    pub index: u16,
    pub scopes: ScopeStack,
    /// What a real-time thread has allocated against its memory parameters.
    pub allowance: Option<Allowance>,
    /// For each `StackWalker` that is under way, how many frames it has yet to see.
    pub stack_walks: Vec<usize>,
    /// The id of its `java.lang.Thread`, which names it in traces and statistics; 0 without one.
    pub id: u64,
    /// The priority that its native thread was last set up for.
    native_priority: Priority,
    /// The native stack address below which no more Java code is entered.
    native_stack_limit: usize,
    /// How far below that it may go for now.
    native_headroom: usize,
    /// Whether compiled code has just failed at something that the interpreter is about to meet.
    pub has_left_compiled_code: bool,
}

impl Thread {
    /// Keeps `object` alive until the running native method or instruction ends.
    #[inline]
    pub fn hold(&self, object: Ref) -> Ref {
        self.stack.hold(object);
        object
    }

    /// Runs `body`, and lets go of what it held. A loop over many objects needs this.
    pub fn briefly<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let count = self.stack.handle_count();
        let result = body(self);
        self.stack.release_handles(count);
        result
    }

    /// The class of `object`, which is not null.
    #[inline]
    pub fn class_of(&self, object: Ref) -> ClassRef {
        self.vm.classes.get(self.range.type_id(object)).expect("an object keeps its class alive")
    }

    /// Java's `instanceof`.
    #[inline]
    pub fn is_instance(&self, object: Ref, class: ClassRef) -> bool {
        !object.is_null() && self.class_of(object).is_subtype_of(class)
    }

    /// The thread's `java.lang.Thread`.
    pub fn object(&self) -> Ref {
        self.stack.object.get()
    }
}
