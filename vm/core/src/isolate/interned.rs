//! The table of interned strings, which keeps none of them alive.
//!
//! The buckets lie in the isolate's address range and the chains run through the strings, so the table
//! is copied with the isolate. It grows by linear hashing, one bucket at a time, so no step rehashes it.
//!
//! With `n` buckets, and `p` the power of two that `n` rounds up to, a string's bucket is its hash modulo `p`. If that
//! bucket does not exist yet, it is the one `p / 2` lower. So a new bucket takes its strings from exactly one old
//! one, which is *split*. One is added whenever there are more strings than buckets.

use atoll_memory_areas::{AddressRange, Place, Ref, Work};

use super::State;
use crate::loaders::slots::SLOT_TABLE_BYTES;

const FIRST_BUCKETS: u32 = 1024;
const MAX_BUCKETS: u32 = (AddressRange::USER_TABLE_BYTES - SLOT_TABLE_BYTES) / 4;

#[derive(Clone)]
pub struct Interned {
    buckets: u32,
    strings: u32,
}

impl Default for Interned {
    fn default() -> Self {
        Self { buckets: FIRST_BUCKETS, strings: 0 }
    }
}

impl Interned {
    /// The part of the user table that has the buckets.
    pub fn extent(&self) -> std::ops::Range<u32> {
        SLOT_TABLE_BYTES..SLOT_TABLE_BYTES + self.buckets * 4
    }

    fn bucket_of(&self, hash: u32) -> u32 {
        let mixed = hash.wrapping_mul(0x9e37_79b9).swap_bytes();
        let capacity = self.buckets.next_power_of_two();
        let bucket = mixed % capacity;
        if bucket < self.buckets { bucket } else { bucket - capacity / 2 }
    }
}

/// Where the first string of a bucket's chain is kept.
fn head(bucket: u32) -> Place<Ref> {
    AddressRange::user_table(SLOT_TABLE_BYTES + bucket * 4)
}

impl State {
    fn next_interned(&self, string: Ref) -> Place<Ref> {
        self.range().field(string, self.vm.known.next_interned)
    }

    fn hash_place(&self, string: Ref) -> Place<u32> {
        self.range().field(string, self.vm.known.string_hash)
    }

    /// The first interned string with this hash that `matches`. A condemned one counts as gone, even before it is
    /// unlinked.
    pub fn find_interned(&self, hash: u32, matches: impl Fn(Ref) -> bool) -> Option<Ref> {
        let range = self.range();
        let mut link = head(self.interned.bucket_of(hash));
        while let Some(string) = range.load(link).non_null() {
            if !self.memory.is_condemned(string) && range.load(self.hash_place(string)) == hash && matches(string) {
                return Some(self.memory.read_weak(string));
            }
            link = self.next_interned(string);
        }
        None
    }

    /// Puts `string`, whose hash field is set, at the front of its bucket.
    fn link_interned(&mut self, string: Ref) {
        let hash = self.range().load(self.hash_place(string));
        let bucket = head(self.interned.bucket_of(hash));
        let next = self.next_interned(string);
        self.memory.write_weak(next, self.range().load(bucket));
        self.memory.write_weak(bucket, string);
    }

    /// Adds `string`, whose contents are not in the table, and returns it.
    pub fn add_interned(&mut self, string: Ref, hash: u32) -> Ref {
        self.range().store(self.hash_place(string), hash);
        self.link_interned(string);

        let table = &mut self.interned;
        table.strings += 1;
        if table.strings > table.buckets && table.buckets < MAX_BUCKETS {
            self.add_interned_bucket();
        }
        string
    }

    /// Adds one bucket, and divides the strings of the bucket that is split between the two.
    fn add_interned_bucket(&mut self) {
        let new_bucket = self.interned.buckets;
        self.interned.buckets += 1;
        let split = head(new_bucket - self.interned.buckets.next_power_of_two() / 2);

        let mut rest = self.range().load(split);
        self.memory.write_weak(split, Ref::NULL);
        while let Some(string) = rest.non_null() {
            rest = self.range().load(self.next_interned(string));
            self.link_interned(string);
        }
    }

    /// Unlinks the condemned strings of a few buckets, and returns the next bucket if there is one. A split
    /// only moves strings to a later bucket, so none is missed.
    pub(super) fn sweep_interned(&mut self, first: u32) -> Option<u32> {
        const STEP_BUCKETS: u32 = 8;
        let end = self.interned.buckets.min(first + STEP_BUCKETS);
        for bucket in first..end {
            self.sweep_bucket(bucket);
        }
        if end < self.interned.buckets { Some(end) } else { None }
    }

    fn sweep_bucket(&mut self, bucket: u32) {
        let mut link = head(bucket);
        while let Some(string) = self.range().load(link).non_null() {
            let next = self.next_interned(string);
            self.memory.meter.count(Work::Collecting, 1);
            if self.memory.is_condemned(string) {
                self.memory.write_weak(link, self.range().load(next));
                self.interned.strings -= 1;
            } else {
                link = next;
            }
        }
    }
}
