//! Domains: the classes that live and die together, and what their names mean.
//!
//! The boot loaders of all isolates have one shared domain, the platform loaders another, and the
//! application loaders one for each class path. Every other loader has a private domain.
//!
//! Each isolate runs its own loaders, and [reports](Domain::see) what each name turned out to mean.
//! Shared code may be [bound](Domain::bind) to a class only while all isolates agree on its name.
//!
//! A domain frees its classes when it is dropped. [`storage`](super::storage) says who holds each for how long.
#![allow(unsafe_code)]

use std::sync::Arc;

use foldhash::HashMap;
use parking_lot::{Mutex, MutexGuard};

use super::storage::Storage;
use super::{ClassRef, ClassTable};

/// What a name means to the isolates that share a domain.
#[derive(Clone, Copy)]
enum Meaning {
    /// One class. Once shared code is bound to it, that never changes, and an isolate that differs must diverge.
    Agreed { class: ClassRef, is_bound: bool },
    /// Different classes, or one that may die before the domain. Shared code is never bound to such a name.
    Contested,
}

/// What follows from an isolate's report of a name.
#[derive(PartialEq, Eq)]
pub enum Sighting {
    /// The domain's code is right for this isolate.
    Compatible,
    /// Some of the domain's code is bound to another class of that name, and this isolate must not run it.
    Diverged,
}

pub struct Domain {
    pub(super) table: Arc<ClassTable>,
    parent: Option<Arc<Domain>>,
    pub is_shared: bool,
    /// Whether its classes can be unloaded while their isolate runs.
    pub is_collectable: bool,
    /// The classes that it has defined for all isolates, by name.
    defined: Mutex<HashMap<&'static str, ClassRef>>,
    meanings: Mutex<HashMap<Box<str>, Meaning>>,
    pub(super) class_ids: Mutex<Vec<u32>>,
    pub(super) storage: Storage,
}

impl Domain {
    /// A domain that several isolates may use.
    ///
    /// # Safety
    /// The domain is held until no reference to it, or to what it [keeps](Self::keep), is used any more.
    pub unsafe fn shared(table: &Arc<ClassTable>, parent: Option<&Arc<Self>>) -> Arc<Self> {
        // SAFETY: the caller's promise.
        unsafe { Self::new(table, parent, true, false) }
    }

    /// A domain of one isolate.
    ///
    /// # Safety
    /// As for [`Self::shared`].
    pub unsafe fn private(table: &Arc<ClassTable>, is_collectable: bool) -> Arc<Self> {
        // SAFETY: the caller's promise.
        unsafe { Self::new(table, None, false, is_collectable) }
    }

    /// # Safety
    /// As for [`Self::shared`].
    unsafe fn new(
        table: &Arc<ClassTable>,
        parent: Option<&Arc<Self>>,
        is_shared: bool,
        is_collectable: bool,
    ) -> Arc<Self> {
        Arc::new(Self {
            table: Arc::clone(table),
            parent: parent.cloned(),
            is_shared,
            is_collectable,
            defined: Mutex::default(),
            meanings: Mutex::default(),
            class_ids: Mutex::default(),
            // SAFETY: it is dropped with the domain, and the caller's promise covers what that keeps.
            storage: unsafe { Storage::new() },
        })
    }

    /// The domain as its own classes refer to it.
    pub fn erased(self: &Arc<Self>) -> &'static Self {
        // SAFETY: its maker has promised that it is held while references to it are used.
        unsafe { &*Arc::as_ptr(self) }
    }

    /// Gives `value` the domain's lifetime.
    pub fn keep<T: Send + Sync + 'static>(&self, value: T) -> &'static T {
        self.storage.keep(value)
    }

    pub fn defined(&self) -> MutexGuard<'_, HashMap<&'static str, ClassRef>> {
        self.defined.lock()
    }

    /// The ids of the classes that it owns.
    pub fn class_ids(&self) -> Vec<u32> {
        self.class_ids.lock().clone()
    }

    /// Whether `class` is sure to live as long as this shared domain: this or one of its ancestors owns it.
    pub fn can_hold(&self, class: ClassRef) -> bool {
        std::iter::successors(Some(self), |domain| domain.parent.as_deref())
            .any(|domain| std::ptr::eq(domain, class.owner))
    }

    /// Records that one isolate's loader has given `class` for its name.
    pub fn see(&self, class: ClassRef) -> Sighting {
        if !self.is_shared {
            return Sighting::Compatible;
        }
        let mut meanings = self.meanings.lock();
        let meaning = match meanings.get(class.name) {
            Some(Meaning::Agreed { class: agreed, .. }) if *agreed == class => return Sighting::Compatible,
            Some(Meaning::Agreed { is_bound: true, .. }) => return Sighting::Diverged,
            None if self.can_hold(class) => Meaning::Agreed { class, is_bound: false },
            _ => Meaning::Contested,
        };
        meanings.insert(class.name.into(), meaning);
        Sighting::Compatible
    }

    /// Whether this shared domain's code may be bound to `class`. If so, its name's meaning is fixed.
    pub fn bind(&self, class: ClassRef) -> bool {
        match self.meanings.lock().get_mut(class.name) {
            Some(Meaning::Agreed { class: agreed, is_bound }) if *agreed == class => {
                *is_bound = true;
                true
            }
            _ => false,
        }
    }
}

impl Drop for Domain {
    fn drop(&mut self) {
        for &id in self.class_ids.get_mut().iter() {
            self.table.remove(id);
        }
    }
}
