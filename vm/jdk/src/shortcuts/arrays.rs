//! Copying, making and comparing arrays.

use atoll_core::class::ClassRef;
use atoll_core::object::{STEP_BYTES, STEP_REFERENCES};
use atoll_core::thread::Value;
use atoll_memory_areas::{Element, Ref};

use super::{Call, Row};

pub const ROWS: &[Row] = &[
    ("java/lang/System", "arraycopy", "", arraycopy),
    ("java/lang/Object", "clone", "", clone_array),
    ("java/lang/reflect/Array", "newArray", "", |call| {
        let class = call.class_in(0)?.known_array_class()?;
        new_array(call, class, call.get(1)).map(Ref::to_register)
    }),
    ("jdk/internal/util/ArraysSupport", "vectorizedMismatch", "", mismatch),
];

fn new_array(call: &mut Call<'_>, class: ClassRef, length: u32) -> Option<Ref> {
    call.state.try_new_array(call.fast_area, class, length)
}

/// Whether an array of class `target` can hold all these elements; `None` if they are too many to look at.
fn elements_fit(call: &Call<'_>, (array, first): (Ref, u32), count: u32, target: ClassRef) -> Option<bool> {
    if count > STEP_REFERENCES {
        return None;
    }
    let has_references = |class: ClassRef| class.array_shape().is_some_and(|shape| shape.element == Element::Reference);
    let fits = |index| {
        let place = call.range.element(array, index);
        place.is_some_and(|place| target.takes_element(call.class_of(call.range.load(place))))
    };
    Some(has_references(target) && has_references(call.class_of(array)?) && (first..first + count).all(fits))
}

/// Copies between two arrays of `element`s, whose bounds the caller has checked. `None` if it would take more than one
/// bounded step, or if the references would each need a check.
#[inline]
fn copy_elements(
    call: &mut Call<'_>,
    element: Element,
    (from, from_index): (Ref, u32),
    (to, to_index): (Ref, u32),
    count: u32,
) -> Option<()> {
    let bytes = |elements: u32| u64::from(elements) * u64::from(element.bytes());
    match element {
        Element::Scalar(_) => {
            if bytes(count) > STEP_BYTES as u64 {
                return None;
            }
            call.range.copy_bytes((from, bytes(from_index)), (to, bytes(to_index)), bytes(count));
        }
        Element::Reference => {
            if count > STEP_REFERENCES || !call.state.may_copy_unchecked(from, to) {
                return None;
            }
            call.state.memory_mut().copy_references((from, from_index), (to, to_index), count);
        }
    }
    Some(())
}

fn arraycopy(call: &mut Call<'_>) -> Option<u64> {
    let from: Ref = call.get(0);
    let from_index: u32 = call.get(1);
    let to: Ref = call.get(2);
    let to_index: u32 = call.get(3);
    let count: u32 = call.get(4);

    let source = call.class_of(from)?;
    let target = call.class_of(to)?;
    let element = target.array_shape()?.element;
    if !call.range.spans(from, from_index, count) || !call.range.spans(to, to_index, count) {
        return None;
    }
    let types_fit =
        source == target || source.is_subtype_of(target) || elements_fit(call, (from, from_index), count, target)?;
    if !types_fit {
        return None;
    }

    copy_elements(call, element, (from, from_index), (to, to_index), count)?;
    Some(0)
}

/// If the elements cannot be copied here, the new array is left as garbage.
fn clone_array(call: &mut Call<'_>) -> Option<u64> {
    let original: Ref = call.get(0);
    let class = call.class_of(original)?;
    let element = class.array_shape()?.element;
    let length = call.range.length(original);

    let copy = new_array(call, class, length)?;
    copy_elements(call, element, (original, 0), (copy, 0), length)?;
    Some(copy.to_register())
}

/// The index of the first element that differs, or else -1, which says that none is left to compare.
///
/// Each side is an array and an `Unsafe` offset, in registers 0 to 2 and 3 to 5. Then come the number of elements, and
/// the base-2 logarithm of an element's size.
fn mismatch(call: &mut Call<'_>) -> Option<u64> {
    const PIECE: usize = 64;
    let count: u32 = call.get(6);
    let shift = call.get::<u32>(7).min(3);
    let length = (count as usize) << shift;
    if length > STEP_BYTES {
        return None;
    }

    let start = |register| call.scalar_span(call.get(register), call.get(register + 1), length);
    let sides: [(Ref, u64); 2] = [(call.get(0), start(0)?), (call.get(3), start(3)?)];
    for done in (0..length).step_by(PIECE) {
        let [left, right] = sides.map(|(array, start)| {
            let mut bytes = [0; PIECE];
            call.range.read_bytes(array, start + done as u64, &mut bytes[..PIECE.min(length - done)]);
            bytes
        });
        if left != right {
            let equal_bytes = done + left.iter().zip(&right).take_while(|(left, right)| left == right).count();
            return Some(((equal_bytes >> shift) as i32).to_register());
        }
    }
    Some((-1_i32).to_register())
}
