//! `jdk.internal.reflect.ConstantPool`, which the parser of annotations reads, and libraries that inspect lambdas.

use atoll_classfile::{Constant, MemberRef};
use atoll_core::class::ClassRef;
use atoll_core::link;
use atoll_core::text::Text;
use atoll_core::thread::{Result, Thread, Value};
use atoll_memory_areas::Ref;

use super::members::{reflect_field, reflect_method};
use crate::java;
use crate::natives::Registry;
use crate::natives::registry::ClassNatives;

/// Gives the reflective object for an entry. Unless it `loads` the entry's class, it gives none if that is not loaded.
type Reflect = fn(thread: &mut Thread, class: Ref, index: i32, loads: bool) -> Result<Option<Ref>>;

pub fn register(registry: &mut Registry) {
    registry.class("java/lang/Class").add("getConstantPool", |thread: &mut Thread, this: Ref| {
        let pool = thread.construct(java::ConstantPool::new, ())?;
        thread.set_field(pool, java::ConstantPool::constantPoolOop, this)?;
        Ok(pool)
    });

    let pool = registry.class("jdk/internal/reflect/ConstantPool");
    pool.add("getUTF8At0", utf8)
        .add("getSize0", size)
        .add("getTagAt0", tag)
        .add("getStringAt0", string)
        .add("getMemberRefInfoAt0", member_texts)
        .add("getNameAndTypeRefInfoAt0", name_and_type_texts)
        .add("getNameAndTypeRefIndexAt0", name_and_type_index)
        .add("getClassRefIndexAt0", class_index);

    reflective(pool, "getClassAt0", "getClassAtIfLoaded0", class_at);
    reflective(pool, "getMethodAt0", "getMethodAtIfLoaded0", method_at);
    reflective(pool, "getFieldAt0", "getFieldAtIfLoaded0", field_at);

    number(pool, "getIntAt0", |constant| if let Constant::Integer(value) = constant { Some(value) } else { None });
    number(pool, "getLongAt0", |constant| if let Constant::Long(value) = constant { Some(value) } else { None });
    number(pool, "getFloatAt0", |constant| if let Constant::Float(value) = constant { Some(value) } else { None });
    number(pool, "getDoubleAt0", |constant| if let Constant::Double(value) = constant { Some(value) } else { None });
}

/// What `pick` makes of the constant at `index`. If that is `None`, the entry is of the wrong type, and this throws.
fn entry<T>(
    thread: &mut Thread,
    class: Ref,
    index: i32,
    pick: impl FnOnce(ClassRef, Constant<'static>) -> Option<T>,
) -> Result<T> {
    let (class, constant) = constant_at(thread, class, index)?;
    let picked = constant.and_then(|constant| pick(class, constant));
    picked.ok_or_else(|| thread.throw(java::IllegalArgumentException, "Wrong type at constant pool index"))
}

/// The constant is `None` in the unused entries: the first, and the one after a wide number.
fn constant_at(thread: &mut Thread, class: Ref, index: i32) -> Result<(ClassRef, Option<Constant<'static>>)> {
    let class = link::class_in(thread, class)?;
    match class.file().filter(|file| (0..file.constant_count().into()).contains(&index)) {
        Some(file) => Ok((class, file.constant(index as u16))),
        None => Err(thread.throw(java::IllegalArgumentException, "Constant pool index out of bounds")),
    }
}

/// Adds the two getters for one kind of reflective object: the one that loads its class, and the one that does not.
fn reflective(pool: &mut ClassNatives, loading: &'static str, if_loaded: &'static str, reflect: Reflect) {
    for (name, loads) in [(loading, true), (if_loaded, false)] {
        pool.add(name, move |thread: &mut Thread, _: Ref, class: Ref, index: i32| reflect(thread, class, index, loads));
    }
}

/// Adds the getter for one type of number.
fn number<T: Value>(pool: &mut ClassNatives, name: &'static str, pick: fn(Constant<'_>) -> Option<T>) {
    pool.add(name, move |thread: &mut Thread, _: Ref, class: Ref, index: i32| {
        entry(thread, class, index, |_, constant| pick(constant))
    });
}

fn size(thread: &mut Thread, _: Ref, class: Ref) -> Result<u32> {
    let class = link::class_in(thread, class)?;
    Ok(class.file().map_or(0, |file| u32::from(file.constant_count())))
}

fn utf8(thread: &mut Thread, _: Ref, class: Ref, index: i32) -> Result<Ref> {
    let text: Text = entry(thread, class, index, |class, constant| match constant {
        Constant::Utf8(_) => Some(class.file()?.utf16(index as u16).into_iter().collect()),
        _ => None,
    })?;
    thread.intern(&text)
}

fn tag(thread: &mut Thread, _: Ref, class: Ref, index: i32) -> Result<i8> {
    Ok(match constant_at(thread, class, index)?.1 {
        None => 0,
        Some(Constant::Utf8(_)) => 1,
        Some(Constant::Integer(_)) => 3,
        Some(Constant::Float(_)) => 4,
        Some(Constant::Long(_)) => 5,
        Some(Constant::Double(_)) => 6,
        Some(Constant::Class(_)) => 7,
        Some(Constant::String(_)) => 8,
        Some(Constant::Field(_)) => 9,
        Some(Constant::Method(_)) => 10,
        Some(Constant::InterfaceMethod(_)) => 11,
        Some(Constant::NameAndType { .. }) => 12,
        Some(Constant::MethodHandle { .. }) => 15,
        Some(Constant::MethodType(_)) => 16,
        Some(Constant::Dynamic(_)) => 17,
        Some(Constant::InvokeDynamic(_)) => 18,
    })
}

fn string(thread: &mut Thread, _: Ref, class: Ref, index: i32) -> Result<Ref> {
    let class =
        entry(thread, class, index, |class, constant| matches!(constant, Constant::String(_)).then_some(class))?;
    link::load_constant(thread, class, index as u16).map(Ref::from_register)
}

fn member(constant: Constant<'static>) -> Option<MemberRef<'static>> {
    match constant {
        Constant::Field(member) | Constant::Method(member) | Constant::InterfaceMethod(member) => Some(member),
        _ => None,
    }
}

fn class_index(thread: &mut Thread, _: Ref, class: Ref, index: i32) -> Result<i32> {
    let member = entry(thread, class, index, |_, constant| member(constant))?;
    Ok(i32::from(member.class_index))
}

fn member_texts(thread: &mut Thread, _: Ref, class: Ref, index: i32) -> Result<Ref> {
    let member = entry(thread, class, index, |_, constant| member(constant))?;
    thread.new_string_array([member.class, member.name, member.descriptor])
}

fn name_and_type_texts(thread: &mut Thread, _: Ref, class: Ref, index: i32) -> Result<Ref> {
    let texts = entry(thread, class, index, |_, constant| match constant {
        Constant::NameAndType { name, descriptor } => Some([name, descriptor]),
        _ => None,
    })?;
    thread.new_string_array(texts)
}

/// The first entry with the name and type of a member or a call site.
fn name_and_type_index(thread: &mut Thread, _: Ref, class: Ref, index: i32) -> Result<i32> {
    entry(thread, class, index, |class, constant| {
        let (name, descriptor) = match constant {
            Constant::InvokeDynamic(site) => (site.name, site.descriptor),
            _ => member(constant).map(|member| (member.name, member.descriptor))?,
        };
        let file = class.file()?;
        let wanted = Some(Constant::NameAndType { name, descriptor });
        (1..file.constant_count()).find(|&index| file.constant(index) == wanted).map(i32::from)
    })
}

/// The class that `host` names at `index`, if it `loads` it or its loader knows it already.
fn named_class(thread: &mut Thread, host: ClassRef, index: u16, loads: bool) -> Result<Option<ClassRef>> {
    let name = host.file().and_then(|file| file.class_name(index)).unwrap_or_default();
    let loader = link::loader_of(thread, host)?;
    let is_known = host.file().is_some_and(|file| file.name() == name)
        || thread.state.loaders()[loader].classes.contains_key(name);
    if loads || is_known { link::resolve_class(thread, host, index).map(Some) } else { Ok(None) }
}

fn class_at(thread: &mut Thread, class: Ref, index: i32, loads: bool) -> Result<Option<Ref>> {
    let host = entry(thread, class, index, |class, constant| matches!(constant, Constant::Class(_)).then_some(class))?;
    let Some(named) = named_class(thread, host, index as u16, loads)? else { return Ok(None) };
    link::mirror_of(thread, named).map(Some)
}

fn method_at(thread: &mut Thread, class: Ref, index: i32, loads: bool) -> Result<Option<Ref>> {
    let (host, member) = entry(thread, class, index, |class, constant| match constant {
        Constant::Method(member) | Constant::InterfaceMethod(member) => Some((class, member)),
        _ => None,
    })?;
    let Some(named) = named_class(thread, host, member.class_index, loads)? else { return Ok(None) };
    match named.find_method(member.name, member.descriptor) {
        Some(method) => reflect_method(thread, method).map(Some),
        None => Err(thread.throw(java::RuntimeException, format!("{named} has no method {}", member.name))),
    }
}

fn field_at(thread: &mut Thread, class: Ref, index: i32, loads: bool) -> Result<Option<Ref>> {
    let (host, member) = entry(thread, class, index, |class, constant| match constant {
        Constant::Field(member) => Some((class, member)),
        _ => None,
    })?;
    let Some(named) = named_class(thread, host, member.class_index, loads)? else { return Ok(None) };
    match named.find_field(member.name, member.descriptor) {
        Some(field) => reflect_field(thread, field).map(Some),
        None => Err(thread.throw(java::RuntimeException, format!("{named} has no field {}", member.name))),
    }
}
