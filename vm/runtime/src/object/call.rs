//! Calls from the VM into Java code.

use atoll_classfile::descriptor::Kind;
use atoll_memory_areas::Ref;
use smallvec::SmallVec;

use crate::class::{ClassRef, MethodRef, Unselectable};
use crate::thread::{Result, Thread, Thrown, Value};
use crate::{interpreter, link};

const INCOMPATIBLE: &str = "java/lang/IncompatibleClassChangeError";

type Registers = SmallVec<[u64; 8]>;

/// A tuple of Java values.
pub trait Arguments {
    fn append_to(self, registers: &mut Registers);
}

macro_rules! tuples {
    ($(($($name:ident: $type:ident),*))*) => {$(
        impl<$($type: Value),*> Arguments for ($($type,)*) {
            fn append_to(self, _registers: &mut Registers) {
                let ($($name,)*) = self;
                $(_registers.extend(std::iter::repeat_n($name.to_register(), $type::KIND.map_or(0, Kind::slots)));)*
            }
        }
    )*};
}

tuples! {
    ()
    (a: A)
    (a: A, b: B)
    (a: A, b: B, c: C)
    (a: A, b: B, c: C, d: D)
    (a: A, b: B, c: C, d: D, e: E)
    (a: A, b: B, c: C, d: D, e: E, f: F)
    (a: A, b: B, c: C, d: D, e: E, f: F, g: G)
}

impl Arguments for &[u64] {
    fn append_to(self, registers: &mut Registers) {
        registers.extend_from_slice(self);
    }
}

impl Thread {
    /// Calls exactly `method`, on `receiver` if it has one.
    pub fn call<R: Value>(&mut self, method: MethodRef, receiver: Option<Ref>, arguments: impl Arguments) -> Result<R> {
        let mut registers: Registers = receiver.map(Ref::to_register).into_iter().collect();
        arguments.append_to(&mut registers);
        if registers.len() != usize::from(method.argument_slots) {
            return Err(
                self.throw("java/lang/InternalError", format!("the VM called {method} with the wrong arguments"))
            );
        }
        let result = interpreter::run(self, method, &registers)?;
        if R::KIND == Some(Kind::Reference) {
            self.hold(Ref::from_register(result));
        }
        Ok(R::from_register(result))
    }

    /// The method of `class` that is written as `name(descriptor)result`.
    pub fn method(&mut self, class: ClassRef, signature: &str) -> Result<MethodRef> {
        let (name, descriptor) = signature.split_at(signature.find('(').unwrap_or(0));
        let method = class.find_method(name, descriptor);
        method.ok_or_else(|| self.throw("java/lang/NoSuchMethodError", format!("{class}.{signature}")))
    }

    /// Calls a static method of a library class, which is initialised first.
    pub fn call_static<R: Value>(&mut self, class: &str, signature: &str, arguments: impl Arguments) -> Result<R> {
        let class = self.initialized(class)?;
        let method = self.method(class, signature)?;
        self.call(method, None, arguments)
    }

    /// Calls a method that the library class `class` has, as `receiver` overrides it.
    pub fn call_virtual<R: Value>(
        &mut self,
        receiver: Ref,
        class: &str,
        signature: &str,
        arguments: impl Arguments,
    ) -> Result<R> {
        let class = link::library_class(self, class)?;
        let resolved = self.method(class, signature)?;
        let method = self.select(receiver, resolved)?;
        self.call(method, Some(receiver), arguments)
    }

    /// Makes an instance of a library class with the constructor that has `descriptor`.
    pub fn construct(&mut self, class: &str, descriptor: &str, arguments: impl Arguments) -> Result<Ref> {
        let class = self.initialized(class)?;
        let constructor = class.declared_method("<init>", descriptor);
        let constructor =
            constructor.ok_or_else(|| self.throw("java/lang/NoSuchMethodError", format!("{class}{descriptor}")))?;
        let object = self.allocate(class)?;
        self.call::<()>(constructor, Some(object), arguments)?;
        Ok(object)
    }

    /// A library class, initialised.
    pub fn initialized(&mut self, class: &str) -> Result<ClassRef> {
        let class = link::library_class(self, class)?;
        link::initialize(self, class).map(|()| class)
    }

    /// The method that a call of `resolved` runs on `receiver`.
    pub fn select(&mut self, receiver: Ref, resolved: MethodRef) -> Result<MethodRef> {
        let class = self.non_null(receiver).map(|receiver| self.class_of(receiver))?;
        class.select(resolved).map_err(|problem| throw_unselectable(self, class, resolved, problem))
    }
}

pub fn throw_not_implemented(thread: &mut Thread, class: ClassRef, interface: ClassRef) -> Thrown {
    thread.throw(INCOMPATIBLE, format!("Class {class} does not implement the requested interface {interface}"))
}

pub fn throw_unselectable(thread: &mut Thread, class: ClassRef, resolved: MethodRef, problem: Unselectable) -> Thrown {
    let (error, message) = match problem {
        Unselectable::NotImplemented => return throw_not_implemented(thread, class, resolved.class()),
        Unselectable::Conflict(one, other) => (INCOMPATIBLE, format!("Conflicting default methods: {one} {other}")),
        Unselectable::NotPublic(method) => ("java/lang/IllegalAccessError", method.to_string()),
        Unselectable::Abstract => (
            "java/lang/AbstractMethodError",
            format!("Receiver class {class} does not define or inherit an implementation of {resolved}"),
        ),
    };
    thread.throw(error, message)
}
