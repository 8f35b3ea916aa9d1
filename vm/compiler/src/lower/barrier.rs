//! The store path for a reference. It writes in line if neither a rule nor the collector's barrier can apply, and
//! otherwise calls a helper.
//!
//! The holder is protected, so a value that is not scoped passes both the space rule and the assignment rule. An
//! isolate without scopes has no other values, and there one comparison of the holder decides. A scoped value passes if
//! it is in the holder's own scope; the helper looks in the outer ones. A function that is expected to meet no scopes
//! has only the one comparison in line.

use std::mem::offset_of;

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_core::interpreter::compiled::{self, Env};
use atoll_jit::{self as jit, Region};
use atoll_memory_areas::{self as areas, layout};

use super::Lowering;
use crate::graph::{Value, Variable};

impl Lowering<'_> {
    /// For a node without a frame state, returns whether the store has been made.
    pub(super) fn store_reference(&mut self, node: Value, variable: Variable, is_checked: bool) -> Option<jit::Value> {
        let inputs = &self.graph[node].inputs;
        let stored = inputs[inputs.len() - 1];
        let is_null = self.graph.bits(stored) == Some(0);
        let [holder, value] = [inputs[0], stored].map(|input| self.value(input));
        let location = self.locate(node, variable, BasicType::Reference);
        let gives_outcome = self.graph[node].state.is_none();
        let failure = (!gives_outcome && is_checked).then(|| self.failure_block(node));

        let full_barrier = self.out.cold_block();
        let [plain, done] = [(); 2].map(|()| self.continuation(node));
        let threshold =
            if is_checked { offset_of!(Env, memory.doubt_from) } else { offset_of!(Env, memory.barrier_from) };
        let is_without_scopes = self.job.without_scopes.is_some() && !gives_outcome;
        if is_null && !is_checked {
            let sees_every_store = self.sees_every_store();
            self.out.branch(sees_every_store, full_barrier, plain);
        } else if is_without_scopes {
            let is_usual = self.is_below_threshold(holder, threshold);
            self.out.branch(is_usual, plain, full_barrier);
        } else {
            let is_usual = self.is_below_threshold(holder, threshold);
            let look_closer = self.continuation(node);
            self.out.branch(is_usual, plain, look_closer);
            self.out.enter(look_closer);
            if is_checked {
                self.pass_on_scoped_value(node, [holder, value], [plain, full_barrier]);
            }
            self.branch_on_collector([holder, value], [plain, full_barrier]);
        }

        self.out.enter(plain);
        self.out.store(BasicType::Reference, location.address(), value);
        let is_stored = gives_outcome.then(|| self.out.word(1));
        self.out.jump(done, is_stored.as_slice());

        // While the collector marks, most stores come here.
        self.out.enter(full_barrier);
        let address = self.out.with(Operator::Add, location.base, location.offset.into());
        let helper = match (is_checked, is_without_scopes) {
            (false, _) => compiled::write_reference as _,
            (true, true) => compiled::store_without_scopes as _,
            (true, false) => compiled::store_reference as _,
        };
        let is_stored = self.call_helper_seldom(helper, [holder, address, value]);
        if let Some(failure) = failure {
            self.out.require(is_stored, failure);
        }
        self.out.jump(done, gives_outcome.then_some(is_stored).as_slice());

        self.out.enter(done);
        if is_checked {
            self.tally(0, 1);
        }
        gives_outcome.then(|| self.out.parameter(done, Kind::Long))
    }

    /// Counts reference stores and checks, if that has been asked for.
    pub(super) fn tally(&mut self, stores: u64, checks: u64) {
        if self.job.options.counts_checks {
            let [stores, checks] = [stores, checks].map(|count| self.out.word(count));
            self.call_helper(compiled::tally as _, &[self.env, stores, checks]);
        }
    }

    /// Branches to one of the two blocks if the value is scoped, and otherwise goes on.
    fn pass_on_scoped_value(
        &mut self,
        node: Value,
        [holder, value]: [jit::Value; 2],
        [plain, full_barrier]: [jit::Block; 2],
    ) {
        let [scoped_value, other_value] = [(); 2].map(|()| self.continuation(node));
        let is_unscoped = self.is_unscoped(value);
        self.out.branch(is_unscoped, other_value, scoped_value);

        self.out.enter(scoped_value);
        let is_outside_scopes = self.is_below_threshold(holder, offset_of!(Env, memory.scoped_from));
        self.out.forbid(is_outside_scopes, full_barrier, &[]);
        let [holders_scope, values_scope] = [holder, value].map(|object| self.scope_of(object));
        let is_same_scope = self.out.test(Condition::Eq, holders_scope, values_scope);
        self.out.branch(is_same_scope, plain, full_barrier);
        self.out.enter(other_value);
    }

    /// Ends the block with a branch on whether the collector has to see a store that the rules allow.
    fn branch_on_collector(&mut self, [holder, value]: [jit::Value; 2], [plain, full_barrier]: [jit::Block; 2]) {
        // Outside marking, it has to see only the stores into immortal objects, which lie between these two.
        let is_below_immortal = self.is_below_threshold(holder, offset_of!(Env, memory.barrier_from));
        let is_below_scoped = self.is_below_threshold(holder, offset_of!(Env, memory.unmarked_from));
        let needs_barrier = self.out.test(Condition::Ne, is_below_immortal, is_below_scoped);
        self.out.require(needs_barrier, plain);

        // Even then it cares only for a value on the heap, unless it has to see every store.
        let sees_every_store = self.sees_every_store();
        let is_on_heap = self.is_on_heap(value);
        let cares = self.out.binary(Operator::Or, sees_every_store, is_on_heap);
        self.out.branch(cares, full_barrier, plain);
    }

    fn sees_every_store(&mut self) -> jit::Value {
        let scoped_from = self.load_env(offset_of!(Env, memory.scoped_from));
        self.out.is(Condition::Lt, scoped_from, 0)
    }

    /// The top bits of a reference are its [`areas::Kind`].
    pub(super) fn is_on_heap(&mut self, value: jit::Value) -> jit::Value {
        let kind = self.out.with(Operator::Ushr, value, layout::first(areas::Kind::Heap).ilog2().into());
        self.out.is(Condition::Eq, kind, areas::Kind::Heap as i64)
    }

    /// The identity of a scoped object's scope.
    fn scope_of(&mut self, object: jit::Value) -> jit::Value {
        let group =
            self.out.with(Operator::Ushr, object, (areas::GROUP_BYTES as u32 / layout::REFERENCE_UNIT).ilog2().into());
        let entry = self.out.with(Operator::Shl, group, size_of::<u64>().ilog2().into());
        let offset = self.out.with(Operator::Add, entry, layout::GROUPS as i64);
        let address = self.in_range(offset);
        self.out.load_word(Region::Vm.at(address, 0))
    }

    pub(super) fn is_unscoped(&mut self, value: jit::Value) -> jit::Value {
        let bits = self.out.convert(value, BasicType::Int);
        let first_scoped = self.out.int(layout::first(areas::Kind::Scoped) as i32);
        self.out.is_below(bits, first_scoped)
    }

    /// Whether `holder` lies below the threshold at `offset` in [`Env`].
    fn is_below_threshold(&mut self, holder: jit::Value, offset: usize) -> jit::Value {
        let threshold = self.load_env(offset);
        self.out.is_below(holder, threshold)
    }
}
