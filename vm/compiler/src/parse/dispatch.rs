//! Virtual and interface calls: devirtualisation and inline caches.
//!
//! If the receiver's exact class is known, or it has a sample, the call is a direct one. Otherwise the site gets an
//! *inline cache*: a chain of tests for the receivers in its profile, each followed by a direct or inlined call. The
//! cache is fixed when the function is compiled; [`Parser::plan_inline_cache`] chooses its entries.
//!
//! ```text
//! if receiver is an A { A.method, inlined }
//! else if receiver is a B { B.method, inlined }
//! else { deoptimise, or call through the vtable or itable }
//! ```

use atoll_core::class::{ClassRef, MethodRef, code};

use super::{Parser, Path};
use crate::graph::{Named, Op, Test, Type, Value};
use crate::optimize::facts::Facts;

/// After this many setbacks, a miss in a function's inline caches makes a call and does not deoptimise.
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

impl Parser<'_> {
    /// Parses the running `InvokeVirtual` or `InvokeInterface`, whose receiver is not null.
    pub(super) fn dispatch(&mut self, op: code::Op) -> Vec<Path> {
        let receiver = self.operand(self.instruction().a);
        if let Some(class) = self.exact_class(receiver)
            && let Some(method) = self.select_method(op, class)
        {
            return self.call_known(method);
        }
        let cache = self.plan_inline_cache(op, receiver);
        self.parse_inline_cache(op, &cache, receiver)
    }

    /// The class of an object, if that is known or a guard on its sample now sees to it.
    pub(super) fn exact_class(&mut self, object: Value) -> Option<ClassRef> {
        if let Some(class) = self.facts(object).exact_class() {
            return Some(class);
        }
        let class = self.sampled_class(object)?;
        let has_class = self.has_class(object, class);
        self.speculate(has_class, Some(self.sample(object)?.origin));
        Some(class)
    }

    /// Whether a receiver that the profile does not have may deoptimise.
    pub(super) fn may_assume_receivers(&self) -> bool {
        self.job.target.setbacks() < MAX_SPECULATIVE_VERSIONS
    }

    /// Chooses which of the profiled receivers the running call tests for.
    fn plan_inline_cache(&mut self, op: code::Op, receiver: Value) -> InlineCache {
        let (mut entries, has_all_receivers) = self.profiled_receivers(op);
        let mut is_complete = has_all_receivers && self.may_assume_receivers();

        // The profile is that of all the method's callers, and this one may know better.
        if let Some(known) = self.facts(receiver).class {
            entries.retain(|entry| entry.class.is_subtype_of(known));
            is_complete &= !entries.is_empty();
        }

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
    fn share_inlinable_method(&mut self, op: code::Op, entries: &[CacheEntry]) -> bool {
        if op != code::Op::InvokeVirtual || entries.len() < 2 {
            return false;
        }
        let method = entries[0].method;
        entries.iter().all(|entry| entry.method == method)
            && self.job.outlives(method.class(), self.job.target.code)
            && self.inlinable(method).is_some()
    }

    /// Parses each entry's test and call, and then the call for a miss. Returns the paths on which they return.
    fn parse_inline_cache(&mut self, op: code::Op, cache: &InlineCache, receiver: Value) -> Vec<Path> {
        let mut returns = Vec::new();
        for (index, entry) in cache.entries.iter().enumerate() {
            let is_hit = match cache.test {
                CacheTest::Class => self.has_class(receiver, entry.class),
                CacheTest::Method => {
                    let found = self.find_method(op, receiver);
                    self.is(found, std::ptr::from_ref(entry.method).expose_provenance() as i64)
                }
            };

            let is_last = index + 1 == cache.entries.len();
            let miss = if cache.is_complete && is_last {
                self.speculate(is_hit, None);
                None
            } else {
                Some(self.split(is_hit, [false, false]))
            };
            if let CacheTest::Method = cache.test {
                self.learn(receiver, Facts::of_class(entry.method.class()));
            }
            returns.extend(self.call_known(entry.method));
            if let Some(miss) = miss {
                self.path = miss;
            }
        }

        if !cache.is_complete {
            let method = self.find_method(op, receiver);
            self.call(method, self.instruction().b);
            returns.push(self.path.clone());
        }
        returns
    }

    /// An entry for each usable class in the site's profile, and whether those are all that the site has met.
    fn profiled_receivers(&self, op: code::Op) -> (Vec<CacheEntry>, bool) {
        let site = self.active().code.profile.site(self.instruction());
        let (mut ids, has_all_ids) = site.map(|site| site.receivers()).unwrap_or_default();
        if has_all_ids && self.job.target.setbacks() == 0 {
            ids.retain(|&id| site.is_none_or(|site| !site.is_stale(id)));
        }

        let mut entries = Vec::new();
        for &id in &ids {
            if let Some(class) = self.job.leased_class(id)
                && let Some(method) = self.select_method(op, class)
            {
                entries.push(CacheEntry { class, method });
            }
        }
        let has_all_receivers = has_all_ids && entries.len() == ids.len() && !ids.is_empty();
        (entries, has_all_receivers)
    }

    /// The method that the running call runs on an instance of `class`.
    ///
    /// An id in a profile may have gone to an unrelated class since, so the method is checked to fit the call.
    fn select_method(&self, op: code::Op, class: ClassRef) -> Option<MethodRef> {
        let call = self.instruction();
        let method = match op {
            code::Op::InvokeInterface => class.select(call.method()).ok()?,
            _ => *class.vtable.get(call.x() as usize)?,
        };
        let fits = method.argument_slots == call.b
            && method.signature().return_type().kind() == self.form().result
            && self.has_argument_kinds_of(method);
        fits.then_some(method)
    }

    /// Whether the running call's registers hold values of the kinds that `method` takes.
    pub(super) fn has_argument_kinds_of(&self, method: MethodRef) -> bool {
        method.arguments().all(|(register, kind)| {
            let argument = self.path.registers.get(usize::from(self.instruction().a + register)).copied().flatten();
            argument.is_some_and(|argument| self.graph[argument].ty == Type::of(Some(kind)))
        })
    }

    pub(super) fn has_class(&mut self, object: Value, class: ClassRef) -> Test {
        self.hold_id(class);
        self.test(Op::HasClass(Named(class)), &[object])
    }

    /// If `class` is unloaded first, its id must not go to another class while this code tests for it.
    pub(super) fn hold_id(&mut self, class: ClassRef) {
        if !self.job.outlives(class, self.job.target.code) {
            self.held_ids.push(self.job.vm.classes.hold(class));
        }
    }

    /// The address of the method that the running call selects at run time.
    fn find_method(&mut self, op: code::Op, receiver: Value) -> Value {
        let call = self.instruction();
        if op == code::Op::InvokeVirtual {
            return self.add(Op::VirtualMethod(call.x() as u32), Type::Long, &[receiver]);
        }
        let method = self.add(Op::InterfaceMethod(Named(call.method())), Type::Long, &[receiver]);
        let throws = self.is(method, 0);
        self.speculate(!throws, None);
        method
    }
}
