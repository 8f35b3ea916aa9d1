//! `Unsafe`'s accesses, where it can be told what they reach.
//!
//! An offset that is a constant or has a [sample](super::samples), into an object of a known class, names a field. An
//! offset into an array is checked against its bounds. Either is then accessed as bytecode would, with the same checks.
//! Without an object, the offset is an address, which is checked against its allocation's window. The run token makes
//! that atomic. All other cases are left to the method's shortcut.

use std::mem::offset_of;

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::BasicType;
use atoll_core::class::{ClassRef, FieldRef, MethodRef, scalar_bytes};
use atoll_core::library::Access;
use atoll_core::object::{ARRAY_BASE, static_field_at};
use atoll_os::{OFFSET_BITS, Window};

use super::Parser;
use super::access::Place;
use super::samples::field_at;
use crate::graph::{Layout, Named, Null, Op, Type, Value, Variable};

/// What an object and an offset reach.
#[derive(Clone, Copy)]
enum Target {
    Field(FieldRef),
    References,
    /// An array of scalars of this many bytes.
    Scalars(u32),
    Native,
}

/// One call, with its arguments.
#[derive(Clone, Copy)]
struct Call<'a> {
    access: Access,
    basic: BasicType,
    object: Value,
    offset: Value,
    values: &'a [Value],
}

impl Parser<'_> {
    /// Parses the running call of `method`, and returns whether it could.
    pub(super) fn unsafe_access(&mut self, method: MethodRef, access: Access, basic: BasicType) -> bool {
        let arguments = self.arguments(method);
        let call = Call { access, basic, object: arguments[1], offset: arguments[2], values: &arguments[3..] };
        let is_store_of_reference = basic == BasicType::Reference && access != Access::Get;
        if is_store_of_reference && self.job.vm.barrier.is_hardware() {
            return false;
        }

        if !self.is_unusual()
            && let Some(target) = self.find_target(call)
        {
            self.access_target(call, target);
            return true;
        }

        // A buffer does not say what it is over, but that is mostly an array of bytes or native memory.
        let Some(bytes) = self.job.vm.known.primitive(BasicType::Byte).class.known_array_class() else { return false };
        if matches!(basic, BasicType::Reference | BasicType::Boolean) || !matches!(access, Access::Get | Access::Put) {
            return false;
        }
        self.with_fallback(
            |this| {
                let is_null = this.is_null(call.object);
                let with_object = this.split(is_null, [false, false]);
                this.access_target(call, Target::Native);
                let native = std::mem::replace(&mut this.path, with_object);

                let is_bytes = this.test(Op::HasClass(Named(bytes)), &[call.object]);
                this.require(is_bytes);
                this.access_target(call, Target::Scalars(1));
                this.join(vec![native, this.path.clone()]);
            },
            |this| this.call_directly(method),
        );
        true
    }

    /// `None` if it is not known, or if the access is not a plain one of it. Some guards may have been added even then.
    fn find_target(&mut self, call: Call) -> Option<Target> {
        let known = &self.job.vm.known;
        let class = self.facts(call.object).class;
        let is_reference = call.basic == BasicType::Reference;
        if self.graph.bits(call.object).is_some() {
            // Any byte may be read as a boolean, and another process may exchange what this one shares.
            let is_plain = matches!(call.access, Access::Get | Access::Put) && call.basic != BasicType::Boolean;
            return (is_plain && !is_reference).then_some(Target::Native);
        }
        if let Some(component) = class.and_then(|class| class.component()) {
            return match component.basic_type() {
                BasicType::Reference => is_reference.then_some(Target::References),
                _ if is_reference || call.basic == BasicType::Boolean => None,
                element => Some(Target::Scalars(scalar_bytes(element))),
            };
        }

        let offset = self.graph.bits(call.offset).or_else(|| Some(self.sample(call.offset)?.bits))?;
        let field = match self.sampled_mirror(call.object) {
            Some(holder) => static_field_at(holder, offset as i64)?,
            None => field_at(class.filter(|&class| class != known.class)?, offset)?,
        };
        // The collector has to know of a referent, and a reference object's other fields are the VM's.
        let is_special = field.is_injected || (is_reference && class.is_some_and(|class| class.strength.is_some()));
        let lacks_type =
            is_reference && call.access != Access::Get && self.lacks_type(declared_type(field, known.object));
        if field.basic_type != call.basic || is_special || lacks_type {
            return None;
        }

        self.assume_sample(call.offset);
        if field.is_static() {
            self.mirrored_class(call.object)?;
        }
        Some(Target::Field(field))
    }

    fn access_target(&mut self, call: Call, target: Target) {
        if let Target::Native = target {
            return self.access_native(call);
        }
        self.require_protected(call.object);
        let place = match target {
            Target::Native => unreachable!("that needs no object"),
            Target::Field(field) if field.is_static() => {
                self.static_place((field.class().id, field.offset()), Type::of(call.basic.kind()))
            }
            Target::Field(field) => {
                let basic = if call.basic == BasicType::Boolean { BasicType::Byte } else { call.basic };
                Place::new(Variable::Field(field.offset()), &[call.object], basic)
            }
            Target::References => self.reference_element(call),
            Target::Scalars(element_bytes) => self.array_bytes(call, element_bytes),
        };

        if let (BasicType::Reference, Some(&stored)) = (call.basic, call.values.last()) {
            match target {
                Target::Field(field) => self.require_declared(stored, declared_type(field, self.job.vm.known.object)),
                _ => {
                    let fits = self.fits_array(call.object, stored);
                    self.require(fits);
                }
            }
        }
        self.access_place(call, &place);
    }

    /// Whether nothing can be done for lack of a `declared` type. The VM resolves that when it first meets a value that
    /// is not null, so at first the lack only means that it has met none.
    pub(super) fn lacks_type(&self, declared: Option<ClassRef>) -> bool {
        declared.is_none() && self.job.target.setbacks() > 0
    }

    pub(super) fn require_declared(&mut self, value: Value, declared: Option<ClassRef>) {
        match declared {
            Some(class) => {
                let fits = self.is_instance(value, class, Null::Passes);
                self.require(fits);
            }
            None => {
                let is_null = self.is_null(value);
                self.speculate(is_null, None);
            }
        }
    }

    /// If a mapped file has no data there, the access does nothing, and is made again by the VM in order to throw.
    fn access_native(&mut self, call: Call) {
        let number = self.with(Operator::Ushr, call.offset, OFFSET_BITS.into());
        let count = self.load(Variable::WindowCount, BasicType::Long, &[]);
        let has_window = self.is_below(number, count);
        self.require(has_window);

        let size = if call.access == Access::Get { offset_of!(Window, readable) } else { offset_of!(Window, writable) };
        let size = self.load(Variable::Window(size as u8), BasicType::Long, &[number]);
        let start = self.with(Operator::And, call.offset, (1 << OFFSET_BITS) - 1);
        let last = self.with(Operator::Add, start, i64::from(scalar_bytes(call.basic)) - 1);
        let is_within = self.is_below(last, size);
        self.require(is_within);

        let first = self.load(Variable::Window(offset_of!(Window, address) as u8), BasicType::Long, &[number]);
        let address = self.binary(Operator::Add, first, start);
        let result = match call.values {
            [value] => self.add(Op::Store(Variable::Native, call.basic), Type::Void, &[address, *value]),
            _ => self.load(Variable::Native, call.basic, &[address]),
        };
        let has_faulted = self.load(Variable::HasFaulted, BasicType::Boolean, &[]);
        let is_done = self.is(has_faulted, 0);
        self.require(is_done);
        match call.access {
            Access::Get => self.produce(result),
            _ => self.end_shared_exit(),
        }
    }

    /// How far the offset lies into the elements, and the length of the array, which is tested to be contiguous.
    fn offset_and_length(&mut self, call: Call) -> (Value, Value) {
        let start = self.with(Operator::Sub, call.offset, ARRAY_BASE);
        let length = self.add(Op::ContiguousLength, Type::Int, &[call.object]);
        (start, self.convert(length, BasicType::Long))
    }

    fn reference_element(&mut self, call: Call) -> Place {
        let (start, length) = self.offset_and_length(call);
        let misalignment = self.with(Operator::And, start, 3);
        let is_aligned = self.is(misalignment, 0);
        self.require(is_aligned);

        let index = self.with(Operator::Ushr, start, 2);
        let is_within = self.is_below(index, length);
        self.require(is_within);
        let index = self.convert(index, BasicType::Int);
        Place::new(Variable::Element(Layout::Contiguous), &[call.object, index], BasicType::Reference)
    }

    fn array_bytes(&mut self, call: Call, element_bytes: u32) -> Place {
        let (start, length) = self.offset_and_length(call);
        let size = self.with(Operator::Shl, length, element_bytes.ilog2().into());
        self.require_span(start, scalar_bytes(call.basic), size);
        Place::new(Variable::Bytes, &[call.object, start], call.basic)
    }

    /// Goes on only if `bytes` bytes from `start` on lie within `size`, which is not negative.
    fn require_span(&mut self, start: Value, bytes: u32, size: Value) {
        let starts = self.with(Operator::Sub, size, i64::from(bytes) - 1);
        let zero = self.long(0);
        let is_too_small = self.compare(starts, Condition::Lt, zero);
        let starts = if bytes > 1 { self.select(is_too_small, zero, starts) } else { starts };
        let is_within = self.is_below(start, starts);
        self.require(is_within);
    }

    fn access_place(&mut self, call: Call, place: &Place) {
        // The verifier takes any `int` for a narrower type.
        let mut values = call.values.to_vec();
        for value in &mut values {
            *value = self.narrow(*value, call.basic);
        }
        if call.access == Access::Put {
            return self.write(place, values[0]);
        }

        let is_exposed = call.access != Access::CompareAndSet;
        let old = if is_exposed { self.read_checked(place) } else { self.read(place) };
        let mut result = old;
        match call.access {
            Access::Get | Access::Put => {}
            Access::GetAndSet => self.write(place, values[0]),
            Access::GetAndAdd => {
                let sum = self.binary(Operator::Add, old, values[0]);
                let sum = self.narrow(sum, call.basic);
                self.write(place, sum);
            }
            Access::CompareAndSet | Access::CompareAndExchange => {
                let is_expected = self.compare(old, Condition::Eq, values[0]);
                if !is_exposed {
                    result = self.boolean(is_expected);
                }
                if call.basic == BasicType::Reference {
                    let unchanged = self.split(is_expected, [false, true]);
                    self.write(place, values[1]);
                    self.join(vec![self.path.clone(), unchanged]);
                } else {
                    let new = self.select(is_expected, values[1], old);
                    self.write(place, new);
                }
            }
        }
        self.produce(result);
    }

    fn narrow(&mut self, value: Value, basic: BasicType) -> Value {
        match basic {
            BasicType::Boolean => self.with(Operator::And, value, 1),
            BasicType::Byte | BasicType::Char | BasicType::Short => self.convert(value, basic),
            _ => value,
        }
    }
}

/// The class of what a reference field may hold, if that is known.
fn declared_type(field: FieldRef, object: ClassRef) -> Option<ClassRef> {
    if field.descriptor == "Ljava/lang/Object;" { Some(object) } else { field.declared_type.get() }
}
