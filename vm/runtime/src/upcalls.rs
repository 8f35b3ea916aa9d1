//! Binds the [`Upcalls`] to the modules that serve them.

use atoll_memory_areas::Ref;

use crate::class::code::{Code, NativeId, Target, Variant};
use crate::class::{ClassRef, MethodRef};
use crate::thread::{Result, Thread, Upcalls};

impl Upcalls for Thread {
    #[inline]
    fn library_class(&mut self, name: &str) -> Result<ClassRef> {
        self.library_class(name)
    }

    #[inline]
    fn initialize(&mut self, class: ClassRef) -> Result<()> {
        self.initialize(class)
    }

    #[inline]
    fn mirror(&mut self, class: ClassRef) -> Result<Ref> {
        self.mirror(class)
    }

    #[inline]
    fn wake_services(&mut self) {
        self.wake_services()
    }

    #[inline]
    fn run(&mut self, method: MethodRef, arguments: &[u64]) -> Result<u64> {
        self.run(method, arguments)
    }

    #[inline]
    fn ask_for_compiled(&mut self, code: &'static Code, variant: Variant) -> Result<Option<usize>> {
        self.ask_for_compiled(code, variant)
    }

    #[inline]
    fn count_exit(&mut self, target: &'static Target) -> Result<()> {
        self.count_exit(target)
    }

    #[inline]
    fn find_native(&mut self, method: MethodRef) -> Result<Option<NativeId>> {
        self.find_native(method)
    }

    #[inline]
    fn call_native(&mut self, native: NativeId) -> Result<u64> {
        self.call_native(native)
    }
}
