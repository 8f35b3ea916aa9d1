//! Calls of method handles and var handles, and `invokedynamic`.
//!
//! Each finds its method in a member name. If that has a [sample](super::samples), a guard tests that it stands for the
//! same method, which then is called or inlined like any other. Whether the method [fits](HandleCall) is checked once,
//! here, but for the classes of its arguments. The rest of a handle is plain Java, which is inlined with it. So
//! compiled code trusts no field that a program could change.
//!
//! Without a sample, a leaf of the VM finds and checks the method at each call.

use atoll_classfile::descriptor::BasicType;
use atoll_core::class::code::{self, Speculation};
use atoll_core::class::{MethodRef, Polymorphic};
use atoll_core::interpreter::HandleCall;
use atoll_core::link::key_of_method;
use atoll_memory_areas::{Field, Ref};

use super::access::Place;
use super::{Parsed, Parser, Path};
use crate::graph::{Named, Node, Null, Op, Type, Value, Variable};

impl Parser<'_> {
    pub(super) fn invoke_handle(&mut self, op: code::Op) -> Parsed {
        let primitive = if op == code::Op::InvokeLinked {
            Polymorphic::Linked
        } else {
            Polymorphic::ALL[self.instruction().x() as usize]
        };
        if !self.is_unusual()
            && let Some(returns) = self.call_sampled_handle(primitive)
        {
            return self.continue_after_call(returns);
        }

        self.with_slow_path(|this| {
            let state = this.frame_state();
            let method = this.place(Node::new(Op::HandleTarget, Type::Long, &this.operands()).with_state(state));
            let is_unknown = this.is(method, 0);
            this.require(!is_unknown);
            this.call(method, this.instruction().b);
        });
        Ok(())
    }

    /// `None` if the method is not known or may not fit. Some guards may have been added even then.
    fn call_sampled_handle(&mut self, primitive: Polymorphic) -> Option<Vec<Path>> {
        let instruction = self.instruction();
        let (code, position) = (self.active().code, self.active().position);
        let mut call = HandleCall { code, position, slots: instruction.b, has_appendix: false };
        let appendix_register = usize::from(instruction.a + instruction.b);

        let member = match primitive {
            Polymorphic::Linked => {
                let (member, appendix) = self.sampled_invoker()?;
                call.has_appendix = appendix.is_some();
                *self.path.registers.get_mut(appendix_register)? = appendix;
                member
            }
            Polymorphic::InvokeBasic if call.slots > 0 => {
                self.sampled_entry(self.path.registers[usize::from(instruction.a)]?)?
            }
            _ => {
                call.slots = call.slots.checked_sub(1)?;
                self.path.registers[appendix_register - 1]?
            }
        };

        let mut method = self.sampled_method(member)?;
        let references = method.known_references()?;
        let gives_result = self.form().result.is_none_or(|kind| method.signature().return_type().kind() == Some(kind));
        let fits = call.has_shape_of(method, references) && self.has_argument_kinds_of(method) && gives_result;
        if !fits || method.polymorphic.is_some() {
            return None;
        }
        let mut declared = Vec::new();
        for (offset, descriptor, class) in &references.parameters {
            // As for the verifier, any reference will do for an interface.
            let class = class.get();
            if *descriptor != "Ljava/lang/Object;" && !class.is_some_and(|class| class.is_interface()) {
                declared.push((self.operand(instruction.a + offset), class));
            }
        }
        if declared.iter().any(|&(_, class)| self.lacks_type(class)) {
            return None;
        }
        let is_virtual = primitive == Polymorphic::LinkToVirtual && !method.is_statically_bound();
        if primitive == Polymorphic::LinkToVirtual && method.is_static() {
            return None;
        }

        self.guard_member(member, method)?;
        for (argument, class) in declared {
            self.require_declared(argument, class);
        }
        if !method.is_static() {
            let receiver = self.operand(instruction.a);
            let is_receiver = self.is_instance(receiver, method.class(), Null::Fails);
            self.require(is_receiver);
            if is_virtual {
                match self.exact_class(receiver).and_then(|class| class.select(method).ok()) {
                    Some(selected) => method = selected,
                    None => return self.call_overridden(method, receiver),
                }
            }
        }
        Some(self.call_known(method))
    }

    fn call_overridden(&mut self, method: MethodRef, receiver: Value) -> Option<Vec<Path>> {
        let found = match method.vtable_index {
            Some(slot) => self.add(Op::VirtualMethod(slot), Type::Long, &[receiver]),
            None if method.class().is_interface() => {
                self.add(Op::InterfaceMethod(Named(method)), Type::Long, &[receiver])
            }
            None => return None,
        };
        let throws = self.is(found, 0);
        self.require(!throws);
        self.call(found, method.argument_slots);
        Some(vec![self.path.clone()])
    }

    /// The invoker that the running call is linked to, and its appendix if it has one.
    fn sampled_invoker(&mut self) -> Option<(Value, Option<Value>)> {
        let class = self.active().code.method.class_id;
        let [member_slot, appendix_slot] = [0, 1].map(|next| (class, self.instruction().x() as u32 + next));
        if self.constant_in_sample(member_slot)?.is_null() || self.assumption(Speculation::Sample).has_failed() {
            return None;
        }

        let member = self.constant_slot(member_slot);
        let appendix = self.constant_slot(appendix_slot);
        let has_appendix = self.sample(appendix).is_some();
        let is_null = self.is_null(appendix);
        self.speculate(if has_appendix { !is_null } else { is_null }, Some(self.assumption(Speculation::Sample)));
        Some((member, has_appendix.then_some(appendix)))
    }

    /// The member name of the code that runs `handle`.
    fn sampled_entry(&mut self, handle: Value) -> Option<Value> {
        let known = &self.job.vm.known;
        if !self.sampled_class(handle)?.is_subtype_of(known.method_handle) {
            return None;
        }
        let is_handle = self.is_instance(handle, known.method_handle, Null::Fails);
        self.require(is_handle);
        // Null reads as an object whose fields are null, and the guard on the member name catches that.
        let form = self.load_sampled(handle, known.handle_form);
        Some(self.load_sampled(form, known.form_entry))
    }

    fn load_sampled(&mut self, holder: Value, field: Field) -> Value {
        let place = Place::new(Variable::Field(field.offset()), &[holder], BasicType::Reference);
        let value = self.read(&place);
        self.sample_field(&place, value);
        value
    }

    /// The method that `member` stands for in the sample.
    fn sampled_method(&self, member: Value) -> Option<MethodRef> {
        let known = &self.job.vm.known;
        if self.sampled_class(member)? != known.member_name {
            return None;
        }
        let range = self.job.range.as_ref()?;
        let object: Ref = self.sample(member)?.object();
        let key: u64 = range.load(range.field(object, known.member_key));
        let class = self.job.leased_class((key >> 32) as u32)?;
        class.methods.get((key as u32).wrapping_sub(1) as usize)
    }

    /// Guards that `member` is a member name that stands for `method`, and so keeps its class alive.
    fn guard_member(&mut self, member: Value, method: MethodRef) -> Option<()> {
        let known = &self.job.vm.known;
        let origin = Some(self.sample(member)?.origin);
        let is_member_name = self.has_class(member, known.member_name);
        self.speculate(is_member_name, origin);

        self.hold_id(method.class());
        let key = self.load(Variable::Field(known.member_key.offset()), BasicType::Long, &[member]);
        let is_same = self.is(key, key_of_method(method) as i64);
        self.speculate(is_same, origin);
        Some(())
    }
}
