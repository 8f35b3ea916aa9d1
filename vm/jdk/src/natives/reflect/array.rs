//! `java.lang.reflect.Array`.

use atoll_classfile::descriptor::BasicType;
use atoll_core::link;
use atoll_core::object::{Variable, allocate, arrays, classes, widen};
use atoll_core::thread::{Result, Thread, Thrown, Value};
use atoll_memory_areas::Ref;

use crate::java;
use crate::natives::Registry;
use crate::natives::registry::ClassNatives;

pub fn register(registry: &mut Registry) {
    let array = registry.class("java/lang/reflect/Array");
    array
        .add("getLength", |thread: &mut Thread, array: Ref| {
            check_array(thread, array)?;
            Ok(thread.range.length(array))
        })
        .add("newArray", new_reflected_array)
        .add("multiNewArray", new_multi_array)
        .add("get", |thread: &mut Thread, array: Ref, index: i32| {
            let element = element(thread, array, index)?;
            thread.boxed(thread.load(element), element.basic_type())
        })
        .add("set", set);
    typed::<bool>(array, "getBoolean", "setBoolean", BasicType::Boolean);
    typed::<i8>(array, "getByte", "setByte", BasicType::Byte);
    typed::<u16>(array, "getChar", "setChar", BasicType::Char);
    typed::<i16>(array, "getShort", "setShort", BasicType::Short);
    typed::<i32>(array, "getInt", "setInt", BasicType::Int);
    typed::<i64>(array, "getLong", "setLong", BasicType::Long);
    typed::<f32>(array, "getFloat", "setFloat", BasicType::Float);
    typed::<f64>(array, "getDouble", "setDouble", BasicType::Double);
}

/// Adds the getter and the setter for one primitive type. Both widen the value where the types differ.
fn typed<T: Value>(natives: &mut ClassNatives, getter: &'static str, setter: &'static str, basic: BasicType) {
    natives
        .add(getter, move |thread: &mut Thread, array: Ref, index: i32| {
            let element = scalar_element(thread, array, index)?;
            let bits =
                widen(thread.load(element), element.basic_type(), basic).ok_or_else(|| throw_mismatch(thread))?;
            Ok(T::from_register(bits))
        })
        .add(setter, move |thread: &mut Thread, array: Ref, index: i32, value: T| {
            let element = scalar_element(thread, array, index)?;
            let bits = widen(value.to_register(), basic, element.basic_type()).ok_or_else(|| throw_mismatch(thread))?;
            thread.store(element, bits)
        });
}

fn throw_mismatch(thread: &mut Thread) -> Thrown {
    thread.throw(java::IllegalArgumentException, "argument type mismatch")
}

fn check_array(thread: &mut Thread, array: Ref) -> Result<()> {
    if thread.class_of(array).component().is_none() {
        return Err(thread.throw(java::IllegalArgumentException, "Argument is not an array"));
    }
    Ok(())
}

fn element(thread: &mut Thread, array: Ref, index: i32) -> Result<Variable> {
    check_array(thread, array)?;
    if index as u32 >= thread.range.length(array) {
        return Err(thread.throw_bare(java::ArrayIndexOutOfBoundsException));
    }
    thread.element(array, index)
}

fn scalar_element(thread: &mut Thread, array: Ref, index: i32) -> Result<Variable> {
    if thread.class_of(array).component().is_some_and(|component| component.basic_type() == BasicType::Reference) {
        return Err(thread.throw(java::IllegalArgumentException, "Argument is not an array of primitive type"));
    }
    element(thread, array, index)
}

fn set(thread: &mut Thread, array: Ref, index: i32, value: Option<Ref>) -> Result<()> {
    let element = element(thread, array, index)?;
    let value = value.unwrap_or_default();
    let bits = match element.basic_type() {
        BasicType::Reference if arrays::can_hold(thread, array, value) => value.to_register(),
        BasicType::Reference => return Err(thread.throw(java::IllegalArgumentException, "array element type mismatch")),
        _ if value.is_null() => return Err(thread.throw_bare(java::IllegalArgumentException)),
        basic => thread.unboxed(value, basic).ok_or_else(|| throw_mismatch(thread))?,
    };
    thread.store(element, bits)
}

pub fn new_reflected_array(thread: &mut Thread, component: Ref, length: i32) -> Result<Ref> {
    allocate::check_length(thread, length)?;
    let component = link::class_in(thread, component)?;
    let class = classes::array_class(thread, component)?;
    thread.new_array_of_class(class, length)
}

fn new_multi_array(thread: &mut Thread, element: Ref, lengths: Ref) -> Result<Ref> {
    let lengths: Vec<_> = thread.elements::<u32>(lengths).into_iter().map(|length| length as i32).collect();
    if lengths.is_empty() {
        return Err(thread.throw(java::IllegalArgumentException, "Wrong number of dimensions"));
    }
    let mut class = link::class_in(thread, element)?;
    for _ in &lengths {
        class = classes::array_class(thread, class)?;
    }
    allocate::new_multi_array(thread, class, &lengths)
}
