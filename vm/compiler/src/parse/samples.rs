//! Samples: what a value is in the isolate that has asked for the code.
//!
//! All isolates share the code, so a `static final` is no constant to it, and nor is a method handle. But what one
//! isolate has there is a good guess for all. The parser reads that, and follows it through final fields and
//! arithmetic. Where much depends on a value with a sample, it guards that the value is like the sample, and goes on
//! with that: at a branch, a virtual call, a call of a handle, or an access of `Unsafe`.
//!
//! Nothing but speed rests on a sample. The isolate runs on while it is read, so it may even be garbage.

use atoll_classfile::access;
use atoll_classfile::descriptor::BasicType;
use atoll_core::class::code::{Assumption, Speculation};
use atoll_core::class::{ClassRef, FieldRef};
use atoll_core::loaders::slots::Slot;
use atoll_memory_areas::{AddressRange, Field, Ref};

use super::Parser;
use super::access::Place;
use crate::graph::{Op, Type, Value, Variable};
use crate::optimize::fold::evaluate;
use crate::options::Optimization;

#[derive(Clone, Copy)]
pub struct Sample {
    /// As in a register.
    pub bits: u64,
    /// That the instruction with which the chain of loads began may be sampled.
    pub origin: Assumption,
    /// Whether it is an array whose elements stay as they are once they are not null.
    has_stable_elements: bool,
}

impl Sample {
    pub fn object(self) -> Ref {
        Ref::from_bits(self.bits as u32)
    }
}

/// The instance field of `class` that starts at `offset`. Unlike `Class::field_at`, it waits for no other thread.
pub fn field_at(class: ClassRef, offset: u64) -> Option<FieldRef> {
    let mut fields = class.lineage().flat_map(|class| class.fields);
    fields.find(|field| !field.is_static() && u64::from(field.offset()) == offset)
}

fn read_field(range: &AddressRange, object: Ref, field: Field, basic: BasicType) -> u64 {
    match basic {
        BasicType::Boolean | BasicType::Byte => (range.load::<u8>(range.field(object, field)) as i8 as u32).into(),
        BasicType::Short => (range.load::<u16>(range.field(object, field)) as i16 as u32).into(),
        BasicType::Char => range.load::<u16>(range.field(object, field)).into(),
        BasicType::Long | BasicType::Double => range.load(range.field(object, field)),
        _ => range.load::<u32>(range.field(object, field)).into(),
    }
}

impl Parser<'_> {
    pub(super) fn sample(&self, value: Value) -> Option<Sample> {
        self.samples.get(&value).copied()
    }

    fn sampled_range(&self) -> Option<&AddressRange> {
        if self.job.options.has(Optimization::Samples) { self.job.range.as_deref() } else { None }
    }

    /// The class of the object that `value` is in the sample.
    pub(super) fn sampled_class(&self, value: Value) -> Option<ClassRef> {
        self.job.leased_class(self.sampled_range()?.type_id(self.sample(value)?.object()))
    }

    /// The class that the sample of `mirror` stands for.
    pub(super) fn sampled_mirror(&self, mirror: Value) -> Option<ClassRef> {
        let known = &self.job.vm.known;
        if self.sampled_class(mirror)? != known.class {
            return None;
        }
        let id = read_field(self.sampled_range()?, self.sample(mirror)?.object(), known.class_id, BasicType::Int);
        self.job.leased_class(id as u32)
    }

    /// Whether `value` is a method handle, a var handle or one of their parts, in the sample.
    pub(super) fn is_sampled_handle(&self, value: Value) -> bool {
        self.sampled_class(value).is_some_and(|class| class.conventions().has_stable_fields(class))
    }

    /// Guards that a scalar equals its sample, if it has one, and returns that.
    pub(super) fn assume_sample(&mut self, value: Value) -> Option<u64> {
        let sample = self.sample(value)?;
        let is_same = self.is(value, sample.bits as i64);
        self.speculate(is_same, Some(sample.origin));
        Some(sample.bits)
    }

    /// Starts a chain of samples at the running instruction.
    fn start_sample(&mut self, value: Value, bits: Option<u64>) {
        let origin = self.assumption(Speculation::Sample);
        if let (Some(bits), false) = (bits, origin.has_failed()) {
            self.samples.insert(value, Sample { bits, origin, has_stable_elements: false });
        }
    }

    pub(super) fn sample_static(&mut self, field: FieldRef, value: Value) {
        let Some(range) = self.sampled_range().filter(|_| field.has(access::FINAL)) else { return };
        let class = field.class().id;
        let bits = if field.is_reference() {
            range
                .element::<u32>(Slot::ReadyReferences.get(range, class), field.offset())
                .map(|place| range.load(place).into())
        } else {
            range.element(Slot::ReadyScalars.get(range, class), field.offset()).map(|place| range.load(place))
        };
        self.start_sample(value, bits);
    }

    /// What the isolate has in one of a class's constant slots.
    pub(super) fn constant_in_sample(&self, (class, index): (u32, u32)) -> Option<Ref> {
        let range = self.sampled_range()?;
        Some(range.load(range.element(Slot::Constants.get(range, class), index)?))
    }

    pub(super) fn sample_constant(&mut self, slot: (u32, u32), value: Value) {
        let constant = self.constant_in_sample(slot).and_then(Ref::non_null);
        self.start_sample(value, constant.map(|constant| constant.bits().into()));
    }

    /// Gives `value` a sample if the field that it was loaded from stays as it is in a holder that has one.
    pub(super) fn sample_field(&mut self, place: &Place, value: Value) {
        let Variable::Field(offset) = place.variable else { return };
        let holder = place.inputs[0];
        if let Some(sample) = self.sample(holder)
            && let Some(range) = self.sampled_range()
            && let Some(field) = self.sampled_class(holder).and_then(|class| field_at(class, offset.into()))
        {
            let bits = read_field(range, sample.object(), field.in_object(), field.basic_type);
            let is_stable = field.class().conventions().has_stable_fields(field.class());
            if field.has(access::FINAL) || (is_stable && bits != 0) {
                self.samples.insert(value, Sample { bits, has_stable_elements: is_stable, ..sample });
            }
        }
    }

    pub(super) fn sample_element(&mut self, place: &Place, value: Value) {
        let [array, index] = [place.inputs[0], place.inputs[1]];
        if let Some(sample) = self.sample(array).filter(|sample| sample.has_stable_elements)
            && place.basic == BasicType::Reference
            && let Some(range) = self.sampled_range()
            && let Some(index) = self.graph.bits(index).or_else(|| Some(self.sample(index)?.bits))
            && let Some(element) = range.element::<Ref>(sample.object(), index as u32)
            && let Some(element) = range.load(element).non_null()
        {
            self.samples.insert(value, Sample { bits: element.bits().into(), ..sample });
        }
    }

    /// Gives a pure node a sample, if its inputs have samples or are constants.
    pub(super) fn derive_sample(&mut self, value: Value) {
        let node = &self.graph[value];
        let Some(sample) = node.inputs.iter().find_map(|&input| self.sample(input)) else { return };
        let bits_of = |input| self.graph.bits(input).or_else(|| Some(self.sample(input)?.bits));
        let bits = match node.op {
            Op::IsInstance(class, _) => self.sampled_class(node.inputs[0]).map(|own| own.is_subtype_of(&class).into()),
            _ if node.ty == Type::Void => None,
            _ => evaluate(&self.graph, node, bits_of),
        };
        if let Some(bits) = bits {
            self.samples.insert(value, Sample { bits, has_stable_elements: false, ..sample });
        }
    }
}
