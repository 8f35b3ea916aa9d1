//! The thread's scope stack, and the area that it allocates in.

use atoll_memory_areas::{Area, Ref, ScopeId};

use super::{Thread, blocking, root_checks};
use crate::library::CacheArea;

/// An area as a word that a Java object can hold.
pub fn encode_area(area: Area) -> u64 {
    match area {
        Area::Heap => 0,
        Area::Lasting | Area::Immortal | Area::Common => 1,
        Area::Physical(index) => 2 + u64::from(index),
        Area::Scoped(scope) => scope.bits(),
    }
}

pub fn decode_area(bits: u64) -> Area {
    match bits {
        0 => Area::Heap,
        1 => Area::Immortal,
        2..=0xffff_ffff => Area::Physical(bits as u32 - 2),
        bits => Area::Scoped(ScopeId::from_bits(bits)),
    }
}

impl Thread {
    /// The area for something that `owner` will refer to. For an immortal owner that is the lasting area, which acts
    /// as immortal but can be collected.
    pub fn area_for(&self, owner: Ref) -> Area {
        match self.state.memory().area_of(owner) {
            Area::Immortal | Area::Physical(_) => Area::Lasting,
            area => area,
        }
    }

    /// Makes `area` current until [`Self::leave_area`], for the VM's own purposes.
    ///
    /// A scope is on the stack if the thread has reached an object in it. Should it not be, the current area is
    /// entered again, so that `leave_area` still has something to leave.
    pub fn switch_area(&mut self, area: Area) {
        if self.scopes.execute_in_any(area).is_err() {
            self.scopes.execute_in_any(self.scopes.current()).expect("the current area is on the stack");
        }
        self.scope_stack_changed();
    }

    #[inline]
    pub fn leave_area(&mut self) {
        self.scopes.leave(self.state.memory_mut());
        self.scope_stack_changed();
    }

    /// Runs `body` with `area` current.
    pub fn in_area<T>(&mut self, area: Area, body: impl FnOnce(&mut Self) -> T) -> T {
        self.switch_area(area);
        let result = body(self);
        self.leave_area();
        result
    }

    /// Runs `body` as loading, linking and static initialisers run: outside all scopes, and with what
    /// it allocates acting as immortal.
    pub fn in_lasting_area<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        self.in_area(Area::Lasting, body)
    }

    /// Runs `body` for the VM's own purposes on the heap. For a real-time thread that may not use the heap
    /// freely, what it allocates acts as immortal instead, and is charged to no limit.
    pub fn on_heap<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let area = if self.is_heap_limited() { Area::Lasting } else { Area::Heap };
        self.in_area(area, body)
    }

    #[inline]
    pub fn scope_stack_changed(&mut self) {
        self.state.load_scope_unit(&self.scopes);
    }
}

/// Leaves every area, as a thread does at its end. It first lets go of all objects, since its own
/// `java.lang.Thread` may lie in a scope that this empties.
pub fn leave_all_areas(thread: &mut Thread) {
    blocking::note_held_up(thread);
    thread.stack.clear();
    let had_scopes = thread.scopes.visible().any(|area| area.scope().is_some());
    std::mem::take(&mut thread.scopes).dissolve(thread.state.memory_mut());
    thread.allowance = None;
    if had_scopes {
        scopes_were_left(thread);
    }
}

/// What follows when a thread has left scopes: the threads that wait for one are woken, and the heap checker runs if
/// it is on.
pub fn scopes_were_left(thread: &mut Thread) {
    thread.own_record().scoped_blocker = Ref::NULL;
    thread.state.scope_waits_mut().end_finalizing(thread.index, |scope| thread.scopes.keeps_alive(scope));
    if !thread.is_halting() {
        thread.state.memory_mut().check_if_asked();
    }
    root_checks::check_all_roots(thread);
    wake_scope_waiters(thread);
}

/// Wakes the threads that wait for a scope, a few in each step.
pub fn wake_scope_waiters(thread: &mut Thread) {
    const STEP_WAITERS: usize = 32;
    let mut place = None;
    for count in 1.. {
        place = thread.state.scope_waits().wake_next(place);
        if place.is_none() {
            return;
        }
        if count % STEP_WAITERS == 0 {
            thread.yield_if_requested();
        }
    }
}

/// Switches the area at the start of code that fills a cache.
pub fn enter_cache_area(thread: &mut Thread, area: CacheArea, holder: Ref) {
    let area = match area {
        CacheArea::Immortal => Area::Lasting,
        CacheArea::Receiver | CacheArea::Parameter if holder.is_null() => thread.scopes.current(),
        CacheArea::Receiver | CacheArea::Parameter => thread.area_for(holder),
        CacheArea::Thread => thread.area_for(thread.object()),
    };
    thread.switch_area(area);
}
