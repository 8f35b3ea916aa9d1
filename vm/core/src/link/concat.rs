//! String concatenation, linked by the VM: it allocates the result and nothing else in the caller's area.

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::Ref;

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
