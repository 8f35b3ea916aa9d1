//! Shared objects of the library that keep whatever they last worked on. A caller in a scope gets one of its own.

use atoll_core::interpreter;
use atoll_core::thread::{Result, Thread, Value};
use atoll_memory_areas::{Kind, Ref};

use crate::java;
use crate::natives::Registry;

pub fn register(registry: &mut Registry) {
    registry
        .class("java/text/RuleBasedCollator")
        .add("compare", |thread: &mut Thread, this: Ref, _: Option<Ref>, _: Option<Ref>| collate::<i32>(thread, this))
        .add("getCollationKey", |thread: &mut Thread, this: Ref, _: Option<Ref>| collate::<Ref>(thread, this));
    registry.class("com/sun/org/apache/xml/internal/utils/XMLReaderManager").add("getInstance", reader_manager);

    registry
        .class("com/sun/org/apache/xml/internal/utils/StringBufferPool")
        .add("get", pooled_buffer)
        .add_raw("free", |thread| unless_uncached(thread, ()));
    registry.class("sun/net/www/http/KeepAliveCache").add_raw("get", |thread| unless_uncached(thread, Ref::NULL));
    registry.class("sun/net/www/http/HttpClient").add("putInKeepAliveCache", keep_alive);
    registry.class("jdk/nio/zipfs/ZipFileSystem$IndexNode").add("keyOf", zip_key);

    // These caches keep what was read from a stream. Without them, each stream works it out again.
    registry
        .class("java/io/ObjectStreamClass$DeserializationConstructorsCache")
        .add("get", |thread: &mut Thread, _cache: Ref, _fields: Ref| unless_uncached(thread, Ref::NULL))
        .add("putIfAbsentAndGet", |thread: &mut Thread, _cache: Ref, _fields: Ref, handle: Ref| {
            unless_uncached(thread, handle)
        });
    registry.class("java/io/ObjectStreamClass").add("getReflector", field_reflector);
    registry
        .class("sun/security/provider/X509Factory")
        .add_raw("getFromCache", |thread| unless_uncached(thread, Ref::NULL))
        .add_raw("addToCache", |thread| unless_uncached(thread, ()));

    // A descriptor lists the streams on it, so that closing one closes all.
    registry.class("java/io/FileDescriptor").add("attach", |thread: &mut Thread, this: Ref, stream: Ref| {
        if thread.state.memory().may_refer(this, stream) {
            thread.in_area(thread.area_for(this), interpreter::call_original)?;
        }
        Ok(())
    });
}

/// Runs the original, or `instead` for a thread that cannot share what that uses.
fn original_or<R: Value>(thread: &mut Thread, instead: impl FnOnce(&mut Thread) -> Result<R>) -> Result<R> {
    if can_share(thread) { interpreter::call_original(thread).map(R::from_register) } else { instead(thread) }
}

/// Whether the thread can use a cache that others fill on the heap.
fn can_share(thread: &Thread) -> bool {
    !is_in_scope(thread) && !thread.forbids_heap()
}

fn is_in_scope(thread: &Thread) -> bool {
    thread.scopes.current().scope().is_some()
}

/// A collator keeps its cursors, with the strings that they are in.
fn collate<R: Value>(thread: &mut Thread, this: Ref) -> Result<R> {
    if is_in_scope(thread) && thread.area_for(this) != thread.scopes.current() {
        let own = thread.construct(java::RuleBasedCollator::copy, (this,))?;
        thread.stack.set(0, own.to_register());
    }
    interpreter::call_original(thread).map(R::from_register)
}

/// The one manager is given each transformer's settings, and keeps each thread's last parser.
fn reader_manager(thread: &mut Thread, overrides_parser: bool) -> Result<Ref> {
    original_or(thread, |thread| {
        let manager = thread.construct(java::XmlReaderManager::new, ())?;
        thread.call_virtual(manager, java::XmlReaderManager::setOverrideDefaultParser, (overrides_parser,))?;
        Ok(manager)
    })
}

fn pooled_buffer(thread: &mut Thread) -> Result<Ref> {
    original_or(thread, |thread| thread.construct(java::FastStringBuffer::new, ()))
}

/// A scoped connection cannot wait in the cache for its next request.
fn keep_alive(thread: &mut Thread, client: Ref) -> Result<()> {
    if client.kind() == Kind::Scoped || !can_share(thread) {
        return thread.call_virtual(client, java::HttpClient::closeServer, ());
    }
    interpreter::call_original(thread)?;
    Ok(())
}

/// A thread keeps one key to look the entries of zip file systems up with.
fn zip_key(thread: &mut Thread, name: Ref) -> Result<Ref> {
    original_or(thread, |thread| {
        // The class is the platform loader's, which no binding can name.
        let class = thread.stack.running().method().class();
        let Some(constructor) = class.declared_method("<init>", "([BI)V") else {
            return Err(thread.throw(java::NoSuchMethodError, format!("{class}.<init>([BI)V")));
        };
        let key = thread.allocate(class)?;
        thread.call::<()>(constructor, Some(key), (name, -1))?;
        Ok(key)
    })
}

/// Runs the original, or gives `answer` to a thread that has to do without the cache.
fn unless_uncached<R: Value>(thread: &mut Thread, answer: R) -> Result<R> {
    original_or(thread, |_| Ok(answer))
}

fn field_reflector(thread: &mut Thread, fields: Option<Ref>, local: Option<Ref>) -> Result<Ref> {
    original_or(thread, |thread| {
        let matched = thread.call_static(java::ObjectStreamClass::matchFields, (fields, local))?;
        thread.construct(java::FieldReflector::new, (matched,))
    })
}
