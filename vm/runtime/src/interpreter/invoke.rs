//! Calls in full: selection with its errors, first calls, overflow, and method handles.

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
        let primitive = Polymorphic::ALL[it.x() as usize];
        let member = if primitive == Polymorphic::InvokeBasic {
            let handle = self.object_in(it.a)?;
            self.reference_at(self.reference_at(handle, self.vm.known.handle_form), self.vm.known.form_entry)
        } else {
            self.stack.reference(it.a + it.b.saturating_sub(1))
        };
        let mut method = self.method_of_member(member)?;
        self.check_fit(method, it, it.b.saturating_sub((primitive != Polymorphic::InvokeBasic).into()), false)?;
        if primitive == Polymorphic::LinkToVirtual {
            method = self.select(self.stack.reference(it.a), method)?;
        } else if !method.is_static() {
            self.object_in(it.a)?;
        }
        self.enter(method, it.a)
    }
}
