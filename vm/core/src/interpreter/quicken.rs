//! Turns a `Resolve` instruction into the operation that it stands for.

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
    thread.stack.push_entry(code, &vec![0; code.registers]).map_err(|_| thread.throw_stack_overflow())?;
    thread.stack.jump(code, position);
    let named = link_running(thread);
    thread.stack.pop();
    named
}

fn link_running(thread: &mut Thread) -> Result<Option<MethodRef>> {
    let (it, host) = (thread.stack.running().instruction(), thread.stack.running().method().class());
    if it.op() == Op::Resolve {
        quicken(thread)?;
    }
    Ok(match it.op() {
        Op::InvokeStatic | Op::InvokeDirect | Op::InvokeInterface => Some(it.method()),
        Op::InvokeVirtual => {
            Some(link::pool_index(thread).and_then(|index| link::resolve_method(thread, host, index))?.1)
        }
        Op::GetConstant => {
            link::pool_index(thread).and_then(|index| link::load_constant(thread, host, index)).map(|_| None)?
        }
        _ => None,
    })
}

fn resolve_instruction(thread: &mut Thread, method: MethodRef) -> Result<Resolution> {
    let host = method.class();
    let on_class = |op, class| (Quickened::class(op, class), Some(class));
    Ok(match link::running_bytecode(thread)? {
        Bytecode::Ldc(index) | Bytecode::Ldc2(index) => resolve_ldc(thread, host, index)?,
        Bytecode::GetStatic(index) => resolve_field_access(thread, method, index, true, false)?,
        Bytecode::PutStatic(index) => resolve_field_access(thread, method, index, true, true)?,
        Bytecode::GetField(index) => resolve_field_access(thread, method, index, false, false)?,
        Bytecode::PutField(index) => resolve_field_access(thread, method, index, false, true)?,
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

/// A test of null loads no class. Returns whether that has settled the running instruction.
pub(super) fn skip_test_of_null(thread: &mut Thread) -> bool {
    let frame = thread.stack.running();
    let it = frame.instruction();
    let is_settled =
        frame.code().forms[frame.position()].reads == Reads::Tested && thread.stack.reference(it.b).is_null();
    if is_settled {
        thread.state.time_mut().bytecodes += u64::from(it.weight);
        thread.stack.set(it.a, 0);
        thread.stack.advance();
    }
    is_settled
}

fn resolve_type_test(thread: &mut Thread, op: Op, host: ClassRef, index: u16) -> Result<Resolution> {
    link::resolve_class(thread, host, index).map(|class| (Quickened::class(op, class), Some(class)))
}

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

fn resolve_field_access(
    thread: &mut Thread,
    method: MethodRef,
    index: u16,
    is_static: bool,
    is_store: bool,
) -> Result<Resolution> {
    let (named, field) = link::resolve_field(thread, method.class(), index)?;
    if field.is_static() != is_static {
        let expected = if is_static { "static" } else { "non-static" };
        let message = format!("Expected {expected} field {named}.{}", field.name);
        return Err(thread.throw(java::IncompatibleClassChangeError, message));
    }
    if is_store && field.has(access::FINAL) {
        check_final_store(thread, method, field)?;
    }
    let op = match (is_static, is_store, field.basic_type == BasicType::Reference) {
        (true, false, false) => Op::GetStaticScalar,
        (true, false, true) => Op::GetStaticReference,
        (true, true, false) => Op::PutStaticScalar,
        (true, true, true) => Op::PutStaticReference,
        (false, false, _) if field.is_referent => Op::GetReferent,
        (false, true, _) if field.is_referent => Op::PutReferent,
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
        (None, _) => match method.vtable_index.filter(|_| !method.is_statically_bound()) {
            Some(slot) => Quickened::number(Op::InvokeVirtual, slot.into()),
            None => Quickened::method(Op::InvokeDirect, method),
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
    let start = host.superclass.filter(|_| is_super_call).unwrap_or(named);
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
