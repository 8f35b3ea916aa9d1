//! String concatenation, linked by the VM: it allocates the result and nothing else in the caller's area.

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::Ref;

use crate::class::code::{Part, Recipe};
use crate::text::Text;
use crate::thread::{Result, Thread, Value};

const STRING: &str = "java/lang/String";

impl Thread {
    /// Concatenates the running frame's registers from `first` on.
    pub fn concatenate(&mut self, recipe: &Recipe, first: u16) -> Result<Ref> {
        let (mut text, mut register) = (Text::default(), first);
        for part in &recipe.0 {
            match *part {
                Part::Literal(ref literal) => text.append(literal),
                Part::Argument(basic) => {
                    self.append_value(&mut text, self.stack.get(register), basic)?;
                    register += basic.slots() as u16;
                }
            }
        }
        self.new_string_from(&text)
    }

    fn append_value(&mut self, text: &mut Text, bits: u64, basic: BasicType) -> Result<()> {
        let on_heap = |thread: &mut Self, signature, slots| {
            thread.on_heap(|thread| thread.call_static::<Ref>(STRING, signature, &[bits, 0][..slots]))
        };
        let string = match basic {
            BasicType::Reference => match Ref::from_register(bits) {
                object if object.is_null() || self.class_of(object) == self.vm.known.string => object,
                object => self.call_virtual(object, "java/lang/Object", "toString()Ljava/lang/String;", ())?,
            },
            BasicType::Float => on_heap(self, "valueOf(F)Ljava/lang/String;", 1)?,
            BasicType::Double => on_heap(self, "valueOf(D)Ljava/lang/String;", 2)?,
            _ => {
                append_integer(text, bits, basic);
                return Ok(());
            }
        };
        if string.is_null() {
            text.push_str("null");
            return Ok(());
        }
        // The text is built outside the heap, so a result that cannot fit must not be built at all.
        if text.bytes().len() as u64 > self.state.memory.usage(self.scopes.current()).limit.max(1 << 20) {
            return Err(self.throw_out_of_memory("no room for the concatenated string"));
        }
        self.append_string(text, string)
    }
}

fn append_integer(text: &mut Text, bits: u64, basic: BasicType) {
    match basic {
        BasicType::Char => text.push(bits as u16),
        BasicType::Boolean => text.push_str(if bool::from_register(bits) { "true" } else { "false" }),
        BasicType::Long => text.push_str(itoa::Buffer::new().format(bits as i64)),
        _ => text.push_str(itoa::Buffer::new().format(bits as i32)),
    }
}
