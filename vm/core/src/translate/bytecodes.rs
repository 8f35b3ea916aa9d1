//! The instructions that each bytecode becomes.

use atoll_classfile::Constant;
use atoll_classfile::bytecode::{Instruction as Bytecode, InvokeKind, Operator};
use atoll_classfile::descriptor::{BasicType, Kind, MethodDescriptor};

use super::emitter::Draft;
use super::{CHECKS_RECEIVER, CHECKS_RESULT, Result, Translator, refusal};
use crate::class::code::{Op, Reads};
use crate::class::{Origin, Polymorphic};
use crate::java;

/// Whether a concatenation names no class that could be missing or out of reach. Most do not, and so have nothing to
/// resolve.
fn names_only_known_classes(signature: &MethodDescriptor<'_>) -> bool {
    signature.parameters().all(|parameter| {
        BasicType::of(parameter) != BasicType::Reference
            || matches!(parameter, "Ljava/lang/String;" | "Ljava/lang/Object;")
    })
}

impl Translator<'_> {
    fn unary(&mut self, op: Op, operand: Kind, result: Kind) {
        let value = self.stack.read(operand.slots());
        self.stack.produce(Draft::new(op, 0, value, 0), operand.slots(), result);
    }

    fn type_test(&mut self, result: Kind) {
        let object = self.stack.read(1);
        self.stack.produce(Draft::new(Op::Resolve, 0, object, 0).reading(Reads::Tested), 1, result);
    }

    fn binary(&mut self, draft: Draft, left: Kind, right: Kind, result: Kind) {
        let slots = left.slots() + right.slots();
        let b = self.stack.read(slots);
        let c = self.stack.read(right.slots());
        self.stack.produce(Draft { b, c, ..draft }.reading(Reads::BC), slots, result);
    }

    fn arithmetic(&mut self, operator: Operator, kind: Kind) {
        let right = if operator.is_shift() { Kind::Int } else { kind };
        // An instruction with an immediate never throws, so a zero divisor stays in a register.
        let may_throw = |bits: u64| bits == 0 && matches!(operator, Operator::Div | Operator::Rem);

        if let Some(bits) = self.stack.constant_at(right.slots())
            && matches!(kind, Kind::Int | Kind::Long)
            && !may_throw(bits)
        {
            let slots = kind.slots() + right.slots();
            let left = self.stack.read(slots);
            let draft = Draft::new(Op::arithmetic(operator, kind, true), 0, left, 0).with(bits);
            self.stack.produce(draft, slots, kind);
        } else {
            self.binary(Draft::new(Op::arithmetic(operator, kind, false), 0, 0, 0), kind, right, kind);
        }
    }

    /// Cuts the top `int` down to a smaller type, for a place that is a whole register wide.
    fn narrow(&mut self, to: BasicType) {
        // The library's own code is trusted to have done so.
        if self.method.class().is_from_library() {
            return;
        }
        match to {
            BasicType::Boolean => {
                self.stack.push_constant(1, Kind::Int);
                self.arithmetic(Operator::And, Kind::Int);
            }
            BasicType::Byte | BasicType::Char | BasicType::Short => {
                self.unary(Op::conversion(Kind::Int, to), Kind::Int, Kind::Int)
            }
            _ => {}
        }
    }

    fn descriptor(&self, index: u16) -> Result<&'static str> {
        self.file.descriptor_at(index).ok_or_else(|| refusal(self.method, "names a constant of the wrong kind"))
    }

    fn field_type(&self, index: u16) -> Result<(BasicType, Kind)> {
        let basic = BasicType::of(self.descriptor(index)?);
        let kind = basic.kind().ok_or_else(|| refusal(self.method, "names a field without a type"))?;
        Ok((basic, kind))
    }

    fn constant(&mut self, index: u16) -> Result<()> {
        let resolve = Draft::bare(Op::Resolve);
        match self.file.constant(index) {
            Some(Constant::Integer(value)) => self.stack.push_constant(u64::from(value as u32), Kind::Int),
            Some(Constant::Float(value)) => self.stack.push_constant(value.to_bits().into(), Kind::Float),
            Some(Constant::Long(value)) => self.stack.push_constant(value as u64, Kind::Long),
            Some(Constant::Double(value)) => self.stack.push_constant(value.to_bits(), Kind::Double),
            Some(Constant::Dynamic(_)) => self.stack.produce(resolve, 0, self.field_type(index)?.1),
            _ => self.stack.produce(resolve, 0, Kind::Reference),
        }
        Ok(())
    }

    /// The verifier takes any reference for an interface. A call tests its receiver only against the interface that
    /// declares the method, which need not be the one that the call names or is made from. The library's own classes
    /// were compiled together, and are spared the test.
    fn needs_receiver_check(&self, kind: InvokeKind, is_constructor: bool) -> bool {
        let host = self.method.class();
        if host.origin != Origin::Application {
            return false;
        }
        match kind {
            InvokeKind::Interface => true,
            InvokeKind::Special => host.is_interface() && !is_constructor,
            _ => false,
        }
    }

    /// Whether the running call is of a constructor of the superclass.
    fn calls_super_constructor(&self, index: u16) -> bool {
        let member = self.file.member_ref(index);
        member.is_some_and(|member| member.name == "<init>" && Some(member.class) == self.file.super_name())
    }

    /// An object becomes finalizable only once its superclass's constructor has returned. Classes rely on that to
    /// refuse construction: a finalizer could otherwise bring the refused object back.
    fn construct_finalizable(&mut self, kind: InvokeKind, index: u16) -> Result<()> {
        let parameters = self.signature(index)?.parameter_slots();
        let receiver = self.stack.read(parameters + 1);
        self.stack.out.emit(Draft::copy(self.monitor, receiver));
        self.invoke(kind, index)?;
        self.stack.consume(Draft::new(Op::RegisterFinalizer, 0, self.monitor, 0), 0);
        Ok(())
    }

    fn signature(&self, index: u16) -> Result<MethodDescriptor<'static>> {
        let signature = MethodDescriptor::parse(self.descriptor(index)?);
        signature.ok_or_else(|| refusal(self.method, "calls a method with a bad descriptor"))
    }

    fn invoke(&mut self, kind: InvokeKind, index: u16) -> Result<()> {
        let signature = self.signature(index)?;
        let slots = signature.parameter_slots() + usize::from(kind.has_receiver());
        let member = self.file.member_ref(index).map(|member| (member.class, member.name, member.descriptor));
        // Every constructor ends in this call, which does nothing.
        if member == Some((java::Object.name(), "<init>", "()V")) {
            self.stack.pop(1);
            return Ok(());
        }

        self.stack.settle_top(slots);
        if self.needs_receiver_check(kind, member.is_some_and(|(_, name, _)| name == "<init>")) {
            let receiver = self.stack.register_at(slots);
            let check = Draft::new(Op::Resolve, receiver, receiver, CHECKS_RECEIVER);
            self.stack.consume(check.reading(Reads::Tested).giving(Some(Kind::Reference)), 0);
        }

        let mut draft = Draft::new(Op::Resolve, 0, slots as u16, self.stack.out.call_sites).reading(Reads::Arguments);
        // Only copies of subroutines can use up the sites' numbers. Later calls then have no site.
        self.stack.out.call_sites = (draft.c + 1).min(CHECKS_RECEIVER - 1);

        let recipe = self.method.class().conventions().concatenation(self.file, index);
        let is_concatenation = recipe.is_some();
        if let Some(recipe) = recipe {
            if names_only_known_classes(&signature) {
                draft.op = Op::Concatenate;
            }
            draft.x = self.stack.out.recipes.len() as u64;
            self.stack.out.recipes.push(recipe);
        }
        self.stack.call(draft, slots, signature.return_type().kind());

        // What a handle returns is checked, since `Unsafe` can give it any type.
        let names_handle = member.is_some_and(|(class, ..)| Polymorphic::may_be_in(class));
        let calls_handle = names_handle || (kind == InvokeKind::Dynamic && !is_concatenation);
        if calls_handle
            && signature.return_type() == BasicType::Reference
            && signature.return_descriptor() != "Ljava/lang/Object;"
        {
            let result = self.stack.read(1);
            self.stack.produce(Draft::new(Op::Resolve, 0, result, CHECKS_RESULT), 1, Kind::Reference);
        }
        Ok(())
    }

    fn return_value(&mut self, kind: Option<Kind>) {
        self.narrow(self.method.signature().return_type());
        let draft = match kind {
            Some(kind) => Draft::new(Op::Return, 0, self.stack.read(kind.slots()), 0),
            None => Draft::bare(Op::ReturnVoid),
        };
        self.epilogue();
        self.stack.out.emit(draft);
    }

    /// Emits an instruction that consumes the reference on top, which it finds in `b`.
    fn on_reference(&mut self, op: Op) {
        let object = self.stack.read(1);
        self.stack.consume(Draft::new(op, 0, object, 0), 1);
    }

    pub(super) fn bytecode(&mut self, bytecode: Bytecode<'_>) -> Result<()> {
        let stack = &mut self.stack;
        let resolve = Draft::bare(Op::Resolve);
        let kind_of = |basic: BasicType| basic.kind().unwrap_or(Kind::Int);
        let file = self.file;
        let is_named =
            |index, name: Option<&str>| name.is_some() && file.member_ref(index).map(|field| field.name) == name;

        match bytecode {
            Bytecode::Nop => {}
            Bytecode::ConstNull => stack.push_constant(0, Kind::Reference),
            Bytecode::ConstInt(value) => stack.push_constant(u64::from(value as u32), Kind::Int),
            Bytecode::ConstLong(value) => stack.push_constant(value as u64, Kind::Long),
            Bytecode::ConstFloat(value) => stack.push_constant(value.to_bits().into(), Kind::Float),
            Bytecode::ConstDouble(value) => stack.push_constant(value.to_bits(), Kind::Double),
            Bytecode::Ldc(index) | Bytecode::Ldc2(index) => self.constant(index)?,
            Bytecode::Load(kind, local) => stack.push_local(local, kind),
            Bytecode::Store(kind, local) => stack.store_local(local, kind),
            Bytecode::Increment(local, by) => {
                stack.detach(local);
                let draft = Draft::new(Op::IntAddImm, local, local, 0).with(u64::from(i32::from(by) as u32));
                stack.consume(draft.giving(Some(Kind::Int)), 0);
            }
            Bytecode::ArrayLoad(element) => {
                self.binary(Draft::new(Op::array_load(element), 0, 0, 0), Kind::Reference, Kind::Int, kind_of(element));
            }
            Bytecode::ArrayStore(element) => {
                let slots = element.slots();
                let value = stack.read(slots);
                let array = stack.read(slots + 2);
                let index = stack.read(slots + 1);
                let draft = Draft::new(Op::array_store(element), value, array, index);
                stack.consume(draft.reading(Reads::Abc), slots + 2);
            }
            Bytecode::Stack(operation) => stack.shuffle(operation),
            Bytecode::Arithmetic(operator, kind) => self.arithmetic(operator, kind),
            Bytecode::Negate(kind) => self.unary(Op::negation(kind), kind, kind),
            Bytecode::Convert(from, to) => self.unary(Op::conversion(from, to), from, kind_of(to)),
            Bytecode::Compare(kind, nan) => {
                self.binary(Draft::new(Op::comparison(kind), 0, 0, 0).with(nan as u64), kind, kind, Kind::Int);
            }
            Bytecode::If(condition, bci) | Bytecode::IfNull(condition, bci) => self.branch(condition, 1, bci)?,
            Bytecode::IfICmp(condition, bci) | Bytecode::IfACmp(condition, bci) => self.branch(condition, 2, bci)?,
            Bytecode::Goto(bci) => self.goto(self.successor(bci)?),
            // The flow analysis gives each call of a subroutine a copy of it, so both are jumps. The return address is
            // a dummy.
            Bytecode::Jsr(_) | Bytecode::Ret(_) => {
                if matches!(bytecode, Bytecode::Jsr(_)) {
                    stack.push_constant(0, Kind::Int);
                }
                let next = self.blocks[self.block].successors().next();
                self.goto(next.ok_or_else(|| refusal(self.method, "has a subroutine that leads nowhere"))?);
            }
            Bytecode::Switch(switch) => self.switch(switch)?,
            Bytecode::Return(kind) => self.return_value(kind),
            Bytecode::GetStatic(index) => self.stack.produce(resolve, 0, self.field_type(index)?.1),
            Bytecode::PutStatic(index) => {
                let (basic, kind) = self.field_type(index)?;
                self.narrow(basic);
                let value = self.stack.read(kind.slots());
                self.stack.consume(Draft { a: value, ..resolve }.reading(Reads::A), kind.slots());
            }
            Bytecode::GetField(index) if is_named(index, self.field_as_local) => {
                stack.pop(1);
                stack.push_local(self.monitor, Kind::Reference);
            }
            Bytecode::PutField(index) if is_named(index, self.field_as_local) => {
                stack.store_local(self.monitor, Kind::Reference);
                stack.pop(1);
            }
            Bytecode::PutField(index) if is_named(index, self.ignored_field) => {
                stack.pop(2);
            }
            Bytecode::GetField(index) => self.unary(Op::Resolve, Kind::Reference, self.field_type(index)?.1),
            Bytecode::PutField(index) => {
                let slots = self.field_type(index)?.1.slots();
                let a = self.stack.read(slots);
                let b = self.stack.read(slots + 1);
                self.stack.consume(Draft { a, b, ..resolve }.reading(Reads::AB), slots + 1);
            }
            Bytecode::Invoke(kind, index) => {
                if self.registers_finalizer && self.calls_super_constructor(index) {
                    self.construct_finalizable(kind, index)?;
                } else {
                    self.invoke(kind, index)?;
                }
            }
            Bytecode::New(_) => stack.produce(resolve, 0, Kind::Reference),
            Bytecode::NewArray(_) | Bytecode::ANewArray(_) => self.unary(Op::Resolve, Kind::Int, Kind::Reference),
            Bytecode::MultiANewArray(_, dimensions) => {
                let slots = usize::from(dimensions);
                stack.settle_top(slots);
                let draft = Draft { b: stack.register_at(slots), c: dimensions.into(), ..resolve };
                stack.produce(draft.reading(Reads::Lengths), slots, Kind::Reference);
            }
            Bytecode::ArrayLength => self.unary(Op::ArrayLength, Kind::Reference, Kind::Int),
            Bytecode::Throw => self.on_reference(Op::Throw),
            Bytecode::CheckCast(_) => self.type_test(Kind::Reference),
            Bytecode::InstanceOf(_) => self.type_test(Kind::Int),
            Bytecode::MonitorEnter => self.on_reference(Op::MonitorEnter),
            Bytecode::MonitorExit => self.on_reference(Op::MonitorExit),
        }
        Ok(())
    }
}
