//! The one path of every reference store: space rule, assignment rule, collector barrier, write.
//!
//! The usual store, of a value outside any scope into a protected object, is decided from the two
//! references' top bits. All others take the cold remainder, and so do all stores under a hardware barrier
//! or while they are being counted.
//!
//! The *space rule* is that the common space may refer only to itself. The *assignment rule* is that a scoped object
//! may be stored only in its own scope or one nested in it. The *holder* of a store is the object that is written to.

use atoll_barrier_hw_model::{Barrier, Checker, Location, MAX_PROTECTED_SPACES, Store, Verdict};
use atoll_memory_areas::{Area, Kind, Place, Ref, ScopeId, ScopeStack, layout};
use smallvec::SmallVec;

use super::State;
use super::census::Census;
use crate::config::Counting;
use crate::outcome::BarrierCost;
use crate::stack::Stack;
use crate::vm::Core;

const FIRST_SCOPED: u32 = layout::first(Kind::Scoped);

pub struct Barriers {
    /// A value whose bits are below this needs no check. That is every unscoped value, or none if the checkers have
    /// to see each store.
    unchecked_below: u32,
    /// The barrier that decides whether a store is allowed.
    barrier: Barrier,
    /// The model of the deciding barrier, and then those of the barriers whose cost is only counted. Empty if the
    /// barrier is in software and only refusals are counted.
    checkers: Vec<Checker>,
    pub census: Census,
}

impl Default for Barriers {
    /// For the boot, which has no scopes and no common objects.
    fn default() -> Self {
        Self { unchecked_below: FIRST_SCOPED, barrier: Barrier::Stack, checkers: Vec::new(), census: Census::default() }
    }
}

impl Barriers {
    pub fn new(vm: &Core) -> Self {
        let Core { barrier, counting, car_shift, costs, .. } = *vm;
        let is_watched = barrier.is_hardware() || counting != Counting::Refusals;

        let mut checkers = Vec::new();
        if is_watched {
            checkers.push(Checker::with(barrier, car_shift, costs));
        }
        if counting == Counting::AllBarriers {
            let others = Barrier::ALL.into_iter().filter(|&other| other != barrier);
            checkers.extend(others.map(|other| Checker::with(other, car_shift, costs)));
        }

        Self {
            unchecked_below: if is_watched { 0 } else { FIRST_SCOPED },
            barrier,
            checkers,
            census: Census::default(),
        }
    }

    /// Whether scopes must keep displays, because the display barrier decides or is counted.
    pub fn need_displays(vm: &Core) -> bool {
        vm.barrier == Barrier::Display || vm.counting == Counting::AllBarriers
    }

    /// The traps that the deciding barrier has taken.
    pub fn traps(&self) -> u64 {
        self.checkers.first().map_or(0, |checker| checker.tally().traps)
    }

    /// What each counted barrier has cost, in the order of [`Barrier::ALL`].
    pub fn costs(&self) -> Vec<BarrierCost> {
        Barrier::ALL
            .into_iter()
            .filter_map(|barrier| self.checkers.iter().find(|checker| checker.barrier() == barrier))
            .map(|checker| BarrierCost { barrier: checker.barrier(), tally: *checker.tally() })
            .collect()
    }
}

impl State {
    #[inline]
    fn needs_no_check(&self, holder: Ref, value: Ref) -> bool {
        cfg!(feature = "unchecked-stores")
            || (holder.kind() != Kind::Common && value.bits() < self.barriers.unchecked_below)
    }

    /// Whether the elements of the array `from` may be copied to `to` without a check of each. The array stands in
    /// for its elements, since they live at least as long as it does.
    #[inline]
    pub fn may_copy_unchecked(&self, from: Ref, to: Ref) -> bool {
        self.needs_no_check(to, from)
            || (to.kind() == Kind::Scoped && self.barriers.checkers.is_empty() && self.memory.may_refer(to, from))
    }

    /// The two rules in software, as `barrier` or its trap handler applies them.
    #[inline]
    fn verdict(&self, barrier: Barrier, scopes: &ScopeStack, holder: Ref, value: Ref) -> Verdict {
        if !self.space.space_of(holder).may_refer_to(self.space.space_of(value)) {
            Verdict { allowed: false, scope_steps: 0 }
        } else if barrier == Barrier::Display {
            Verdict { allowed: self.memory.display_allows(holder, value), scope_steps: 0 }
        } else {
            let walk = scopes.walk(self.memory.range(), holder, value);
            Verdict { allowed: walk.allowed, scope_steps: walk.steps }
        }
    }

    /// Whether a store is legal, and no checker has to see it.
    #[inline(never)]
    fn passes_unseen(&self, scopes: &ScopeStack, holder: Ref, value: Ref) -> bool {
        self.barriers.checkers.is_empty() && self.verdict(self.barriers.barrier, scopes, holder, value).allowed
    }

    /// The fast path: makes a store that is legal, goes into a protected object and is not counted. For any other it
    /// does nothing, and returns false.
    #[inline]
    pub fn try_store(&mut self, scopes: &ScopeStack, holder: Ref, place: Place<Ref>, value: Ref) -> bool {
        let is_usual = self.needs_no_check(holder, value)
            || (holder.kind() == Kind::Scoped && self.passes_unseen(scopes, holder, value));
        if is_usual {
            self.memory.write_reference(place, value);
        }
        is_usual
    }

    /// Whether the two rules let `holder` refer to `value`, for a thread with these stacks.
    #[inline]
    pub fn allows(&mut self, stack: &Stack, scopes: &ScopeStack, holder: Ref, value: Ref) -> bool {
        self.needs_no_check(holder, value) || self.decide(stack, scopes, holder, value)
    }

    /// Applies the two rules. Every checker sees the store and counts its cost, and the first one's verdict holds.
    #[cold]
    fn decide(&mut self, stack: &Stack, scopes: &ScopeStack, holder: Ref, value: Ref) -> bool {
        if self.barriers.checkers.is_empty() {
            return self.passes_unseen(scopes, holder, value);
        }

        let store = Store { target: self.location(holder), value: value.non_null().map(|value| self.location(value)) };
        let mut first_verdict = None;
        let mut cycles = [0; Barrier::ALL.len()];

        // The checkers are taken out meanwhile, since `verdict` borrows the whole state.
        let mut checkers = std::mem::take(&mut self.barriers.checkers);
        for checker in &mut checkers {
            let barrier = checker.barrier();
            let cycles_before = checker.tally().cycles;
            let is_allowed = checker.check(&store, || self.verdict(barrier, scopes, holder, value));
            if first_verdict.is_none() {
                first_verdict = Some(is_allowed);
            }
            cycles[barrier as usize] = checker.tally().cycles - cycles_before;
        }
        self.barriers.checkers = checkers;

        self.count_store(stack, scopes, &store, cycles);
        first_verdict == Some(true)
    }

    /// An object as the hardware model sees it.
    fn location(&self, object: Ref) -> Location {
        // There may be more spaces than some of the costed barriers have cars. No store crosses between two
        // protected spaces, so two that share a car cost the same.
        let cars = match self.vm.barrier.most_spaces() {
            Some(cars) if self.vm.counting != Counting::AllBarriers => cars,
            _ => MAX_PROTECTED_SPACES,
        };
        let space = (self.space.id().0 - 1) % cars + 1;

        match self.memory.area_of(object) {
            Area::Common => Location::Common,
            Area::Heap => Location::Heap { space },
            Area::Lasting | Area::Immortal | Area::Physical(_) => Location::Immortal { space },
            Area::Scoped(scope) => Location::Scoped { space, scope: scope.number() },
        }
    }

    /// Charges for the display of a scope that a thread has just brought into use.
    #[inline]
    pub fn scope_was_entered(&mut self, scopes: &ScopeStack, scope: ScopeId) {
        if !self.barriers.checkers.is_empty() && self.memory.reference_count(scope) == 1 {
            let depth = scopes.visible().filter_map(Area::scope).count() as u32;
            for checker in &mut self.barriers.checkers {
                checker.open_scope(depth);
            }
        }
    }

    /// Reloads the scope-stack unit, as a thread switch or a change of the scope stack must.
    #[inline]
    pub fn load_scope_unit(&mut self, scopes: &ScopeStack) {
        if !self.barriers.checkers.is_empty() {
            self.load_checkers(scopes);
        }
    }

    #[inline(never)]
    fn load_checkers(&mut self, scopes: &ScopeStack) {
        let mut numbers: SmallVec<[u32; 8]> =
            scopes.visible().filter_map(Area::scope).map(|scope| scope.number()).collect();
        numbers.reverse();
        for checker in &mut self.barriers.checkers {
            checker.load_scope_stack(&numbers);
        }
    }
}
