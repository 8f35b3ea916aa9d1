//! The rules for fields, calls and constructors.

use smallvec::SmallVec;

use super::frame::Frame;
use super::types::Type;
use super::{Verifier, method_descriptor};
use crate::bytecode::InvokeKind;
use crate::error::{Result, ensure_verify};
use crate::{Constant, MemberRef};

impl Verifier<'_, '_> {
    pub(super) fn get_field(&mut self, frame: &mut Frame, index: u16, has_receiver: bool) -> Result<()> {
        let field = self.field(index)?;
        if has_receiver {
            self.pop_receiver(frame, field)?;
        }
        let value = self.types.of_descriptor(field.descriptor)?;
        self.push(frame, value)
    }

    pub(super) fn put_field(&mut self, frame: &mut Frame, index: u16, has_receiver: bool) -> Result<()> {
        let field = self.field(index)?;
        let value = self.types.of_descriptor(field.descriptor)?;
        self.pop(frame, value)?;
        if !has_receiver {
            return Ok(());
        }
        // A constructor may set its class's own fields before it calls another, as those of inner classes do.
        let is_early = frame.stack.last() == Some(&Type::UninitializedThis)
            && self.types.name(field.class)? == self.types.this
            && self.relations.fields.contains(&(field.name, field.descriptor));
        if is_early {
            frame.pop_slot()?;
            return Ok(());
        }
        self.pop_receiver(frame, field)
    }

    pub(super) fn invoke(&mut self, frame: &mut Frame, kind: InvokeKind, index: u16) -> Result<()> {
        let callee = self.callee(kind, index)?;
        let descriptor = method_descriptor(callee.descriptor)?;
        let parameters = descriptor.parameters().map(|parameter| self.types.of_descriptor(parameter));
        let parameters = parameters.collect::<Result<SmallVec<[Type; 8]>>>()?;
        self.apply(frame, &parameters, None)?;

        match kind {
            InvokeKind::Static | InvokeKind::Dynamic => {}
            InvokeKind::Virtual => self.pop_receiver(frame, callee)?,
            InvokeKind::Interface => {
                let interface = self.types.reference(callee.class)?;
                self.pop(frame, interface)?;
            }
            InvokeKind::Special if callee.name == "<init>" => self.construct(frame, callee)?,
            InvokeKind::Special => self.invoke_inherited(frame, callee, index)?,
        }

        if descriptor.return_descriptor() != "V" {
            let result = self.types.of_descriptor(descriptor.return_descriptor())?;
            self.push(frame, result)?;
        }
        Ok(())
    }

    fn pop_receiver(&mut self, frame: &mut Frame, member: MemberRef<'_>) -> Result<()> {
        let class = self.types.reference(member.class)?;
        let receiver = self.pop(frame, class)?;
        self.assume_accessible(member, receiver)
    }

    /// `invokespecial` skips overriding methods, so a class may use it only on its own instances and supertypes.
    fn invoke_inherited(&mut self, frame: &mut Frame, callee: MemberRef<'_>, index: u16) -> Result<()> {
        let class = self.types.name(callee.class)?;
        let this = Type::Reference(self.types.this);
        if class != self.types.this && !self.relations.supertypes.contains(&class) {
            let names_class = matches!(self.class.constant(index), Some(Constant::Method(_)));
            let is_superclass = names_class && self.is_assignable(this, Type::Reference(class))?;
            ensure_verify!(
                is_superclass,
                "Bad invokespecial: {} is not a superclass or direct superinterface",
                callee.class
            );
        }
        self.pop(frame, this)?;
        Ok(())
    }

    /// Pops the receiver of a constructor call, and marks every copy of it as initialised.
    fn construct(&mut self, frame: &mut Frame, constructor: MemberRef<'_>) -> Result<()> {
        let class = self.types.name(constructor.class)?;
        let object = frame.pop_slot()?;
        let initialized = match object {
            Type::UninitializedThis => {
                let is_related = class == self.types.this || Some(class) == self.relations.superclass;
                ensure_verify!(
                    is_related,
                    "Bad <init> call: {} is not this class or its superclass",
                    constructor.class
                );
                frame.this_uninitialized = false;
                Type::Reference(self.types.this)
            }
            Type::Uninitialized(bci) => {
                let created = self.class_type(self.new_operand(bci).unwrap_or(0))?;
                ensure_verify!(created == Type::Reference(class), "Call to the constructor of another class");
                self.assume_accessible(constructor, created)?;
                created
            }
            _ => return Err(self.bad_operand(object, "an uninitialized object")),
        };
        self.replace(frame, object, initialized)
    }
}
