//! A Java thread as the VM's code sees it: the handle through which everything is done.
//!
//! A [`Thread`] holds its isolate's run token. A method that takes `&mut Thread` may lose the token
//! and may collect; one that takes `&Thread` can do neither. Every reference that such a method
//! allocates, loads or gets from Java code is [held](Thread::hold) until the running native method or
//! instruction ends, so callers need no further care.
//!
//! The methods here neither allocate nor throw. Higher modules add those that do.
//!
//! [`spawn`] makes a `Thread` on a new native thread, [`waiting`] has every way of giving up the token, and
//! [`unwinding`] says how exceptions and halts travel.

pub mod allowance;
pub mod areas;
mod blocking;
pub mod clock;
mod fast_area;
pub mod lock_words;
mod native_stack;
pub mod root_checks;
pub mod spawn;
pub mod timeline;
pub mod unwinding;
mod value;
pub mod waiting;

use std::rc::Rc;
use std::sync::Arc;

use atoll_isolates::{Attention, Holder, Priority};
use atoll_memory_areas::{AddressRange, Area, Ref, ScopeStack};

pub use self::allowance::{Allowance, NO_LIMIT};
pub use self::areas::{decode_area, encode_area};
pub use self::unwinding::{Result, Thrown};
pub use self::value::Value;
pub use self::waiting::Status;
use crate::check::{Scene, Tracker};
use crate::class::ClassRef;
use crate::isolate::{Shared, State, ThreadRecord, requests};
use crate::loaders::slots::Slot;
use crate::stack::Stack;
use crate::text::Text;
use crate::vm::Core;

pub struct Thread {
    /// It comes first so that it is dropped while the token is still held, as the thread table requires.
    pub stack: Rc<Stack>,
    pub state: Holder<State>,
    pub range: Arc<AddressRange>,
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
    /// How often it has given up the run token.
    pub hand_overs: u64,
    /// Whether the heap has ever had no room for objects that its compiled code had left out. Null stands for those.
    pub(crate) has_lost_objects: bool,
    /// The [fast area](fast_area) while it is open, if its use is counted, and the bytes that it held before.
    uncharged: Option<(Area, u64)>,
    /// How many of the isolate's divergences from shared code its frames have followed.
    pub divergences_followed: u32,
    /// The priority that its native thread was last set up for.
    native_priority: Priority,
    /// The native stack address below which no more Java code is entered.
    native_stack_limit: usize,
    /// How far below that it may go for now.
    native_headroom: usize,
}

impl Thread {
    /// Keeps `object` alive until the running native method or instruction ends.
    #[inline]
    pub fn hold(&self, object: Ref) -> Ref {
        self.stack.hold(object);
        // While it closes, the collector may have passed this thread already.
        if self.attention.requests() & requests::SHADE != 0 {
            self.state.memory().shade(object);
        }
        object
    }

    /// Runs `body`, and lets go of what it held. A loop over many objects needs this.
    pub fn with_handle_scope<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let count = self.stack.handle_count();
        let result = body(self);
        self.stack.release_handles(count);
        result
    }

    /// The class of `object`, which is not null.
    #[inline]
    pub fn class_of(&self, object: Ref) -> ClassRef {
        self.vm.class_of(&self.range, object)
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

    /// The name of its `java.lang.Thread`, or "VM" if it has none.
    pub fn name(&self) -> String {
        let Some(java_thread) = self.object().non_null() else { return "VM".to_owned() };
        let name = self.range.load(self.range.field(java_thread, self.vm.known.thread_name));
        self.text(name)
    }

    #[inline]
    pub fn own_record(&mut self) -> &mut ThreadRecord {
        self.state.threads_mut().get_mut(self.index).expect("a thread has a record until it retires")
    }

    /// The class with this id, if this isolate has it.
    pub fn present_class(&self, id: u32) -> Option<ClassRef> {
        let has_mirror = !Slot::Mirror.get(&self.range, id).is_null();
        if has_mirror { self.vm.classes.get(id) } else { None }
    }

    /// The contents of a name or a message, [cut](crate::library::MAX_NAME_UNITS) if it is very long; empty for null.
    pub fn contents(&self, string: Ref) -> Text {
        self.vm.known.contents(&self.range, string)
    }

    /// The same in Rust's form, with U+FFFD for a lone surrogate.
    pub fn text(&self, string: Ref) -> String {
        self.contents(string).to_string()
    }

    pub fn scene(&self) -> Scene<'_> {
        Scene { vm: &self.vm, memory: self.state.memory(), stack: &self.stack, scopes: &self.scopes }
    }

    /// Has the tracker take `note`, if the run is checked.
    #[inline]
    pub fn track(&mut self, note: impl FnOnce(&mut Tracker, Scene<'_>)) {
        if let Some(mut tracker) = self.state.take_tracker() {
            note(&mut tracker, self.scene());
            self.state.return_tracker(tracker);
        }
    }

    /// Writes a line to the application's standard error.
    pub fn report(&self, line: &str) {
        self.state.os().write_message(2, format!("{line}\n").as_bytes());
    }

    /// Writes a line to the application's standard output, where `-verbose` options print.
    pub fn log(&self, line: &str) {
        self.state.os().write_message(1, format!("{line}\n").as_bytes());
    }
}
