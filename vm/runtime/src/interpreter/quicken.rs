//! Turns a `Resolve` instruction into the operation that it stands for.

use atoll_classfile::bytecode::{Instruction as Bytecode, InvokeKind};
use atoll_classfile::descriptor::{BasicType, MethodDescriptor};
use atoll_classfile::{Constant, access};

use crate::class::code::{Code, Op, Quickened, Reads};
use crate::class::{ClassRef, FieldRef, MethodRef, Polymorphic};
use crate::link::Linked;
use crate::thread::{Result, Thread};
use crate::translate::{CHECKS_RECEIVER, CHECKS_RESULT};

/// An instruction's meaning, and the class whose name that meaning rests on.
type Resolution = (Quickened, Option<ClassRef>);

impl Thread {
    /// Resolves the running instruction. Shared code is changed only if the result is right for every
    /// isolate; otherwise the frame moves to this isolate's own copy first.
    pub(super) fn quicken(&mut self) -> Result<()> {
        let method = self.stack.running().method();
        let (quickened, named) = self.resolve_instruction(method)?;
        if named.is_some_and(|named| !self.may_bind(method.class(), named)) {
            self.use_private_code(self.stack.depth() - 1)?;
        }
        self.stack.running().instruction().quicken(quickened);
        Ok(())
    }

    /// Resolves an instruction of `code` without running it, and returns the method that it names, if any.
    pub fn link_ahead(&mut self, code: &'static Code, position: usize) -> Result<Option<MethodRef>> {
        self.stack.push_entry(code, &vec![0; code.registers]).map_err(|_| self.throw_stack_overflow())?;
        self.stack.jump(code, position);
        let named = self.link_running();
        self.stack.pop();
        named
    }

    fn link_running(&mut self) -> Result<Option<MethodRef>> {
        let (it, host) = (self.stack.running().instruction(), self.stack.running().method().class());
        if it.op() == Op::Resolve {
            self.quicken()?;
        }
        Ok(match it.op() {
            Op::InvokeStatic | Op::InvokeDirect | Op::InvokeInterface => Some(it.method()),
            Op::InvokeVirtual => Some(self.pool_index().and_then(|index| self.resolve_method(host, index))?.1),
            Op::GetConstant => self.pool_index().and_then(|index| self.load_constant(host, index)).map(|_| None)?,
            _ => None,
        })
    }

    fn resolve_instruction(&mut self, method: MethodRef) -> Result<Resolution> {
        let host = method.class();
        let on_class = |op, class| (Quickened::class(op, class), Some(class));
        Ok(match self.running_bytecode()? {
            Bytecode::Ldc(index) | Bytecode::Ldc2(index) => self.resolve_ldc(host, index)?,
            Bytecode::GetStatic(index) => self.resolve_field_access(method, index, true, false)?,
            Bytecode::PutStatic(index) => self.resolve_field_access(method, index, true, true)?,
            Bytecode::GetField(index) => self.resolve_field_access(method, index, false, false)?,
            Bytecode::PutField(index) => self.resolve_field_access(method, index, false, true)?,
            Bytecode::Invoke(_, index) if self.stack.running().instruction().c == CHECKS_RESULT => {
                self.resolve_result_check(host, index)?
            }
            Bytecode::Invoke(kind, index) if self.stack.running().instruction().c == CHECKS_RECEIVER => {
                self.resolve_receiver_check(host, kind, index)?
            }
            Bytecode::Invoke(InvokeKind::Dynamic, index) => self.resolve_call_site(method, index)?,
            Bytecode::Invoke(kind, index) => self.resolve_invoke(host, kind, index)?,
            Bytecode::New(index) => {
                let class = self.resolve_class(host, index)?;
                if class.has(access::ABSTRACT | access::INTERFACE) {
                    return Err(self.throw("java/lang/InstantiationError", class.to_string()));
                }
                on_class(Op::New, class)
            }
            Bytecode::NewArray(element) => {
                on_class(Op::NewArray, self.array_class(self.vm.known.primitive(element).class)?)
            }
            Bytecode::ANewArray(index) => {
                let component = self.resolve_class(host, index)?;
                on_class(Op::NewArray, self.array_class(component)?)
            }
            Bytecode::MultiANewArray(index, _) => on_class(Op::NewMultiArray, self.resolve_class(host, index)?),
            Bytecode::CheckCast(index) => self.resolve_type_test(Op::CheckCast, host, index)?,
            Bytecode::InstanceOf(index) => self.resolve_type_test(Op::InstanceOf, host, index)?,
            _ => return Err(self.throw("java/lang/InternalError", "the instruction has nothing to resolve")),
        })
    }

    /// A test of null loads no class. Returns whether that has settled the running instruction.
    pub(super) fn skip_test_of_null(&mut self) -> bool {
        let frame = self.stack.running();
        let it = frame.instruction();
        let is_settled =
            frame.code().forms[frame.position()].reads == Reads::Tested && self.stack.reference(it.b).is_null();
        if is_settled {
            self.state.time.bytecodes += u64::from(it.weight);
            self.stack.set(it.a, 0);
            self.stack.advance();
        }
        is_settled
    }

    fn resolve_type_test(&mut self, op: Op, host: ClassRef, index: u16) -> Result<Resolution> {
        self.resolve_class(host, index).map(|class| (Quickened::class(op, class), Some(class)))
    }

    fn resolve_result_check(&mut self, host: ClassRef, index: u16) -> Result<Resolution> {
        let signature = host.file().and_then(|file| file.descriptor_at(index)).and_then(MethodDescriptor::parse);
        let signature = signature.ok_or_else(|| self.throw_bad_constant(host, index))?;
        let class = self.type_in(host, signature.return_descriptor())?;
        // The verifier takes any reference for an interface, and so may a handle.
        Ok(if class.is_interface() {
            (Quickened::number(Op::Move, 0), None)
        } else {
            (Quickened::class(Op::CheckCast, class), Some(class))
        })
    }

    fn resolve_receiver_check(&mut self, host: ClassRef, kind: InvokeKind, index: u16) -> Result<Resolution> {
        let (named, method) = self.resolve_method(host, index)?;
        let quickened = match kind {
            InvokeKind::Special => Quickened::class(Op::CheckCast, host),
            // The call itself makes this test.
            _ if method.class() == named => Quickened::number(Op::Move, 0),
            _ => Quickened::class(Op::CheckCast, named),
        };
        Ok((quickened, Some(named)))
    }

    fn resolve_ldc(&mut self, host: ClassRef, index: u16) -> Result<Resolution> {
        Ok(match host.file().and_then(|file| file.constant(index)) {
            Some(Constant::Class(_)) => {
                let class = self.resolve_class(host, index)?;
                (Quickened::slot(Op::GetMirror, class, 0), Some(class))
            }
            Some(Constant::Dynamic(_)) => (Quickened::number(Op::GetDynamic, 0), None),
            _ => (Quickened::slot(Op::GetConstant, host, host.constant_slots().of_constant(index)), None),
        })
    }

    fn resolve_field_access(
        &mut self,
        method: MethodRef,
        index: u16,
        is_static: bool,
        is_store: bool,
    ) -> Result<Resolution> {
        let (named, field) = self.resolve_field(method.class(), index)?;
        if field.is_static() != is_static {
            let expected = if is_static { "static" } else { "non-static" };
            let message = format!("Expected {expected} field {named}.{}", field.name);
            return Err(self.throw("java/lang/IncompatibleClassChangeError", message));
        }
        if is_store && field.has(access::FINAL) {
            self.check_final_store(method, field)?;
        }
        let op = match (is_static, is_store, field.basic_type == BasicType::Reference) {
            (true, false, false) => Op::GetStaticScalar,
            (true, false, true) => Op::GetStaticReference,
            (true, true, false) => Op::PutStaticScalar,
            (true, true, true) => Op::PutStaticReference,
            (false, false, _) if field.is_referent() => Op::GetReferent,
            (false, true, _) if field.is_referent() => Op::PutReferent,
            (false, false, _) => Op::get_field(field.basic_type),
            (false, true, _) => Op::put_field(field.basic_type),
        };
        let quickened = if is_static {
            Quickened::slot(op, field.class(), field.offset())
        } else {
            Quickened::number(op, field.offset().into())
        };
        Ok((quickened, Some(named)))
    }

    fn check_final_store(&mut self, method: MethodRef, field: FieldRef) -> Result<()> {
        let host = method.class();
        let initializer = if field.is_static() { "<clinit>" } else { "<init>" };
        let is_strict = host.file().is_some_and(|file| file.version().major >= 53);
        let culprit = if field.class() != host {
            format!("a different class ({host}) than the field's declaring class")
        } else if is_strict && method.name != initializer {
            format!("a different method ({}) than the initializer method {initializer} ", method.name)
        } else {
            return Ok(());
        };
        let sort = if field.is_static() { "static" } else { "non-static" };
        let message = format!("Update to {sort} final field {}.{} attempted from {culprit}", field.class(), field.name);
        Err(self.throw("java/lang/IllegalAccessError", message))
    }

    fn resolve_invoke(&mut self, host: ClassRef, kind: InvokeKind, index: u16) -> Result<Resolution> {
        let (named, method) = self.resolve_method(host, index)?;
        // It was an instance method in RTSJ 1.0. Its result goes where the receiver was.
        let became_static = method.name == "waitForNextPeriod" && method.class() == self.vm.known.realtime_thread;
        let kind = if became_static { InvokeKind::Static } else { kind };
        self.check_static(method, kind == InvokeKind::Static)?;
        let quickened = match (method.polymorphic(), kind) {
            (Some(Polymorphic::Linked), _) => {
                Quickened::number(Op::InvokeLinked, host.constant_slots().of_constant(index).into())
            }
            (Some(primitive), _) => Quickened::number(Op::InvokePolymorphic, primitive as u64),
            (None, InvokeKind::Static) => Quickened::method(Op::InvokeStatic, method),
            (None, InvokeKind::Special) => {
                Quickened::method(Op::InvokeDirect, self.select_special(host, named, method)?)
            }
            // The verifier takes any reference for an interface, so such a call checks its receiver.
            (None, _) if method.class().is_interface() => Quickened::method(Op::InvokeInterface, method),
            (None, _) => match method.vtable_index.filter(|_| !method.is_statically_bound()) {
                Some(slot) => Quickened::number(Op::InvokeVirtual, slot.into()),
                None => Quickened::method(Op::InvokeDirect, method),
            },
        };
        Ok((quickened, Some(named)))
    }

    /// The method that `invokespecial` runs: for a superclass's, the one that the direct superclass has.
    pub fn select_special(&mut self, host: ClassRef, named: ClassRef, method: MethodRef) -> Result<MethodRef> {
        if method.is_constructor() || method.has(access::PRIVATE) {
            return Ok(method);
        }
        let is_super_call = !named.is_interface() && named != host && host.is_subtype_of(named);
        let start = host.superclass.filter(|_| is_super_call).unwrap_or(named);
        start.select_by_name(method).map_err(|problem| self.throw_unselectable(start, method, problem))
    }

    fn resolve_call_site(&mut self, method: MethodRef, index: u16) -> Result<Resolution> {
        let frame = self.stack.running();
        Ok(match self.link_call_site(method, frame.bci(), index)? {
            Linked::Method(factory) => (Quickened::method(Op::InvokeStatic, factory), Some(factory.class())),
            // Translation has left the number of the recipe in the instruction.
            Linked::Concatenation => (Quickened::number(Op::Concatenate, frame.instruction().x()), None),
            Linked::Library(slot) => (Quickened::number(Op::InvokeLinked, slot.into()), None),
        })
    }
}
