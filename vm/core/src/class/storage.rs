//! Who owns classes, and why the VM may treat them as `&'static`.
//!
//! Classes, members and code point at each other in cycles, and the interpreter must follow those pointers without
//! counting references. So each [domain](super::Domain) has a [`Storage`] that owns them, and hands out references with
//! the lifetime erased.
//!
//! Such a reference dangles once its domain is dropped, and no type can say when the last one has been used: for a
//! class loader's domain, only the collector knows. So making a domain is `unsafe`. Whoever makes one promises that it
//! is held for as long as its classes are used, and names its holder. The holders are:
//!
//! - An isolate holds the domain of each of its loaders until the collector has found the loader unreachable.
//!   Objects, frames and stack traces all keep their classes' loaders reachable.
//! - A shared domain holds its parent, and its code binds only to its own classes and its ancestors'.
//! - The VM holds the boot and the platform domain, and those of an isolate whose classes have instances in the
//!   common space.
//! - The compiler holds a [lease](super::Lease) on the classes of the isolate that it works for. Its code reaches a
//!   class of another domain only behind a test that an instance of it is at hand.
//!
//! The embedding API gives out no such reference.
#![allow(unsafe_code)]

use std::collections::VecDeque;
use std::marker::PhantomData;
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::{AtomicPtr, AtomicU32, Ordering};

use parking_lot::Mutex;

use super::{Class, ClassRef};
use crate::library::Conventions;

/// The most classes that a VM can have at once.
pub const MAX_CLASSES: u32 = 1 << 20;

/// Owns values, and frees them all when it is dropped.
pub(super) struct Storage(Mutex<Vec<Arc<dyn Send + Sync>>>);

impl Storage {
    /// # Safety
    /// No reference that [`Self::keep`] returns is used after the storage is dropped.
    pub unsafe fn new() -> Self {
        Self(Mutex::default())
    }

    pub fn keep<T: Send + Sync + 'static>(&self, value: T) -> &'static T {
        let value = Arc::new(value);
        let pointer = Arc::as_ptr(&value);
        self.0.lock().push(value);
        // SAFETY: the value stays in place until the storage is dropped, and its maker has promised no use after that.
        unsafe { &*pointer }
    }
}

/// An optional reference that any isolate may fill in while others read it.
#[repr(transparent)]
pub struct AtomicRef<T: 'static>(AtomicPtr<T>, PhantomData<&'static T>);

impl<T> Default for AtomicRef<T> {
    fn default() -> Self {
        Self(AtomicPtr::default(), PhantomData)
    }
}

impl<T> AtomicRef<T> {
    #[inline]
    pub fn get(&self) -> Option<&'static T> {
        // SAFETY: the pointer is null or came from a `&'static T`.
        unsafe { self.0.load(Ordering::Acquire).as_ref() }
    }

    pub fn set(&self, value: Option<&'static T>) {
        let pointer = value.map_or(ptr::null_mut(), |value| ptr::from_ref(value).cast_mut());
        self.0.store(pointer, Ordering::Release);
    }
}

/// Every class of a VM, by id.
pub struct ClassTable {
    classes: Box<[AtomicRef<Class>; MAX_CLASSES as usize]>,
    ids: Mutex<Ids>,
    /// How many [`HeldId`]s there are of each id. A compiler's thread may be stopped for long, so it takes no lock.
    holders: Box<[AtomicU32; MAX_CLASSES as usize]>,
    /// The address that each new method's [entries](super::code::Entry) have.
    pub(super) first_entry: usize,
    pub(super) conventions: &'static dyn Conventions,
}

struct Ids {
    /// The next that was never used. 0 is null's.
    next: u32,
    /// Those whose classes are gone. Some may still be held.
    free: VecDeque<u32>,
}

/// Keeps a class's id from being given to another, since compiled code recognises the class by it.
pub struct HeldId(Arc<ClassTable>, u32);

impl ClassTable {
    pub fn new(first_entry: usize, conventions: &'static dyn Conventions) -> Self {
        let ids = Mutex::new(Ids { next: 1, free: VecDeque::new() });
        // SAFETY: a zeroed `AtomicRef` is an empty one. Zeroed pages cost nothing until they are used.
        let classes = unsafe { Box::new_zeroed().assume_init() };
        // SAFETY: a zeroed `AtomicU32` is 0.
        let holders = unsafe { Box::new_zeroed().assume_init() };
        Self { classes, ids, holders, first_entry, conventions }
    }

    #[inline]
    pub fn get(&self, id: u32) -> Option<ClassRef> {
        self.classes[(id % MAX_CLASSES) as usize].get()
    }

    /// Where the pointer to the class with id 0 is, which the others follow.
    pub fn address(&self) -> usize {
        self.classes.as_ptr().expose_provenance()
    }

    /// One more than the highest id ever used.
    pub fn bound(&self) -> u32 {
        self.ids.lock().next
    }

    pub fn hold(self: &Arc<Self>, class: ClassRef) -> HeldId {
        self.holders[class.id as usize].fetch_add(1, Ordering::SeqCst);
        HeldId(Arc::clone(self), class.id)
    }

    /// An id for a new class; `None` if all are in use.
    pub(super) fn reserve(&self) -> Option<u32> {
        let mut ids = self.ids.lock();
        if let Some(id) = ids.free.pop_front() {
            if self.holders[id as usize].load(Ordering::SeqCst) == 0 {
                return Some(id);
            }
            ids.free.push_back(id);
        }
        let id = ids.next;
        if id >= MAX_CLASSES {
            return None;
        }
        ids.next += 1;
        Some(id)
    }

    pub(super) fn insert(&self, class: ClassRef) {
        self.classes[class.id as usize].set(Some(class));
    }

    /// Forgets a class. Its id is used again once there is no [`HeldId`] of it.
    pub(super) fn remove(&self, id: u32) {
        let mut ids = self.ids.lock();
        self.classes[id as usize].set(None);
        ids.free.push_back(id);
    }
}

impl Drop for HeldId {
    fn drop(&mut self) {
        let Self(table, id) = self;
        table.holders[*id as usize].fetch_sub(1, Ordering::SeqCst);
    }
}
