//! `Method.invoke` and `Constructor.newInstance`.

use atoll_classfile::access;
use atoll_classfile::descriptor::BasicType;
use atoll_core::class::{ClassRef, MethodRef};
use atoll_core::link;
use atoll_core::object::allocate;
use atoll_core::thread::{Result, Thread, Value};
use atoll_memory_areas::Ref;

use super::inflation::{OF_CONSTRUCTORS, OF_METHODS, inflate_if_hot};
use super::members::reflected_method;
use crate::java;
use crate::natives::Registry;

pub fn register(registry: &mut Registry) {
    registry.class("jdk/internal/reflect/NativeMethodAccessorImpl").add("invoke0", invoke);
    registry.class("jdk/internal/reflect/NativeConstructorAccessorImpl").add("newInstance0", new_instance);
}

fn invoke(thread: &mut Thread, reflected: Ref, receiver: Option<Ref>, arguments: Option<Ref>) -> Result<Ref> {
    let method = reflected_method(thread, reflected)?;
    link::initialize(thread, method.class())?;
    let receiver = if method.is_static() { None } else { Some(thread.non_null(receiver.unwrap_or_default())?) };
    if receiver.is_some_and(|receiver| !thread.is_instance(receiver, method.class())) {
        return Err(thread.throw(java::IllegalArgumentException, "object is not an instance of declaring class"));
    }

    inflate_if_hot(thread, reflected, method, &OF_METHODS)?;
    let registers = unpack_arguments(thread, method, arguments)?;
    let result = select_and_call(thread, method, receiver, &registers);
    let bits = wrap_failure(thread, result)?;
    box_result(thread, bits, method.signature().return_type())
}

fn select_and_call(thread: &mut Thread, method: MethodRef, receiver: Option<Ref>, registers: &[u64]) -> Result<u64> {
    let selected = match receiver {
        Some(receiver) => thread.select(receiver, method)?,
        None => method,
    };
    thread.call(selected, receiver, registers)
}

/// Boxes as the language does, so that small values are shared. The result of a `void` method is null.
fn box_result(thread: &mut Thread, bits: u64, basic: BasicType) -> Result<Ref> {
    if basic == BasicType::Reference {
        return Ok(thread.hold(Ref::from_register(bits)));
    }
    let Some(value_of) = thread.vm.known.primitive(basic).value_of else { return Ok(Ref::NULL) };
    link::initialize(thread, value_of.class())?;
    thread.call(value_of, None, &[bits, 0][..basic.slots()])
}

pub fn new_instance(thread: &mut Thread, reflected: Ref, arguments: Option<Ref>) -> Result<Ref> {
    let constructor = reflected_method(thread, reflected)?;
    let class = instantiated_class(thread, reflected, constructor)?;
    if !constructor.is_constructor() {
        return Err(thread.throw(java::InternalError, format!("{constructor} is no constructor")));
    }

    let object = instantiate(thread, class)?;
    if class == constructor.class() {
        inflate_if_hot(thread, reflected, constructor, &OF_CONSTRUCTORS)?;
    }
    let registers = unpack_arguments(thread, constructor, arguments)?;
    let result = thread.call::<()>(constructor, Some(object), registers.as_slice());
    wrap_failure(thread, result)?;

    // Serialization runs only a superclass's constructor, which may lie above the one that would do this.
    if !constructor.class().lineage().any(|class| class.has_finalizer) {
        allocate::register_finalizer(thread, object)?;
    }
    Ok(object)
}

/// The constructor's own class, or the subclass that a constructor for serialization makes instances of.
fn instantiated_class(thread: &mut Thread, reflected: Ref, constructor: MethodRef) -> Result<ClassRef> {
    if let Some(mirror) = thread.field(reflected, java::ReflectedConstructor::vmInstantiates)?.non_null() {
        let subclass = link::class_in(thread, mirror)?;
        if subclass.is_subtype_of(constructor.class()) {
            return Ok(subclass);
        }
    }
    Ok(constructor.class())
}

/// An instance whose constructor has not run.
pub fn instantiate(thread: &mut Thread, class: ClassRef) -> Result<Ref> {
    if class == thread.vm.known.class {
        return Err(thread.throw(java::IllegalAccessException, class.to_string()));
    }
    if class.has(access::ABSTRACT | access::INTERFACE) {
        return Err(thread.throw(java::InstantiationException, class.to_string()));
    }
    link::initialize(thread, class)?;
    thread.allocate(class)
}

/// Turns the exception of a call into an `InvocationTargetException`.
fn wrap_failure<T>(thread: &mut Thread, result: Result<T>) -> Result<T> {
    thread.catch(result)?.map_err(|cause| thread.throw_wrapped(java::InvocationTargetException::new, cause))
}

/// The registers for `arguments`, each checked against the method's own descriptor.
fn unpack_arguments(thread: &mut Thread, method: MethodRef, arguments: Option<Ref>) -> Result<Vec<u64>> {
    let arguments = thread.references(arguments.unwrap_or_default());
    if arguments.len() != method.signature().parameters().count() {
        return Err(thread.throw(java::IllegalArgumentException, "wrong number of arguments"));
    }

    let mut registers = Vec::new();
    for (argument, descriptor) in arguments.into_iter().zip(method.signature().parameters()) {
        let bits = match BasicType::of(descriptor) {
            BasicType::Reference if argument.is_null() => Some(0),
            BasicType::Reference => {
                let declared = link::type_in(thread, method.class(), descriptor)?;
                thread.is_instance(argument, declared).then_some(argument.to_register())
            }
            _ if argument.is_null() => return Err(thread.throw_bare(java::IllegalArgumentException)),
            basic => thread.unboxed(argument, basic),
        };
        let bits = bits.ok_or_else(|| thread.throw(java::IllegalArgumentException, "argument type mismatch"))?;
        registers.extend(std::iter::repeat_n(bits, BasicType::of(descriptor).slots()));
    }
    Ok(registers)
}
