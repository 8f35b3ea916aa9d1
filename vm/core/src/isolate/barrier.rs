//! The one path of every reference store: space rule, assignment rule, collector barrier, write.
//!
//! The usual store, of a value outside any scope into a protected object, is decided from the two
//! references' top bits. All others take the cold remainder, and so do all stores under a hardware barrier
//! or while they are being counted.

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
    /// Values below this need no check: all but the scoped, or none if each store must be seen.
    unchecked_below: u32,
    /// The barrier that decides.
    barrier: Barrier,
    /// That one, and then those that are only costed. Empty if nothing is counted.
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
        let others = Barrier::ALL.into_iter().filter(|&other| other != barrier && counting == Counting::AllBarriers);
        let is_watched = barrier.is_hardware() || counting != Counting::Refusals;
        let watching = [barrier].into_iter().chain(others).filter(|_| is_watched);
        let checkers = watching.map(|barrier| Checker::with(barrier, car_shift, costs)).collect();
        Self {
            unchecked_below: if is_watched { 0 } else { FIRST_SCOPED },
            barrier,
            checkers,
            census: Census::default(),
        }
    }

    pub fn need_displays(vm: &Core) -> bool {
        vm.barrier == Barrier::Display || vm.counting == Counting::AllBarriers
    }

    /// The traps that the deciding barrier has taken.
    pub fn traps(&self) -> u64 {
        self.checkers.first().map_or(0, |checker| checker.tally().traps)
    }

    pub fn costs(&self) -> Vec<BarrierCost> {
        let checker = |barrier| self.checkers.iter().find(|checker| checker.barrier() == barrier);
        let cost = |checker: &Checker| BarrierCost { barrier: checker.barrier(), tally: *checker.tally() };
        Barrier::ALL.into_iter().filter_map(checker).map(cost).collect()
    }
}

impl State {
    #[inline]
    fn needs_no_check(&self, holder: Ref, value: Ref) -> bool {
        cfg!(feature = "unchecked-stores")
            || (holder.kind() != Kind::Common && value.bits() < self.barriers.unchecked_below)
    }

    /// Whether all that the array `from` can hold may be stored in `to` unseen. What is outside scopes holds nothing scoped.
    #[inline]
    pub fn may_copy_unchecked(&self, from: Ref, to: Ref) -> bool {
        self.needs_no_check(to, from)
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

    /// Whether a store is legal and nobody watches it.
    #[inline(never)]
    fn passes_unseen(&self, scopes: &ScopeStack, holder: Ref, value: Ref) -> bool {
        self.barriers.checkers.is_empty() && self.verdict(self.barriers.barrier, scopes, holder, value).allowed
    }

    /// A legal store into a protected object that is not counted. Returns false, having done nothing, for any other.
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

    #[cold]
    fn decide(&mut self, stack: &Stack, scopes: &ScopeStack, holder: Ref, value: Ref) -> bool {
        if self.barriers.checkers.is_empty() {
            return self.passes_unseen(scopes, holder, value);
        }
        let store = Store { target: self.location(holder), value: value.non_null().map(|value| self.location(value)) };
        let mut checkers = std::mem::take(&mut self.barriers.checkers);
        let (mut is_allowed, mut cycles) = (None, [0; Barrier::ALL.len()]);
        for checker in &mut checkers {
            let (barrier, before) = (checker.barrier(), checker.tally().cycles);
            is_allowed.get_or_insert(checker.check(&store, || self.verdict(barrier, scopes, holder, value)));
            cycles[barrier as usize] = checker.tally().cycles - before;
        }
        self.barriers.checkers = checkers;
        self.count_store(stack, scopes, &store, cycles);
        is_allowed == Some(true)
    }

    /// An object as the hardware model sees it.
    fn location(&self, object: Ref) -> Location {
        // There may be more spaces than some of the costed barriers have cars. No store crosses between two
        // protected spaces, so two that share a car cost the same.
        let cars = self.vm.barrier.most_spaces().filter(|_| self.vm.counting != Counting::AllBarriers);
        let space = (self.space.id().0 - 1) % cars.unwrap_or(MAX_PROTECTED_SPACES) + 1;
        match self.memory.area_of(object) {
            Area::Common => Location::Common,
            Area::Heap => Location::Heap { space },
            Area::Lasting | Area::Immortal | Area::Physical(_) => Location::Immortal { space },
            Area::Scoped(scope) => Location::Scoped { space, scope: scope.number() },
        }
    }

    /// Charges for the display of a scope that a thread has just brought into use.
    pub fn scope_was_entered(&mut self, scopes: &ScopeStack, scope: ScopeId) {
        if !self.barriers.checkers.is_empty() && self.memory.reference_count(scope) == 1 {
            let depth = scopes.visible().filter_map(Area::scope).count() as u32;
            self.barriers.checkers.iter_mut().for_each(|checker| checker.open_scope(depth));
        }
    }

    /// Reloads the scope-stack unit, as a thread switch or a change of the scope stack must.
    #[inline]
    pub fn load_scope_unit(&mut self, scopes: &ScopeStack) {
        if !self.barriers.checkers.is_empty() {
            let mut numbers: SmallVec<[u32; 8]> =
                scopes.visible().filter_map(Area::scope).map(|it| it.number()).collect();
            numbers.reverse();
            self.barriers.checkers.iter_mut().for_each(|checker| checker.load_scope_stack(&numbers));
        }
    }
}
