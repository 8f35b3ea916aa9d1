//! Copying values, such as strings and addresses, from one area to another.

use atoll_core::class::{ClassRef, Origin};
use atoll_core::interpreter;
use atoll_core::object::{Variable, allocate};
use atoll_core::thread::{Result, Thread, Value};
use atoll_memory_areas::{Area, Ref};

use crate::java;
use crate::natives::Registry;

/// The classes whose instances never change once the library has them, and whose identity means nothing. With them come
/// their nested classes and their arrays of scalars.
const VALUES: [&str; 14] = [
    "java/io/File",
    "java/lang/String",
    "java/math/BigInteger",
    "java/net/Inet4Address",
    "java/net/Inet6Address",
    "java/net/InetAddress",
    "java/net/InetSocketAddress",
    "java/net/URL",
    "java/net/UnixDomainSocketAddress",
    "java/nio/file/attribute/FileTime",
    "java/security/Provider$ServiceKey",
    "java/util/jar/JarEntry",
    "java/util/zip/ZipEntry",
    "sun/nio/fs/UnixPath",
];

pub fn register(registry: &mut Registry) {
    registry.replace(java::String::copy, copy_string);
    registry.replace(java::BreakIterator::setText, keep_copy);
    registry.class("java/util/zip/ZipOutputStream").add("putNextEntry", keep_copy);
}

fn is_value(class: ClassRef) -> bool {
    let outermost = class.name.split('$').next().unwrap_or_default();
    class.origin == Origin::Library && (VALUES.contains(&class.name) || VALUES.contains(&outermost))
}

/// A copy in `area` of as much of `value` as `is_usable` refuses; `None` if that includes something that is no value.
pub(super) fn copy_value(
    thread: &mut Thread,
    area: Area,
    value: Ref,
    is_usable: impl Fn(&Thread, Ref) -> bool,
) -> Result<Option<Ref>> {
    // An array is no value, unless it is part of one.
    if !is_value(thread.class_of(value)) && !is_value(thread.stack.running().method().class()) {
        return Ok(None);
    }
    thread.in_area(area, |thread| copy_part(thread, value, &is_usable, &mut Vec::new()))
}

/// `copies` has each original so far with its copy, since a nested object may refer back to its owner.
fn copy_part(
    thread: &mut Thread,
    value: Ref,
    is_usable: &dyn Fn(&Thread, Ref) -> bool,
    copies: &mut Vec<(Ref, Ref)>,
) -> Result<Option<Ref>> {
    if value.is_null() || is_usable(thread, value) {
        return Ok(Some(value));
    }
    if let Some(&(_, copy)) = copies.iter().find(|&&(original, _)| original == value) {
        return Ok(Some(copy));
    }

    let class = thread.class_of(value);
    if class.component().is_some_and(|component| component.file().is_none() && component.component().is_none()) {
        return allocate::clone_object(thread, value).map(Some);
    }
    if !is_value(class) {
        return Ok(None);
    }

    thread.check_native_stack()?;
    let copy = thread.allocate(class)?;
    copies.push((value, copy));
    for field in class.instance_fields().iter().filter(|field| !field.is_injected) {
        let mut bits = thread.load(Variable::of_field(&thread.range, value, field));
        if field.is_reference() {
            let Some(part) = copy_part(thread, Ref::from_register(bits), is_usable, copies)? else { return Ok(None) };
            bits = part.to_register();
        }
        thread.store(Variable::of_field(&thread.range, copy, field), bits)?;
    }
    Ok(Some(copy))
}

/// `new String(original)` shares the original's array. It is the usual way to copy a string to another area, so there it
/// gets an array of its own.
fn copy_string(thread: &mut Thread, this: Ref, original: Ref) -> Result<()> {
    let mut array = thread.field(original, java::String::value)?;
    let memory = thread.state.memory();
    // A no-heap thread must be able to read an immortal string.
    let would_lead_to_heap = thread.area_for(this) == Area::Lasting && memory.is_on_heap(array);
    if would_lead_to_heap || !memory.may_refer(this, array) {
        array = allocate::clone_object(thread, array)?;
    }

    let coder = thread.field(original, java::String::coder)?;
    thread.set_field(this, java::String::coder, coder)?;
    thread.set_field(this, java::String::value, array)
}

/// A method whose receiver keeps its one argument. It runs in the receiver's area, and with a copy if need be.
fn keep_copy(thread: &mut Thread, this: Ref, argument: Option<Ref>) -> Result<()> {
    let area = thread.area_for(this);
    let may_keep = |thread: &Thread, part| thread.state.memory().may_refer(this, part);
    if let Some(argument) = argument
        && let Some(copy) = copy_value(thread, area, argument, may_keep)?
    {
        thread.stack.set(1, copy.to_register());
    }
    thread.in_area(area, interpreter::call_original)?;
    Ok(())
}
