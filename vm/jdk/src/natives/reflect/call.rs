//! `Method.invoke` and `Constructor.newInstance`.

use atoll_classfile::access;
use atoll_classfile::descriptor::BasicType;
use atoll_core::class::{ClassRef, MethodRef};
use atoll_core::link;
use atoll_core::object::allocate;
use atoll_core::thread::{Result, Thread, Value};
use atoll_memory_areas::Ref;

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
    let receiver = (!method.is_static()).then(|| thread.non_null(receiver.unwrap_or_default())).transpose()?;
    if receiver.is_some_and(|receiver| !thread.is_instance(receiver, method.class())) {
        return Err(thread.throw(java::IllegalArgumentException, "object is not an instance of declaring class"));
    }
    let registers = unpack(thread, method, arguments)?;
    let result = receiver.map_or(Ok(method), |receiver| thread.select(receiver, method));
    let result = result.and_then(|selected| thread.call::<u64>(selected, receiver, registers.as_slice()));
    wrap_failure(thread, result).and_then(|bits| box_result(thread, bits, method.signature().return_type()))
}

/// Boxes as the language does, so that small values are shared.
fn box_result(thread: &mut Thread, bits: u64, basic: BasicType) -> Result<Ref> {
    match basic {
        BasicType::Reference => Ok(thread.hold(Ref::from_register(bits))),
        _ => {
            let Some(value_of) = thread.vm.known.primitive(basic).value_of else { return Ok(Ref::NULL) };
            link::initialize(thread, value_of.class())?;
            thread.call(value_of, None, &[bits, 0][..basic.slots()])
        }
    }
}

pub fn new_instance(thread: &mut Thread, reflected: Ref, arguments: Option<Ref>) -> Result<Ref> {
    let constructor = reflected_method(thread, reflected)?;
    let subclass = thread
        .field(reflected, java::ReflectedConstructor::vmInstantiates)?
        .non_null()
        .map(|it| link::class_in(thread, it))
        .transpose()?;
    let class = subclass.filter(|it| it.is_subtype_of(constructor.class())).unwrap_or(constructor.class());
    if !constructor.is_constructor() {
        return Err(thread.throw(java::InternalError, format!("{constructor} is no constructor")));
    }
    let object = instantiate(thread, class)?;
    let registers = unpack(thread, constructor, arguments)?;
    let result = thread.call::<()>(constructor, Some(object), registers.as_slice());
    wrap_failure(thread, result)?;

    // Serialization runs only a superclass's constructor, which may lie above the one that would do this.
    if !constructor.class().lineage().any(|class| class.has_finalizer) {
        allocate::register_finalizer(thread, object)?;
    }
    Ok(object)
}

/// An instance whose constructor has not run.
pub fn instantiate(thread: &mut Thread, class: ClassRef) -> Result<Ref> {
    if class == thread.vm.known.class {
        return Err(thread.throw(java::IllegalAccessException, class.to_string()));
    }
    if class.has(access::ABSTRACT | access::INTERFACE) {
        return Err(thread.throw(java::InstantiationException, class.to_string()));
    }
    link::initialize(thread, class).and_then(|()| thread.allocate(class))
}

fn wrap_failure<T>(thread: &mut Thread, result: Result<T>) -> Result<T> {
    thread.catch(result)?.map_err(|cause| thread.throw_wrapped(java::InvocationTargetException::new, cause))
}

/// The registers for `arguments`, each checked against the method's own descriptor.
fn unpack(thread: &mut Thread, method: MethodRef, arguments: Option<Ref>) -> Result<Vec<u64>> {
    let arguments = thread.references(arguments.unwrap_or_default());
    let mut registers = Vec::new();
    if arguments.len() != method.signature().parameters().count() {
        return Err(thread.throw(java::IllegalArgumentException, "wrong number of arguments"));
    }
    for (argument, descriptor) in arguments.into_iter().zip(method.signature().parameters()) {
        let bits = match BasicType::of(descriptor) {
            BasicType::Reference if argument.is_null() => Some(0),
            BasicType::Reference => link::type_in(thread, method.class(), descriptor)
                .map(|it| thread.is_instance(argument, it))?
                .then_some(argument.to_register()),
            _ if argument.is_null() => return Err(thread.throw_bare(java::IllegalArgumentException)),
            basic => thread.unboxed(argument, basic),
        };
        let bits = bits.ok_or_else(|| thread.throw(java::IllegalArgumentException, "argument type mismatch"))?;
        registers.extend(std::iter::repeat_n(bits, BasicType::of(descriptor).slots()));
    }
    Ok(registers)
}
