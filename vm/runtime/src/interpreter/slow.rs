//! The whole meaning of each instruction that the fast loop may stop at.

use std::sync::atomic::{Ordering, fence};

use atoll_classfile::bytecode::{Instruction as Bytecode, InvokeKind};
use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::{Field, Ref};

use crate::class::ClassRef;
use crate::class::code::{Instruction, Op};
use crate::library::CacheArea;
use crate::loaders::slots::Slot;
use crate::object::Variable;
use crate::thread::{Result, Thread, Thrown, Value};
use crate::translate::CHECKS_RECEIVER;

impl Thread {
    /// Runs the top frame's instruction, and moves on to whatever comes next.
    pub(super) fn execute(&mut self) -> Result<()> {
        let frame = self.stack.running();
        let it = frame.instruction();
        let op = it.op();
        if std::mem::take(&mut self.has_left_compiled_code) && op != Op::Resolve {
            frame.code().profile.note_trouble(frame.position());
        }
        let result = match op {
            Op::Resolve if self.skip_test_of_null() => return Ok(()),
            Op::Resolve => return self.quicken(),
            Op::InvokeStatic | Op::InvokeDirect | Op::InvokeVirtual | Op::InvokeInterface => return self.invoke(it),
            Op::InvokeLinked => return self.invoke_linked(it),
            Op::InvokePolymorphic => return self.invoke_polymorphic(it),
            Op::Throw => {
                let exception = self.object_in(it.b)?;
                return Err(self.throw_object(exception));
            }
            Op::GetStaticScalar | Op::GetStaticReference | Op::PutStaticScalar | Op::PutStaticReference => {
                let Some(class) = self.class_in_slot(it)? else { return Ok(()) };
                self.initialize(class)?;
                let is_reference = matches!(op, Op::GetStaticReference | Op::PutStaticReference);
                let variable = Variable::of_static(&self.range, class, it.slot().1, is_reference);
                self.transfer(variable, it, matches!(op, Op::PutStaticScalar | Op::PutStaticReference))?
            }
            Op::GetMirror => {
                let Some(class) = self.class_in_slot(it)? else { return Ok(()) };
                Some(self.mirror(class)?.to_register())
            }
            Op::New if !self.has_loaded(it.class())? => return Ok(()),
            Op::New => {
                self.initialize(it.class())?;
                Some(self.allocate(it.class())?.to_register())
            }
            _ => self.evaluate(it)?,
        };
        if let Some(value) = result {
            self.stack.set(it.a, value);
        }
        self.stack.advance();
        Ok(())
    }

    /// Runs an instruction that goes on to the next one, and returns its result if it has one.
    fn evaluate(&mut self, it: &'static Instruction) -> Result<Option<u64>> {
        let (op, method) = (it.op(), self.stack.running().method());
        let value = match op {
            Op::IntDiv | Op::IntRem | Op::LongDiv | Op::LongRem => self.divide(it)?,
            Op::LoadByte | Op::LoadChar | Op::LoadShort | Op::LoadWord | Op::LoadLong | Op::LoadReference => {
                return self.element_in(it).and_then(|variable| self.transfer(variable, it, false));
            }
            Op::StoreByte | Op::StoreShort | Op::StoreWord | Op::StoreLong | Op::StoreReference => {
                let variable = self.element_in(it)?;
                if op == Op::StoreReference {
                    self.check_element_type(self.stack.reference(it.b), self.stack.reference(it.a))?;
                }
                return self.transfer(variable, it, true);
            }
            Op::ArrayLength => {
                let array = self.object_in(it.b)?;
                self.range.length(array).into()
            }
            Op::GetConstant | Op::GetDynamic => {
                self.pool_index().and_then(|index| self.load_constant(method.class(), index))?
            }
            Op::NewArray => self.new_array_of_class(it.class(), self.stack.get(it.b) as i32)?.to_register(),
            Op::NewMultiArray => {
                let lengths: Vec<_> = (it.b..it.b + it.c).map(|register| self.stack.get(register) as i32).collect();
                self.new_multi_array(it.class(), &lengths)?.to_register()
            }
            // The fast loop fails here only for a failed cast.
            Op::CheckCast => return Err(self.throw_failed_cast(it)),
            Op::Concatenate => {
                self.concatenate(&self.stack.running().code().recipes[it.x() as usize], it.a)?.to_register()
            }
            Op::MonitorEnter | Op::MonitorExit => {
                let object = self.object_in(it.b)?;
                return if op == Op::MonitorEnter { self.enter_monitor(object) } else { self.unlock(object) }
                    .map(|()| None);
            }
            Op::RegisterFinalizer => {
                self.register_finalizer(self.stack.reference(it.b))?;
                return Ok(None);
            }
            Op::EnterCacheArea => {
                self.enter_cache_area(CacheArea::ALL[usize::from(it.b)], self.stack.reference(it.a));
                return Ok(None);
            }
            Op::LeaveCacheArea => {
                self.leave_area();
                return Ok(None);
            }
            _ => return self.access_field(it),
        };
        Ok(Some(value))
    }

    fn throw_failed_cast(&mut self, it: &Instruction) -> Thrown {
        let (class, wanted) = (self.class_of(self.stack.reference(it.b)), it.class());
        if it.c != CHECKS_RECEIVER {
            return self.throw_class_cast(class, wanted);
        }
        match self.running_bytecode() {
            Ok(Bytecode::Invoke(InvokeKind::Special, _)) => self.throw(
                "java/lang/IllegalAccessError",
                format!("Receiver class {class} must be the current class or a subtype of interface {wanted}"),
            ),
            Ok(_) => self.throw_not_implemented(class, wanted),
            Err(thrown) => thrown,
        }
    }

    fn access_field(&mut self, it: &Instruction) -> Result<Option<u64>> {
        let (basic, is_store) = match it.op() {
            Op::GetByte => (BasicType::Byte, false),
            Op::GetChar => (BasicType::Char, false),
            Op::GetShort => (BasicType::Short, false),
            Op::GetWord => (BasicType::Int, false),
            Op::GetReference | Op::GetReferent => (BasicType::Reference, false),
            Op::GetLong => (BasicType::Long, false),
            Op::PutBoolean => (BasicType::Boolean, true),
            Op::PutByte => (BasicType::Byte, true),
            Op::PutShort => (BasicType::Short, true),
            Op::PutWord => (BasicType::Int, true),
            Op::PutLong => (BasicType::Long, true),
            Op::PutReference => (BasicType::Reference, true),
            Op::PutReferent => {
                return self.object_in(it.b).and_then(|object| self.transfer(Variable::referent(object), it, true));
            }
            op => return Err(self.throw("java/lang/InternalError", format!("the instruction {op:?} cannot fail"))),
        };
        let variable = Variable::in_object(self.object_in(it.b)?, Field::at(it.x() as u32), basic);
        let result = self.transfer(variable, it, is_store);
        // The object may be common, and the field volatile.
        fence(Ordering::SeqCst);
        result
    }

    /// Stores register `a` in `variable`, or returns the variable's value.
    fn transfer(&mut self, variable: Variable, it: &Instruction, is_store: bool) -> Result<Option<u64>> {
        if is_store {
            return self.store(variable, self.stack.get(it.a)).map(|()| None);
        }
        let value = self.load(variable);
        if variable.basic_type() == BasicType::Reference {
            self.check_load(Ref::from_register(value))?;
        }
        Ok(Some(value))
    }

    pub(super) fn object_in(&mut self, register: u16) -> Result<Ref> {
        self.non_null(self.stack.reference(register))
    }

    fn element_in(&mut self, it: &Instruction) -> Result<Variable> {
        let array = self.object_in(it.b)?;
        self.element(array, self.stack.get(it.c) as i32)
    }

    /// The divisions that the fast loop leaves: by zero, and of the least value by -1.
    fn divide(&mut self, it: &Instruction) -> Result<u64> {
        let is_int = matches!(it.op(), Op::IntDiv | Op::IntRem);
        if self.stack.get(it.c) << if is_int { 32 } else { 0 } == 0 {
            return Err(self.throw("java/lang/ArithmeticException", "/ by zero"));
        }
        Ok(if matches!(it.op(), Op::IntDiv | Op::LongDiv) { self.stack.get(it.b) } else { 0 })
    }

    fn class_in_slot(&mut self, it: &Instruction) -> Result<Option<ClassRef>> {
        let class = self.vm.classes.get(it.slot().0).expect("code is freed with the classes that it is bound to");
        Ok(self.has_loaded(class)?.then_some(class))
    }

    /// Another isolate may have bound the running instruction to `class`. If this one has not loaded
    /// that class, it resolves the instruction for itself, and returns false so that it is tried again.
    pub(super) fn has_loaded(&mut self, class: ClassRef) -> Result<bool> {
        let frame = self.stack.running();
        if !Slot::Mirror.get(&self.range, class.id).is_null() || class == frame.method().class() {
            return Ok(true);
        }
        self.quicken()?;
        Ok(std::ptr::eq(self.stack.running().code(), frame.code()))
    }
}
