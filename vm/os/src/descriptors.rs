//! An isolate's descriptor numbers.
//!
//! A call in progress holds its descriptor, so the kernel's number cannot be closed and given to
//! another isolate under it.

use std::sync::Arc;

use atoll_memory_areas::{Charge, Quota};

use super::{Descriptor, Errno, Result, Table};

/// Numbers 0 to 2 are the standard streams, and are never free.
const LAST_STREAM: i32 = 2;

pub type Streams = [Arc<Descriptor>; 3];

pub struct Descriptors {
    streams: Streams,
    /// Counts `others` against the limit of open files.
    charge: Charge,
    others: Table<Arc<Descriptor>>,
}

/// The key in `Descriptors::others` of a number above the standard streams.
fn key(number: i32) -> i64 {
    i64::from(number) - i64::from(LAST_STREAM)
}

impl Descriptors {
    pub(super) fn new(streams: Streams, limit: &Quota) -> Self {
        Self { streams, charge: limit.open(), others: Table::default() }
    }

    pub fn insert(&mut self, descriptor: impl Into<Arc<Descriptor>>) -> Result<i32> {
        if !self.charge.add(1) {
            return Err(Errno::MFILE);
        }
        let key = self.others.insert(descriptor.into());
        Ok(key as i32 + LAST_STREAM)
    }

    /// How many are open beside the standard streams.
    pub fn count(&self) -> usize {
        self.others.count()
    }

    pub fn streams(&self) -> Streams {
        self.streams.clone()
    }

    pub fn get(&self, number: i32) -> Result<Arc<Descriptor>> {
        self.streams.get(number as usize).or_else(|| self.others.get(key(number))).cloned().ok_or(Errno::BADF)
    }

    /// Makes `number` stand for `descriptor`, and returns what it stood for.
    pub fn replace(&mut self, number: i32, descriptor: Arc<Descriptor>) -> Result<Arc<Descriptor>> {
        let entry = self.streams.get_mut(number as usize).or_else(|| self.others.get_mut(key(number)));
        let entry = entry.ok_or(Errno::BADF)?;
        Ok(std::mem::replace(entry, descriptor))
    }

    /// Frees `number`. The descriptor closes when its last holder drops it.
    pub fn remove(&mut self, number: i32) -> Result<Arc<Descriptor>> {
        if number <= LAST_STREAM {
            return self.replace(number, Descriptor::null().into());
        }
        let descriptor = self.others.remove(key(number)).ok_or(Errno::BADF)?;
        self.charge.remove(1);
        Ok(descriptor)
    }

    /// The first half of closing a channel: the number stays taken, but leads nowhere.
    pub fn revoke(&mut self, number: i32) -> Result<Arc<Descriptor>> {
        let descriptor = self.replace(number, Descriptor::broken().into())?;
        descriptor.revoke();
        Ok(descriptor)
    }

    pub(super) fn close_all(&mut self) {
        self.streams.fill_with(|| Descriptor::broken().into());
        self.charge.clear();
        self.others.clear();
    }
}
