//! The whole meaning of each instruction that the fast loop may stop at.

use std::sync::atomic::{Ordering, fence};

use atoll_classfile::bytecode::{Instruction as Bytecode, InvokeKind};
use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::{Field, Ref};

use super::invoke::{invoke_linked, invoke_method, invoke_polymorphic};
use super::quicken::{quicken, skip_test_of_null};
use crate::class::ClassRef;
use crate::class::code::{Instruction, Op};
use crate::concurrency::monitors;
use crate::library::CacheArea;
use crate::loaders::slots::Slot;
use crate::object::{Variable, allocate, arrays, call, limits};
use crate::thread::{Result, Thread, Thrown, Value, areas};
use crate::translate::CHECKS_RECEIVER;
use crate::{java, link};

/// Runs the top frame's instruction, and moves on to whatever comes next.
pub(super) fn execute(thread: &mut Thread) -> Result<()> {
    let frame = thread.stack.running();
    let it = frame.instruction();
    let op = it.op();
    if std::mem::take(&mut thread.has_left_compiled_code) && op != Op::Resolve {
        frame.code().profile.note_deoptimization(frame.position());
    }
    let result = match op {
        Op::Resolve if skip_test_of_null(thread) => return Ok(()),
        Op::Resolve => return quicken(thread),
        Op::InvokeStatic | Op::InvokeDirect | Op::InvokeVirtual | Op::InvokeInterface => {
            return invoke_method(thread, it);
        }
        Op::InvokeLinked => return invoke_linked(thread, it),
        Op::InvokePolymorphic => return invoke_polymorphic(thread, it),
        Op::Throw => {
            let exception = object_in(thread, it.b)?;
            return Err(thread.throw_object(exception));
        }
        Op::GetStaticScalar | Op::GetStaticReference | Op::PutStaticScalar | Op::PutStaticReference => {
            let Some(class) = class_in_slot(thread, it)? else { return Ok(()) };
            link::initialize(thread, class)?;
            let is_reference = matches!(op, Op::GetStaticReference | Op::PutStaticReference);
            let variable = Variable::of_static(&thread.range, class, it.slot().1, is_reference);
            transfer(thread, variable, it, matches!(op, Op::PutStaticScalar | Op::PutStaticReference))?
        }
        Op::GetMirror => {
            let Some(class) = class_in_slot(thread, it)? else { return Ok(()) };
            Some(link::mirror_of(thread, class)?.to_register())
        }
        Op::New if !has_loaded(thread, it.class())? => return Ok(()),
        Op::New => {
            link::initialize(thread, it.class())?;
            Some(thread.allocate(it.class())?.to_register())
        }
        _ => evaluate(thread, it)?,
    };
    if let Some(value) = result {
        thread.stack.set(it.a, value);
    }
    thread.stack.advance();
    Ok(())
}

/// Runs an instruction that goes on to the next one, and returns its result if it has one.
fn evaluate(thread: &mut Thread, it: &'static Instruction) -> Result<Option<u64>> {
    let (op, method) = (it.op(), thread.stack.running().method());
    let value = match op {
        Op::IntDiv | Op::IntRem | Op::LongDiv | Op::LongRem => divide(thread, it)?,
        Op::LoadByte | Op::LoadChar | Op::LoadShort | Op::LoadWord | Op::LoadLong | Op::LoadReference => {
            return element_in(thread, it).and_then(|variable| transfer(thread, variable, it, false));
        }
        Op::StoreByte | Op::StoreShort | Op::StoreWord | Op::StoreLong | Op::StoreReference => {
            let variable = element_in(thread, it)?;
            if op == Op::StoreReference {
                arrays::check_element_type(thread, thread.stack.reference(it.b), thread.stack.reference(it.a))?;
            }
            return transfer(thread, variable, it, true);
        }
        Op::ArrayLength => {
            let array = object_in(thread, it.b)?;
            thread.range.length(array).into()
        }
        Op::GetConstant | Op::GetDynamic => {
            link::pool_index(thread).and_then(|index| link::load_constant(thread, method.class(), index))?
        }
        Op::NewArray => thread.new_array_of_class(it.class(), thread.stack.get(it.b) as i32)?.to_register(),
        Op::NewMultiArray => {
            let lengths: Vec<_> = (it.b..it.b + it.c).map(|register| thread.stack.get(register) as i32).collect();
            allocate::new_multi_array(thread, it.class(), &lengths)?.to_register()
        }
        // The fast loop fails here only for a failed cast.
        Op::CheckCast => return Err(throw_failed_cast(thread, it)),
        Op::Concatenate => {
            link::concatenate(thread, &thread.stack.running().code().recipes[it.x() as usize], it.a)?.to_register()
        }
        Op::MonitorEnter | Op::MonitorExit => {
            let object = object_in(thread, it.b)?;
            return if op == Op::MonitorEnter {
                monitors::enter_monitor(thread, object)
            } else {
                monitors::unlock(thread, object)
            }
            .map(|()| None);
        }
        Op::RegisterFinalizer => {
            allocate::register_finalizer(thread, thread.stack.reference(it.b))?;
            return Ok(None);
        }
        Op::EnterCacheArea => {
            areas::enter_cache_area(thread, CacheArea::ALL[usize::from(it.b)], thread.stack.reference(it.a));
            return Ok(None);
        }
        Op::LeaveCacheArea => {
            thread.leave_area();
            return Ok(None);
        }
        _ => return access_field(thread, it),
    };
    Ok(Some(value))
}

fn throw_failed_cast(thread: &mut Thread, it: &Instruction) -> Thrown {
    let (class, wanted) = (thread.class_of(thread.stack.reference(it.b)), it.class());
    if it.c != CHECKS_RECEIVER {
        return link::throw_class_cast(thread, class, wanted);
    }
    match link::running_bytecode(thread) {
        Ok(Bytecode::Invoke(InvokeKind::Special, _)) => thread.throw(
            java::IllegalAccessError,
            format!("Receiver class {class} must be the current class or a subtype of interface {wanted}"),
        ),
        Ok(_) => call::throw_not_implemented(thread, class, wanted),
        Err(thrown) => thrown,
    }
}

fn access_field(thread: &mut Thread, it: &Instruction) -> Result<Option<u64>> {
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
            return object_in(thread, it.b).and_then(|object| transfer(thread, Variable::referent(object), it, true));
        }
        op => return Err(thread.throw(java::InternalError, format!("the instruction {op:?} cannot fail"))),
    };
    let variable = Variable::in_object(object_in(thread, it.b)?, Field::at(it.x() as u32), basic);
    let result = transfer(thread, variable, it, is_store);
    // The object may be common, and the field volatile.
    fence(Ordering::SeqCst);
    result
}

/// Stores register `a` in `variable`, or returns the variable's value.
fn transfer(thread: &mut Thread, variable: Variable, it: &Instruction, is_store: bool) -> Result<Option<u64>> {
    if is_store {
        return thread.store(variable, thread.stack.get(it.a)).map(|()| None);
    }
    let value = thread.load(variable);
    if variable.basic_type() == BasicType::Reference {
        limits::check_load(thread, Ref::from_register(value))?;
    }
    Ok(Some(value))
}

pub(super) fn object_in(thread: &mut Thread, register: u16) -> Result<Ref> {
    thread.non_null(thread.stack.reference(register))
}

fn element_in(thread: &mut Thread, it: &Instruction) -> Result<Variable> {
    let array = object_in(thread, it.b)?;
    thread.element(array, thread.stack.get(it.c) as i32)
}

/// The divisions that the fast loop leaves: by zero, and of the least value by -1.
fn divide(thread: &mut Thread, it: &Instruction) -> Result<u64> {
    let is_int = matches!(it.op(), Op::IntDiv | Op::IntRem);
    if thread.stack.get(it.c) << if is_int { 32 } else { 0 } == 0 {
        return Err(thread.throw(java::ArithmeticException, "/ by zero"));
    }
    Ok(if matches!(it.op(), Op::IntDiv | Op::LongDiv) { thread.stack.get(it.b) } else { 0 })
}

fn class_in_slot(thread: &mut Thread, it: &Instruction) -> Result<Option<ClassRef>> {
    let class = thread.vm.classes.get(it.slot().0).expect("code is freed with the classes that it is bound to");
    Ok(has_loaded(thread, class)?.then_some(class))
}

/// Another isolate may have bound the running instruction to `class`. If this one has not loaded
/// that class, it resolves the instruction for itself, and returns false so that it is tried again.
pub(super) fn has_loaded(thread: &mut Thread, class: ClassRef) -> Result<bool> {
    let frame = thread.stack.running();
    if !Slot::Mirror.get(&thread.range, class.id).is_null() || class == frame.method().class() {
        return Ok(true);
    }
    quicken(thread)?;
    Ok(std::ptr::eq(thread.stack.running().code(), frame.code()))
}
