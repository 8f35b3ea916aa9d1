//! `Unsafe` on protected objects and native memory, as the concurrent collections and buffers use it.
//!
//! The run token makes each access atomic. The registers are the `Unsafe`, the object, the offset and the values.

use atoll_classfile::descriptor::BasicType;
use atoll_core::class::{ClassRef, MethodRef};
use atoll_core::object::{ARRAY_BASE, narrow};
use atoll_core::thread::Value;
use atoll_memory_areas::{Element, Kind, Place, Ref, Scalar, Word};

use super::{Call, Row};

const UNSAFE: &str = "jdk/internal/misc/Unsafe";
const BASED: &str = "(Ljava/lang/Object;J";
const VALUE: usize = 4;

pub const ROWS: &[Row] = &[
    (UNSAFE, "getByte", BASED, |call| get::<u8>(call, BasicType::Byte)),
    (UNSAFE, "getShort", BASED, |call| get::<u16>(call, BasicType::Short)),
    (UNSAFE, "getInt", BASED, |call| get::<u32>(call, BasicType::Int)),
    (UNSAFE, "getLong", BASED, |call| get::<u64>(call, BasicType::Long)),
    (UNSAFE, "getReference", BASED, |call| Some(call.range.load(reference_place(call)?.0).to_register())),
    (UNSAFE, "putByte", BASED, |call| put(call, BasicType::Byte, call.get::<u32>(VALUE) as u8)),
    (UNSAFE, "putShort", BASED, |call| put(call, BasicType::Short, call.get::<u16>(VALUE))),
    (UNSAFE, "putInt", BASED, |call| put(call, BasicType::Int, call.get::<u32>(VALUE))),
    (UNSAFE, "putLong", BASED, |call| put(call, BasicType::Long, call.get::<u64>(VALUE))),
    (UNSAFE, "putReference", BASED, |call| {
        let variable = reference_place(call)?;
        store_reference(call, variable, call.get(VALUE)).map(|()| 0)
    }),
    (UNSAFE, "compareAndSetInt", BASED, |call| compare_and_set::<u32>(call, BasicType::Int)),
    (UNSAFE, "compareAndSetLong", BASED, |call| compare_and_set::<u64>(call, BasicType::Long)),
    (UNSAFE, "compareAndSetReference", BASED, |call| {
        let variable = reference_place(call)?;
        let is_expected = call.range.load(variable.0) == call.get(VALUE);
        if is_expected { store_reference(call, variable, call.get(VALUE + 1)).map(|()| 1) } else { Some(0) }
    }),
];

/// The name of an access of `Unsafe` without its memory order, which makes no difference here.
pub fn plain_name(method: MethodRef) -> Option<&'static str> {
    // An unaligned access may also name a byte order, and then comes back here without.
    if method.class().name != UNSAFE || method.descriptor.contains("Z)") {
        return None;
    }
    ["Volatile", "Acquire", "Release", "Unaligned"].iter().find_map(|order| method.name.strip_suffix(order))
}

#[inline]
fn base_object(call: &Call<'_>) -> Option<(Ref, ClassRef, i64)> {
    let object = Some(call.get::<Ref>(1)).filter(|object| object.kind() != Kind::Common)?;
    Some((object, call.class_of(object)?, call.get(2)))
}

#[inline]
fn scalar_place<T: Word>(call: &Call<'_>, basic: BasicType) -> Option<Place<T>> {
    let (object, class, offset) = base_object(call)?;
    if class.component().is_some() {
        let start = call.scalar_span(object, offset, size_of::<T>())?;
        return start.is_multiple_of(size_of::<T>() as u64).then(|| call.range.place_at_byte(object, start));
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
    let field = class.field_at(offset).filter(|it| it.is_reference() && !it.is_injected && class.strength.is_none())?;
    Some((call.range.field(object, field.in_object()), field.declared_type.get()))
}

fn store_reference(call: &mut Call<'_>, (place, declared): (Place<Ref>, Option<ClassRef>), value: Ref) -> Option<()> {
    let fits = value.is_null() || call.class_of(value)?.is_subtype_of(declared?);
    (fits && call.state.try_store(call.scopes, call.get(1), place, value)).then_some(())
}

fn get<T: Scalar + Into<u64>>(call: &mut Call<'_>, basic: BasicType) -> Option<u64> {
    if !call.get::<Ref>(1).is_null() {
        return Some(narrow(call.range.load(scalar_place::<T>(call, basic)?).into(), basic));
    }
    let mut bytes = [0; 8];
    call.state.os().memory.read(call.get(2), &mut bytes[..size_of::<T>()]).ok()?;
    Some(narrow(u64::from_le_bytes(bytes), basic))
}

fn put<T: Scalar + Into<u64>>(call: &mut Call<'_>, basic: BasicType, value: T) -> Option<u64> {
    if call.get::<Ref>(1).is_null() {
        let address = call.get(2);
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
