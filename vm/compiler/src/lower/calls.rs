//! Calls. A call of a known method becomes an intrinsic, a shortcut, an inlined body or a native call, whichever
//! applies first.
//!
//! [`dispatch`](super::dispatch) finds the method of a virtual call, and [`inlining`](super::inlining) says what is
//! inlined.

use std::mem::offset_of;

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::BasicType;
use atoll_core::class::code::{Code, Entry, Op, RuntimeTask};
use atoll_core::class::{ClassRef, Method, MethodRef};
use atoll_core::interpreter::compiled;
use atoll_core::loaders::slots::{self, Stage};
use atoll_core::stack::Frame;
use atoll_jit::{Region, Value};

use super::state::{Nullness, Slot, Source};
use super::{Lowered, Lowering};

impl Lowering<'_> {
    pub(super) fn invoke(&mut self, op: Op) -> Lowered {
        let call = self.instruction();
        if op != Op::InvokeStatic {
            self.require_nullness(call.a, Nullness::NonNull);
        }
        if matches!(op, Op::InvokeVirtual | Op::InvokeInterface) {
            return self.dispatch(op);
        }

        let method = call.method();
        if self.intrinsic(method) {
            return Ok(());
        }
        if op == Op::InvokeStatic {
            self.require_initialized(method.class());
        }
        self.call_known(method)
    }

    /// Checks that `class` is initialised. All isolates share the code, so that is not known when it is compiled.
    pub(super) fn require_initialized(&mut self, class: ClassRef) {
        // While one of a class's static methods runs, the class is initialised or this thread is initialising it.
        let is_own = |method: MethodRef| method.is_static() && method.class() == class;
        if self.state.ready.contains(&class.id) || self.activations.iter().any(|active| is_own(active.code.method)) {
            return;
        }

        let address = self.place_address(slots::Slot::stage_place(class.id));
        let stage = self.out.load(BasicType::Boolean, Region::Vm.at(address, 0));
        if self.has_deoptimized() {
            let is_unready = self.out.is(Condition::Ne, stage, Stage::Ready as i64);
            self.call_runtime_if(is_unready, RuntimeTask::InitializeClass(class));
        } else {
            let is_ready = self.out.is(Condition::Eq, stage, Stage::Ready as i64);
            self.guard(is_ready);
        }
        self.state.ready.push(class.id);
    }

    /// Lowers the running call, which is known to run `method`.
    pub(super) fn call_known(&mut self, method: MethodRef) -> Lowered {
        if let Some(code) = method.code.get()
            && self.has_shortcut(code)
        {
            self.with_slow_path(|this| {
                let is_served = this.try_shortcut(code, this.instruction().a);
                this.guard(is_served);
                this.after_call(Source::Frame);
            });
            return Ok(());
        }

        if let Some((code, size)) = self.inlinable(method) {
            self.inlined += size;
            return self.inline(code);
        }

        let method = self.address_of(method);
        self.call(method);
        Ok(())
    }

    /// Calls the [`Method`] at the address `method` through its [`Entry`], whether it is compiled or not.
    pub(super) fn call(&mut self, method: Value) {
        self.save();
        self.write_frames();

        let entry_index = usize::from(self.job.target.variant.is_no_heap);
        let entry_offset = offset_of!(Method, entries) + entry_index * size_of::<Entry>();
        let entry = self.out.load_word(Region::Vm.at(method, entry_offset as i32));
        let frame = self.out.with(Operator::Sub, self.frame, (self.activations.len() * size_of::<Frame>()) as i64);
        let registers = self.registers_from(self.index(self.instruction().a));
        let word = self.out.call(entry, &[self.env, frame, registers, method]);
        self.check_status();

        // Saved values are read from the frame again, so that no machine register is kept across the call.
        for slot in &mut self.state.slots {
            slot.forget();
        }
        let result = match self.form().result {
            Some(kind) => Source::Value(self.out.of_word(word, kind)),
            None => Source::Dead,
        };
        self.after_call(result);
    }

    /// A shortcut checks no load, so a no-heap thread takes none that gives a reference.
    fn has_shortcut(&self, code: &Code) -> bool {
        let gives_reference = code.method.signature().return_type() == BasicType::Reference;
        code.shortcut.is_some() && !(self.job.target.variant.is_no_heap && gives_reference)
    }

    /// Calls the shortcut on the arguments from register `first` on. The value is zero if it has not served them.
    fn try_shortcut(&mut self, code: &'static Code, first: u16) -> Value {
        let first = self.index(first);
        for index in first..first + usize::from(code.method.argument_slots) {
            self.save_slot(index);
        }
        self.end_shared_exit();

        let arguments = [self.env, self.address_of(code), self.registers_from(first)];
        self.call_helper(compiled::take_shortcut as _, &arguments)
    }

    /// The compiled method's own shortcut, for callers that did not know which method they call.
    pub(super) fn own_shortcut(&mut self) {
        let code = self.active().code;
        if !self.has_shortcut(code) {
            return;
        }
        let is_served = self.try_shortcut(code, 0);
        let [served, unserved] = self.split(is_served);

        self.resume(served);
        let result = code.method.signature().return_type().kind();
        let _ = self.return_with(result.map(|kind| Slot::new(Source::Frame, kind)));

        self.resume(unserved);
    }
}
