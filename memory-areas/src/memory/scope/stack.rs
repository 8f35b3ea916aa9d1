//! A thread's scope stack, and the region-stack barrier that walks it.
//!
//! Executing in an outer area hides part of the stack, and entering from there makes it branch. So
//! the entries are kept in the order of their pushing, and each names the one that it rests on. The
//! *visible* stack is the chain from the last entry; the hidden ones still keep their scopes alive.

use smallvec::{SmallVec, smallvec};

use super::{ScopeError, ScopeId};
use crate::{AddressRange, Area, Kind, Memory, Ref};

#[derive(Clone, Copy)]
struct Entry {
    area: Area,
    /// The index of the entry that it rests on.
    below: Option<u32>,
    /// The nearest scope, looking down from this entry.
    innermost: Option<ScopeId>,
    /// Whether the entry counts as a use of its scope, rather than repeating an earlier entry.
    counted: bool,
}

/// The bytes that an entered area takes on a scope stack.
pub const SCOPE_STACK_ENTRY_BYTES: usize = size_of::<Entry>();

/// The areas that a thread has entered. It always has at least one entry.
pub struct ScopeStack {
    entries: SmallVec<[Entry; 4]>,
}

/// The region-stack barrier's answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Walk {
    /// Whether the assignment rule allows the store.
    pub allowed: bool,
    /// The scope entries that were visited.
    pub steps: u32,
}

impl Default for ScopeStack {
    /// A stack of the heap alone.
    fn default() -> Self {
        Self { entries: smallvec![Entry { area: Area::Heap, below: None, innermost: None, counted: false }] }
    }
}

impl ScopeStack {
    /// The stack of a new thread, which has entered `areas`, the outermost first.
    pub fn inherit(memory: &mut Memory, areas: &[Area]) -> Result<Self, ScopeError> {
        let mut stack = Self { entries: SmallVec::new() };
        for &area in areas {
            if let Err(error) = stack.enter(memory, area) {
                stack.dissolve(memory);
                return Err(error);
            }
        }
        Ok(if areas.is_empty() { Self::default() } else { stack })
    }

    /// Leaves every area, as a thread does at its end.
    pub fn dissolve(mut self, memory: &mut Memory) {
        while !self.entries.is_empty() {
            self.pop(memory);
        }
    }

    /// The area in which objects are allocated.
    #[inline]
    pub fn current(&self) -> Area {
        self.entries.last().map_or(Area::Heap, |entry| entry.area)
    }

    fn chain(&self, from: Option<u32>) -> impl Iterator<Item = &Entry> {
        let entry = |index: u32| &self.entries[index as usize];
        std::iter::successors(from.map(entry), move |above| above.below.map(entry))
    }

    #[inline]
    fn top(&self) -> Option<u32> {
        (self.entries.len() as u32).checked_sub(1)
    }

    /// The visible stack, the current area first.
    pub fn visible(&self) -> impl Iterator<Item = Area> {
        self.chain(self.top()).map(|entry| entry.area)
    }

    /// Whether `scope` is on the stack, visible or hidden.
    pub fn keeps_alive(&self, scope: ScopeId) -> bool {
        self.entries.iter().any(|entry| entry.area == Area::Scoped(scope))
    }

    /// Pushes `area`, under the single parent rule.
    #[inline(always)]
    pub fn enter(&mut self, memory: &mut Memory, area: Area) -> Result<(), ScopeError> {
        let mut innermost = self.entries.last().and_then(|entry| entry.innermost);
        if let Area::Scoped(scope) = area {
            let area_object = memory.scopes.retain(scope, innermost)?;
            memory.shade(area_object);
            innermost = Some(scope);
        }
        self.entries.push(Entry { area, below: self.top(), innermost, counted: true });
        Ok(())
    }

    /// Makes `area` current without entering it. For a scope, which must be visible, the stack is
    /// cut off just above it; any other area stands alone.
    pub fn execute_in(&mut self, area: Area) -> Result<(), ScopeError> {
        if matches!(area, Area::Scoped(_)) && !self.visible().any(|visible| visible == area) {
            return Err(ScopeError::NotOnStack);
        }
        self.execute_in_any(area)
    }

    /// As [`Self::execute_in`], but a hidden scope will do.
    pub fn execute_in_any(&mut self, area: Area) -> Result<(), ScopeError> {
        let entry = match area {
            Area::Scoped(_) => *self.entries.iter().rfind(|entry| entry.area == area).ok_or(ScopeError::NotOnStack)?,
            _ => Entry { area, below: None, innermost: None, counted: false },
        };
        self.entries.push(Entry { counted: false, ..entry });
        Ok(())
    }

    /// Undoes the last successful `enter` or `execute_in`. The last use of a scope empties it.
    #[inline]
    pub fn leave(&mut self, memory: &mut Memory) {
        if self.entries.len() > 1 {
            self.pop(memory);
        }
    }

    #[inline]
    fn pop(&mut self, memory: &mut Memory) {
        if let Some(Entry { area: Area::Scoped(scope), counted: true, .. }) = self.entries.pop() {
            memory.scopes.release(&memory.range, scope);
        }
    }

    /// The region-stack barrier: finds the holder's scope on the stack, and then looks for the
    /// value's from there down. It agrees with [`Memory::may_refer`] for all that the thread can reach.
    pub fn walk(&self, range: &AddressRange, holder: Ref, value: Ref) -> Walk {
        if value.kind() != Kind::Scoped || holder.kind() != Kind::Scoped {
            return Walk { allowed: value.kind() != Kind::Scoped, steps: 0 };
        }
        let [holder, value] = [holder, value].map(|object| Area::Scoped(ScopeId::of(range, object)));
        let mut steps = 0;
        let mut visit = |entry: &Entry, sought: Area| {
            steps += u32::from(matches!(entry.area, Area::Scoped(_)));
            entry.area == sought
        };
        // The first search takes in the hidden entries: locals may still refer to their scopes.
        let start = self.entries.iter().rposition(|entry| visit(entry, holder));
        let allowed = self.chain(start.map(|index| index as u32)).any(|entry| visit(entry, value));
        Walk { allowed, steps }
    }
}
