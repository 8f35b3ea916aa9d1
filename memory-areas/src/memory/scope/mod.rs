//! Scopes: areas that are emptied as a whole when the last thread leaves.
//!
//! A scope in use has one parent, so the scopes in use form a forest, and a scope is never emptied
//! before its descendants. The assignment rule lets references point only towards the root of that
//! forest, so none can dangle.
//!
//! A scope's addresses are a list of *segments*. The first has its initial size. One that grows gets further segments,
//! each at least as large as all before, so its maximum costs no addresses until it is used.
//!
//! Most objects come from the [window](BumpPointer) of the current segment. [`Scopes::take`] opens the next one: it
//! checks the scope's size, and enters the scope's identity in the table for each of the window's groups.

mod backing;
mod operations;
mod stack;

use smallvec::SmallVec;
use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use slotmap::{Key, KeyData, SlotMap, new_key_type};

use self::backing::Backing;
pub use self::stack::{SCOPE_STACK_ENTRY_BYTES, ScopeStack, Walk};
use crate::bump::BumpPointer;
use crate::memory::checker::POISON;
use crate::range::PAGE_BLOCKS;
use crate::reference::{blocks, bytes};
use crate::tables::{self, GROUP_BLOCKS};
use crate::{AddressRange, BLOCK_BYTES, Charge, Kind, Quota, Ref, Usage};

new_key_type! {
    /// Names a scope. It is never valid again once the scope is destroyed.
    pub struct ScopeId;
}

impl ScopeId {
    /// The identity as a word, which is never 0.
    #[inline]
    pub fn bits(self) -> u64 {
        self.data().as_ffi()
    }

    /// The inverse of [`Self::bits`].
    #[inline]
    pub fn from_bits(bits: u64) -> Self {
        KeyData::from_ffi(bits).into()
    }

    /// A small number that no other living scope has.
    #[inline]
    pub fn number(self) -> u32 {
        self.bits() as u32
    }

    /// The scope of a scoped object.
    #[inline]
    pub(crate) fn of(range: &AddressRange, object: Ref) -> Self {
        Self::from_bits(range.load(tables::group(object)))
    }
}

/// The bytes of the record that each scope has.
pub const SCOPE_RECORD_BYTES: usize = size_of::<Scope>();

/// Why a scope cannot be made or used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ScopeError {
    /// The scopes' backing store is used up.
    #[error("the scopes' backing store is used up")]
    NoBackingStore,
    /// The single parent rule forbids entering.
    #[error("the scope is in use with another parent")]
    OtherParent,
    /// The scope is not on the scope stack.
    #[error("the scope is not on this thread's scope stack")]
    NotOnStack,
    /// The scope was destroyed, or never existed.
    #[error("the scope does not exist")]
    Destroyed,
}

/// The fewest blocks that a scope grows by.
const MIN_SEGMENT_BLOCKS: u32 = 128;
/// The blocks of a scope's first window, and the most of a later one. Each is about as large as what is in use.
const FIRST_WINDOW_BLOCKS: u32 = 256;
const MAX_WINDOW_BLOCKS: u32 = 4096;
/// How many dependent scopes are released in the step that empties a scope.
const STEP_DEPENDENTS: usize = 16;

/// A run of a scope's addresses, in blocks.
struct Segment {
    /// Its addresses in the backing store, in whole groups.
    reserved: Range<u32>,
    /// Its first block.
    base: u32,
    pointer: BumpPointer,
}

#[derive(Default)]
struct Scope {
    segments: SmallVec<[Segment; 1]>,
    /// The segment that it allocates in. Those after it are empty.
    current: usize,
    /// The blocks that its objects take in the segments before that.
    used_before: u32,
    /// The blocks at its start that have been a window. They are one again at each use, so a short use opens none.
    first_window: u32,
    /// Its share of [`Scopes::allocated`].
    counted: u32,
    /// Its present size and the most that it may grow to, in bytes.
    size: u64,
    limit: u64,
    /// The scope stacks that it is on, and the pins that hold it.
    count: u32,
    /// The objects that fix its parent although they do not use it yet.
    pins: Vec<Ref>,
    /// Those of the pins that count as uses.
    holds: Vec<Ref>,
    /// Meaningful while it is in use or pinned. `None` is the primordial scope.
    parent: Option<ScopeId>,
    /// While it is in use, if displays are kept: its ancestors from the outermost, and then itself.
    display: Vec<ScopeId>,
    /// The object that stands for it: a root while it is in use. Null once that object is gone.
    area_object: Ref,
    portal: Ref,
    /// The scopes whose area objects lie in this one.
    residents: Vec<ScopeId>,
    /// The scopes that objects in this one have pinned.
    pinned: Vec<ScopeId>,
    /// Its objects whose finalizers have not run.
    finalizable: VecDeque<Ref>,
    /// Its objects that stand for something to release, after all finalizers.
    cleanable: Vec<Ref>,
    times_emptied: u64,
    /// How many of its blocks are the pages of a file.
    mapped: u32,
}

impl Scope {
    /// The blocks that its objects take.
    fn used(&self) -> u32 {
        let segment = &self.segments[self.current];
        self.used_before + segment.pointer.top - segment.base
    }

    #[inline]
    fn has_dependent_scopes(&self) -> bool {
        !self.residents.is_empty() || !self.pinned.is_empty()
    }

    /// The single parent rule.
    #[inline]
    fn check_parent(&self, parent: Option<ScopeId>) -> Result<(), ScopeError> {
        let has_parent = self.count > 0 || !self.pins.is_empty();
        if has_parent && self.parent != parent { Err(ScopeError::OtherParent) } else { Ok(()) }
    }

    /// Brings its share of `allocated` up to date, while it is in use.
    #[inline]
    fn count_in(&mut self, allocated: &mut u32) {
        let segment = &self.segments[self.current];
        let counted = self.used_before + segment.pointer.end - segment.base;
        *allocated = *allocated - self.counted + counted;
        self.counted = counted;
    }
}

/// One step's worth of a scope's roots.
pub(crate) struct Roots {
    pub area_object: Ref,
    pub blocks: Range<u32>,
    pub resume: u32,
}

pub(crate) struct Scopes {
    scopes: SlotMap<ScopeId, Scope>,
    /// Each segment, as its scope and its index, by the end of its reserved blocks.
    by_end: BTreeMap<u32, (ScopeId, usize)>,
    backing: Backing,
    /// The blocks that the scopes' sizes add up to.
    pub charge: Charge,
    /// The blocks that objects take in all scopes, and the windows of those in use.
    pub allocated: u32,
    keeps_displays: bool,
    /// Whether a scope is overwritten when it is emptied.
    poisons: bool,
    /// Arrays that are still being zeroed, whose stale contents are no roots.
    hidden: Vec<Range<u32>>,
}

fn blocks_holding(bytes: u64) -> u32 {
    blocks(bytes.saturating_add(u64::from(BLOCK_BYTES) - 1))
}

impl Scopes {
    /// Whether there is no scope, and so no scoped object.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.scopes.is_empty()
    }

    pub fn new(quota: &Quota, poisons: bool) -> Self {
        Self {
            scopes: SlotMap::default(),
            by_end: BTreeMap::new(),
            backing: Backing::new(),
            charge: quota.open(),
            allocated: 0,
            keeps_displays: false,
            poisons,
            hidden: Vec::new(),
        }
    }

    pub fn usage(&self, id: ScopeId) -> Usage {
        self.scopes.get(id).map_or(Usage { consumed: 0, size: 0, limit: 0 }, |scope| Usage {
            consumed: bytes(scope.used()),
            size: scope.size,
            limit: scope.limit,
        })
    }

    /// The pointer of a scope that is on the caller's scope stack.
    #[inline]
    pub fn pointer(&mut self, id: ScopeId) -> Option<&mut BumpPointer> {
        let scope = self.scopes.get_mut(id)?;
        Some(&mut scope.segments[scope.current].pointer)
    }

    /// Takes blocks from a scope in use, growing it if need be, and opens a window after them.
    pub fn take(&mut self, range: &AddressRange, id: ScopeId, count: u32) -> Option<Ref> {
        let scope = self.scopes.get_mut(id).filter(|scope| scope.count > 0)?;
        if let Some(first) = scope.segments[scope.current].pointer.take(count) {
            return Some(first);
        }

        let used = scope.used().checked_add(count).filter(|&used| bytes(used) <= scope.limit)?;
        let growth = if bytes(used) > scope.size { used - blocks_holding(scope.size) } else { 0 };
        if growth > 0 && !self.charge.add(growth.into()) {
            return None;
        }

        let has_room = |segment: &Segment| segment.reserved.end - segment.pointer.top >= count;
        let index = match scope.segments[scope.current..].iter().position(has_room) {
            Some(offset) => Some(scope.current + offset),
            None => {
                let reserved: u32 = scope.segments.iter().map(|segment| segment.reserved.len() as u32).sum();
                let wanted = reserved.max(MIN_SEGMENT_BLOCKS).min(blocks_holding(scope.limit)).max(count);
                self.add_segment(id, wanted)
            }
        };
        let Some(index) = index else {
            self.charge.remove(growth.into());
            return None;
        };

        let scope = &mut self.scopes[id];
        scope.current = index;
        scope.size = scope.size.max(bytes(used));
        let segment = &mut scope.segments[index];
        let first = segment.pointer.top;
        let top = first + count;
        scope.used_before = used - (top - segment.base);

        let room = (blocks(scope.size) - used).min(segment.reserved.end - top);
        let end = top + used.clamp(FIRST_WINDOW_BLOCKS, MAX_WINDOW_BLOCKS).min(room);
        segment.pointer.top = top;
        segment.pointer.end = end;
        if index == 0 && first == segment.base && count <= FIRST_WINDOW_BLOCKS {
            scope.first_window = end - first;
        }
        scope.count_in(&mut self.allocated);

        // Only the group of an object's first block is looked up, so those within a long array are left out.
        let from = if count <= FIRST_WINDOW_BLOCKS { first } else { top };
        let window_groups = (from - from % GROUP_BLOCKS..end).step_by(GROUP_BLOCKS as usize);
        for block in window_groups.chain([first]) {
            range.store(tables::group(Ref::to_block(Kind::Scoped, block)), id.bits());
        }
        Some(Ref::to_block(Kind::Scoped, first))
    }

    /// Gives a scope addresses for so many more blocks, and returns the new segment's index.
    fn add_segment(&mut self, id: ScopeId, blocks: u32) -> Option<usize> {
        let reserved = self.backing.reserve(blocks)?;
        let segments = &mut self.scopes[id].segments;
        self.by_end.insert(reserved.end, (id, segments.len()));
        segments.push(Segment {
            base: reserved.start,
            pointer: BumpPointer::new(Kind::Scoped, reserved.start),
            reserved,
        });
        Some(segments.len() - 1)
    }

    /// Moves a new scope up to a page, for `mapped` blocks of a file, and returns its first block.
    pub fn align_to_page(&mut self, id: ScopeId, mapped: u32) -> u32 {
        let scope = &mut self.scopes[id];
        scope.mapped = mapped;
        let segment = &mut scope.segments[0];
        segment.base = segment.base.next_multiple_of(PAGE_BLOCKS);
        segment.pointer = BumpPointer::new(Kind::Scoped, segment.base);
        segment.base
    }

    pub fn area_object(&self, id: ScopeId) -> Ref {
        self.scopes.get(id).map_or(Ref::NULL, |scope| scope.area_object)
    }

    pub fn hide(&mut self, head: Ref, count: u32) {
        if head.kind() == Kind::Scoped {
            self.hidden.push(head.block()..head.block() + count);
        }
    }

    pub fn reveal(&mut self, head: Ref) {
        self.hidden.retain(|blocks| Ref::to_block(Kind::Scoped, blocks.start) != head);
    }

    /// The scope of the first segment that has blocks from `block` on, and where that segment ends.
    pub fn next_scope(&self, block: u32) -> Option<(ScopeId, u32)> {
        self.by_end.range(block + 1..).next().map(|(&end, &(id, _))| (id, end))
    }

    fn next_segment(&self, block: u32) -> Option<(ScopeId, &Segment)> {
        let (_, &(id, index)) = self.by_end.range(block + 1..).next()?;
        Some((id, &self.scopes[id].segments[index]))
    }

    /// The first roots from `block` on.
    pub fn next_roots(&self, block: u32) -> Option<Roots> {
        let (id, segment) = self.next_segment(block)?;
        let scope = &self.scopes[id];
        let area_object = if scope.count > 0 { scope.area_object } else { Ref::NULL };
        let mut first = block.max(segment.base);
        let mut stop = (first + GROUP_BLOCKS).min(segment.pointer.top);

        // Stop before an array that is still being zeroed, or skip it if it starts here.
        let overlapping = self.hidden.iter().filter(|array| array.end > first && array.start < stop);
        if let Some(hidden) = overlapping.min_by_key(|array| array.start) {
            if hidden.start > first {
                stop = hidden.start;
            } else {
                first = hidden.end;
                stop = hidden.end;
            }
        }

        let resume = if stop >= segment.pointer.top { segment.reserved.end } else { stop };
        Some(Roots { area_object, blocks: first..stop, resume })
    }

    /// The scope that has allocated `block`.
    pub fn owner_of(&self, block: Ref) -> Option<ScopeId> {
        let (id, segment) = self.next_segment(block.block())?;
        (segment.base..segment.pointer.top).contains(&block.block()).then_some(id)
    }

    /// Whether `outer` is `inner` or one of its ancestors.
    pub fn encloses(&self, outer: ScopeId, inner: ScopeId) -> bool {
        std::iter::successors(Some(inner), |&id| self.scopes.get(id)?.parent).any(|id| id == outer)
    }

    /// Counts one more use of a scope, and returns its area object.
    #[inline(always)]
    fn retain(&mut self, id: ScopeId, parent: Option<ScopeId>) -> Result<Ref, ScopeError> {
        let scope = self.scopes.get_mut(id).ok_or(ScopeError::Destroyed)?;
        scope.check_parent(parent)?;
        scope.count += 1;
        scope.parent = parent;
        scope.count_in(&mut self.allocated);

        let area_object = scope.area_object;
        if self.keeps_displays && scope.display.is_empty() {
            self.fill_display(id);
        }
        Ok(area_object)
    }

    fn fill_display(&mut self, id: ScopeId) {
        let mut display = std::mem::take(&mut self.scopes[id].display);
        display.extend(self.scopes[id].parent.iter().flat_map(|&parent| &self.scopes[parent].display).chain([&id]));
        self.scopes[id].display = display;
    }

    /// Counts one use less, and empties the scope if it was the last.
    #[inline]
    fn release(&mut self, range: &AddressRange, id: ScopeId) {
        let scope = &mut self.scopes[id];
        scope.count -= 1;
        if scope.count > 0 {
            return;
        }

        for segment in &mut scope.segments {
            // A physical scope's bytes are a file's, which others may read. The checker changes no result.
            if self.poisons && scope.mapped == 0 {
                for block in segment.base..segment.pointer.top {
                    range.fill(Ref::to_block(Kind::Scoped, block).offset(), BLOCK_BYTES as usize, POISON);
                }
            }
            segment.pointer = BumpPointer::new(Kind::Scoped, segment.base);
        }
        scope.segments[0].pointer.end += scope.first_window;

        self.allocated -= scope.counted;
        scope.counted = 0;
        scope.used_before = 0;
        scope.current = 0;
        scope.portal = Ref::NULL;
        scope.times_emptied += 1;
        scope.finalizable.clear();
        scope.cleanable.clear();
        scope.display.clear();

        if scope.has_dependent_scopes() || scope.area_object.is_null() {
            self.release_dependents(range, id);
        }
    }

    /// The area objects and pins that lay in a scope are gone once it is emptied.
    #[cold]
    fn release_dependents(&mut self, range: &AddressRange, id: ScopeId) {
        let scope = &mut self.scopes[id];
        let is_abandoned = scope.area_object.is_null();
        let residents = std::mem::take(&mut scope.residents);
        let pinned = std::mem::take(&mut scope.pinned);
        for resident in residents {
            self.abandon(range, resident);
        }
        for child in pinned {
            self.unpin(range, child, |_| true);
        }
        if is_abandoned {
            self.abandon(range, id);
        }
    }

    /// Releases one of the scopes that depend on `id`, unless so few are left that one step can release them all.
    /// Returns whether it did.
    fn shed_dependent(&mut self, range: &AddressRange, id: ScopeId) -> bool {
        let scope = &mut self.scopes[id];
        if scope.pinned.len() > STEP_DEPENDENTS
            && let Some(child) = scope.pinned.pop()
        {
            self.unpin(range, child, |_| true);
            return true;
        }

        // One that is still in use is on the stack of the thread that is about to leave.
        let residents = &self.scopes[id].residents;
        let is_unused = |&resident: &ScopeId| self.scopes.get(resident).is_none_or(|resident| resident.count == 0);
        if residents.len() > STEP_DEPENDENTS
            && let Some(index) = residents.iter().rposition(is_unused)
        {
            let resident = self.scopes[id].residents.swap_remove(index);
            self.abandon(range, resident);
            return true;
        }
        false
    }

    pub fn unpin(&mut self, range: &AddressRange, id: ScopeId, is_gone: impl Fn(Ref) -> bool) {
        if let Some(scope) = self.scopes.get_mut(id) {
            scope.pins.retain(|&pin| !is_gone(pin));
        }
        self.drop_holds(range, id, is_gone);
    }

    fn drop_holds(&mut self, range: &AddressRange, id: ScopeId, is_gone: impl Fn(Ref) -> bool) {
        let Some(scope) = self.scopes.get_mut(id) else { return };
        let dropped = scope.holds.extract_if(.., |holder| is_gone(*holder)).count();
        for _ in 0..dropped {
            self.release(range, id);
        }
    }

    /// Notes that a scope's area object is gone, and destroys the scope unless it is still in use.
    pub fn abandon(&mut self, range: &AddressRange, id: ScopeId) {
        let Some(scope) = self.scopes.get_mut(id) else { return };
        scope.area_object = Ref::NULL;
        if scope.count == 0 {
            self.charge.remove(blocks_holding(scope.size).into());
            for segment in &scope.segments {
                self.by_end.remove(&segment.reserved.end);
                // Addresses that are still a file's are never used again.
                let first = Ref::to_block(Kind::Scoped, segment.base);
                if scope.mapped == 0 || range.map_file(first, scope.mapped, None).is_ok() {
                    self.backing.free(segment.reserved.clone());
                }
            }
            self.scopes.remove(id);
        }
    }
}
