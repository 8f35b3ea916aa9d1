//! The one path of every reference store: space rule, assignment rule, collector barrier, write.
//!
//! The usual store, of a value outside any scope into a protected object, is decided from the two
//! references' top bits. All others, and all stores under a hardware barrier or while they are being
//! counted, take the cold remainder.

use atoll_barrier_hw_model::{Barrier, Checker, Location, MAX_PROTECTED_SPACES, Store, Verdict};
use atoll_memory_areas::{Area, Kind, Place, Ref};
use smallvec::SmallVec;

use super::Variable;
use crate::check::Rule;
use crate::config::Counting;
use crate::isolate::State;
use crate::outcome::{BarrierCost, StoreStats};
use crate::thread::{Result, Thread};

const FIRST_SCOPED: u32 = (Kind::Scoped as u32) << 30;

pub struct Barriers {
    /// Values below this need no check: all but the scoped, or none if each store must be seen.
    unchecked_below: u32,
    /// The barrier that decides, and then those that are only costed. Empty if nothing is counted.
    checkers: Vec<Checker>,
    stats: StoreStats,
}

impl Barriers {
    pub fn new(barrier: Barrier, counting: Counting) -> Self {
        let others = Barrier::ALL.into_iter().filter(|&other| other != barrier && counting == Counting::AllBarriers);
        let is_watched = barrier.is_hardware() || counting != Counting::Refusals;
        let checkers = [barrier].into_iter().chain(others).filter(|_| is_watched).map(Checker::new).collect();
        Self { unchecked_below: if is_watched { 0 } else { FIRST_SCOPED }, checkers, stats: StoreStats::default() }
    }

    pub(super) fn count_refusal(&mut self, rule: Rule) {
        *if rule == Rule::Space { &mut self.stats.space_violations } else { &mut self.stats.illegal_assignments } += 1;
    }

    pub fn stats(&self) -> StoreStats {
        StoreStats { traps: self.checkers.first().map_or(0, |checker| checker.tally().traps), ..self.stats }
    }

    pub fn costs(&self) -> Vec<BarrierCost> {
        let cost = |barrier| {
            let tally = self.checkers.iter().find(|checker| checker.barrier() == barrier)?.tally();
            Some(BarrierCost {
                barrier,
                traps: tally.traps,
                conditions: tally.conditions,
                cycles: tally.cycles,
                refused: tally.refused,
            })
        };
        Barrier::ALL.into_iter().filter_map(cost).collect()
    }
}

impl State {
    #[inline]
    fn needs_no_check(&self, holder: Ref, value: Ref) -> bool {
        holder.kind() != Kind::Common && value.bits() < self.barriers.unchecked_below
    }

    /// The usual store. Returns false, having done nothing, for any other.
    #[inline]
    pub fn try_store(&mut self, holder: Ref, place: Place<Ref>, value: Ref) -> bool {
        let is_usual = self.needs_no_check(holder, value);
        if is_usual {
            self.memory.write_reference(place, value);
        }
        is_usual
    }
}

impl Thread {
    /// The two rules, for a caller that goes on to write through the collector's barrier at once.
    #[inline]
    pub(super) fn check_store(&mut self, variable: Variable, value: Ref) -> Result<()> {
        let is_allowed = self.state.needs_no_check(variable.holder, value) || self.decide(variable.holder, value);
        if is_allowed { Ok(()) } else { Err(self.refuse(variable, value)) }
    }

    #[cold]
    fn decide(&mut self, holder: Ref, value: Ref) -> bool {
        let store = Store { target: self.location(holder), value: value.non_null().map(|value| self.location(value)) };
        let state = &mut *self.state;
        let from = state.space.space_of(holder);
        let to = state.space.space_of(value);
        let software = || {
            let walk = from.may_refer_to(to).then(|| self.scopes.walk(&self.range, holder, value));
            Verdict { allowed: walk.is_some_and(|walk| walk.allowed), scope_steps: walk.map_or(0, |walk| walk.steps) }
        };
        let Barriers { checkers, stats, .. } = &mut state.barriers;
        stats.stores += 1;
        stats.null_stores += u64::from(value.is_null());
        stats.scoped_stores += u64::from(value.kind() == Kind::Scoped);
        stats.cross_space_stores += u64::from(!value.is_null() && from != to);
        let Some((deciding, costed)) = checkers.split_first_mut() else { return software().allowed };
        for checker in costed {
            checker.check(&store, software);
        }
        deciding.check(&store, software)
    }

    /// An object as the hardware model sees it.
    fn location(&self, object: Ref) -> Location {
        // When hardware is only costed there may be more spaces than cars. No store crosses between two
        // protected spaces, so two that share a car cost the same.
        let space = (self.state.space.id().0 - 1) % MAX_PROTECTED_SPACES + 1;
        match self.state.memory.area_of(object) {
            Area::Common => Location::Common,
            Area::Heap => Location::Heap { space },
            Area::Lasting | Area::Immortal | Area::Physical(_) => Location::Immortal { space },
            Area::Scoped(scope) => Location::Scoped { space, scope: scope.number() },
        }
    }

    /// Reloads the scope-stack unit, as a thread switch or a change of the scope stack must.
    #[inline]
    pub fn scope_stack_changed(&mut self) {
        if !self.state.barriers.checkers.is_empty() {
            let mut numbers: SmallVec<[u32; 8]> =
                self.scopes.visible().filter_map(Area::scope).map(|it| it.number()).collect();
            numbers.reverse();
            self.state.barriers.checkers.iter_mut().for_each(|checker| checker.load_scope_stack(&numbers));
        }
    }
}
