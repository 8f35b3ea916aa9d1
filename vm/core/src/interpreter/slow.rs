//! The slow path: the whole meaning of each instruction that the fast loop may stop at.
//!
//! An instruction here may throw, collect, block or run other Java code. A call only pushes its callee's frame. An
//! instruction that had to be resolved does not advance, and so is run again.

use std::sync::atomic::{Ordering, fence};

use atoll_classfile::bytecode::{Instruction as Bytecode, InvokeKind};
use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::{Field, Ref};

use super::handles::{invoke_linked, invoke_polymorphic};
use super::invoke::invoke_method;
use super::quicken::{quicken, skip_test_of_null};
use crate::class::ClassRef;
use crate::class::code::{Instruction, Op};
use crate::concurrency::{monitors, scopes};
use crate::library::CacheArea;
use crate::loaders::slots::Slot;
use crate::object::{Variable, allocate, arrays, call, limits, refusal};
use crate::thread::{Result, Thread, Thrown, Value, areas};
use crate::translate::CHECKS_RECEIVER;
use crate::{java, link};

/// Runs the top frame's instruction, and moves on to whatever comes next.
pub(super) fn execute(thread: &mut Thread) -> Result<()> {
    let frame = thread.stack.running();
    let instruction = frame.instruction();
    let op = instruction.op();

    let result = match op {
        Op::Resolve if skip_test_of_null(thread) => return Ok(()),
        Op::Resolve => return quicken(thread),
        Op::InvokeStatic | Op::InvokeDirect | Op::InvokeVirtual | Op::InvokeInterface => {
            return invoke_method(thread, instruction);
        }
        Op::InvokeLinked => return invoke_linked(thread, instruction),
        Op::InvokePolymorphic => return invoke_polymorphic(thread, instruction),
        Op::Throw => {
            let exception = object_in(thread, instruction.b)?;
            return Err(thread.throw_object(exception));
        }
        Op::GetStaticScalar | Op::GetStaticReference | Op::PutStaticScalar | Op::PutStaticReference => {
            let Some(class) = class_in_slot(thread, instruction)? else { return Ok(()) };
            link::initialize(thread, class)?;
            let is_reference = matches!(op, Op::GetStaticReference | Op::PutStaticReference);
            let variable = Variable::of_static(&thread.range, class, instruction.slot().1, is_reference);
            let is_store = matches!(op, Op::PutStaticScalar | Op::PutStaticReference);
            load_or_store(thread, variable, instruction, is_store)?
        }
        Op::GetMirror => {
            let Some(class) = class_in_slot(thread, instruction)? else { return Ok(()) };
            Some(link::mirror_of(thread, class)?.to_register())
        }
        Op::New if !has_loaded(thread, instruction.class())? => return Ok(()),
        Op::New => {
            link::initialize(thread, instruction.class())?;
            Some(thread.allocate(instruction.class())?.to_register())
        }
        _ => evaluate(thread, instruction)?,
    };

    if let Some(value) = result {
        thread.stack.set(instruction.a, value);
    }
    thread.stack.advance();
    Ok(())
}

/// Runs an instruction that goes on to the next one, and returns its result if it has one.
fn evaluate(thread: &mut Thread, instruction: &'static Instruction) -> Result<Option<u64>> {
    let op = instruction.op();
    let method = thread.stack.running().method();
    let value = match op {
        Op::IntDiv | Op::IntRem | Op::LongDiv | Op::LongRem => divide(thread, instruction)?,
        Op::LoadByte | Op::LoadChar | Op::LoadShort | Op::LoadWord | Op::LoadLong | Op::LoadReference => {
            let variable = element_in(thread, instruction)?;
            return load_or_store(thread, variable, instruction, false);
        }
        Op::StoreByte | Op::StoreShort | Op::StoreWord | Op::StoreLong | Op::StoreReference => {
            let variable = element_in(thread, instruction)?;
            if op == Op::StoreReference {
                let array = thread.stack.reference(instruction.b);
                let element = thread.stack.reference(instruction.a);
                arrays::check_element_type(thread, array, element)?;
            }
            return load_or_store(thread, variable, instruction, true);
        }
        Op::ArrayLength => {
            let array = object_in(thread, instruction.b)?;
            thread.range.length(array).into()
        }
        Op::GetConstant | Op::GetDynamic => {
            let index = link::pool_index(thread)?;
            link::load_constant(thread, method.class(), index)?
        }
        Op::NewArray => {
            thread.new_array_of_class(instruction.class(), thread.stack.get(instruction.b) as i32)?.to_register()
        }
        Op::NewMultiArray => {
            let registers = instruction.b..instruction.b + instruction.c;
            let lengths: Vec<_> = registers.map(|register| thread.stack.get(register) as i32).collect();
            allocate::new_multi_array(thread, instruction.class(), &lengths)?.to_register()
        }
        // The fast loop stops at a cast only if it fails.
        Op::CheckCast => return Err(throw_failed_cast(thread, instruction)),
        Op::Concatenate => {
            let recipe = &thread.stack.running().code().recipes[instruction.x() as usize];
            link::concatenate(thread, recipe, instruction.a)?.to_register()
        }
        Op::MonitorEnter => {
            let object = object_in(thread, instruction.b)?;
            monitors::enter_monitor(thread, object)?;
            return Ok(None);
        }
        // The lock of a lost object is gone with it. Throwing would send its handler back to itself for ever.
        Op::MonitorExit if thread.has_lost_objects && thread.stack.reference(instruction.b).is_null() => {
            return Ok(None);
        }
        Op::MonitorExit => {
            let object = object_in(thread, instruction.b)?;
            monitors::unlock(thread, object)?;
            return Ok(None);
        }
        Op::RegisterFinalizer => {
            allocate::register_finalizer(thread, thread.stack.reference(instruction.b))?;
            return Ok(None);
        }
        Op::CheckStorable => {
            refusal::require_storable(
                thread,
                thread.stack.reference(instruction.b),
                thread.stack.reference(instruction.a),
            )?;
            return Ok(None);
        }
        Op::EnterScope => {
            let object = object_in(thread, instruction.b)?;
            scopes::push_area(thread, scopes::scope_of(thread, object))?;
            return Ok(None);
        }
        Op::LeaveScope => {
            scopes::pop_area(thread)?;
            return Ok(None);
        }
        Op::EnterCacheArea => {
            let area = CacheArea::ALL[usize::from(instruction.b)];
            areas::enter_cache_area(thread, area, thread.stack.reference(instruction.a));
            return Ok(None);
        }
        Op::LeaveCacheArea => {
            thread.leave_area();
            return Ok(None);
        }
        _ => return access_field(thread, instruction),
    };
    Ok(Some(value))
}

/// A cast that the translator has added to check a call's receiver throws that call's error.
fn throw_failed_cast(thread: &mut Thread, instruction: &Instruction) -> Thrown {
    let class = thread.class_of(thread.stack.reference(instruction.b));
    let wanted = instruction.class();
    if instruction.c != CHECKS_RECEIVER {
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

fn access_field(thread: &mut Thread, instruction: &Instruction) -> Result<Option<u64>> {
    let (basic, is_store) = match instruction.op() {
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
            let object = object_in(thread, instruction.b)?;
            return load_or_store(thread, Variable::referent(object), instruction, true);
        }
        op => return Err(thread.throw(java::InternalError, format!("the instruction {op:?} cannot fail"))),
    };

    let variable = Variable::in_object(object_in(thread, instruction.b)?, Field::at(instruction.x() as u32), basic);
    let result = load_or_store(thread, variable, instruction, is_store);
    // The object may be common, and the field volatile.
    fence(Ordering::SeqCst);
    result
}

/// Stores register `a` in `variable`, or returns the variable's value.
fn load_or_store(
    thread: &mut Thread,
    variable: Variable,
    instruction: &Instruction,
    is_store: bool,
) -> Result<Option<u64>> {
    let is_reference = variable.basic_type() == BasicType::Reference;
    if is_store {
        let mut bits = thread.stack.get(instruction.a);
        if is_reference && !thread.state.memory().may_refer(variable.holder(), Ref::from_register(bits)) {
            let value = Ref::from_register(bits);
            bits = thread.vm.services.substitute_to_store(thread, variable.holder(), value)?.to_register();
        }
        thread.store(variable, bits)?;
        return Ok(None);
    }

    let bits = thread.load(variable);
    if !is_reference {
        return Ok(Some(bits));
    }
    let mut value = Ref::from_register(bits);
    if thread.forbids_heap() && thread.state.memory().is_on_heap(value) {
        value = thread.vm.services.substitute_to_load(thread, value)?;
    }
    limits::check_load(thread, value)?;
    Ok(Some(value.to_register()))
}

/// The reference in a register. It throws if that is null.
pub(super) fn object_in(thread: &mut Thread, register: u16) -> Result<Ref> {
    thread.non_null(thread.stack.reference(register))
}

/// The element at index `c` of the array in `b`.
fn element_in(thread: &mut Thread, instruction: &Instruction) -> Result<Variable> {
    let array = object_in(thread, instruction.b)?;
    thread.element(array, thread.stack.get(instruction.c) as i32)
}

/// The divisions that the fast loop leaves: by zero, and of the least value by -1.
fn divide(thread: &mut Thread, instruction: &Instruction) -> Result<u64> {
    let is_int = matches!(instruction.op(), Op::IntDiv | Op::IntRem);
    let divisor = thread.stack.get(instruction.c);
    let is_zero = if is_int { divisor as u32 == 0 } else { divisor == 0 };
    if is_zero {
        return Err(thread.throw(java::ArithmeticException, "/ by zero"));
    }

    // The least value divided by -1 overflows to itself, and leaves no remainder.
    let is_quotient = matches!(instruction.op(), Op::IntDiv | Op::LongDiv);
    Ok(if is_quotient { thread.stack.get(instruction.b) } else { 0 })
}

/// The class whose statics or mirror the instruction names. `None` if it is to be [run again](has_loaded).
fn class_in_slot(thread: &mut Thread, instruction: &Instruction) -> Result<Option<ClassRef>> {
    let (class_id, _) = instruction.slot();
    let class = thread.vm.classes.get(class_id).expect("code is freed with the classes that it is bound to");
    Ok(has_loaded(thread, class)?.then_some(class))
}

/// Makes sure that this isolate has loaded `class`, to which another may have bound the running instruction.
///
/// If it has not, it resolves the instruction for itself. That may move the frame to the isolate's own translation:
/// then the result is false, and the instruction is to be run again from there.
pub(super) fn has_loaded(thread: &mut Thread, class: ClassRef) -> Result<bool> {
    let frame = thread.stack.running();
    if !Slot::Mirror.get(&thread.range, class.id).is_null() || class == frame.method().class() {
        return Ok(true);
    }
    quicken(thread)?;
    Ok(std::ptr::eq(thread.stack.running().code(), frame.code()))
}
