//! How Java code holds an isolate or a link: by a plain object, which this table knows but does not keep alive.

use std::sync::Arc;

use atoll_memory_areas::{Charge, Memory, Ref};
use foldhash::HashMap;

use super::Lifecycle;
use super::links::Link;

#[derive(Clone)]
pub enum Handle {
    Isolate(Arc<Lifecycle>),
    Link(Arc<Link>),
}

#[derive(Default)]
pub struct Handles {
    by_object: HashMap<Ref, (Handle, Charge)>,
    /// The keys, in an order that the collector can walk in steps.
    objects: Vec<Ref>,
}

impl Handles {
    pub fn insert(&mut self, object: Ref, handle: Handle, charge: Charge) {
        self.by_object.insert(object, (handle, charge));
        self.objects.push(object);
    }

    pub fn get(&self, object: Ref) -> Option<&Handle> {
        self.by_object.get(&object).map(|(handle, _)| handle)
    }

    /// Drops the `index`th handle if its object is condemned. Returns the next index, if there is one.
    pub(super) fn sweep(&mut self, memory: &Memory, index: u32) -> Option<u32> {
        let object = *self.objects.get(index as usize)?;
        if !memory.is_condemned(object) {
            return Some(index + 1);
        }

        // The last handle takes its place, so the same index comes next.
        self.objects.swap_remove(index as usize);
        self.by_object.remove(&object);
        Some(index)
    }
}
