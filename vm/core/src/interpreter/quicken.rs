//! Quickening: turns a `Resolve` instruction into the operation that it stands for.
//!
//! A `Resolve` has its registers, but no more. So the bytecode that it came from is decoded again, its symbolic
//! reference is resolved, and the operation and its constant are written in place. The *host* is the class whose code
//! it is.

use atoll_classfile::bytecode::{Instruction as Bytecode, InvokeKind};
use atoll_classfile::descriptor::{BasicType, MethodDescriptor};
use atoll_classfile::{Constant, access};

use crate::class::code::{Code, Op, Quickened, Reads};
use crate::class::{ClassRef, FieldRef, MethodRef, Polymorphic};
use crate::link::Linked;
use crate::object::{call, classes};
use crate::thread::{Result, Thread};
use crate::translate::{CHECKS_RECEIVER, CHECKS_RESULT};
use crate::{java, link};

/// An instruction's meaning, and the class whose name that meaning rests on.
type Resolution = (Quickened, Option<ClassRef>);

/// Resolves the running instruction. Shared code is changed only if the result is right for every
/// isolate; otherwise the frame moves to this isolate's own copy first.
pub(super) fn quicken(thread: &mut Thread) -> Result<()> {
    let method = thread.stack.running().method();
    let (quickened, named) = resolve_instruction(thread, method)?;
    if named.is_some_and(|named| !link::may_bind(method.class(), named)) {
        link::use_private_code(thread, thread.stack.depth() - 1)?;
    }
    let frame = thread.stack.running();
    let outcome = frame.code().quicken(frame.position(), quickened);
    outcome.map_err(|problem| thread.throw(java::InternalError, format!("{method} was mistranslated: {problem}")))
}

/// Resolves an instruction of `code` without running it, and returns the method that it names, if any.
pub fn link_ahead(thread: &mut Thread, code: &'static Code, position: usize) -> Result<Option<MethodRef>> {
    // Resolving works on the running instruction, so it gets a frame, whose registers are all zero.
    if thread.stack.push_entry(code, &vec![0; code.registers]).is_err() {
        return Err(thread.throw_stack_overflow());
    }
    thread.stack.jump(code, position);
    let named = link_running(thread);
    thread.stack.pop();
    named
}

fn link_running(thread: &mut Thread) -> Result<Option<MethodRef>> {
    let frame = thread.stack.running();
    let instruction = frame.instruction();
    let host = frame.method().class();
    if instruction.op() == Op::Resolve {
        quicken(thread)?;
    }

    match instruction.op() {
        Op::InvokeStatic | Op::InvokeDirect | Op::InvokeInterface => Ok(Some(instruction.method())),
        // The instruction has only the method's index in the vtable.
        Op::InvokeVirtual => {
            let index = link::pool_index(thread)?;
            let (_, method) = link::resolve_method(thread, host, index)?;
            Ok(Some(method))
        }
        Op::GetConstant => {
            let index = link::pool_index(thread)?;
            link::load_constant(thread, host, index)?;
            Ok(None)
        }
        _ => Ok(None),
    }
}

fn resolve_instruction(thread: &mut Thread, method: MethodRef) -> Result<Resolution> {
    let host = method.class();
    let on_class = |op, class| (Quickened::class(op, class), Some(class));
    Ok(match link::running_bytecode(thread)? {
        Bytecode::Ldc(index) | Bytecode::Ldc2(index) => resolve_ldc(thread, host, index)?,
        Bytecode::GetStatic(index) => resolve_field_access(thread, method, index, FieldAccess::GetStatic)?,
        Bytecode::PutStatic(index) => resolve_field_access(thread, method, index, FieldAccess::PutStatic)?,
        Bytecode::GetField(index) => resolve_field_access(thread, method, index, FieldAccess::GetField)?,
        Bytecode::PutField(index) => resolve_field_access(thread, method, index, FieldAccess::PutField)?,
        Bytecode::Invoke(_, index) if thread.stack.running().instruction().c == CHECKS_RESULT => {
            resolve_result_check(thread, host, index)?
        }
        Bytecode::Invoke(kind, index) if thread.stack.running().instruction().c == CHECKS_RECEIVER => {
            resolve_receiver_check(thread, host, kind, index)?
        }
        Bytecode::Invoke(InvokeKind::Dynamic, index) => resolve_call_site(thread, method, index)?,
        Bytecode::Invoke(kind, index) => resolve_invoke(thread, host, kind, index)?,
        Bytecode::New(index) => {
            let class = link::resolve_class(thread, host, index)?;
            if class.has(access::ABSTRACT | access::INTERFACE) {
                return Err(thread.throw(java::InstantiationError, class.to_string()));
            }
            on_class(Op::New, class)
        }
        Bytecode::NewArray(element) => {
            on_class(Op::NewArray, classes::array_class(thread, thread.vm.known.primitive(element).class)?)
        }
        Bytecode::ANewArray(index) => {
            let component = link::resolve_class(thread, host, index)?;
            on_class(Op::NewArray, classes::array_class(thread, component)?)
        }
        Bytecode::MultiANewArray(index, _) => on_class(Op::NewMultiArray, link::resolve_class(thread, host, index)?),
        Bytecode::CheckCast(index) => resolve_type_test(thread, Op::CheckCast, host, index)?,
        Bytecode::InstanceOf(index) => resolve_type_test(thread, Op::InstanceOf, host, index)?,
        _ => return Err(thread.throw(java::InternalError, "the instruction has nothing to resolve")),
    })
}

/// Runs the unresolved instruction if it is a type test of null, which must load no class. Returns whether it has.
pub(super) fn skip_test_of_null(thread: &mut Thread) -> bool {
    let frame = thread.stack.running();
    let instruction = frame.instruction();
    let is_type_test = frame.code().forms[frame.position()].reads == Reads::Tested;
    if !is_type_test || !thread.stack.reference(instruction.b).is_null() {
        return false;
    }

    // Zero is both the null that a cast gives and the false of `instanceof`.
    thread.state.time_mut().bytecodes += u64::from(instruction.weight);
    thread.stack.set(instruction.a, 0);
    thread.stack.advance();
    true
}

fn resolve_type_test(thread: &mut Thread, op: Op, host: ClassRef, index: u16) -> Result<Resolution> {
    let class = link::resolve_class(thread, host, index)?;
    Ok((Quickened::class(op, class), Some(class)))
}

/// The cast that follows a call of a method handle, to the type that the call's descriptor returns.
fn resolve_result_check(thread: &mut Thread, host: ClassRef, index: u16) -> Result<Resolution> {
    let signature = host.file().and_then(|file| file.descriptor_at(index)).and_then(MethodDescriptor::parse);
    let signature = signature.ok_or_else(|| link::throw_bad_constant(thread, host, index))?;
    let class = link::type_in(thread, host, signature.return_descriptor())?;
    // The verifier takes any reference for an interface, and so may a handle.
    Ok(if class.is_interface() {
        (Quickened::number(Op::Move, 0), None)
    } else {
        (Quickened::class(Op::CheckCast, class), Some(class))
    })
}

/// The cast that precedes a call of an interface's method, for a receiver that the verifier has not checked.
fn resolve_receiver_check(thread: &mut Thread, host: ClassRef, kind: InvokeKind, index: u16) -> Result<Resolution> {
    let (named, method) = link::resolve_method(thread, host, index)?;
    let quickened = match kind {
        InvokeKind::Special => Quickened::class(Op::CheckCast, host),
        // The call itself makes this test.
        _ if method.class() == named => Quickened::number(Op::Move, 0),
        _ => Quickened::class(Op::CheckCast, named),
    };
    Ok((quickened, Some(named)))
}

fn resolve_ldc(thread: &mut Thread, host: ClassRef, index: u16) -> Result<Resolution> {
    Ok(match host.file().and_then(|file| file.constant(index)) {
        Some(Constant::Class(_)) => {
            let class = link::resolve_class(thread, host, index)?;
            (Quickened::slot(Op::GetMirror, class, 0), Some(class))
        }
        Some(Constant::Dynamic(_)) => (Quickened::number(Op::GetDynamic, 0), None),
        _ => (Quickened::slot(Op::GetConstant, host, host.constant_slots().of_constant(index)), None),
    })
}

#[derive(Clone, Copy)]
enum FieldAccess {
    GetStatic,
    PutStatic,
    GetField,
    PutField,
}

fn resolve_field_access(thread: &mut Thread, method: MethodRef, index: u16, kind: FieldAccess) -> Result<Resolution> {
    let is_static = matches!(kind, FieldAccess::GetStatic | FieldAccess::PutStatic);
    let is_store = matches!(kind, FieldAccess::PutStatic | FieldAccess::PutField);

    let (named, field) = link::resolve_field(thread, method.class(), index)?;
    if field.is_static() != is_static {
        let expected = if is_static { "static" } else { "non-static" };
        let message = format!("Expected {expected} field {named}.{}", field.name);
        return Err(thread.throw(java::IncompatibleClassChangeError, message));
    }
    if is_store && field.has(access::FINAL) {
        check_final_store(thread, method, field)?;
    }

    let is_reference = field.basic_type == BasicType::Reference;
    let op = match kind {
        FieldAccess::GetStatic if is_reference => Op::GetStaticReference,
        FieldAccess::GetStatic => Op::GetStaticScalar,
        FieldAccess::PutStatic if is_reference => Op::PutStaticReference,
        FieldAccess::PutStatic => Op::PutStaticScalar,
        FieldAccess::GetField if field.is_referent => Op::GetReferent,
        FieldAccess::GetField => Op::get_field(field.basic_type),
        FieldAccess::PutField if field.is_referent => Op::PutReferent,
        FieldAccess::PutField => Op::put_field(field.basic_type),
    };
    let quickened = if is_static {
        Quickened::slot(op, field.class(), field.offset())
    } else {
        Quickened::number(op, field.offset().into())
    };
    Ok((quickened, Some(named)))
}

/// Only its own class may store to a final field, and from class file version 53 on only that class's initialiser.
fn check_final_store(thread: &mut Thread, method: MethodRef, field: FieldRef) -> Result<()> {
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
    Err(thread.throw(java::IllegalAccessError, message))
}

fn resolve_invoke(thread: &mut Thread, host: ClassRef, kind: InvokeKind, index: u16) -> Result<Resolution> {
    let (named, method) = link::resolve_method(thread, host, index)?;
    // The result of such a call goes where the receiver was.
    let kind = if host.conventions().became_static(method) { InvokeKind::Static } else { kind };
    link::check_static(thread, method, kind == InvokeKind::Static)?;

    let quickened = match (method.polymorphic, kind) {
        (Some(Polymorphic::Linked), _) => {
            Quickened::number(Op::InvokeLinked, host.constant_slots().of_constant(index).into())
        }
        (Some(primitive), _) => Quickened::number(Op::InvokePolymorphic, primitive as u64),
        (None, InvokeKind::Static) => Quickened::method(Op::InvokeStatic, method),
        (None, InvokeKind::Special) => {
            Quickened::method(Op::InvokeDirect, select_special(thread, host, named, method)?)
        }
        // The verifier takes any reference for an interface, so such a call checks its receiver.
        (None, _) if method.class().is_interface() => Quickened::method(Op::InvokeInterface, method),
        (None, _) => match method.vtable_index {
            Some(slot) if !method.is_statically_bound() => Quickened::number(Op::InvokeVirtual, slot.into()),
            _ => Quickened::method(Op::InvokeDirect, method),
        },
    };
    Ok((quickened, Some(named)))
}

/// The method that `invokespecial` runs: for a superclass's, the one that the direct superclass has.
pub fn select_special(thread: &mut Thread, host: ClassRef, named: ClassRef, method: MethodRef) -> Result<MethodRef> {
    if method.is_constructor() || method.has(access::PRIVATE) {
        return Ok(method);
    }
    let is_super_call = !named.is_interface() && named != host && host.is_subtype_of(named);
    let start = match host.superclass {
        Some(superclass) if is_super_call => superclass,
        _ => named,
    };
    start.select_by_name(method).map_err(|problem| call::throw_unselectable(thread, start, method, problem))
}

fn resolve_call_site(thread: &mut Thread, method: MethodRef, index: u16) -> Result<Resolution> {
    let frame = thread.stack.running();
    Ok(match link::link_call_site(thread, method, frame.bci(), index)? {
        Linked::Method(factory) => (Quickened::method(Op::InvokeStatic, factory), Some(factory.class())),
        // Translation has left the number of the recipe in the instruction.
        Linked::Concatenation => (Quickened::number(Op::Concatenate, frame.instruction().x()), None),
        Linked::Library(slot) => (Quickened::number(Op::InvokeLinked, slot.into()), None),
    })
}
