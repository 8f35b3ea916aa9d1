//! `jdk.internal.reflect.ConstantPool`, as far as the parser of annotations uses it.

use atoll_classfile::Constant;
use atoll_memory_areas::Ref;

use crate::class::ClassRef;
use crate::natives::Registry;
use crate::natives::registry::ClassNatives;
use crate::text::Text;
use crate::thread::{Result, Thread, Value};

const POOL: &str = "jdk/internal/reflect/ConstantPool";

pub fn register(registry: &mut Registry) {
    registry.class("java/lang/Class").add("getConstantPool", |thread: &mut Thread, this: Ref| {
        let pool = thread.construct(POOL, "()V", ())?;
        thread.set_field(pool, "constantPoolOop", this).map(|()| pool)
    });
    let pool = registry.class(POOL);
    pool.add("getUTF8At0", utf8).add("getSize0", |thread: &mut Thread, _: Ref, class: Ref| {
        thread.class_in(class).map(|class| class.file().map_or(0, |file| u32::from(file.constant_count())))
    });
    number(pool, "getIntAt0", |constant| if let Constant::Integer(value) = constant { Some(value) } else { None });
    number(pool, "getLongAt0", |constant| if let Constant::Long(value) = constant { Some(value) } else { None });
    number(pool, "getFloatAt0", |constant| if let Constant::Float(value) = constant { Some(value) } else { None });
    number(pool, "getDoubleAt0", |constant| if let Constant::Double(value) = constant { Some(value) } else { None });
}

fn entry<T>(
    thread: &mut Thread,
    class: Ref,
    index: i32,
    pick: impl FnOnce(ClassRef, Constant<'_>) -> Option<T>,
) -> Result<T> {
    let class = thread.class_in(class)?;
    let constant = class.file().zip(u16::try_from(index).ok()).and_then(|(file, index)| file.constant(index));
    let picked = constant.and_then(|constant| pick(class, constant));
    picked.ok_or_else(|| thread.throw("java/lang/IllegalArgumentException", "Wrong type at constant pool index"))
}

fn number<T: Value>(pool: &mut ClassNatives, name: &'static str, pick: fn(Constant<'_>) -> Option<T>) {
    pool.add(name, move |thread: &mut Thread, _: Ref, class: Ref, index: i32| {
        entry(thread, class, index, |_, constant| pick(constant))
    });
}

fn utf8(thread: &mut Thread, _: Ref, class: Ref, index: i32) -> Result<Ref> {
    let text: Text = entry(thread, class, index, |class, constant| {
        class
            .file()
            .filter(|_| matches!(constant, Constant::Utf8(_)))
            .map(|file| file.utf16(index as u16).into_iter().collect())
    })?;
    thread.intern(&text)
}
