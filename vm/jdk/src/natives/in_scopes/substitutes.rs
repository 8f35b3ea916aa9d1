//! What the library stores in a field of its own, in place of a value that the rules would refuse.
//!
//! This is asked only of a store that is about to be refused, so it costs other stores nothing. It never applies where
//! the program asks for the store, as when it adds to a collection or calls a setter.

use atoll_classfile::bytecode::Instruction as Bytecode;
use atoll_core::class::{ClassRef, Origin};
use atoll_core::link;
use atoll_core::thread::{Result, Thread};
use atoll_memory_areas::{Area, Ref};

use super::stand_ins;
use super::values::copy_value;
use crate::caches::matches_class;

/// The fields that only save repeating some work, by the class that uses them. They may as well be null.
const FORGETTABLE: &[(&str, &[&str])] = &[
    ("com/sun/xml/internal/stream/XMLInputFactoryImpl", &["fTempReader"]),
    ("com/sun/xml/internal/stream/XMLOutputFactoryImpl", &["fStreamWriter"]),
    (
        "com/sun/xml/internal/stream/util/BufferAllocator",
        &[
            "smallByteBuffer",
            "mediumByteBuffer",
            "largeByteBuffer",
            "smallCharBuffer",
            "mediumCharBuffer",
            "largeCharBuffer",
        ],
    ),
    ("java/nio/channels/Channels$1", &["bb"]),
    ("java/util/concurrent/locks/ReentrantReadWriteLock$Sync", &["cachedHoldCounter"]),
    ("java/util/zip/ZipFile", &["lastEntryName"]),
    ("sun/nio/ch/ChannelInputStream", &["bb"]),
    ("sun/nio/ch/DatagramChannelImpl", &["previousTarget", "previousSource"]),
    ("sun/nio/fs/NativeBuffer", &["owner"]),
];

/// The code that may use a copy of a value: the JDK's inner parts, and classes that are built on them.
const COPIERS: [&str; 8] = [
    "com/sun/*",
    "java/net/DatagramSocket*",
    "java/net/ServerSocket*",
    "java/net/Socket*",
    "java/security/Provider",
    "jdk/internal/*",
    "jdk/nio/*",
    "sun/*",
];

/// The library class whose code is running, and the name of the field that its instruction uses.
fn running_access(thread: &mut Thread) -> Result<Option<(ClassRef, &'static str)>> {
    let class = thread.stack.running().method().class();
    let Some(file) = class.file().filter(|_| class.origin == Origin::Library) else { return Ok(None) };
    match link::running_bytecode(thread)? {
        Bytecode::GetField(index)
        | Bytecode::PutField(index)
        | Bytecode::GetStatic(index)
        | Bytecode::PutStatic(index) => Ok(file.member_ref(index).map(|field| (class, field.name))),
        _ => Ok(None),
    }
}

pub fn has_forgettable_fields(class: ClassRef) -> bool {
    FORGETTABLE.iter().any(|(user, _)| *user == class.name)
}

fn is_forgettable(class: ClassRef, field: &str) -> bool {
    FORGETTABLE.iter().any(|(user, fields)| *user == class.name && fields.contains(&field))
}

/// Null or a stand-in, where either will do for `value`.
fn placeholder(thread: &mut Thread, class: ClassRef, field: &str, value: Ref) -> Result<Option<Ref>> {
    if is_forgettable(class, field) {
        return Ok(Some(Ref::NULL));
    }
    if thread.is_instance(value, thread.vm.known.thread) && stand_ins::gets_stand_ins(class) {
        return stand_ins::stand_in_for(thread, value).map(Some);
    }
    Ok(None)
}

fn may_copy(class: ClassRef) -> bool {
    COPIERS.iter().any(|pattern| matches_class(pattern, class.name))
}

pub fn substitute_to_load(thread: &mut Thread, value: Ref) -> Result<Ref> {
    let Some((class, field)) = running_access(thread)? else { return Ok(value) };
    if let Some(placeholder) = placeholder(thread, class, field, value)? {
        return Ok(placeholder);
    }
    if !may_copy(class) {
        return Ok(value);
    }

    // Outside a scope the copy must not use up immortal memory.
    let area = thread.scopes.current().scope().map_or(Area::Lasting, Area::Scoped);
    let copy = copy_value(thread, area, value, |thread, part| !thread.state.memory().is_on_heap(part))?;
    Ok(copy.unwrap_or(value))
}

pub fn substitute_to_store(thread: &mut Thread, holder: Ref, value: Ref) -> Result<Ref> {
    let Some((class, field)) = running_access(thread)? else { return Ok(value) };
    if let Some(placeholder) = placeholder(thread, class, field, value)? {
        return Ok(placeholder);
    }
    let area = thread.area_for(holder);
    if !may_copy(class) || area == Area::Common {
        return Ok(value);
    }

    let copy = copy_value(thread, area, value, |thread, part| thread.state.memory().may_refer(holder, part))?;
    Ok(copy.unwrap_or(value))
}
