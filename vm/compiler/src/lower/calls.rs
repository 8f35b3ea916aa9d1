//! Calls: which method runs, and whether it is inlined.

use std::mem::offset_of;
use std::rc::Rc;

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_core::class::code::{Code, Entry, MAX_FRAMES, Op, Task};
use atoll_core::class::{Class, ClassRef, Dispatch, Method, MethodRef};
use atoll_core::interpreter::compiled::{
    MAX_REGISTERS, {self},
};
use atoll_core::loaders::slots::{
    Stage, {self},
};
use atoll_core::stack::Frame;
use atoll_jit::{Region, Value};

use super::state::{Edge, Presence, Slot, Source};
use super::{Ended, Lowered, Lowering};
use crate::flow::{Flow, is_compilable, warm_size};

/// A method of up to this many instructions is hardly more code than its call.
const TRIVIAL_SIZE: usize = 8;
/// One of up to this many is inlined at a site that has been called this often.
const SMALL_SIZE: usize = 50;
const HOT_CALLS: u32 = 200;
/// The most instructions that are inlined into one function, of small methods and of any.
const SMALL_BUDGET: usize = 200;
const BUDGET: usize = 600;
/// From this version of a function on, an unexpected receiver is called rather than left for.
const WARY_GENERATION: u32 = 3;

impl Lowering<'_> {
    pub(super) fn invoke(&mut self, op: Op) -> Lowered {
        let it = self.it();
        if op != Op::InvokeStatic {
            self.require_presence(it.a, Presence::NonNull);
        }
        match op {
            Op::InvokeVirtual | Op::InvokeInterface => self.dispatch(op),
            _ if self.intrinsic(it.method()) => Ok(()),
            _ => {
                if op == Op::InvokeStatic {
                    self.require_ready(it.method().class());
                }
                self.call_known(it.method())
            }
        }
    }

    /// While one of a class's static methods runs, the class is initialised or this thread is at it.
    pub(super) fn require_ready(&mut self, class: ClassRef) {
        let is_own = |method: MethodRef| method.is_static() && method.class() == class;
        if self.state.ready.contains(&class.id) || self.activations.iter().any(|active| is_own(active.code.method)) {
            return;
        }
        let address = self.place_address(slots::Slot::stage_place(class.id));
        let stage = self.out.load(BasicType::Boolean, Region::Vm.at(address, 0));
        if self.has_deoptimized() {
            let is_unready = self.out.is(Condition::Ne, stage, Stage::Ready as i64);
            self.help_if(is_unready, Task::Initialize(class));
        } else {
            let is_ready = self.out.is(Condition::Eq, stage, Stage::Ready as i64);
            self.guard(is_ready);
        }
        self.state.ready.push(class.id);
    }

    /// The method that the running call runs on an instance of `class`, which may be any class at all.
    fn select(&self, op: Op, class: ClassRef) -> Option<MethodRef> {
        let it = self.it();
        let method = match op {
            Op::InvokeInterface => class.select(it.method()).ok(),
            _ => class.vtable.get(it.x() as usize).copied(),
        };
        method.filter(|method| {
            method.argument_slots == it.b
                && method.signature().return_type().kind() == self.form().result
                && method.arguments().all(|(register, kind)| self.slot(it.a + register).kind == kind)
        })
    }

    /// The receivers' classes that the site has met, each with its method, and whether those were all.
    fn guesses(&self, op: Op) -> (Vec<(ClassRef, MethodRef)>, bool) {
        let site = self.active().code.profile.site(self.it());
        let (ids, is_complete) = site.map(|site| site.receivers()).unwrap_or_default();
        // The lease covers only the classes of the isolate that has asked.
        let is_leased =
            |&id: &u32| self.job.range.as_ref().is_some_and(|range| !slots::Slot::Mirror.get(range, id).is_null());
        let classes = ids.iter().copied().filter(is_leased).filter_map(|id| self.job.vm.classes.get(id));
        let guesses: Vec<_> = classes.filter_map(|class| Some((class, self.select(op, class)?))).collect();
        let is_complete = is_complete && guesses.len() == ids.len();
        (guesses, is_complete)
    }

    /// Whether `class` is alive whenever the running method is.
    fn outlives_method(&self, class: ClassRef) -> bool {
        self.active().code.method.class().owner.can_hold(class) || self.job.vm.boot.domain.can_hold(class)
    }

    fn dispatch(&mut self, op: Op) -> Lowered {
        let register = self.it().a;
        let (facts, receiver) = (self.slot(register).facts, self.operand(register));
        if let Some(method) = facts.class.filter(|_| facts.is_exact).and_then(|class| self.select(op, class)) {
            return self.call_known(method);
        }
        let (mut guesses, mut is_complete) = self.guesses(op);
        is_complete &= self.job.target.generation() < WARY_GENERATION;
        let is_inlined = |this: &Self, method| this.inlinable(method).is_some();
        // Many classes often inherit one method. One look at the vtable then covers them all, and those to come.
        let common = guesses.first().map(|guess| guess.1).filter(|&first| guesses.iter().all(|guess| guess.1 == first));
        let common = common.filter(|&method| {
            op == Op::InvokeVirtual
                && guesses.len() > 1
                && self.outlives_method(method.class())
                && is_inlined(self, method)
        });
        if common.is_some() {
            guesses.truncate(1);
        } else if !is_complete || guesses.len() > 1 {
            let count = guesses.len();
            guesses.retain(|guess| count < 4 && is_inlined(self, guess.1));
            is_complete &= guesses.len() == count;
        }
        let mut outcomes = Vec::new();
        for (index, &(class, method)) in guesses.iter().enumerate() {
            let is_match = if common.is_some() {
                let (found, expected) = (self.find_method(op, receiver), self.address_of(method));
                self.out.test(Condition::Eq, found, expected)
            } else {
                self.is_of_class(receiver, class)
            };
            let rest = if is_complete && index + 1 == guesses.len() {
                self.guard(is_match);
                None
            } else {
                let [matched, rest] = self.split(is_match);
                self.resume(matched);
                Some(rest)
            };
            self.learn_class(register, if common.is_some() { method.class() } else { class }, common.is_none());
            if self.call_known(method).is_ok() {
                outcomes.push(self.suspend());
            }
            rest.into_iter().for_each(|rest| self.resume(rest));
        }
        if !is_complete {
            let method = self.find_method(op, receiver);
            self.call(method);
            outcomes.push(self.suspend());
        }
        self.join_any(outcomes)
    }

    fn join_any(&mut self, edges: Vec<Edge>) -> Lowered {
        if edges.is_empty() {
            return Err(Ended);
        }
        self.join(edges);
        Ok(())
    }

    fn is_of_class(&mut self, object: Value, class: ClassRef) -> Value {
        if !self.outlives_method(class) {
            self.attachments.ids.push(self.job.vm.classes.hold(class));
        }
        let id = self.type_id(object);
        self.out.is(Condition::Eq, id, class.id.into())
    }

    /// The address of the [`Method`] that the running call selects.
    fn find_method(&mut self, op: Op, receiver: Value) -> Value {
        let class = self.class_of(receiver);
        let entry = |this: &mut Self, table: usize, index: usize| {
            let table = this.out.load_word(Region::Vm.at(class, table as i32));
            this.out.load_word(Region::Vm.at(table, (index * size_of::<usize>()) as i32))
        };
        if op == Op::InvokeVirtual {
            return entry(self, offset_of!(Class, dispatch.vtable), self.it().x() as usize);
        }
        let (resolved, escape) = (self.it().method(), self.escape());
        let (search, found) = (self.out.cold_block(), self.out.block());
        let (place, _) = resolved.class().supertype_place().expect("an interface has a place");
        let is_listed = self.lists_supertype(class, place, resolved.class());
        self.out.require(is_listed, search);
        let table = offset_of!(Class, dispatch.itables) + Dispatch::itable_place(resolved.class()) * size_of::<usize>();
        let method = entry(self, table, resolved.index.into());
        self.out.require(method, search);
        self.out.jump(found, &[method]);
        self.out.enter(search);
        let resolved = self.address_of(resolved);
        let method = self.call_helper(compiled::select as _, &[class, resolved]);
        self.out.require(method, escape);
        self.out.jump(found, &[method]);
        self.out.enter(found);
        self.out.parameter(found, Kind::Long)
    }

    fn call_known(&mut self, method: MethodRef) -> Lowered {
        if let Some(code) = method.code.get().filter(|&code| self.has_shortcut(code)) {
            self.attempt(|this| {
                let is_served = this.try_shortcut(code, this.it().a);
                this.guard(is_served);
                this.after_call(Source::Frame);
            });
        } else if let Some((code, size)) = self.inlinable(method) {
            self.inlined += size;
            return self.inline(code);
        } else {
            let method = self.address_of(method);
            self.call(method);
        }
        Ok(())
    }

    fn call(&mut self, method: Value) {
        self.save();
        self.write_frames();
        let entry = offset_of!(Method, entries) + usize::from(self.job.target.variant.is_no_heap) * size_of::<Entry>();
        let entry = self.out.load_word(Region::Vm.at(method, entry as i32));
        let frame = self.out.with(Operator::Sub, self.frame, (self.activations.len() * size_of::<Frame>()) as i64);
        let registers = self.registers_from(self.index(self.it().a));
        let result = self.out.call(entry, &[self.env, frame, registers, method]);
        self.check_status();
        self.state.slots.iter_mut().for_each(Slot::forget);
        let result = self.form().result.map(|kind| self.out.of_word(result, kind));
        self.after_call(result.map_or(Source::Dead, Source::Value));
    }

    /// The code of `method` and its size, if the running call is to inline it.
    fn inlinable(&self, method: MethodRef) -> Option<(&'static Code, usize)> {
        let code = method.code.get().filter(|&code| is_compilable(code) && code.shortcut.is_none())?;
        let is_hot = self.active().code.profile.site(self.it()).is_some_and(|it| it.count() >= HOT_CALLS);
        let most = if is_hot && self.inlined < SMALL_BUDGET { SMALL_SIZE } else { TRIVIAL_SIZE };
        let size = warm_size(code, most);
        let fits = self.activations.len() < MAX_FRAMES && self.index(self.it().a) + code.registers <= MAX_REGISTERS;
        let repeats = self.activations.iter().filter(|active| active.code.method == method).count();
        let is_worth_it = size <= most && self.inlined + size <= BUDGET && code.instructions.len() <= 10 * SMALL_SIZE;
        // Each level of a virtual recursion multiplies the code by its receivers.
        let most_repeats = if matches!(self.it().op(), Op::InvokeStatic | Op::InvokeDirect) { 5 } else { 3 };
        (fits && is_worth_it && repeats < most_repeats).then_some((code, size))
    }

    fn inline(&mut self, code: &'static Code) -> Lowered {
        let (first, end, depth) = (self.index(self.it().a), self.state.slots.len(), self.activations.len());
        self.tidy();
        self.state.slots.truncate(first + usize::from(self.it().b));
        self.state.slots.resize(first + code.registers, Slot::DEAD);
        let flow = Rc::clone(self.flows.entry(code).or_insert_with(|| Rc::new(Flow::of_method(code))));
        let returns = self.method(code, &[flow], first);
        self.join_any(returns)?;
        self.state.slots.resize(end, Slot::DEAD);
        self.state.frames_begun = self.state.frames_begun.min(depth);
        self.state.frames_complete = self.state.frames_complete.min(depth - 1);
        Ok(())
    }

    /// A shortcut checks no load, so a no-heap thread takes none that gives a reference.
    fn has_shortcut(&self, code: &Code) -> bool {
        let gives_reference = code.method.signature().return_type() == BasicType::Reference;
        code.shortcut.is_some() && !(self.job.target.variant.is_no_heap && gives_reference)
    }

    /// Returns whether the shortcut has served the arguments that lie from `first` on.
    fn try_shortcut(&mut self, code: &'static Code, first: u16) -> Value {
        let first = self.index(first);
        (first..first + usize::from(code.method.argument_slots)).for_each(|index| self.save_slot(index));
        self.state.exit = None;
        let arguments = [self.env, self.address_of(code), self.registers_from(first)];
        self.call_helper(compiled::take_shortcut as _, &arguments)
    }

    /// The compiled method's own shortcut, for callers that did not know whom they call.
    pub(super) fn own_shortcut(&mut self) {
        let code = self.active().code;
        if self.has_shortcut(code) {
            let is_served = self.try_shortcut(code, 0);
            let [served, unserved] = self.split(is_served);
            self.resume(served);
            let result = code.method.signature().return_type().kind();
            self.return_with(result.map(|kind| Slot::new(Source::Frame, kind))).ok();
            self.resume(unserved);
        }
    }
}
