//! What is special about a class or a method of the library. The answers are the same in every isolate.

use atoll_classfile::ClassFile;

use super::Intrinsic;
use crate::class::code::Recipe;
use crate::class::{ClassRef, FieldRef, MethodRef, Polymorphic, Strength};
use crate::interpreter::shortcut::Shortcut;

pub trait Conventions: Sync {
    /// The fields that the VM adds to the library's class of this name, each by its name and descriptor.
    fn injected_fields(&self, class: &str) -> &'static [(&'static str, &'static str)];

    /// How instances of the class of this name, and of its subclasses, refer to their referents.
    fn strength(&self, class: &str) -> Option<Strength>;

    /// Whether this is the field that holds a reference object's referent.
    fn is_referent(&self, class: &str, field: &str) -> bool;

    /// What the signature-polymorphic method of this name does.
    fn polymorphic_role(&self, method: &str) -> Polymorphic;

    /// Which of the library's own loaders the instances of `class` are, if any.
    fn built_in_loader(&self, class: ClassRef) -> Option<BuiltInLoader>;

    /// Whether threads of exactly this class may not use the heap.
    fn is_no_heap_thread(&self, class: ClassRef) -> bool;

    /// Whether the library keeps the frames of `method` out of stack traces.
    fn is_hidden(&self, method: MethodRef) -> bool;

    /// Whether `method` only passes a reflective or method-handle call on, and so is nobody's caller.
    fn is_call_plumbing(&self, method: MethodRef) -> bool;

    /// Whether `method` is static, but older class files may call it with a receiver.
    fn became_static(&self, method: MethodRef) -> bool;

    /// The area that `method` runs in, if it fills a lazy cache.
    fn cache_area(&self, method: MethodRef) -> Option<CacheArea>;

    /// Whether the lazy fields that `method` fills are to be found, and filled in their holders' areas.
    fn fills_lazy_fields(&self, method: MethodRef) -> bool;

    /// The name of a method whose calls from `method` run in the area of `method`'s receiver.
    fn call_in_receivers_area(&self, method: MethodRef) -> Option<&'static str>;

    /// Whether `method` runs in the scope of its first argument, a `ScopedMemory`. Such a method is static, returns
    /// nothing and has no handlers.
    fn runs_in_scope(&self, method: MethodRef) -> bool;

    /// Whether the instance method `method` is to refuse an argument that its receiver may not refer to before it does
    /// anything else.
    fn checks_arguments_first(&self, method: MethodRef) -> bool;

    /// A reference field of the receiver that `method` is to treat as a local variable, which is null at first.
    fn field_as_local(&self, method: MethodRef) -> Option<&'static str>;

    /// A reference field of the receiver that `method` is never to store to.
    fn ignored_field(&self, method: MethodRef) -> Option<&'static str>;

    /// The usual case of `method`, written in Rust.
    fn shortcut(&self, method: MethodRef) -> Option<Shortcut>;

    /// What compiled code can do in place of calling `method`.
    fn intrinsic(&self, method: MethodRef) -> Option<Intrinsic>;

    /// Whether every isolate has initialised `class` before it runs compiled code.
    fn is_initialized_at_boot(&self, class: ClassRef) -> bool;

    /// The value of a static field that has the same in every isolate, from before any code is compiled.
    fn fixed_static(&self, field: FieldRef) -> Option<u64>;

    /// Whether the library keeps each field of `class`, and each element of an array in one, once it is not zero.
    fn has_stable_fields(&self, class: ClassRef) -> bool;

    /// The recipe of the call site at pool index `index`, if that is a string concatenation which the VM does itself.
    fn concatenation(&self, file: &ClassFile, index: u16) -> Option<Recipe>;
}

/// A loader whose classes the isolates share, beside the boot loader.
#[derive(Clone, Copy)]
pub enum BuiltInLoader {
    Platform,
    Application,
}

/// Where a method that fills a lazy cache runs, so that the cache may refer to what it allocates.
#[derive(Clone, Copy)]
pub enum CacheArea {
    /// The cache is static, or in a `Class`.
    Immortal,
    /// The cache is in the method's receiver.
    Receiver,
    /// The cache is in the current thread.
    Thread,
    /// The cache is in the method's first parameter.
    Parameter,
}

impl CacheArea {
    pub const ALL: [Self; 4] = [Self::Immortal, Self::Receiver, Self::Thread, Self::Parameter];
}
