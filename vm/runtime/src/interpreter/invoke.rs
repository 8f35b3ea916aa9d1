//! Calls in full: selection with its errors, first calls, overflow, and method handles.

use atoll_memory_areas::Ref;

use crate::class::code::{Instruction, Op};
use crate::class::{ClassRef, MethodRef, Polymorphic};
use crate::thread::{Result, Thread, Value};

impl Thread {
    pub(super) fn invoke(&mut self, it: &Instruction) -> Result<()> {
        let method = match it.op() {
            Op::InvokeStatic if !self.has_loaded(it.method().class())? => return Ok(()),
            Op::InvokeStatic => self.initialize(it.method().class()).map(|()| it.method())?,
            Op::InvokeDirect => self.object_in(it.a).map(|_| it.method())?,
            Op::InvokeInterface => self.select(self.stack.reference(it.a), it.method())?,
            _ => {
                let receiver = self.object_in(it.a)?;
                let selected = self.class_of(receiver).vtable.get(it.x() as usize).copied();
                selected.ok_or_else(|| {
                    self.throw("java/lang/IncompatibleClassChangeError", "the receiver has the wrong class")
                })?
            }
        };
        self.enter(method, it.a)
    }

    /// Pushes a frame for `method`, whose arguments lie in the registers from `first` on.
    fn enter(&mut self, method: MethodRef, first: u16) -> Result<()> {
        let code = self.code_of(method)?;
        if self.stack.push_call(code, first).is_err() {
            return Err(self.throw_stack_overflow());
        }
        self.attend()
    }

    /// An `invokedynamic`, `invokeExact` or the like, which the library has linked to an invoker.
    pub(super) fn invoke_linked(&mut self, it: &Instruction) -> Result<()> {
        let (invoker, appendix) = self.link_call(it.x() as u32)?;
        let method = self.method_of_member(invoker)?;
        // The appendix is in no stack map, but its constant slot keeps it alive.
        self.stack.set(it.a + it.b, appendix.to_register());
        self.check_fit(method, it, it.b, !appendix.is_null())?;
        self.enter(method, it.a)
    }

    /// Checks that `method` can take the running call's first `slots` registers and give its result. The library
    /// has chosen it by data that `Unsafe` can change.
    fn check_fit(&mut self, method: MethodRef, it: &Instruction, slots: u16, has_appendix: bool) -> Result<()> {
        let frame = self.stack.running();
        let is_reference =
            |register| (has_appendix && register == it.a + slots) || frame.holds_reference(frame.position(), register);
        let references = method.references();
        let mut fits = method.argument_slots == slots + u16::from(has_appendix)
            && (references.has_result || !frame.holds_reference(frame.position() + 1, it.a))
            && (method.is_static() || (is_reference(it.a) && self.may_pass(it.a, method.class())));
        for (offset, descriptor, known) in &references.parameters {
            let register = it.a.saturating_add(*offset);
            fits = fits
                && is_reference(register)
                && (*descriptor == "Ljava/lang/Object;"
                    || self.stack.reference(register).is_null()
                    || self
                        .declared_type(method.class(), descriptor, known)
                        .map(|class| self.may_pass(register, class))?);
        }
        if fits {
            Ok(())
        } else {
            Err(self.throw("java/lang/InternalError", format!("{method} does not fit its handle's call")))
        }
    }

    fn may_pass(&self, register: u16, class: ClassRef) -> bool {
        let argument = self.stack.reference(register);
        argument.is_null() || class.is_interface() || self.is_instance(argument, class)
    }

    pub(super) fn invoke_polymorphic(&mut self, it: &Instruction) -> Result<()> {
        let mut primitive = Polymorphic::ALL[it.x() as usize];
        let mut slots = it.b;
        // When the library interprets a lambda form, it calls these primitives themselves through member names.
        let method = loop {
            let member = if primitive == Polymorphic::InvokeBasic {
                self.entry_of_handle(it.a, slots)?
            } else {
                slots = slots.checked_sub(1).ok_or_else(|| self.throw_unbound())?;
                self.reference_argument(it.a + slots)?
            };
            let method = self.method_of_member(member)?;
            match method.polymorphic() {
                // Each turn uses an argument up, so the loop ends.
                Some(next) if next != Polymorphic::Linked && primitive != Polymorphic::InvokeBasic => primitive = next,
                _ => break method,
            }
        };

        self.check_fit(method, it, slots, false)?;
        if primitive == Polymorphic::LinkToVirtual {
            let selected = self.select(self.stack.reference(it.a), method)?;
            return self.enter(selected, it.a);
        }
        if !method.is_static() {
            self.object_in(it.a)?;
        }
        self.enter(method, it.a)
    }

    /// The member name of the code that runs the method handle in the first of `slots` registers.
    fn entry_of_handle(&mut self, first: u16, slots: u16) -> Result<Ref> {
        let handle = self.reference_argument(first).and_then(|handle| self.non_null(handle))?;
        if slots == 0 || !self.is_instance(handle, self.vm.known.method_handle) {
            return Err(self.throw_unbound());
        }
        Ok(self.reference_at(self.reference_at(handle, self.vm.known.handle_form), self.vm.known.form_entry))
    }

    /// An argument of the running call that must be a reference, whatever the call's descriptor says.
    fn reference_argument(&mut self, register: u16) -> Result<Ref> {
        let frame = self.stack.running();
        if !frame.holds_reference(frame.position(), register) {
            return Err(self.throw_unbound());
        }
        Ok(self.stack.reference(register))
    }
}
