//! Counting stores by their kind, and by where they are made.

use atoll_barrier_hw_model::{Barrier, Header, Location, Store};
use atoll_memory_areas::{Area, ScopeStack};
use foldhash::HashMap;

use super::State;
use crate::class::code::Op;
use crate::stack::{self, Frame, Stack};
use crate::{Counting, Rule, StoreSite, StoreStats};

#[derive(Default)]
pub struct Census {
    pub stats: StoreStats,
    /// By the [key](stack::Location::key) of their location.
    sites: HashMap<u64, StoreSite>,
}

impl Census {
    pub fn count_refusal(&mut self, rule: Rule) {
        match rule {
            Rule::Space => self.stats.space_violations += 1,
            Rule::Assignment => self.stats.illegal_assignments += 1,
        }
    }

    pub fn take_sites(&mut self) -> Vec<StoreSite> {
        self.sites.drain().map(|(_, site)| site).collect()
    }
}

impl State {
    /// Adds to what compiled code has counted.
    pub fn count_compiled(&mut self, stores: u64, checks: u64) {
        let stats = &mut self.barriers.census.stats;
        stats.compiled_stores += stores;
        stats.compiled_checks += checks;
    }

    /// Counts one store. `cycles` is what it has cost each barrier.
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
            stats.total_depth += depth;
            stats.max_depth = stats.max_depth.max(depth);

            let mut locations = store.value.into_iter().chain([store.target]);
            if locations.any(|location| Header::of(location).is_none()) {
                stats.stores_past_header += 1;
            }
        }

        match stack.frames().next().map(|frame| frame.instruction().op()) {
            Some(Op::PutReference | Op::PutReferent) => stats.field_stores += 1,
            Some(Op::StoreReference) => stats.element_stores += 1,
            Some(Op::PutStaticReference) => stats.static_stores += 1,
            _ => {}
        }

        if self.vm.counting == Counting::AllBarriers
            && let Some(frame) = responsible_frame(stack)
        {
            let location = stack::Location::from(frame);
            let new_site = || StoreSite { site: location.into(), stores: 0, cycles: vec![0; cycles.len()] };
            let site = census.sites.entry(location.key()).or_insert_with(new_site);
            site.stores += 1;
            for (total, cycles) in site.cycles.iter_mut().zip(cycles) {
                *total += cycles;
            }
        }
    }
}

/// The application's frame that makes a store or has called the library for it. On a thread that has none, it is the
/// nearest frame that a stack trace shows with a line.
fn responsible_frame(stack: &Stack) -> Option<Frame> {
    let shown = || stack.frames().filter(|frame| frame.code().native.is_none() && !frame.code().is_hidden);
    shown().find(|frame| !frame.code().method.class().is_trusted()).or_else(|| shown().next())
}
