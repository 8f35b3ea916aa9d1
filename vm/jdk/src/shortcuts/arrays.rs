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
        new_array(call, call.class_in(0)?.known_array_class()?, call.get(1)).map(Ref::to_register)
    }),
    ("jdk/internal/util/ArraysSupport", "vectorizedMismatch", "", mismatch),
];

fn new_array(call: &mut Call<'_>, class: ClassRef, length: u32) -> Option<Ref> {
    call.allocates_on_heap.then(|| call.state.try_new_array(class, length))?
}

/// Whether an array of class `target` can hold all these elements; `None` if they are too many to look at.
fn fit_into(call: &Call<'_>, (array, first): (Ref, u32), count: u32, target: ClassRef) -> Option<bool> {
    if count > STEP_REFERENCES {
        return None;
    }
    let has_references = |class: ClassRef| class.array_shape().is_some_and(|it| it.element == Element::Reference);
    let fits = |index| {
        let place = call.range.element(array, index);
        place.is_some_and(|place| target.takes_element(call.class_of(call.range.load(place))))
    };
    Some(has_references(target) && has_references(call.class_of(array)?) && (first..first + count).all(fits))
}

/// Copies between arrays that both have these elements, and room for them.
#[inline]
fn copy_elements(
    call: &mut Call<'_>,
    element: Element,
    (from, from_index): (Ref, u32),
    (to, to_index): (Ref, u32),
    count: u32,
) -> Option<()> {
    let bytes = |elements: u32| u64::from(elements) * u64::from(element.bytes());
    let (source, target) = ((from, bytes(from_index)), (to, bytes(to_index)));
    match element {
        Element::Scalar(_) => {
            (bytes(count) <= STEP_BYTES as u64).then(|| call.range.copy_bytes(source, target, bytes(count)))
        }
        Element::Reference => (count <= STEP_REFERENCES && call.state.may_copy_unchecked(from, to))
            .then(|| call.state.memory_mut().copy_references((from, from_index), (to, to_index), count)),
    }
}

fn arraycopy(call: &mut Call<'_>) -> Option<u64> {
    let (from, to, count): ((Ref, u32), (Ref, u32), u32) =
        ((call.get(0), call.get(1)), (call.get(2), call.get(3)), call.get(4));
    let (source, target) = (call.class_of(from.0)?, call.class_of(to.0)?);
    let element = target.array_shape()?.element;
    let fits = call.range.spans(from.0, from.1, count)
        && call.range.spans(to.0, to.1, count)
        && (source == target || source.is_subtype_of(target) || fit_into(call, from, count, target)?);
    fits.then(|| copy_elements(call, element, from, to, count)).flatten().map(|()| 0)
}

/// A copy that is refused leaves only garbage behind.
fn clone_array(call: &mut Call<'_>) -> Option<u64> {
    let original: Ref = call.get(0);
    let class = call.class_of(original)?;
    let (element, length) = (class.array_shape()?.element, call.range.length(original));
    let copy = new_array(call, class, length)?;
    copy_elements(call, element, (original, 0), (copy, 0), length).map(|()| copy.to_register())
}

/// The index of the first element that differs, or else -1, which says that none is left to compare.
fn mismatch(call: &mut Call<'_>) -> Option<u64> {
    const PIECE: usize = 64;
    let (count, shift): (u32, u32) = (call.get(6), call.get::<u32>(7).min(3));
    let length = Some((count as usize) << shift).filter(|&length| length <= STEP_BYTES)?;
    let start = |register| call.scalar_span(call.get(register), call.get(register + 1), length);
    let sides: [(Ref, u64); 2] = [(call.get(0), start(0)?), (call.get(3), start(3)?)];
    let differs = (0..length).step_by(PIECE).find_map(|done| {
        let [left, right] = sides.map(|(array, start)| {
            let mut bytes = [0; PIECE];
            call.range.read_bytes(array, start + done as u64, &mut bytes[..PIECE.min(length - done)]);
            bytes
        });
        (left != right).then(|| done + left.iter().zip(&right).take_while(|(left, right)| left == right).count())
    });
    Some(differs.map_or(-1, |byte| (byte >> shift) as i32).to_register())
}
