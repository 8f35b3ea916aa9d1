//! How Java code holds an isolate or a link: by a plain object, which this table knows but does not keep alive.

use std::sync::Arc;

use atoll_memory_areas::{Charge, Ref};
use foldhash::HashMap;

use super::Life;
use super::links::Link;
use crate::thread::{Result, Thread};

/// About what the VM keeps for an isolate or a link that is not running or carrying anything.
const HANDLE_BYTES: u64 = 512;

#[derive(Clone)]
pub enum Handle {
    Isolate(Arc<Life>),
    Link(Arc<Link>),
}

#[derive(Default)]
pub struct Handles {
    by_object: HashMap<Ref, (Handle, Charge)>,
    /// The keys, in an order that the collector can walk in steps.
    objects: Vec<Ref>,
}

impl Thread {
    pub fn new_handle(&mut self, handle: Handle) -> Result<Ref> {
        let charge = self.reserve_native(HANDLE_BYTES, "an isolate or a link")?;
        let object = self.lastingly(|thread| thread.allocate(thread.vm.known.object))?;
        self.state.handles.by_object.insert(object, (handle, charge));
        self.state.handles.objects.push(object);
        Ok(object)
    }

    pub fn handle(&self, object: Ref) -> Option<&Handle> {
        self.state.handles.by_object.get(&object).map(|(handle, _)| handle)
    }

    /// Drops the `index`th handle if its object is condemned. Returns the next index, if there is one.
    pub fn sweep_handle(&mut self, index: u32) -> Option<u32> {
        let state = &mut *self.state;
        if !state.memory.is_condemned(*state.handles.objects.get(index as usize)?) {
            return Some(index + 1);
        }
        state.handles.by_object.remove(&state.handles.objects.swap_remove(index as usize));
        Some(index)
    }
}
