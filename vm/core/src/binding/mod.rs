//! Typed names for the classes, fields and methods of the class library.
//!
//! The VM never names a library member by a string where it uses it. It declares a *binding* once, in a
//! [`bindings!`](crate::bindings) list, and passes that to [`Thread`](crate::thread::Thread):
//!
//! ```text
//! class Thread = "java/lang/Thread" {
//!     daemon: Field<bool>,
//!     run: Method<fn()> = "run()V",
//! }
//!
//! let is_daemon = thread.field(object, java::Thread::daemon)?;
//! thread.call_virtual(object, java::Thread::run, ())?;
//! ```
//!
//! Rust then checks the types of each use against the declaration. The declaration is checked against the library when
//! the binding is resolved, which happens at its first use in a VM, so that no class is loaded before it is needed. A
//! test resolves every list against the JDK in use.

mod list;
mod signature;
mod table;

use std::fmt;
use std::marker::PhantomData;

use atoll_memory_areas::Ref;

pub use self::list::ClassBindings;
pub use self::signature::{Arguments, Registers, Signature};
pub use self::table::Resolutions;
use crate::class::{self, Class, ClassRef, FieldRef, MethodRef};
use crate::thread::Value;

/// A class of the library.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct LibraryClass(&'static str);

impl LibraryClass {
    pub const fn new(name: &'static str) -> Self {
        Self(name)
    }

    /// Its name as class files write it.
    pub const fn name(self) -> &'static str {
        self.0
    }
}

impl Class {
    /// Whether it has that class's name.
    pub fn is(&self, named: impl Into<LibraryClass>) -> bool {
        self.name == named.into().name()
    }

    /// Whether it or a superclass has that class's name. Unlike [`Self::is_subtype_of`], this needs nothing loaded.
    pub fn descends_from(&'static self, named: impl Into<LibraryClass>) -> bool {
        let named = named.into();
        self.lineage().any(|class| class.is(named))
    }
}

impl class::Method {
    /// Whether it is the method that `binding` names. This needs nothing resolved.
    pub fn is(&self, binding: impl Binding) -> bool {
        let name = binding.name();
        self.class().is(name.class) && name.text.strip_prefix(self.name) == Some(self.descriptor)
    }
}

/// Where a binding's member is declared.
pub struct MemberName {
    pub class: LibraryClass,
    /// A field's name, or a method's name and descriptor.
    pub text: &'static str,
    /// A hash of the two, under which a VM keeps what it has resolved.
    key: u64,
}

impl MemberName {
    pub const fn new(class: LibraryClass, text: &'static str) -> Self {
        const FNV_OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
        let mut key = fnv_hash(FNV_OFFSET_BASIS, class.0);
        key = fnv_hash(key, ".");
        key = fnv_hash(key, text);
        Self { class, text, key }
    }

    pub fn is(&self, class: &str, text: &str) -> bool {
        self.text == text && self.class.0 == class
    }
}

const fn fnv_hash(mut hash: u64, text: &str) -> u64 {
    const FNV_PRIME: u64 = 0x100_0000_01b3;
    let mut position = 0;
    while position < text.len() {
        hash = (hash ^ text.as_bytes()[position] as u64).wrapping_mul(FNV_PRIME);
        position += 1;
    }
    hash
}

impl fmt::Display for MemberName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.class.0.replace('/', "."), self.text)
    }
}

/// What a binding resolves to.
#[derive(Clone, Copy)]
pub enum Member {
    Field(FieldRef),
    Method(MethodRef),
}

/// A typed name for a field or a method.
pub trait Binding {
    fn name(&self) -> &'static MemberName;

    /// The member that `class` declares under this name, if it has the binding's types.
    fn find_in(&self, class: ClassRef) -> Option<Member>;

    /// Whether some updates of the JDK lack it.
    fn is_optional(&self) -> bool {
        false
    }
}

/// Defines a kind of binding. Its type parameter is a [`Value`] for a field, and a [`Signature`] for a method.
macro_rules! binding_type {
    ($(#[$doc:meta])* $name:ident<$bound:ident>, $find:ident, is_static: $is_static:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name<T>(&'static MemberName, PhantomData<T>);

        impl<T> $name<T> {
            pub const fn new(name: &'static MemberName) -> Self {
                Self(name, PhantomData)
            }
        }

        impl<T: $bound> Binding for $name<T> {
            fn name(&self) -> &'static MemberName {
                self.0
            }

            fn find_in(&self, class: ClassRef) -> Option<Member> {
                $find::<T>(class, self.0.text, $is_static)
            }
        }
    };
}

binding_type! {
    /// An instance field.
    Field<Value>, find_field, is_static: false
}
binding_type! {
    /// A static field.
    StaticField<Value>, find_field, is_static: true
}
binding_type! {
    /// An instance method. Its signature leaves the receiver out.
    Method<Signature>, find_method, is_static: false
}
binding_type! {
    /// A static method.
    StaticMethod<Signature>, find_method, is_static: true
}
binding_type! {
    /// A constructor.
    Constructor<Signature>, find_method, is_static: false
}

fn find_field<T: Value>(class: ClassRef, name: &str, is_static: bool) -> Option<Member> {
    let field = class.fields.iter().find(|field| field.name == name)?;
    let fits = field.is_static() == is_static && field.basic_type == T::TYPE;
    fits.then_some(Member::Field(field))
}

fn find_method<S: Signature>(class: ClassRef, name_and_descriptor: &str, is_static: bool) -> Option<Member> {
    let (name, descriptor) = name_and_descriptor.split_at(name_and_descriptor.find('(')?);
    let method = class.declared_method(name, descriptor)?;
    let fits = method.is_static() == is_static && S::matches(method.signature());
    fits.then_some(Member::Method(method))
}

/// An instance field that only some updates of the JDK have.
#[derive(Clone, Copy)]
pub struct OptionalField<T>(Field<T>);

impl<T: Value> OptionalField<T> {
    pub const fn new(name: &'static MemberName) -> Self {
        Self(Field::new(name))
    }

    /// The field, if its `class` has it.
    pub fn in_class(self, class: ClassRef) -> Option<Field<T>> {
        if self.find_in(class).is_some() { Some(self.0) } else { None }
    }
}

impl<T: Value> Binding for OptionalField<T> {
    fn name(&self) -> &'static MemberName {
        self.0.name()
    }

    fn find_in(&self, class: ClassRef) -> Option<Member> {
        self.0.find_in(class)
    }

    fn is_optional(&self) -> bool {
        true
    }
}

/// A class that the VM throws, by its constructor from a message.
#[derive(Clone, Copy)]
pub struct Exception(pub Constructor<fn(Ref)>);

impl Exception {
    /// The [text](MemberName::text) of that constructor.
    pub const FROM_MESSAGE: &str = "<init>(Ljava/lang/String;)V";

    pub const fn class(self) -> LibraryClass {
        let Self(Constructor(name, _)) = self;
        name.class
    }
}

impl From<Exception> for LibraryClass {
    fn from(exception: Exception) -> Self {
        exception.class()
    }
}
