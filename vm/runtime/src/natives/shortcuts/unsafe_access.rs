//! `Unsafe` on the fields and elements of protected objects, as the concurrent collections use it.
//!
//! The run token makes each access atomic. The registers are the `Unsafe`, the object, the offset and the values.

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::{Element, Kind, Place, Ref, Scalar, Word};

use super::{Call, Shortcut};
use crate::class::ClassRef;
use crate::natives::unsafe_access::{ARRAY_BASE, scalar_span};
use crate::thread::Value;

const VALUE: usize = 4;

pub fn find(class: &str, name: &str, descriptor: &str) -> Option<Shortcut> {
    if class != "jdk/internal/misc/Unsafe" || !descriptor.starts_with("(Ljava/lang/Object;J") {
        return None;
    }
    let plain = ["Volatile", "Acquire", "Release"].iter().find_map(|order| name.strip_suffix(order)).unwrap_or(name);
    Some(match plain {
        "getInt" => |call| Some(call.range.load(call.scalar::<u32>(BasicType::Int)?).into()),
        "getLong" => |call| Some(call.range.load(call.scalar::<u64>(BasicType::Long)?)),
        "getReference" => |call| Some(call.range.load(call.reference()?.0).to_register()),
        "putInt" => |call| put::<u32>(call, BasicType::Int),
        "putLong" => |call| put::<u64>(call, BasicType::Long),
        "putReference" => |call| call.store_reference(call.reference()?, call.get(VALUE)).map(|()| 0),
        "compareAndSetInt" => |call| compare_and_set::<u32>(call, BasicType::Int),
        "compareAndSetLong" => |call| compare_and_set::<u64>(call, BasicType::Long),
        "compareAndSetReference" => |call| {
            let variable = call.reference()?;
            let is_expected = call.range.load(variable.0) == call.get(VALUE);
            if is_expected { call.store_reference(variable, call.get(VALUE + 1)).map(|()| 1) } else { Some(0) }
        },
        _ => return None,
    })
}

impl Call<'_> {
    pub(super) fn scalar_span(&self, array: Ref, offset: i64, length: usize) -> Option<u64> {
        scalar_span(self.range, self.class_of(array)?, array, offset, length)
    }

    #[inline]
    fn base(&self) -> Option<(Ref, ClassRef, i64)> {
        let object = Some(self.get::<Ref>(1)).filter(|object| object.kind() != Kind::Common)?;
        Some((object, self.class_of(object)?, self.get(2)))
    }

    #[inline]
    fn scalar<T: Word>(&self, basic: BasicType) -> Option<Place<T>> {
        let (object, class, offset) = self.base()?;
        if class.component().is_some() {
            let start = self.scalar_span(object, offset, size_of::<T>())?;
            return start.is_multiple_of(size_of::<T>() as u64).then(|| self.range.place_at_byte(object, start));
        }
        let field = class.field_at(offset).filter(|field| field.basic_type == basic && !field.is_injected)?;
        Some(self.range.field(object, field.in_object()))
    }

    /// A place, and the class of what it may hold if that is known.
    #[inline]
    fn reference(&self) -> Option<(Place<Ref>, Option<ClassRef>)> {
        let (object, class, offset) = self.base()?;
        if class.array_shape().is_some_and(|shape| shape.element == Element::Reference) && offset % 4 == 0 {
            let index = u32::try_from(offset.wrapping_sub(ARRAY_BASE) / 4).ok()?;
            return Some((self.range.element(object, index)?, class.component()));
        }
        let field =
            class.field_at(offset).filter(|it| it.is_reference() && !it.is_injected && class.strength.is_none())?;
        Some((self.range.field(object, field.in_object()), field.declared_type.get()))
    }

    fn store_reference(&mut self, (place, declared): (Place<Ref>, Option<ClassRef>), value: Ref) -> Option<()> {
        let fits = value.is_null() || self.class_of(value)?.is_subtype_of(declared?);
        (fits && self.state.try_store(self.scopes, self.get(1), place, value)).then_some(())
    }
}

fn put<T: Scalar + Value>(call: &Call<'_>, basic: BasicType) -> Option<u64> {
    call.range.store::<T>(call.scalar(basic)?, call.get(VALUE));
    Some(0)
}

fn compare_and_set<T: Scalar + Value + PartialEq>(call: &Call<'_>, basic: BasicType) -> Option<u64> {
    let place = call.scalar::<T>(basic)?;
    let is_expected = call.range.load(place) == call.get(VALUE);
    if is_expected {
        call.range.store(place, call.get(VALUE + basic.slots()));
    }
    Some(is_expected.into())
}
