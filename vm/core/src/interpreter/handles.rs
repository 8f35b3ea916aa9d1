//! The calls that method handles, var handles and `invokedynamic` are built from.
//!
//! Such a call finds its method in a member name. The library has chosen that by data that `Unsafe` can change, so each
//! call checks that the method *fits*: that it takes as many registers, takes references only where the caller has
//! them and of its own classes, and gives a reference if the caller expects one.

use atoll_memory_areas::{AddressRange, Ref};

use super::invoke::enter_method;
use super::slow::object_in;
use crate::class::code::{Code, Instruction, Op};
use crate::class::{ClassRef, MethodRef, Polymorphic, References};
use crate::loaders::slots::Slot;
use crate::thread::{Result, Thread, Value};
use crate::vm::Core;
use crate::{java, link};

const OBJECT: &str = "Ljava/lang/Object;";

/// What a call of a handle passes to its method.
#[derive(Clone, Copy)]
pub struct HandleCall {
    pub code: &'static Code,
    pub position: usize,
    /// How many of the call's own registers.
    pub slots: u16,
    /// Whether an appendix follows them.
    pub has_appendix: bool,
}

impl HandleCall {
    /// Whether `method` fits, but for the classes of the references that it takes.
    #[inline]
    pub fn has_shape_of(self, method: MethodRef, references: &References) -> bool {
        let Self { code, position, slots, has_appendix } = self;
        let first = code.instructions[position].a;
        let is_reference = |offset: u16| {
            (has_appendix && offset == slots) || code.stack_maps.holds_reference(position, first.saturating_add(offset))
        };
        method.argument_slots == slots + u16::from(has_appendix)
            && (references.has_result || !code.stack_maps.holds_reference(position + 1, first))
            && (method.is_static() || is_reference(0))
            && references.parameters.iter().all(|&(offset, ..)| is_reference(offset))
    }
}

/// Whether `argument` will do for a `class`. As for the verifier, any will for an interface.
#[inline]
fn may_pass(vm: &Core, range: &AddressRange, argument: Ref, class: ClassRef) -> bool {
    argument.is_null() || class.is_interface() || vm.class_of(range, argument).is_subtype_of(class)
}

/// The method that the call at `position` runs, if finding and checking it needs no linking and cannot throw.
/// `registers` are the call's, and one more that gets any appendix.
#[inline]
pub(super) fn find_linked_method(
    vm: &Core,
    range: &AddressRange,
    (code, position): (&'static Code, usize),
    registers: &mut [u64],
) -> Option<MethodRef> {
    let instruction = &code.instructions[position];
    let mut call = HandleCall { code, position, slots: instruction.b, has_appendix: false };
    let argument = |registers: &[u64], offset: u16| Ref::from_register(registers[usize::from(offset)]);
    let is_reference = |offset: u16| code.stack_maps.holds_reference(position, instruction.a + offset);

    let primitive = if instruction.op() == Op::InvokeLinked {
        Polymorphic::Linked
    } else {
        Polymorphic::ALL[instruction.x() as usize]
    };
    let member = match primitive {
        Polymorphic::Linked => {
            let constants = Slot::Constants.get(range, code.method.class_id);
            let appendix: Ref = range.load(range.element(constants, instruction.x() as u32 + 1)?);
            registers[usize::from(call.slots)] = appendix.to_register();
            call.has_appendix = !appendix.is_null();
            range.load(range.element(constants, instruction.x() as u32)?)
        }
        Polymorphic::InvokeBasic => {
            let handle = argument(registers, 0);
            if call.slots == 0 || !is_reference(0) || !may_pass(vm, range, handle, vm.known.method_handle) {
                return None;
            }
            let form = range.load(range.field(handle, vm.known.handle_form));
            range.load(range.field(form, vm.known.form_entry))
        }
        Polymorphic::LinkToDirect | Polymorphic::LinkToVirtual => {
            call.slots = call.slots.checked_sub(1)?;
            if !is_reference(call.slots) {
                return None;
            }
            argument(registers, call.slots)
        }
    };

    let method = link::bound_method(vm, range, member)?;
    let references = method.known_references()?;
    if method.polymorphic.is_some() || !call.has_shape_of(method, references) {
        return None;
    }
    for (offset, descriptor, declared) in &references.parameters {
        let argument = argument(registers, *offset);
        if *descriptor != OBJECT && !argument.is_null() && !may_pass(vm, range, argument, declared.get()?) {
            return None;
        }
    }
    if method.is_static() {
        return (primitive != Polymorphic::LinkToVirtual).then_some(method);
    }

    let class = vm.class_of(range, argument(registers, 0).non_null()?);
    if !class.is_subtype_of(method.class()) {
        return None;
    }
    if primitive == Polymorphic::LinkToVirtual { class.select(method).ok() } else { Some(method) }
}

/// An `invokedynamic`, `invokeExact` or the like, which the library has linked to an invoker.
pub(super) fn invoke_linked(thread: &mut Thread, call: &Instruction) -> Result<()> {
    let (invoker, appendix) = link::link_call(thread, call.x() as u32)?;
    let method = link::method_of_member(thread, invoker)?;
    // The appendix is in no stack map, but its constant slot keeps it alive.
    thread.stack.set(call.a + call.b, appendix.to_register());
    check_fit(thread, method, call, call.b, !appendix.is_null())?;
    enter_method(thread, method, call.a)
}

/// Checks that `method` can take the running call's first `slots` registers and give its result.
fn check_fit(thread: &mut Thread, method: MethodRef, call: &Instruction, slots: u16, has_appendix: bool) -> Result<()> {
    if fits(thread, method, call, slots, has_appendix)? {
        return Ok(());
    }
    Err(thread.throw(java::InternalError, format!("{method} does not fit its handle's call")))
}

fn fits(thread: &mut Thread, method: MethodRef, call: &Instruction, slots: u16, has_appendix: bool) -> Result<bool> {
    let frame = thread.stack.running();
    let references = method.references();
    if !(HandleCall { code: frame.code(), position: frame.position(), slots, has_appendix })
        .has_shape_of(method, references)
    {
        return Ok(false);
    }
    if !method.is_static() && !may_pass(&thread.vm, &thread.range, thread.stack.reference(call.a), method.class()) {
        return Ok(false);
    }

    for (offset, descriptor, known) in &references.parameters {
        let argument = thread.stack.reference(call.a + offset);
        if *descriptor == OBJECT || argument.is_null() {
            continue;
        }
        let declared = link::declared_type(thread, method.class(), descriptor, known)?;
        if !may_pass(&thread.vm, &thread.range, argument, declared) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// One of the primitives that method handles are built from. `invokeBasic` runs the code of the handle that is its
/// first argument; the others run the member name that is their last.
pub(super) fn invoke_polymorphic(thread: &mut Thread, call: &Instruction) -> Result<()> {
    let mut primitive = Polymorphic::ALL[call.x() as usize];
    let mut slots = call.b;

    // When the library interprets a lambda form, it calls these primitives themselves through member names.
    let method = loop {
        let member = if primitive == Polymorphic::InvokeBasic {
            entry_of_handle(thread, call.a, slots)?
        } else {
            slots = slots.checked_sub(1).ok_or_else(|| link::throw_unbound(thread))?;
            reference_argument(thread, call.a + slots)?
        };
        let method = link::method_of_member(thread, member)?;
        match method.polymorphic {
            // Each turn uses an argument up, so the loop ends.
            Some(next) if next != Polymorphic::Linked && primitive != Polymorphic::InvokeBasic => primitive = next,
            _ => break method,
        }
    };

    check_fit(thread, method, call, slots, false)?;
    if primitive == Polymorphic::LinkToVirtual {
        let selected = thread.select(thread.stack.reference(call.a), method)?;
        return enter_method(thread, selected, call.a);
    }
    if !method.is_static() {
        object_in(thread, call.a)?;
    }
    enter_method(thread, method, call.a)
}

/// The member name of the code that runs the method handle in the first of `slots` registers.
fn entry_of_handle(thread: &mut Thread, first: u16, slots: u16) -> Result<Ref> {
    let handle = reference_argument(thread, first)?;
    let handle = thread.non_null(handle)?;
    if slots == 0 || !thread.is_instance(handle, thread.vm.known.method_handle) {
        return Err(link::throw_unbound(thread));
    }
    let form = thread.reference_at(handle, thread.vm.known.handle_form);
    Ok(thread.reference_at(form, thread.vm.known.form_entry))
}

/// An argument of the running call that must be a reference, whatever the call's descriptor says.
fn reference_argument(thread: &mut Thread, register: u16) -> Result<Ref> {
    let frame = thread.stack.running();
    if !frame.holds_reference(frame.position(), register) {
        return Err(link::throw_unbound(thread));
    }
    Ok(thread.stack.reference(register))
}
