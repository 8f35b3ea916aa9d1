//! The calls that a module makes to one above it.
//!
//! Java is recursive: running code links classes, linking allocates and runs loaders, and a failed allocation throws an
//! object of a class that may need linking. Each such loop is closed here.

use atoll_memory_areas::Ref;

use super::Result;
use crate::class::code::{Code, NativeId, Target, Variant};
use crate::class::{ClassRef, MethodRef};

/// Each is the method of [`Thread`](super::Thread) that has its name, in the module that its comment gives.
pub trait Upcalls {
    /// `link`, for the classes that the VM makes instances of and calls.
    fn library_class(&mut self, name: &str) -> Result<ClassRef>;
    /// `link`, for the same classes.
    fn initialize(&mut self, class: ClassRef) -> Result<()>;
    /// `link`, for an instance of a class that could be unloaded.
    fn mirror(&mut self, class: ClassRef) -> Result<Ref>;
    /// `concurrency`, when the collector has found references for the library.
    fn wake_services(&mut self);
    /// `interpreter`, for every call from the VM into Java code.
    fn run(&mut self, method: MethodRef, arguments: &[u64]) -> Result<u64>;
    /// `compiler`, when the interpreter finds code hot.
    fn ask_for_compiled(&mut self, code: &'static Code, variant: Variant) -> Result<Option<usize>>;
    /// `compiler`, when compiled code is left at a guard.
    fn count_exit(&mut self, target: &'static Target) -> Result<()>;
    /// `natives`, at a method's first call.
    fn find_native(&mut self, method: MethodRef) -> Result<Option<NativeId>>;
    /// `natives`, at each call.
    fn call_native(&mut self, native: NativeId) -> Result<u64>;
}
