//! Each isolate's slots for each class: a table in its address range, indexed by the class's id.
//!
//! Shared code reaches all that is an isolate's own through these. The collector does not read them: a
//! class's `Class` object keeps its arrays alive, and its slots are cleared when that object dies.

use std::ops::Range;

use atoll_memory_areas::{AddressRange, Place, Ref, Word};

use crate::class::MAX_CLASSES;

pub const CLASS_BYTES: u32 = 32;
pub const SLOT_TABLE_BYTES: u32 = MAX_CLASSES * CLASS_BYTES;

// A class's bytes begin with four for each `Slot`, and these follow.
const LOADER_OFFSET: u32 = 24;
const INITIALIZER_OFFSET: u32 = 28;
const STAGE_OFFSET: u32 = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    /// The `Class` object. It is null until the isolate has the class.
    Mirror,
    /// The static references, as an `Object[]`.
    References,
    /// The other statics, as a `long[]`.
    Scalars,
    /// The same two, but null until the class is initialised, so that one load finds the statics and tests for that.
    ReadyReferences,
    ReadyScalars,
    /// The resolved constants and call sites, as an `Object[]`.
    Constants,
}

/// How far a class has come in one isolate.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Loaded,
    Linked,
    Initializing,
    Ready,
    Failed,
}

#[inline]
fn place<T: Word>(class_id: u32, byte: u32) -> Place<T> {
    AddressRange::user_table(class_id % MAX_CLASSES * CLASS_BYTES + byte)
}

impl Slot {
    #[inline]
    pub fn place(self, class_id: u32) -> Place<u32> {
        place(class_id, self as u32 * 4)
    }

    #[inline]
    pub fn get(self, range: &AddressRange, class_id: u32) -> Ref {
        Ref::from_bits(range.load(self.place(class_id)))
    }

    pub fn set(self, range: &AddressRange, class_id: u32, value: Ref) {
        range.store(self.place(class_id), value.bits());
    }

    /// The class's [`Stage`].
    #[inline]
    pub fn stage_place(class_id: u32) -> Place<u8> {
        place(class_id, STAGE_OFFSET)
    }

    /// The number of the class's defining loader.
    pub fn loader(class_id: u32) -> Place<u32> {
        place(class_id, LOADER_OFFSET)
    }

    /// The index of the thread that is initialising the class.
    pub fn initializer(class_id: u32) -> Place<u16> {
        place(class_id, INITIALIZER_OFFSET)
    }

    #[inline]
    pub fn is_ready(range: &AddressRange, class_id: u32) -> bool {
        range.load(Self::stage_place(class_id)) == Stage::Ready as u8
    }

    pub fn stage(range: &AddressRange, class_id: u32) -> Stage {
        let stages = [Stage::Loaded, Stage::Linked, Stage::Initializing, Stage::Ready, Stage::Failed];
        stages[usize::from(range.load(Self::stage_place(class_id)))]
    }

    pub fn set_stage(range: &AddressRange, class_id: u32, stage: Stage) {
        range.store(Self::stage_place(class_id), stage as u8);
    }

    /// The part of the user table that has the slots of all classes below `bound`.
    pub fn extent(bound: u32) -> Range<u32> {
        0..bound * CLASS_BYTES
    }

    pub fn clear_all(range: &AddressRange, class_id: u32) {
        for byte in (0..CLASS_BYTES).step_by(8) {
            range.store(place(class_id, byte), 0_u64);
        }
    }
}
