//! The collector's half of the store path. Its usual case is one comparison of the place's offset.

use crate::{Collector, Kind, Memory, Place, Ref};

impl Memory {
    /// While marking, every store has the barrier. Otherwise only immortal blocks need remembering.
    pub(super) fn reset_barrier(&mut self) {
        self.barrier_from = match self.collector {
            Collector::None => u64::MAX,
            _ if self.cycle.is_marking() => 0,
            _ => Ref::to_block(Kind::Immortal, 0).offset(),
        };
    }

    /// Writes a reference behind the collector's barrier. The caller has checked the assignment rule.
    #[inline]
    pub fn write_reference(&mut self, place: Place<Ref>, value: Ref) {
        self.note_reference(place, value);
        self.range.store_unchecked(place, value);
    }

    /// Copies between arrays of references, each given with an index, as if through a buffer. The caller has
    /// checked the bounds and the assignment rule.
    #[inline]
    pub fn copy_references(&mut self, (from, from_index): (Ref, u32), (to, to_index): (Ref, u32), count: u32) {
        let byte = |index: u32| u64::from(index) * 4;
        // Another isolate may be writing a common array, and a bulk copy could tear its words.
        if to.offset() < self.barrier_from && from.kind() != Kind::Common {
            return self.range.copy_bytes((from, byte(from_index)), (to, byte(to_index)), byte(count));
        }
        for step in 0..count {
            let offset = if to_index > from_index { count - 1 - step } else { step };
            let value = self.range.load(self.range.place_at_byte(from, byte(from_index + offset)));
            self.write_reference(self.range.place_at_byte(to, byte(to_index + offset)), value);
        }
    }

    /// Atomically writes a reference if the place holds `expected`, and returns what it held.
    pub fn exchange_reference(&mut self, place: Place<Ref>, expected: Ref, value: Ref) -> Ref {
        self.note_reference(place, value);
        self.range.exchange_unchecked(place, expected, value)
    }

    #[inline]
    fn note_reference(&mut self, place: Place<Ref>, value: Ref) {
        if place.offset() >= self.barrier_from {
            self.note_reference_slowly(place, value);
        }
    }

    #[inline(never)]
    fn note_reference_slowly(&mut self, place: Place<Ref>, value: Ref) {
        self.shade(if self.marks_snapshot() { self.range.load(place) } else { value });
        if value.kind() == Kind::Heap && place.block().kind() == Kind::Immortal {
            self.immortal.remember(place.block());
        }
    }

    /// Writes a reference that keeps nothing alive, into a place that the collector does not follow.
    #[inline]
    pub fn write_weak(&mut self, place: Place<Ref>, value: Ref) {
        self.range.store_unchecked(place, value);
    }
}
