//! The table of interned strings, which keeps none of them alive.
//!
//! The buckets lie in the isolate's address range and the chains run through the strings, so the table
//! is copied with the isolate. It grows by linear hashing, one bucket at a time, so no step rehashes it.

use atoll_memory_areas::{AddressRange, Place, Ref, Work};

use super::State;
use crate::loaders::slots::SLOT_TABLE_BYTES;
use crate::text::Text;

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

    /// The buckets below `buckets` less its leading bit have been split, and use one more bit.
    fn bucket_of(&self, hash: u32) -> u32 {
        let spread = hash.wrapping_mul(0x9e37_79b9).swap_bytes();
        let bucket = spread % self.buckets.next_power_of_two();
        if bucket < self.buckets { bucket } else { bucket - self.buckets.next_power_of_two() / 2 }
    }
}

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

    pub fn find_interned(&self, text: &Text, hash: u32) -> Option<Ref> {
        let first = self.range().load(head(self.interned.bucket_of(hash))).non_null();
        let chain = std::iter::successors(first, |&string| self.range().load(self.next_interned(string)).non_null());
        let mut alive = chain.filter(|&string| !self.memory.is_condemned(string));
        alive
            .find(|&it| {
                self.range().load(self.hash_place(it)) == hash && self.vm.known.contents(self.range(), it) == *text
            })
            .map(|it| self.memory.read_weak(it))
    }

    fn link_interned(&mut self, string: Ref) {
        let bucket = head(self.interned.bucket_of(self.range().load(self.hash_place(string))));
        let next = self.next_interned(string);
        self.memory.write_weak(next, self.range().load(bucket));
        self.memory.write_weak(bucket, string);
    }

    pub fn add_interned(&mut self, string: Ref, hash: u32) -> Ref {
        self.range().store(self.hash_place(string), hash);
        self.link_interned(string);
        let table = &mut self.interned;
        table.strings += 1;
        if table.strings > table.buckets && table.buckets < MAX_BUCKETS {
            table.buckets += 1;
            let split = head(table.buckets - 1 - table.buckets.next_power_of_two() / 2);
            let mut rest = self.range().load(split);
            self.memory.write_weak(split, Ref::NULL);
            while let Some(moved) = rest.non_null() {
                rest = self.range().load(self.next_interned(moved));
                self.link_interned(moved);
            }
        }
        string
    }

    /// Unlinks the condemned strings of one bucket, and returns the next bucket if there is one. A split
    /// only moves strings to a later bucket, so none is missed.
    pub(super) fn sweep_interned(&mut self, bucket: u32) -> Option<u32> {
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
        Some(bucket + 1).filter(|&next| next < self.interned.buckets)
    }
}
