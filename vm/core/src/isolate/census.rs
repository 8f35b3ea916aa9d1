//! Counting stores by their kind, and by where they are made.

use atoll_barrier_hw_model::{Barrier, Header, Location, Store};
use atoll_memory_areas::{Area, ScopeStack};
use foldhash::HashMap;

use super::State;
use crate::class::code::Op;
use crate::stack::{
    Stack, {self},
};
use crate::{Counting, Rule, StoreSite, StoreStats};

#[derive(Default)]
pub struct Census {
    pub stats: StoreStats,
    sites: HashMap<u64, StoreSite>,
}

impl Census {
    pub fn count_refusal(&mut self, rule: Rule) {
        *if rule == Rule::Space { &mut self.stats.space_violations } else { &mut self.stats.illegal_assignments } += 1;
    }

    pub fn take_sites(&mut self) -> Vec<StoreSite> {
        self.sites.drain().map(|(_, site)| site).collect()
    }
}

impl State {
    /// `cycles` is what the store has cost each barrier.
    pub(super) fn count_store(
        &mut self,
        stack: &Stack,
        scopes: &ScopeStack,
        store: &Store,
        cycles: [u64; Barrier::ALL.len()],
    ) {
        let census = &mut self.barriers.census;
        let stats = &mut census.stats;
        let is_scoped = store.value.and_then(Location::scope).is_some();
        stats.stores += 1;
        stats.null_stores += u64::from(store.value.is_none());
        stats.scoped_stores += u64::from(is_scoped);
        stats.cross_space_stores += u64::from(store.is_across_spaces());
        stats.scoped_cross_space_stores += u64::from(is_scoped && store.is_across_spaces());
        if store.is_nested() {
            let depth = scopes.visible().filter_map(Area::scope).count() as u64;
            stats.nested_stores += 1;
            (stats.total_depth, stats.max_depth) = (stats.total_depth + depth, stats.max_depth.max(depth));
            let places = store.value.into_iter().chain([store.target]);
            stats.stores_past_header += u64::from(places.map(Header::of).any(|header| header.is_none()));
        }
        match stack.frames().next().map(|frame| frame.instruction().op()) {
            Some(Op::PutReference | Op::PutReferent) => stats.field_stores += 1,
            Some(Op::StoreReference) => stats.element_stores += 1,
            Some(Op::PutStaticReference) => stats.static_stores += 1,
            _ => {}
        }
        if self.vm.counting == Counting::AllBarriers
            && let Some(frame) = stack.frames().find(|frame| frame.code().native.is_none() && !frame.code().is_hidden)
        {
            let place = stack::Location::from(frame);
            let new = || StoreSite { site: place.into(), stores: 0, cycles: vec![0; cycles.len()] };
            let site = census.sites.entry(place.key()).or_insert_with(new);
            site.stores += 1;
            site.cycles.iter_mut().zip(cycles).for_each(|(total, cycles)| *total += cycles);
        }
    }
}
