//! Calls from the VM into Java code.

use atoll_classfile::descriptor::Kind;
use atoll_memory_areas::Ref;

use crate::binding::{Arguments, Registers};
use crate::class::{ClassRef, MethodRef, Unselectable};
use crate::thread::{Result, Thread, Thrown, Value};
use crate::{interpreter, java};

impl Thread {
    /// Calls exactly `method`, on `receiver` if it has one.
    pub fn call<R: Value>(&mut self, method: MethodRef, receiver: Option<Ref>, arguments: impl Arguments) -> Result<R> {
        let mut registers: Registers = receiver.map(Ref::to_register).into_iter().collect();
        arguments.append_to(&mut registers);
        if registers.len() != usize::from(method.argument_slots) {
            return Err(self.throw(java::InternalError, format!("the VM called {method} with the wrong arguments")));
        }

        let result = interpreter::run(self, method, &registers)?;
        if R::KIND == Some(Kind::Reference) {
            self.hold(Ref::from_register(result));
        }
        Ok(R::from_register(result))
    }

    /// The method that a call of `resolved` runs on `receiver`.
    pub fn select(&mut self, receiver: Ref, resolved: MethodRef) -> Result<MethodRef> {
        let receiver = self.non_null(receiver)?;
        let class = self.class_of(receiver);
        class.select(resolved).map_err(|problem| throw_unselectable(self, class, resolved, problem))
    }
}

pub fn throw_not_implemented(thread: &mut Thread, class: ClassRef, interface: ClassRef) -> Thrown {
    thread.throw(
        java::IncompatibleClassChangeError,
        format!("Class {class} does not implement the requested interface {interface}"),
    )
}

pub fn throw_unselectable(thread: &mut Thread, class: ClassRef, resolved: MethodRef, problem: Unselectable) -> Thrown {
    let (error, message) = match problem {
        Unselectable::NotImplemented => return throw_not_implemented(thread, class, resolved.class()),
        Unselectable::Conflict(one, other) => {
            (java::IncompatibleClassChangeError, format!("Conflicting default methods: {one} {other}"))
        }
        Unselectable::NotPublic(method) => (java::IllegalAccessError, method.to_string()),
        Unselectable::Abstract => (
            java::AbstractMethodError,
            format!("Receiver class {class} does not define or inherit an implementation of {resolved}"),
        ),
    };
    thread.throw(error, message)
}
