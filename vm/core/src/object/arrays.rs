//! Arrays for the VM's own code: checked elements, bulk copies, and conversion to and from Rust.

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::{AddressRange, BLOCK_BYTES, Element, Ref, Word, Work};

use super::{STEP_BYTES, STEP_REFERENCES, Variable, refusal};
use crate::class::ClassRef;
use crate::java;
use crate::thread::{Result, Thread, Thrown, Value};

/// The offset of an array's first element, as `Unsafe` counts.
pub const ARRAY_BASE: i64 = 16;

/// Turns `offset`, as `Unsafe` counts, into a byte position among an array's elements. `None` unless the elements are
/// scalars, and `length` bytes from there are within bounds.
pub fn scalar_span(range: &AddressRange, class: ClassRef, array: Ref, offset: i64, length: usize) -> Option<u64> {
    let Element::Scalar(element_bytes) = class.array_shape()?.element else { return None };
    let size = u64::from(range.length(array)) * u64::from(element_bytes);
    let start = u64::try_from(offset.wrapping_sub(ARRAY_BASE)).ok()?;
    if start + length as u64 <= size { Some(start) } else { None }
}

impl Thread {
    /// An element of `array`, after checking the bounds. The caller knows that it is an array.
    pub fn element(&mut self, array: Ref, index: i32) -> Result<Variable> {
        let class = self.class_of(array);
        let length = self.range.length(array);
        if let Some(component) = class.component()
            && let Some(shape) = class.array_shape()
            && (index as u32) < length
        {
            let byte = index as u64 * u64::from(shape.element.bytes());
            return Ok(Variable::in_array(array, byte, component.basic_type()));
        }
        let message = format!("Index {index} out of bounds for length {length}");
        Err(self.throw(java::ArrayIndexOutOfBoundsException, message))
    }

    /// An element of an array of references.
    pub fn get_element(&mut self, array: Ref, index: i32) -> Result<Ref> {
        let variable = self.element(array, index)?;
        Ok(Ref::from_register(self.load(variable)))
    }

    /// Sets an element of an array of references, with every check.
    pub fn set_element(&mut self, array: Ref, index: i32, value: Ref) -> Result<()> {
        let variable = self.element(array, index)?;
        check_element_type(self, array, value)?;
        self.store(variable, value.to_register())
    }

    /// All elements of a short array whose elements are `T`s; none for null. References are not held.
    pub fn elements<T: Word>(&self, array: Ref) -> Vec<T> {
        (0..).map_while(|index| self.range.element(array, index)).map(|place| self.range.load(place)).collect()
    }

    /// All elements of an array of references, held; none for null.
    pub fn references(&self, array: Ref) -> Vec<Ref> {
        self.elements(array).into_iter().map(|element| self.hold(element)).collect()
    }

    /// A new array of `component`, with an element made from each of `items`.
    pub fn array_from<T>(
        &mut self,
        component: ClassRef,
        items: impl IntoIterator<Item = T>,
        mut make: impl FnMut(&mut Self, T) -> Result<Ref>,
    ) -> Result<Ref> {
        let items: Vec<T> = items.into_iter().collect();
        let array = self.new_array(component, items.len())?;
        for (index, item) in (0..).zip(items) {
            self.with_handle_scope(|thread| {
                let element = make(thread, item)?;
                thread.set_element(array, index, element)?;
                thread.poll()
            })?;
        }
        Ok(array)
    }

    pub fn new_object_array(&mut self, elements: &[Ref]) -> Result<Ref> {
        self.array_from(self.vm.known.object, elements, |_, &element| Ok(element))
    }

    pub fn new_string_array<T: AsRef<str>>(&mut self, texts: impl IntoIterator<Item = T>) -> Result<Ref> {
        self.array_from(self.vm.known.string, texts, |thread, text| thread.new_string(text.as_ref()))
    }

    pub fn new_long_array(&mut self, values: &[u64]) -> Result<Ref> {
        let array = self.new_scalar_array(BasicType::Long, values.len())?;
        for (index, &value) in (0..).zip(values) {
            self.range.store(self.range.place_at_byte(array, index * 8), value);
        }
        Ok(array)
    }

    pub fn new_byte_array(&mut self, bytes: &[u8]) -> Result<Ref> {
        let array = self.new_scalar_array(BasicType::Byte, bytes.len())?;
        self.write_bytes(array, 0, bytes)?;
        Ok(array)
    }

    pub fn new_optional_bytes(&mut self, bytes: Option<&[u8]>) -> Result<Option<Ref>> {
        match bytes {
            Some(bytes) => Ok(Some(self.new_byte_array(bytes)?)),
            None => Ok(None),
        }
    }

    /// A copy of part of a `byte[]`, after checking the bounds.
    pub fn read_bytes(&mut self, array: Ref, offset: i32, length: i32) -> Result<Vec<u8>> {
        check_bounds(self, array, offset, length)?;
        let mut bytes = self.in_bulk(length as usize, || vec![0; length as usize]);
        for (byte, piece) in (offset as u64..).step_by(STEP_BYTES).zip(bytes.chunks_mut(STEP_BYTES)) {
            self.range.read_bytes(array, byte, piece);
            self.poll()?;
        }
        Ok(bytes)
    }

    /// A copy of a whole `byte[]`.
    pub fn bytes(&mut self, array: Ref) -> Result<Vec<u8>> {
        self.read_bytes(array, 0, self.range.length(array) as i32)
    }

    /// Copies into a `byte[]`, after checking the bounds.
    pub fn write_bytes(&mut self, array: Ref, offset: i32, bytes: &[u8]) -> Result<()> {
        check_bounds(self, array, offset, bytes.len().try_into().unwrap_or(-1))?;
        for (byte, piece) in (offset as u64..).step_by(STEP_BYTES).zip(bytes.chunks(STEP_BYTES)) {
            self.range.write_bytes(array, byte, piece);
            self.poll()?;
        }
        Ok(())
    }
}

/// Whether `value` is of a class that `array` can hold.
pub fn can_hold(thread: &Thread, array: Ref, value: Ref) -> bool {
    let array_class = thread.class_of(array);
    let value_class = value.non_null().map(|value| thread.class_of(value));
    array_class.takes_element(value_class)
}

pub fn check_element_type(thread: &mut Thread, array: Ref, value: Ref) -> Result<()> {
    if can_hold(thread, array, value) {
        return Ok(());
    }
    Err(thread.throw(java::ArrayStoreException, thread.class_of(value).to_string()))
}

/// Checks that `array` has `length` elements from `offset` on.
pub fn check_bounds(thread: &mut Thread, array: Ref, offset: i32, length: i32) -> Result<()> {
    if thread.range.spans(array, offset as u32, length as u32) {
        return Ok(());
    }
    let end = i64::from(offset) + i64::from(length);
    let size = thread.range.length(array);
    Err(thread.throw(
        java::ArrayIndexOutOfBoundsException,
        format!("Array region {offset}..{end} out of bounds for length {size}"),
    ))
}

/// Copies between arrays of scalars, each with a byte offset, in pre-emptible steps. The caller
/// has checked the bounds.
#[inline]
pub fn copy_bytes(
    thread: &mut Thread,
    (from, from_byte): (Ref, u64),
    (to, to_byte): (Ref, u64),
    length: u64,
) -> Result<()> {
    let is_backward = to_byte > from_byte;
    copy_in_steps(thread, length, 1, STEP_BYTES as u64, is_backward, |thread, at, count| {
        thread.range.copy_bytes((from, from_byte + at), (to, to_byte + at), count);
    })
}

/// Has `copy` move `length` units of `unit_bytes`, at most `step` at a time, with a synchronization point between
/// steps. `copy` is told where each step starts and how many units it takes.
///
/// A copy that `is_backward` starts at the end, as one to a later part of the same array must.
#[inline]
fn copy_in_steps(
    thread: &mut Thread,
    length: u64,
    unit_bytes: u64,
    step: u64,
    is_backward: bool,
    copy: impl Fn(&mut Thread, u64, u64),
) -> Result<()> {
    let mut done = 0;
    loop {
        let count = (length - done).min(step);
        let start = if is_backward { length - done - count } else { done };
        copy(thread, start, count);

        let blocks = (count * unit_bytes).div_ceil(BLOCK_BYTES.into());
        thread.state.memory().meter.count(Work::Copying, blocks as usize);

        done += count;
        if done == length {
            return Ok(());
        }
        thread.poll()?;
    }
}

/// Copies between arrays that both hold references or the same scalars. The caller has checked
/// the bounds. A refused element ends the copy, as one of the wrong class does.
pub fn copy_elements(
    thread: &mut Thread,
    (from, from_index): (Ref, u32),
    (to, to_index): (Ref, u32),
    count: u32,
) -> Result<()> {
    let source = thread.class_of(from);
    let target = thread.class_of(to);
    if let Some(Element::Scalar(element_bytes)) = source.array_shape().map(|shape| shape.element) {
        let bytes = |elements: u32| u64::from(elements) * u64::from(element_bytes);
        return copy_bytes(thread, (from, bytes(from_index)), (to, bytes(to_index)), bytes(count));
    }

    // The class that each element has to be checked against, unless the arrays' own classes settle that.
    let required_class = match target.component() {
        Some(component) if !source.is_subtype_of(target) => Some(component),
        _ => None,
    };
    let is_backward = from == to && to_index > from_index;

    // If no element can be refused, they are copied in bulk.
    if required_class.is_none() && thread.state.may_copy_unchecked(from, to) {
        return copy_in_steps(thread, count.into(), 4, STEP_REFERENCES.into(), is_backward, |thread, at, count| {
            let at = at as u32;
            thread.state.memory_mut().copy_references((from, from_index + at), (to, to_index + at), count as u32);
        });
    }

    for step in 0..count {
        let offset = if is_backward { count - 1 - step } else { step };
        let Some(from_place) = thread.range.element(from, from_index + offset) else { break };
        let Some(to_place) = thread.range.element(to, to_index + offset) else { break };
        let value = thread.range.load::<Ref>(from_place);

        if let Some(required_class) = required_class
            && !value.is_null()
            && !thread.is_instance(value, required_class)
        {
            return Err(throw_element_mismatch(thread, source, required_class));
        }
        let variable = Variable::in_array(to, u64::from(to_index + offset) * 4, BasicType::Reference);
        refusal::check_store(thread, variable, value)?;
        thread.state.memory_mut().write_reference(to_place, value);

        // Work is counted in blocks, and a block holds eight references.
        thread.state.memory().meter.count(Work::Copying, usize::from(step % 8 == 0));
        if (step + 1) % STEP_REFERENCES == 0 {
            thread.poll()?;
        }
    }
    Ok(())
}

fn throw_element_mismatch(thread: &mut Thread, source: ClassRef, required_class: ClassRef) -> Thrown {
    let source = source.source_name();
    let message = format!(
        "arraycopy: element type mismatch: can not cast one of the elements of {source} to the type of the \
         destination array, {required_class}"
    );
    thread.throw(java::ArrayStoreException, message)
}
