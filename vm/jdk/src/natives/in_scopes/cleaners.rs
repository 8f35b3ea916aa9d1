//! Cleaners, which release a descriptor or native memory once its owner is unreachable.
//!
//! The library keeps a list of them, which cannot lead into a scope. So the cleaner of a scoped object is made in that
//! scope, joins no list, and is run when the scope is emptied. Some channels have no cleaner, and on HotSpot stay open
//! if they are dropped. A scope closes those too. So its end releases all that was opened in it.

use atoll_core::interpreter;
use atoll_core::thread::{Result, Thread, Value};
use atoll_memory_areas::{Kind, Ref};

use crate::java;
use crate::natives::Registry;

/// The classes whose instances in the library each own a descriptor, and may have no cleaner for it.
const WITHOUT_CLEANERS: [&str; 4] = [
    "java/nio/channels/spi/AbstractSelectableChannel",
    "java/nio/channels/spi/AbstractSelector",
    "sun/nio/fs/UnixDirectoryStream",
    "sun/nio/fs/UnixSecureDirectoryStream",
];

pub fn register(registry: &mut Registry) {
    registry.class("jdk/internal/ref/PhantomCleanable").add("insert", insert);
    registry.class("jdk/internal/ref/Cleaner").add("add", add);
    for class in WITHOUT_CLEANERS {
        registry.class(class).add_raw("<init>", close_with_scope);
    }
}

/// Has the scope of `cleaner` run it, if its referent ends with that scope. Returns whether it does.
fn leave_to_scope(thread: &mut Thread, cleaner: Ref) -> Result<bool> {
    if cleaner.kind() != Kind::Scoped {
        return Ok(false);
    }
    let referent = thread.field(cleaner, java::Reference::referent)?;
    if referent.is_null() || thread.area_for(referent) != thread.area_for(cleaner) {
        return Ok(false);
    }
    thread.state.memory_mut().add_cleanable(cleaner);
    Ok(true)
}

fn insert(thread: &mut Thread, this: Ref) -> Result<()> {
    if !leave_to_scope(thread, this)? {
        // The list has heap objects, which a no-heap thread may load only from the lasting area.
        thread.in_lasting_area(interpreter::call_original)?;
        return Ok(());
    }

    // It counts as not yet run for as long as it has a neighbour, so it gets one of its own.
    let neighbour =
        thread.in_area(thread.area_for(this), |thread| thread.construct(java::PhantomCleanableRef::new, ()))?;
    thread.set_field(this, java::PhantomCleanable::prev, neighbour)?;
    thread.set_field(this, java::PhantomCleanable::next, neighbour)
}

fn add(thread: &mut Thread, cleaner: Ref) -> Result<Ref> {
    if leave_to_scope(thread, cleaner)? {
        return Ok(cleaner);
    }
    thread.in_lasting_area(interpreter::call_original).map(Ref::from_register)
}

fn close_with_scope(thread: &mut Thread) -> Result<()> {
    interpreter::call_original(thread)?;
    let this = thread.stack.reference(0);
    if this.kind() == Kind::Scoped && thread.class_of(this).is_from_library() {
        thread.state.memory_mut().add_cleanable(this);
    }
    Ok(())
}

/// Runs a cleaner of either kind, or closes what has none. A second time it does nothing.
pub fn clean(thread: &mut Thread, cleaner: Ref) -> Result<()> {
    if thread.has_field(cleaner, java::PhantomCleanable::next) {
        thread.call_virtual(cleaner, java::PhantomCleanable::clean, ())
    } else if thread.class_of(cleaner).is(java::BufferCleaner) {
        thread.call_virtual(cleaner, java::BufferCleaner::clean, ())
    } else {
        thread.call_virtual(cleaner, java::Closeable::close, ())
    }
}
