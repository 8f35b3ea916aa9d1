//! Fields, statics and array elements of any type, for everything but the interpreter's fast loop.

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::{AddressRange, Field, Place, Ref, Scalar, Word};

use super::refusal;
use crate::class::{ClassRef, FieldLocation, FieldRef};
use crate::loaders::slots::Slot;
use crate::thread::{Result, Thread, Value};

/// Where a variable lies in the object that holds it.
#[derive(Clone, Copy)]
pub(super) enum Position {
    Field(Field),
    /// At this byte of an array's elements.
    Element(u64),
    /// `Reference.referent`, whose stores the collector has to be told of.
    Referent,
}

/// A variable that is known to exist, and to have this type.
#[derive(Clone, Copy)]
pub struct Variable {
    pub(super) holder: Ref,
    pub(super) position: Position,
    basic: BasicType,
}

impl Variable {
    pub fn in_object(holder: Ref, field: Field, basic: BasicType) -> Self {
        Self { holder, position: Position::Field(field), basic }
    }

    pub fn in_array(holder: Ref, byte: u64, basic: BasicType) -> Self {
        Self { holder, position: Position::Element(byte), basic }
    }

    pub fn referent(holder: Ref) -> Self {
        Self { holder, position: Position::Referent, basic: BasicType::Reference }
    }

    /// A static of a class that this isolate has prepared. A class's statics lie in two arrays: one of references, and
    /// one of scalars, each of which is kept as its 64-bit register.
    pub fn of_static(range: &AddressRange, class: ClassRef, index: u32, is_reference: bool) -> Self {
        let (slot, bytes, basic) = if is_reference {
            (Slot::References, 4, BasicType::Reference)
        } else {
            (Slot::Scalars, 8, BasicType::Long)
        };
        Self::in_array(slot.get(range, class.id), u64::from(index) * bytes, basic)
    }

    /// `field` of `object`, which is an instance of its class; or a static `field` of a prepared class.
    pub fn of_field(range: &AddressRange, object: Ref, field: FieldRef) -> Self {
        match field.home {
            FieldLocation::Static(index) => Self::of_static(range, field.class(), index, field.is_reference()),
            FieldLocation::Instance(_) if field.is_referent => Self::referent(object),
            FieldLocation::Instance(offset) => Self::in_object(object, offset, field.basic_type),
        }
    }

    pub fn holder(self) -> Ref {
        self.holder
    }

    pub fn basic_type(self) -> BasicType {
        self.basic
    }
}

impl Thread {
    /// The value of `variable`, as a register. A reference is held.
    pub fn load(&self, variable: Variable) -> u64 {
        let range = &*self.range;
        match variable.basic {
            BasicType::Boolean | BasicType::Byte => (range.load::<u8>(place_of(self, variable)) as i8).to_register(),
            BasicType::Char => range.load::<u16>(place_of(self, variable)).into(),
            BasicType::Short => (range.load::<u16>(place_of(self, variable)) as i16).to_register(),
            BasicType::Long | BasicType::Double => range.load(place_of(self, variable)),
            BasicType::Reference => {
                // It may be a weak referent, which reads as null once it is condemned.
                let stored = range.load(place_of(self, variable));
                let value = self.state.memory().read_weak(stored);
                self.hold(value).to_register()
            }
            _ => range.load::<u32>(place_of(self, variable)).into(),
        }
    }

    /// Sets `variable` from a register. The caller has checked the class of a reference.
    pub fn store(&mut self, variable: Variable, bits: u64) -> Result<()> {
        let range = &*self.range;
        match variable.basic {
            BasicType::Boolean => range.store(place_of(self, variable), bits as u8 & 1),
            BasicType::Byte => range.store(place_of(self, variable), bits as u8),
            BasicType::Char | BasicType::Short => range.store(place_of(self, variable), bits as u16),
            BasicType::Long | BasicType::Double => range.store(place_of(self, variable), bits),
            BasicType::Reference => {
                let place = place_of(self, variable);
                let value = Ref::from_register(bits);
                refusal::check_store(self, variable, value)?;
                self.state.memory_mut().write_reference(place, value);
                if matches!(variable.position, Position::Referent) {
                    self.state.register_reference(variable.holder);
                }
            }
            _ => range.store(place_of(self, variable), bits as u32),
        }
        Ok(())
    }

    /// Atomically sets `variable` if it holds `expected`, and returns what it held.
    pub fn exchange(&mut self, variable: Variable, expected: u64, bits: u64) -> Result<u64> {
        fn scalar<T: Scalar>(thread: &Thread, variable: Variable, expected: T, value: T) -> T {
            thread.range.compare_exchange(place_of(thread, variable), expected, value)
        }
        Ok(match variable.basic {
            BasicType::Boolean | BasicType::Byte => {
                (scalar(self, variable, expected as u8, bits as u8) as i8).to_register()
            }
            BasicType::Char => scalar(self, variable, expected as u16, bits as u16).into(),
            BasicType::Short => (scalar(self, variable, expected as u16, bits as u16) as i16).to_register(),
            BasicType::Long | BasicType::Double => scalar(self, variable, expected, bits),
            BasicType::Reference => {
                let expected = Ref::from_register(expected);
                let value = Ref::from_register(bits);
                let place = place_of(self, variable);
                refusal::check_store(self, variable, value)?;
                let seen = self.state.memory_mut().exchange_reference(place, expected, value);
                if matches!(variable.position, Position::Referent) {
                    self.state.register_reference(variable.holder);
                }
                self.hold(self.state.memory().read_weak(seen)).to_register()
            }
            _ => scalar(self, variable, expected as u32, bits as u32).into(),
        })
    }

    /// The reference in a [known](crate::library::Known) field; null if `object` is.
    #[inline]
    pub fn reference_at(&self, object: Ref, field: Field) -> Ref {
        self.hold(self.range.load(self.range.field(object, field)))
    }

    /// The scalar in a [known](crate::library::Known) field.
    #[inline]
    pub fn scalar_at<T: Scalar>(&self, object: Ref, field: Field) -> T {
        self.range.load(self.range.field(object, field))
    }

    #[inline]
    pub fn set_scalar_at<T: Scalar>(&self, object: Ref, field: Field, value: T) {
        self.range.store(self.range.field(object, field), value);
    }

    pub fn set_reference_at(&mut self, object: Ref, field: Field, value: Ref) -> Result<()> {
        self.store(Variable::in_object(object, field, BasicType::Reference), value.to_register())
    }
}

#[inline]
fn place_of<T: Word>(thread: &Thread, variable: Variable) -> Place<T> {
    match variable.position {
        Position::Field(field) => thread.range.field(variable.holder, field),
        Position::Element(byte) => thread.range.place_at_byte(variable.holder, byte),
        Position::Referent => thread.range.field(variable.holder, thread.vm.known.referent),
    }
}
