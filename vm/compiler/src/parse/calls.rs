//! Calls. A call of a known method becomes an intrinsic, a shortcut, an inlined body or a native call, whichever
//! applies first.
//!
//! [`dispatch`](super::dispatch) finds the method of a virtual call, [`handles`](super::handles) that of a handle, and
//! [`inlining`](super::inlining) says what is inlined.

use atoll_classfile::descriptor::BasicType;
use atoll_core::class::MethodRef;
use atoll_core::class::code::{self, Code};
use atoll_core::interpreter::compiled::Served;
use atoll_core::library::Intrinsic;

use super::{Ended, Parsed, Parser, Path};
use crate::graph::{Inputs, Named, Node, Op, Type, Value};

impl Parser<'_> {
    pub(super) fn invoke(&mut self, op: code::Op) -> Parsed {
        let call = self.instruction();
        let returns = match op {
            code::Op::InvokeStatic => {
                let method = call.method();
                match method.class().conventions().intrinsic(method) {
                    Some(Intrinsic::Box) => return self.call_value_of(method),
                    Some(_) => {}
                    None => self.require_initialized(method.class()),
                }
                self.call_known(method)
            }
            _ => {
                // A call that throws for null is rare enough to leave to the interpreter each time.
                let is_null = self.is_null(self.operand(call.a));
                self.speculate(!is_null, None);
                if op == code::Op::InvokeDirect { self.call_known(call.method()) } else { self.dispatch(op) }
            }
        };
        self.continue_after_call(returns)
    }

    /// Marks the result as the box of the argument. Unboxing it then takes no load, and if nothing else uses it, escape
    /// analysis removes it.
    fn call_value_of(&mut self, method: MethodRef) -> Parsed {
        let register = self.instruction().a;
        let number = self.operand(register);
        self.require_initialized(method.class());
        let returns = self.call_known(method);
        if returns.is_empty() {
            return Err(Ended);
        }
        self.join(returns);

        let inner = self.operand(register);
        let boxed = self.add(Op::Boxed(Named(method.class())), Type::Reference, &[inner, number]);
        self.learn(boxed, self.facts(inner));
        self.produce(boxed);
        Ok(())
    }

    /// The values that the running call passes to `method`.
    pub(super) fn arguments(&self, method: MethodRef) -> Inputs {
        method.arguments().map(|(register, _)| self.operand(self.instruction().a + register)).collect()
    }

    /// Parses the running call, which is known to run `method`. Returns the paths on which it returns.
    pub(super) fn call_known(&mut self, method: MethodRef) -> Vec<Path> {
        if !self.intrinsic(method) {
            if let Some((code, flow)) = self.inlinable(method) {
                return self.inline(code, flow);
            }
            self.call_directly(method);
        }
        vec![self.path.clone()]
    }

    /// Calls `method`'s shortcut if it has one, and else the method.
    pub(super) fn call_directly(&mut self, method: MethodRef) {
        let address = self.long(std::ptr::from_ref(method).expose_provenance() as i64);
        let count = method.argument_slots;
        match method.code.get() {
            Some(code) if self.has_shortcut(code) => self.with_fallback(
                |this| {
                    let first = this.active().first + this.instruction().a;
                    let served = this.try_shortcut(method, first, &this.arguments(method));
                    let is_served = this.is(served, Served::Yes as i64);
                    this.require(is_served);
                    if let Some(result) = this.shortcut_result(method, first) {
                        this.produce(result);
                    }
                },
                Self::interpret,
            ),
            _ => self.call(address, count),
        }
    }

    /// Calls the method at the address `method` with the running call's first `count` registers, whether it is compiled
    /// or not.
    pub(super) fn call(&mut self, method: Value, count: u16) {
        let state = self.frame_state();
        let first = self.instruction().a;
        let mut inputs = Inputs::from_slice(&[method]);
        for register in first..first + count {
            let Some(argument) = self.path.registers[usize::from(register)] else { continue };
            inputs.push(argument);
            // An appendix is no operand of the instruction.
            let entry = (self.active().first + register, argument);
            if !self.graph[state].registers.contains(&entry) {
                self.graph[state].registers.retain(|&mut (own, _)| own != entry.0);
                self.graph[state].registers.push(entry);
            }
        }

        let result = self.place(Node::new(Op::Call, Type::of(self.form().result), &inputs).with_state(state));
        self.end_shared_exit();
        self.produce(result);
    }

    /// A shortcut checks no load, so a no-heap thread takes none that gives a reference.
    fn has_shortcut(&self, code: &Code) -> bool {
        let gives_reference = code.method.signature().return_type() == BasicType::Reference;
        code.shortcut.is_some() && !(self.job.target.variant.is_no_heap && gives_reference)
    }

    /// How the shortcut has served `arguments`, which it gets in the registers from `first` on.
    fn try_shortcut(&mut self, method: MethodRef, first: u16, arguments: &[Value]) -> Value {
        let served = self.add(Op::Shortcut(Named(method), first), Type::Long, arguments);
        self.end_shared_exit();
        served
    }

    fn shortcut_result(&mut self, method: MethodRef, first: u16) -> Option<Value> {
        let kind = method.signature().return_type().kind()?;
        Some(self.add(Op::ShortcutResult(first), Type::of(Some(kind)), &[]))
    }

    /// The compiled method's own shortcut, for callers that did not know which method they call.
    pub(super) fn own_shortcut(&mut self) {
        let code = self.active().code;
        if !self.has_shortcut(code) {
            return;
        }
        let served = self.try_shortcut(code.method, 0, &self.arguments(code.method));
        let is_served = self.is(served, Served::Yes as i64);
        let unserved = self.split(is_served, [false, false]);
        let result = self.shortcut_result(code.method, 0);
        self.return_with(result);

        self.path = unserved;
        let needs_steps = self.is(served, Served::InSteps as i64);
        let own_code = self.split(needs_steps, [true, false]);
        let _ = self.exit(false);
        self.path = own_code;
    }
}
