//! Loading, storing and exchanging one value, and the fences between them.

use std::sync::atomic::{Ordering, fence};

use atoll_classfile::descriptor::BasicType;
use atoll_core::class::{FieldRef, scalar_bytes};
use atoll_core::link;
use atoll_core::object::{ARRAY_BASE, STATIC_BASE, Variable, arrays, narrow};
use atoll_core::thread::{Result, Thread, Value};
use atoll_memory_areas::{Element, Kind, Ref};

use super::bytes::{checked_scalar_span, read_raw, write_raw};
use super::throw_unsafe;
use crate::natives::registry::ClassNatives;

macro_rules! accessors {
    ($natives:ident; $($name:literal: $type:ty, $basic:ident;)*) => {$(
        let names = [concat!("get", $name), concat!("get", $name, "Volatile"), concat!("get", $name, "Acquire")];
        add_getters::<$type>($natives, &names, BasicType::$basic);
        let names = [concat!("put", $name), concat!("put", $name, "Volatile"), concat!("put", $name, "Release")];
        add_setters::<$type>($natives, &names, BasicType::$basic);
        let (set, exchange) = (concat!("compareAndSet", $name), concat!("compareAndExchange", $name));
        add_exchanges::<$type>($natives, set, exchange, BasicType::$basic);
    )*};
}

pub fn register(natives: &mut ClassNatives) {
    accessors! { natives;
        "Boolean": bool, Boolean;
        "Byte": i8, Byte;
        "Char": u16, Char;
        "Short": i16, Short;
        "Int": i32, Int;
        "Long": i64, Long;
        "Float": f32, Float;
        "Double": f64, Double;
        "Reference": Option<Ref>, Reference;
    }
    for name in ["loadFence", "storeFence", "fullFence"] {
        natives.add(name, |_: &mut Thread, _: Ref| {
            fence(Ordering::SeqCst);
            Ok(())
        });
    }
}

/// What an object and an offset name.
enum Accessed {
    /// A variable, with its type as the program declared it.
    Variable(Variable, BasicType),
    /// Some of the bytes of a scalar field.
    Part(Part),
    /// Native memory, or bytes of an array that are not aligned.
    Bytes,
}

/// Bits within a field, whose bytes are in little-endian order.
struct Part {
    variable: Variable,
    declared: BasicType,
    shift: u32,
    mask: u64,
}

impl Part {
    fn extract(&self, whole: u64) -> u64 {
        (whole >> self.shift) & self.mask
    }

    fn insert(&self, whole: u64, bits: u64) -> u64 {
        let rest = whole & !(self.mask << self.shift);
        let part = (bits & self.mask) << self.shift;
        narrow(rest | part, self.declared)
    }
}

/// Finds what an access of type `basic` names. If it stores a reference, `stored` is that.
#[inline]
fn locate(thread: &mut Thread, base: Option<Ref>, offset: i64, basic: BasicType, stored: Ref) -> Result<Accessed> {
    let is_reference = basic == BasicType::Reference;
    let bytes = scalar_bytes(basic);
    let Some(object) = base else {
        if is_reference {
            return Err(throw_unsafe(thread, "native memory holds no references"));
        }
        return Ok(Accessed::Bytes);
    };

    // The object may be common, and the access volatile.
    if object.kind() == Kind::Common {
        fence(Ordering::SeqCst);
    }

    let class = thread.class_of(object);
    match class.array_shape().map(|shape| shape.element) {
        Some(Element::Reference) if is_reference && offset % 4 == 0 => {
            let index = i32::try_from(offset.wrapping_sub(ARRAY_BASE) / 4).unwrap_or(-1);
            arrays::check_element_type(thread, object, stored)?;
            let element = thread.element(object, index)?;
            Ok(Accessed::Variable(element, basic))
        }
        Some(Element::Scalar(_)) if !is_reference => {
            let start = checked_scalar_span(thread, object, offset, bytes as usize)?;
            let is_aligned = start % u64::from(bytes) == 0;
            if !is_aligned {
                return Ok(Accessed::Bytes);
            }
            Ok(Accessed::Variable(Variable::in_array(object, start, basic), basic))
        }
        _ => locate_in_field(thread, object, offset, basic, stored),
    }
}

#[inline]
fn locate_in_field(thread: &mut Thread, object: Ref, offset: i64, basic: BasicType, stored: Ref) -> Result<Accessed> {
    let class = thread.class_of(object);
    let bytes = scalar_bytes(basic);
    let fits = |&(field, start): &(FieldRef, u32)| {
        !field.is_injected
            && field.is_reference() == (basic == BasicType::Reference)
            && start + bytes <= scalar_bytes(field.basic_type)
    };
    let Some((field, start)) = field_before(thread, object, offset)?.filter(fits) else {
        return Err(throw_unsafe(thread, format_args!("{class} has no {basic:?} field at offset {offset}")));
    };

    if !stored.is_null() {
        let declared = link::field_type(thread, field)?;
        if !thread.is_instance(stored, declared) {
            let value = thread.class_of(stored);
            return Err(throw_unsafe(thread, format_args!("the field {class}.{} cannot hold a {value}", field.name)));
        }
    }

    let variable = Variable::of_field(&thread.range, object, field);
    if bytes == scalar_bytes(field.basic_type) {
        return Ok(Accessed::Variable(variable, field.basic_type));
    }
    Ok(Accessed::Part(Part { variable, declared: field.basic_type, shift: 8 * start, mask: (1 << (8 * bytes)) - 1 }))
}

/// The field that begins at `offset` or nearest before it, with the distance in bytes. No field is wider than 8.
fn field_before(thread: &mut Thread, object: Ref, offset: i64) -> Result<Option<(FieldRef, u32)>> {
    let class = thread.class_of(object);
    if class == thread.vm.known.class && offset >= STATIC_BASE {
        let index = (offset - STATIC_BASE) as usize / 8;
        return match link::class_in(thread, object)?.fields.get(index) {
            Some(field) if field.is_static() => Ok(Some((field, (offset % 8) as u32))),
            _ => Ok(None),
        };
    }

    for distance in 0..8_u32 {
        if let Some(start) = offset.checked_sub(distance.into())
            && let Some(field) = class.field_at(start)
        {
            return Ok(Some((field, distance)));
        }
    }
    Ok(None)
}

/// Sets a part if it holds `expected`, or if nothing is expected, and returns what it held. Another isolate may
/// change the rest of a common object's field meanwhile.
fn exchange_part(thread: &mut Thread, part: &Part, expected: Option<u64>, bits: u64) -> Result<u64> {
    loop {
        let whole = thread.load(part.variable);
        let seen = part.extract(whole);
        if expected.is_some_and(|expected| expected & part.mask != seen) {
            return Ok(seen);
        }
        if thread.exchange(part.variable, whole, part.insert(whole, bits))? == whole {
            return Ok(seen);
        }
    }
}

fn load_target(thread: &mut Thread, base: Option<Ref>, offset: i64, basic: BasicType) -> Result<u64> {
    match locate(thread, base, offset, basic, Ref::NULL)? {
        Accessed::Variable(variable, _) => Ok(thread.load(variable)),
        Accessed::Part(part) => Ok(part.extract(thread.load(part.variable))),
        Accessed::Bytes => {
            let mut bytes = [0; 8];
            read_raw(thread, base, offset, &mut bytes[..scalar_bytes(basic) as usize])?;
            Ok(u64::from_le_bytes(bytes))
        }
    }
}

fn store_target(thread: &mut Thread, base: Option<Ref>, offset: i64, basic: BasicType, bits: u64) -> Result<()> {
    match locate(thread, base, offset, basic, as_reference(bits, basic))? {
        Accessed::Variable(variable, declared) => thread.store(variable, narrow(bits, declared))?,
        Accessed::Part(part) => {
            exchange_part(thread, &part, None, bits)?;
        }
        Accessed::Bytes => write_raw(thread, base, offset, &bits.to_le_bytes()[..scalar_bytes(basic) as usize])?,
    }
    if base.is_some_and(|object| object.kind() == Kind::Common) {
        fence(Ordering::SeqCst);
    }
    Ok(())
}

/// Returns the value that was there.
fn exchange_target(
    thread: &mut Thread,
    base: Option<Ref>,
    offset: i64,
    basic: BasicType,
    expected: u64,
    bits: u64,
) -> Result<u64> {
    let seen = match locate(thread, base, offset, basic, as_reference(bits, basic))? {
        Accessed::Variable(variable, declared) => {
            thread.exchange(variable, narrow(expected, declared), narrow(bits, declared))?
        }
        Accessed::Part(part) => exchange_part(thread, &part, Some(expected), bits)?,
        // The run token makes this atomic within the isolate.
        Accessed::Bytes => {
            let seen = load_target(thread, base, offset, basic)?;
            if narrow(seen, basic) == expected {
                store_target(thread, base, offset, basic, bits)?;
            }
            seen
        }
    };
    Ok(narrow(seen, basic))
}

fn as_reference(bits: u64, basic: BasicType) -> Ref {
    if basic == BasicType::Reference { Ref::from_register(bits) } else { Ref::NULL }
}

fn add_getters<T: Value>(natives: &mut ClassNatives, names: &[&'static str], basic: BasicType) {
    for name in names {
        natives.add(name, move |thread: &mut Thread, _: Ref, base: Option<Ref>, offset: i64| {
            let bits = load_target(thread, base, offset, basic)?;
            // Any byte may be read as a boolean.
            Ok(T::from_register(if basic == BasicType::Boolean { (bits != 0).into() } else { bits }))
        });
    }
}

fn add_setters<T: Value>(natives: &mut ClassNatives, names: &[&'static str], basic: BasicType) {
    for name in names {
        natives.add(name, move |thread: &mut Thread, _: Ref, base: Option<Ref>, offset: i64, value: T| {
            store_target(thread, base, offset, basic, value.to_register())
        });
    }
}

/// These include the types narrower than `int`. The library would exchange the whole `int` around such a value, which
/// would span fields here.
fn add_exchanges<T: Value>(natives: &mut ClassNatives, set: &'static str, exchange: &'static str, basic: BasicType) {
    natives
        .add(set, move |thread: &mut Thread, _: Ref, base: Option<Ref>, offset: i64, expected: T, value: T| {
            let seen = exchange_target(thread, base, offset, basic, expected.to_register(), value.to_register())?;
            Ok(seen == expected.to_register())
        })
        .add(exchange, move |thread: &mut Thread, _: Ref, base: Option<Ref>, offset: i64, expected: T, value: T| {
            let seen = exchange_target(thread, base, offset, basic, expected.to_register(), value.to_register())?;
            Ok(T::from_register(seen))
        });
}
