//! One isolate's areas. The submodules are the parts of [`Memory`].

pub(crate) mod allocate;
mod barrier;
pub(crate) mod checker;
pub(crate) mod collector;
pub(crate) mod image;
pub(crate) mod physical;
pub(crate) mod scope;
pub(crate) mod settings;

use std::io;
use std::sync::Arc;

use self::collector::{Collector, CollectorStats, Cycle, Phase};
use self::scope::{ScopeId, Scopes};
use self::settings::{Quotas, SelfChecks, Settings};
use crate::heap::Heap;
use crate::immortal::Immortal;
use crate::object::{LASTING, flags};
use crate::reference::{blocks, bytes};
use crate::tables::{heap_tables, reference_bits};
use crate::{AddressRange, BLOCK_BYTES, CommonBlocks, Field, Kind, Meter, Ref};

/// Where an object is, or is to be, allocated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Area {
    /// The collected heap.
    Heap,
    /// Heap blocks that act as immortal: they are reclaimed once nothing reaches them, which no
    /// program can observe.
    Lasting,
    /// The immortal area.
    Immortal,
    /// The immortal physical area with this number.
    Physical(u32),
    /// A scope.
    Scoped(ScopeId),
    /// The common space.
    Common,
}

impl Area {
    /// The scope, if it is one.
    pub fn scope(self) -> Option<ScopeId> {
        if let Self::Scoped(scope) = self { Some(scope) } else { None }
    }
}

/// How full an area is, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Usage {
    /// What its objects take.
    pub consumed: u64,
    /// Its present size.
    pub size: u64,
    /// The size that it may grow to.
    pub limit: u64,
}

/// The heap, immortal area, scopes and collector of one isolate.
pub struct Memory {
    range: Arc<AddressRange>,
    pub(crate) heap: Heap,
    collector: Collector,
    cycle: Cycle,
    /// A store at this byte offset or above needs the collector's barrier.
    pub(crate) barrier_from: u64,
    /// The work between synchronization points. The mutator adds its own, and ends each step.
    pub meter: Meter,
    immortal: Immortal,
    pub(crate) scopes: Scopes,
    common: Arc<CommonBlocks>,
    /// The common blocks that this isolate has allocated. They stay charged for good.
    common_used: u32,
    quotas: Quotas,
    checks: SelfChecks,
}

impl Memory {
    /// Maps a new address range. Until [`Self::seal_image`], whatever is allocated on the heap goes
    /// to the immortal area instead.
    pub fn new(common: Arc<CommonBlocks>, settings: Settings) -> io::Result<Self> {
        Self::within(Quotas::new(settings.limits), common, settings)
    }

    /// As [`Self::new`], but draws on `quotas`, which were made from the same limits. The heap starts
    /// smaller than asked if they have too little left.
    pub fn within(quotas: Quotas, common: Arc<CommonBlocks>, settings: Settings) -> io::Result<Self> {
        let Settings { limits, collector, checks } = settings;
        let mut memory = Self {
            range: Arc::new(common.map_range()?),
            heap: Heap::new(blocks(limits.initial_heap), &quotas.heap),
            collector,
            cycle: Cycle::new(),
            barrier_from: 0,
            meter: Meter::default(),
            immortal: Immortal::new(&quotas.immortal),
            scopes: Scopes::new(&quotas.scopes, checks.check_heap),
            common_used: 0,
            quotas,
            common,
            checks,
        };
        memory.reset_barrier();
        Ok(memory)
    }

    /// The quotas that it draws on.
    pub fn quotas(&self) -> &Quotas {
        &self.quotas
    }

    /// Gives up the part of the heap that was never used, for other memories of the same quotas. From now
    /// on the heap grows as its live data does.
    pub fn share_heap(&mut self) {
        self.heap.give_up_unused();
    }

    /// Gives back all but the common space ahead of the drop, once nothing more is to run.
    pub fn release_quotas(&mut self) {
        self.heap.charge.clear();
        self.immortal.charge.clear();
        self.scopes.charge.clear();
    }

    /// The collector that was chosen.
    pub fn collector(&self) -> Collector {
        self.collector
    }

    /// The bytes of all tables that describe the heap at its present size.
    pub fn metadata_bytes(&self) -> u64 {
        heap_tables(self.heap.size()).into_iter().map(|(_, length)| length).sum::<u64>() + self.heap.summary_bytes()
    }

    /// Ends the image: what was allocated so far counts against no limit. The heap is still empty,
    /// and the collector never writes to an immortal block, so the image's pages can be shared.
    pub fn seal_image(&mut self) {
        self.immortal.image.get_or_insert(self.immortal.pointer.top);
    }

    /// Backs the heap, at its present size, with memory.
    pub fn pre_touch(&self) {
        let blocks = (Ref::to_block(Kind::Heap, 0).offset(), bytes(self.heap.size()));
        for (offset, length) in heap_tables(self.heap.size()).into_iter().chain([blocks]) {
            self.range.touch(offset, length);
        }
    }

    /// The address range, through which objects are read and their scalars written.
    #[inline]
    pub fn range(&self) -> &Arc<AddressRange> {
        &self.range
    }

    /// Makes the collector follow one field of a heap or scoped object from now on, whatever its shape says.
    pub fn follow(&mut self, object: Ref, field: Field) {
        let bits = reference_bits(self.range.field::<Ref>(object, field).block());
        self.range.store(bits, self.range.load(bits) | 1 << (field.offset() % BLOCK_BYTES / 4));
    }

    /// Makes a heap object act as immortal from now on. Any other stays as it is.
    pub fn make_lasting(&mut self, object: Ref) {
        if object.kind() == Kind::Heap {
            self.range.store(flags(object), self.range.load(flags(object)) | LASTING);
        }
    }

    /// Whether `object` is on the heap, and does not act as immortal.
    #[inline]
    pub fn is_on_heap(&self, object: Ref) -> bool {
        object.kind() == Kind::Heap && self.range.load(flags(object)) & LASTING == 0
    }

    /// The object that stands for a scope or a physical area; null if it is gone, and for other areas.
    pub fn area_object(&self, area: Area) -> Ref {
        match area {
            Area::Scoped(scope) => self.scopes.area_object(scope),
            Area::Physical(index) => {
                self.immortal.physical.get(index as usize).map_or(Ref::NULL, |physical| physical.area_object)
            }
            _ => Ref::NULL,
        }
    }

    /// The area of `object`, which is not null.
    pub fn area_of(&self, object: Ref) -> Area {
        match object.kind() {
            Kind::Common => Area::Common,
            Kind::Heap if self.is_on_heap(object) => Area::Heap,
            Kind::Heap => Area::Lasting,
            Kind::Immortal => self.immortal.physical_of(object).map_or(Area::Immortal, Area::Physical),
            Kind::Scoped => Area::Scoped(ScopeId::of(&self.range, object)),
        }
    }

    /// How full `area` is. For the common space that is this isolate's share.
    pub fn usage(&self, area: Area) -> Usage {
        let (consumed, size, limit) = match area {
            Area::Heap | Area::Lasting => (self.heap.allocated(), self.heap.size(), self.heap.limit()),
            Area::Immortal => {
                let consumed = self.immortal.image.map_or(0, |image| self.immortal.pointer.top - image);
                (consumed, self.immortal.limit, self.immortal.limit)
            }
            Area::Physical(index) => self.immortal.physical.get(index as usize).map_or((0, 0, 0), |area| {
                (area.top - area.blocks.start, area.blocks.len() as u32, area.blocks.len() as u32)
            }),
            Area::Scoped(scope) => return self.scopes.usage(scope),
            Area::Common => {
                let share = (self.quotas.common.limit() as u32).min(blocks(self.common.size()));
                (self.common_used, share, share)
            }
        };
        Usage { consumed: bytes(consumed), size: bytes(size), limit: bytes(limit) }
    }

    /// Where the collector's cycle stands.
    #[inline]
    pub fn phase(&self) -> Phase {
        self.cycle.phase
    }

    /// The collector's counts.
    pub fn collector_stats(&self) -> CollectorStats {
        self.cycle.stats
    }

    /// Whether memory is so short that caches should let go of it.
    pub fn is_tight(&self) -> bool {
        self.cycle.starving > 0 || self.cycle.stats.live_bytes > bytes(self.heap.limit()) / 8 * 7
    }
}
