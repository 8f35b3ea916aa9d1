//! String concatenation, linked by the VM: it allocates the result and nothing else in the caller's area.

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::{Area, Ref, layout};

use crate::class::code::{Part, Recipe};
use crate::java;
use crate::object::strings;
use crate::text::Text;
use crate::thread::{Result, Thread, Value};

/// Concatenates the running frame's registers from `first` on.
pub fn concatenate(thread: &mut Thread, recipe: &Recipe, first: u16) -> Result<Ref> {
    let mut text = Text::default();
    let mut register = first;
    for part in &recipe.0 {
        match *part {
            // Appending even one wide character widens all the others.
            Part::Literal(ref literal) => thread.in_bulk(text.bytes().len(), || text.append(literal)),
            Part::Argument(basic) => {
                append_value(thread, &mut text, thread.stack.get(register), basic)?;
                register += basic.slots() as u16;
            }
        }
    }
    strings::into_string(thread, text)
}

/// The most characters that [`concatenate_quickly`] puts together.
const SHORT: usize = 200;

/// As [`concatenate`] in `area`, if the result is short and Latin-1, the `arguments` need no `toString`, and allocating
/// takes no collector work. Otherwise it changes nothing that the program could see.
#[inline]
pub(crate) fn concatenate_quickly(
    thread: &mut Thread,
    area: Area,
    recipe: &Recipe,
    mut arguments: impl FnMut(BasicType) -> u64,
) -> Option<Ref> {
    let (known, range) = (&thread.vm.known, &thread.range);
    let mut buffer = [0; SHORT];
    let mut length = 0;
    let mut digits = itoa::Buffer::new();
    for part in &recipe.0 {
        let room = &mut buffer[length..];
        length += match *part {
            Part::Literal(ref literal) if !literal.is_wide() => put(room, literal.bytes())?,
            Part::Argument(basic @ (BasicType::Byte | BasicType::Short | BasicType::Int)) => {
                put(room, digits.format(arguments(basic) as i32).as_bytes())?
            }
            Part::Argument(basic @ BasicType::Long) => put(room, digits.format(arguments(basic) as i64).as_bytes())?,
            Part::Argument(basic @ BasicType::Char) => put(room, &[u8::try_from(arguments(basic) as u16).ok()?])?,
            Part::Argument(basic @ BasicType::Reference) => {
                let string = Ref::from_register(arguments(basic)).non_null()?;
                let parts = (range.type_id(string) == known.string.id).then(|| known.string_parts(range, string));
                let (array, false) = parts? else { return None };
                let piece = room.get_mut(..range.length(array) as usize)?;
                range.read_bytes(array, 0, piece);
                piece.len()
            }
            _ => return None,
        };
    }

    // A scope's use shows, so there the array is made only if the string will be too.
    let bytes = known.primitive(BasicType::Byte).class.known_array_class()?;
    let shape = bytes.array_shape()?;
    let memory = thread.state.memory_mut();
    let blocks = shape.blocks(length as u32) + u64::from(known.string.shape.blocks());
    if area != Area::Heap && layout::window_room(memory, area) < blocks {
        return None;
    }
    let value = memory.try_allocate_array_in(area, shape, length as u32)?;
    let string = memory.try_allocate_object_in(area, &known.string.shape)?;
    range.write_bytes(value, 0, &buffer[..length]);
    memory.write_reference(range.field(string, known.string_value), value);
    Some(string)
}

/// Copies `bytes` to the start of `room` if they fit, and returns how many they are.
#[inline]
fn put(room: &mut [u8], bytes: &[u8]) -> Option<usize> {
    room.get_mut(..bytes.len())?.copy_from_slice(bytes);
    Some(bytes.len())
}

fn append_value(thread: &mut Thread, text: &mut Text, bits: u64, basic: BasicType) -> Result<()> {
    let string = match basic {
        BasicType::Reference => {
            let object = Ref::from_register(bits);
            if object.is_null() || thread.class_of(object) == thread.vm.known.string {
                object
            } else {
                thread.call_virtual(object, java::Object::toString, ())?
            }
        }
        BasicType::Float => {
            thread.on_heap(|thread| thread.call_static(java::String::valueOfFloat, (f32::from_register(bits),)))?
        }
        BasicType::Double => {
            thread.on_heap(|thread| thread.call_static(java::String::valueOfDouble, (f64::from_register(bits),)))?
        }
        _ => {
            thread.in_bulk(text.bytes().len(), || append_integer(text, bits, basic));
            return Ok(());
        }
    };
    if string.is_null() {
        thread.in_bulk(text.bytes().len(), || text.push_str("null"));
        return Ok(());
    }

    // The text is built outside the heap, so a result that cannot fit must not be built at all.
    let max_bytes = thread.state.memory().usage(thread.scopes.current()).limit.max(1 << 20);
    if text.bytes().len() as u64 > max_bytes {
        return Err(thread.throw_out_of_memory("no room for the concatenated string"));
    }
    strings::append_string(thread, text, string)
}

fn append_integer(text: &mut Text, bits: u64, basic: BasicType) {
    match basic {
        BasicType::Char => text.push(bits as u16),
        BasicType::Boolean => text.push_str(if bool::from_register(bits) { "true" } else { "false" }),
        BasicType::Long => text.push_str(itoa::Buffer::new().format(bits as i64)),
        _ => text.push_str(itoa::Buffer::new().format(bits as i32)),
    }
}
