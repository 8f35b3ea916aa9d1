//! Virtual and interface calls: devirtualisation and inline caches.
//!
//! If the receiver's exact class is known, the call is a direct one. Otherwise the site gets an *inline cache*: a chain
//! of tests for the receivers in its profile, each followed by a direct or inlined call. The cache is fixed when the
//! function is compiled; [`Lowering::plan_inline_cache`] chooses its entries.
//!
//! ```text
//! if receiver is an A { A.method, inlined }
//! else if receiver is a B { B.method, inlined }
//! else { deoptimise, or call through the vtable or itable }
//! ```

use std::mem::offset_of;

use atoll_classfile::bytecode::Condition;
use atoll_classfile::descriptor::Kind;
use atoll_core::class::code::Op;
use atoll_core::class::{Class, ClassRef, Dispatch, MethodRef};
use atoll_core::interpreter::compiled;
use atoll_core::loaders::slots::Slot;
use atoll_jit::{Region, Value};

use super::{Lowered, Lowering};

/// Once a function has been compiled this often, a miss in its inline caches makes a call and does not deoptimise.
const MAX_SPECULATIVE_VERSIONS: u32 = 3;
/// A site that has met more classes than this is megamorphic, and tests for none of them.
const MAX_CACHE_ENTRIES: usize = 3;

/// A receiver's class, and the method that the call selects for it.
#[derive(Clone, Copy)]
struct CacheEntry {
    class: ClassRef,
    method: MethodRef,
}

/// How a receiver is matched against an entry.
#[derive(Clone, Copy)]
enum CacheTest {
    /// It is of exactly the entry's class.
    Class,
    /// Its vtable has the entry's method.
    Method,
}

struct InlineCache {
    entries: Vec<CacheEntry>,
    test: CacheTest,
    /// Whether the entries are expected to match every receiver. Then the last test is a guard, and a miss deoptimises.
    is_complete: bool,
}

impl Lowering<'_> {
    /// Lowers the running `InvokeVirtual` or `InvokeInterface`, whose receiver is not null.
    pub(super) fn dispatch(&mut self, op: Op) -> Lowered {
        let register = self.instruction().a;
        let facts = self.slot(register).facts;
        let receiver = self.operand(register);

        if facts.is_exact
            && let Some(class) = facts.class
            && let Some(method) = self.select(op, class)
        {
            return self.call_known(method);
        }

        let cache = self.plan_inline_cache(op);
        self.lower_inline_cache(op, &cache, receiver)
    }

    /// Chooses which of the profiled receivers the running call tests for.
    fn plan_inline_cache(&self, op: Op) -> InlineCache {
        let (mut entries, has_all_receivers) = self.profiled_receivers(op);
        let mut is_complete = has_all_receivers && self.job.target.generation() < MAX_SPECULATIVE_VERSIONS;

        // Many classes often inherit one method. One look at the vtable then covers them all, and those to come.
        if self.share_inlinable_method(op, &entries) {
            entries.truncate(1);
            return InlineCache { entries, test: CacheTest::Method, is_complete };
        }

        // A monomorphic site keeps its entry even for a plain call. Any other tests only for what it can inline.
        let is_monomorphic = is_complete && entries.len() <= 1;
        if !is_monomorphic {
            let profiled = entries.len();
            if profiled > MAX_CACHE_ENTRIES {
                entries.clear();
            }
            entries.retain(|entry| self.inlinable(entry.method).is_some());
            is_complete &= entries.len() == profiled;
        }
        InlineCache { entries, test: CacheTest::Class, is_complete }
    }

    /// Whether a virtual call has several entries, all with one method that can be tested for and inlined.
    fn share_inlinable_method(&self, op: Op, entries: &[CacheEntry]) -> bool {
        if op != Op::InvokeVirtual || entries.len() < 2 {
            return false;
        }
        let method = entries[0].method;
        entries.iter().all(|entry| entry.method == method)
            && self.outlives_method(method.class())
            && self.inlinable(method).is_some()
    }

    /// Emits each entry's test and call, then the call for a miss, and joins all that return.
    fn lower_inline_cache(&mut self, op: Op, cache: &InlineCache, receiver: Value) -> Lowered {
        let register = self.instruction().a;
        let mut returns = Vec::new();

        for (index, entry) in cache.entries.iter().enumerate() {
            let is_hit = match cache.test {
                CacheTest::Class => self.is_of_class(receiver, entry.class),
                CacheTest::Method => {
                    let found = self.find_method(op, receiver);
                    let expected = self.address_of(entry.method);
                    self.out.test(Condition::Eq, found, expected)
                }
            };

            let is_last = index + 1 == cache.entries.len();
            let miss = if cache.is_complete && is_last {
                self.guard(is_hit);
                None
            } else {
                let [hit, miss] = self.split(is_hit);
                self.resume(hit);
                Some(miss)
            };

            match cache.test {
                CacheTest::Class => self.learn_class(register, entry.class, true),
                CacheTest::Method => self.learn_class(register, entry.method.class(), false),
            }
            if self.call_known(entry.method).is_ok() {
                returns.push(self.suspend());
            }
            if let Some(miss) = miss {
                self.resume(miss);
            }
        }

        if !cache.is_complete {
            let method = self.find_method(op, receiver);
            self.call(method);
            returns.push(self.suspend());
        }
        self.join_any(returns)
    }

    /// An entry for each usable class in the site's profile, and whether those are all that the site has met.
    fn profiled_receivers(&self, op: Op) -> (Vec<CacheEntry>, bool) {
        let site = self.active().code.profile.site(self.instruction());
        let (ids, has_all_ids) = site.map(|site| site.receivers()).unwrap_or_default();

        let mut entries = Vec::new();
        for &id in &ids {
            // The request's lease keeps only the classes of the isolate that has asked alive.
            let is_leased = self.job.range.as_ref().is_some_and(|range| !Slot::Mirror.get(range, id).is_null());
            if is_leased
                && let Some(class) = self.job.vm.classes.get(id)
                && let Some(method) = self.select(op, class)
            {
                entries.push(CacheEntry { class, method });
            }
        }
        let has_all_receivers = has_all_ids && entries.len() == ids.len();
        (entries, has_all_receivers)
    }

    /// The method that the running call runs on an instance of `class`.
    ///
    /// An id in a profile may have gone to an unrelated class since, so the method is checked to fit the call.
    fn select(&self, op: Op, class: ClassRef) -> Option<MethodRef> {
        let call = self.instruction();
        let method = match op {
            Op::InvokeInterface => class.select(call.method()).ok()?,
            _ => *class.vtable.get(call.x() as usize)?,
        };
        let fits = method.argument_slots == call.b
            && method.signature().return_type().kind() == self.form().result
            && method.arguments().all(|(register, kind)| self.slot(call.a + register).kind == kind);
        fits.then_some(method)
    }

    /// Whether `class` is alive whenever the running method is.
    fn outlives_method(&self, class: ClassRef) -> bool {
        self.active().code.method.class().owner.can_hold(class) || self.job.vm.boot.domain.can_hold(class)
    }

    fn is_of_class(&mut self, object: Value, class: ClassRef) -> Value {
        // If the class is unloaded first, its id must not go to another class while this code tests for it.
        if !self.outlives_method(class) {
            self.attachments.ids.push(self.job.vm.classes.hold(class));
        }
        let id = self.type_id(object);
        self.out.is(Condition::Eq, id, class.id.into())
    }

    /// The address of the method that the running call selects at run time.
    fn find_method(&mut self, op: Op, receiver: Value) -> Value {
        let class = self.class_of(receiver);
        if op == Op::InvokeVirtual {
            self.load_table_entry(class, offset_of!(Class, dispatch.vtable), self.instruction().x() as usize)
        } else {
            self.find_interface_method(class)
        }
    }

    /// Looks in the itable at the interface's place. If the class has no method there, a helper searches for it.
    fn find_interface_method(&mut self, class: Value) -> Value {
        let resolved = self.instruction().method();
        let interface = resolved.class();
        let failure = self.guard_failure();
        let search = self.out.cold_block();
        let found = self.out.block();

        let (place, _) = interface.supertype_place().expect("an interface has a place");
        let is_listed = self.lists_supertype(class, place, interface);
        self.out.require(is_listed, search);
        let itable = offset_of!(Class, dispatch.itables) + Dispatch::itable_place(interface) * size_of::<usize>();
        let method = self.load_table_entry(class, itable, resolved.index.into());
        self.out.require(method, search);
        self.out.jump(found, &[method]);

        self.out.enter(search);
        let resolved = self.address_of(resolved);
        let method = self.call_helper(compiled::select_interface_method as _, &[class, resolved]);
        self.out.require(method, failure);
        self.out.jump(found, &[method]);

        self.out.enter(found);
        self.out.parameter(found, Kind::Long)
    }

    /// Entry `index` of the table whose address lies at `table_offset` in `class`.
    fn load_table_entry(&mut self, class: Value, table_offset: usize, index: usize) -> Value {
        let table = self.out.load_word(Region::Vm.at(class, table_offset as i32));
        self.out.load_word(Region::Vm.at(table, (index * size_of::<usize>()) as i32))
    }
}
