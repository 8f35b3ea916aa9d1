//! `Unsafe` on protected objects and native memory, as the concurrent collections and buffers use it.
//!
//! The run token makes each access atomic.

use atoll_classfile::descriptor::BasicType;
use atoll_core::class::{ClassRef, MethodRef};
use atoll_core::object::{ARRAY_BASE, narrow};
use atoll_core::thread::Value;
use atoll_memory_areas::{Element, Kind, Place, Ref, Scalar, Word};

use super::{Call, Row};

const UNSAFE: &str = "jdk/internal/misc/Unsafe";
/// How the descriptor begins of the overloads that take an object and an offset.
const BASED: &str = "(Ljava/lang/Object;J";

/// The registers of the arguments. A null object makes the offset an address in native memory.
const OBJECT: usize = 1;
const OFFSET: usize = 2;
const VALUE: usize = 4;

pub const ROWS: &[Row] = &[
    (UNSAFE, "getByte", BASED, |call| get::<u8>(call, BasicType::Byte)),
    (UNSAFE, "getShort", BASED, |call| get::<u16>(call, BasicType::Short)),
    (UNSAFE, "getInt", BASED, |call| get::<u32>(call, BasicType::Int)),
    (UNSAFE, "getLong", BASED, |call| get::<u64>(call, BasicType::Long)),
    (UNSAFE, "getReference", BASED, get_reference),
    (UNSAFE, "putByte", BASED, |call| put(call, BasicType::Byte, call.get::<u32>(VALUE) as u8)),
    (UNSAFE, "putShort", BASED, |call| put(call, BasicType::Short, call.get::<u16>(VALUE))),
    (UNSAFE, "putInt", BASED, |call| put(call, BasicType::Int, call.get::<u32>(VALUE))),
    (UNSAFE, "putLong", BASED, |call| put(call, BasicType::Long, call.get::<u64>(VALUE))),
    (UNSAFE, "putReference", BASED, put_reference),
    (UNSAFE, "compareAndSetInt", BASED, |call| compare_and_set::<u32>(call, BasicType::Int)),
    (UNSAFE, "compareAndSetLong", BASED, |call| compare_and_set::<u64>(call, BasicType::Long)),
    (UNSAFE, "compareAndSetReference", BASED, compare_and_set_reference),
];

/// The name of an access of `Unsafe` without its memory order, which makes no difference here.
pub fn plain_name(method: MethodRef) -> Option<&'static str> {
    // An unaligned access may also take a byte order, as a last boolean. Its own code calls the overload without one.
    if method.class().name != UNSAFE || method.descriptor.contains("Z)") {
        return None;
    }
    ["Volatile", "Acquire", "Release", "Unaligned"].iter().find_map(|order| method.name.strip_suffix(order))
}

/// The object that is accessed, with its class and the offset; `None` if it is null or common.
#[inline]
fn base_object(call: &Call<'_>) -> Option<(Ref, ClassRef, i64)> {
    let object: Ref = call.get(OBJECT);
    if object.kind() == Kind::Common {
        return None;
    }
    Some((object, call.class_of(object)?, call.get(OFFSET)))
}

#[inline]
fn scalar_place<T: Word>(call: &Call<'_>, basic: BasicType) -> Option<Place<T>> {
    let (object, class, offset) = base_object(call)?;
    if class.component().is_some() {
        let start = call.scalar_span(object, offset, size_of::<T>())?;
        if !start.is_multiple_of(size_of::<T>() as u64) {
            return None;
        }
        return Some(call.range.place_at_byte(object, start));
    }
    let field = class.field_at(offset).filter(|field| field.basic_type == basic && !field.is_injected)?;
    Some(call.range.field(object, field.in_object()))
}

/// A place, and the class of what it may hold if that is known.
#[inline]
fn reference_place(call: &Call<'_>) -> Option<(Place<Ref>, Option<ClassRef>)> {
    let (object, class, offset) = base_object(call)?;
    if class.array_shape().is_some_and(|shape| shape.element == Element::Reference) && offset % 4 == 0 {
        let index = u32::try_from(offset.wrapping_sub(ARRAY_BASE) / 4).ok()?;
        return Some((call.range.element(object, index)?, class.component()));
    }

    let field = class.field_at(offset)?;
    // An object with a strength is a `Reference`, whose fields are left to the native.
    if !field.is_reference() || field.is_injected || class.strength.is_some() {
        return None;
    }
    Some((call.range.field(object, field.in_object()), field.declared_type.get()))
}

fn store_reference(call: &mut Call<'_>, place: Place<Ref>, declared: Option<ClassRef>, value: Ref) -> Option<()> {
    let fits = value.is_null() || call.class_of(value)?.is_subtype_of(declared?);
    if !fits {
        return None;
    }
    let is_stored = call.state.try_store(call.scopes, call.get(OBJECT), place, value);
    is_stored.then_some(())
}

fn get_reference(call: &mut Call<'_>) -> Option<u64> {
    let (place, _) = reference_place(call)?;
    Some(call.range.load(place).to_register())
}

fn put_reference(call: &mut Call<'_>) -> Option<u64> {
    let (place, declared) = reference_place(call)?;
    store_reference(call, place, declared, call.get(VALUE))?;
    Some(0)
}

fn compare_and_set_reference(call: &mut Call<'_>) -> Option<u64> {
    let (place, declared) = reference_place(call)?;
    let is_expected = call.range.load(place) == call.get(VALUE);
    if is_expected {
        store_reference(call, place, declared, call.get(VALUE + 1))?;
    }
    Some(is_expected.into())
}

fn get<T: Scalar + Into<u64>>(call: &mut Call<'_>, basic: BasicType) -> Option<u64> {
    if !call.get::<Ref>(OBJECT).is_null() {
        let place = scalar_place::<T>(call, basic)?;
        return Some(narrow(call.range.load(place).into(), basic));
    }
    let mut bytes = [0; 8];
    let address = call.get(OFFSET);
    call.state.os_mut().memory.read(address, &mut bytes[..size_of::<T>()]).ok()?;
    Some(narrow(u64::from_le_bytes(bytes), basic))
}

fn put<T: Scalar + Into<u64>>(call: &mut Call<'_>, basic: BasicType, value: T) -> Option<u64> {
    if call.get::<Ref>(OBJECT).is_null() {
        let address = call.get(OFFSET);
        call.state.os_mut().memory.write(address, &value.into().to_le_bytes()[..size_of::<T>()]).ok()?;
    } else {
        call.range.store(scalar_place(call, basic)?, value);
    }
    Some(0)
}

fn compare_and_set<T: Scalar + Value + PartialEq>(call: &Call<'_>, basic: BasicType) -> Option<u64> {
    let place = scalar_place::<T>(call, basic)?;
    let is_expected = call.range.load(place) == call.get(VALUE);
    if is_expected {
        call.range.store(place, call.get(VALUE + basic.slots()));
    }
    Some(is_expected.into())
}
