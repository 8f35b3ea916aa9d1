//! Fields, elements, statics and constants.
//!
//! An access first finds its [`Place`], behind all the tests that it needs, and then reads or writes it. Fields are
//! tested to be in a protected object, so those of common objects are left to the interpreter.

use atoll_classfile::bytecode::{Instruction as Bytecode, Operator, decode};
use atoll_classfile::descriptor::BasicType;
use atoll_core::class::code::{self, Speculation};
use atoll_core::class::{ClassRef, FieldRef};
use atoll_core::loaders::slots::Slot;

use super::Parser;
use crate::graph::{Inputs, Layout, Named, Node, Op, Test, Type, Value, Variable};
use crate::optimize::facts::Facts;

/// A variable, with the inputs that find it.
#[derive(Clone)]
pub struct Place {
    pub variable: Variable,
    pub inputs: Inputs,
    pub basic: BasicType,
}

impl Place {
    pub fn new(variable: Variable, inputs: &[Value], basic: BasicType) -> Self {
        Self { variable, inputs: inputs.into(), basic }
    }
}

impl Parser<'_> {
    pub(super) fn require_protected(&mut self, object: Value) {
        let is_protected = self.test(Op::IsProtected, &[object]);
        self.require(is_protected);
    }

    pub(super) fn require_non_null(&mut self, object: Value) {
        let is_null = self.is_null(object);
        self.require(!is_null);
    }

    /// The type of the variable that `op` reads into `a`, or writes from it.
    fn accessed_type(&self, op: code::Op) -> BasicType {
        use code::Op::*;
        match (op, self.form().result) {
            (LoadByte | GetByte | StoreByte | PutByte | PutBoolean, _) => BasicType::Byte,
            (LoadShort | GetShort | StoreShort | PutShort, _) => BasicType::Short,
            (LoadChar | GetChar, _) => BasicType::Char,
            (_, None) => self.graph[self.operand(self.instruction().a)].ty.basic(),
            (_, result) => Type::of(result).basic(),
        }
    }

    /// Checks an index, and returns what is then known of the array. If the check has failed here before, that may have
    /// been for a tree.
    fn require_in_bounds(&mut self, array: Value, index: Value) -> Layout {
        let (length, layout) = if self.is_unusual() {
            (Op::Length, Layout::MaybeTree)
        } else {
            (Op::ContiguousLength, Layout::Contiguous)
        };
        let length = self.add(length, Type::Int, &[array]);
        let is_within = self.is_below(index, length);
        self.require(is_within);
        layout
    }

    /// The element that the running instruction names: the array is in `b`, and the index in `c`.
    fn element(&mut self, op: code::Op) -> Place {
        let array = self.operand(self.instruction().b);
        let index = self.operand(self.instruction().c);
        let layout = self.require_in_bounds(array, index);
        Place::new(Variable::Element(layout), &[array, index], self.accessed_type(op))
    }

    fn field(&mut self, op: code::Op) -> Place {
        let holder = self.operand(self.instruction().b);
        self.require_protected(holder);
        Place::new(Variable::Field(self.instruction().x() as u32), &[holder], self.accessed_type(op))
    }

    /// An element of the array in one of a class's slots. That array reads as empty until it may be used, so the bounds
    /// check covers that too.
    pub(super) fn slot_element(&mut self, slot: Slot, (class, index): (u32, u32), basic: BasicType) -> Place {
        let array = self.load(Variable::ClassSlot(slot, class), BasicType::Reference, &[]);
        let index = self.int(index as i32);
        let layout = self.require_in_bounds(array, index);
        Place::new(Variable::Static(class, layout), &[array, index], basic)
    }

    pub(super) fn static_place(&mut self, slot: (u32, u32), ty: Type) -> Place {
        let array = if ty == Type::Reference { Slot::ReadyReferences } else { Slot::ReadyScalars };
        let place = self.slot_element(array, slot, ty.basic());

        // Code is freed with the classes that it is bound to, and a guard keeps any other alive.
        if let Some(class) = self.job.vm.classes.get(slot.0) {
            let is_initialized = self.test(Op::IsInitialized(Named(class)), &[]);
            self.simplifier.assume(&self.graph, self.path.at.block, is_initialized);
        }
        place
    }

    pub(super) fn read(&mut self, place: &Place) -> Value {
        self.load(place.variable, place.basic, &place.inputs)
    }

    /// Reads what the program asks for. A no-heap thread may not load a heap object that is not lasting.
    pub(super) fn read_checked(&mut self, place: &Place) -> Value {
        let value = self.read(place);
        self.require_loadable(value);
        value
    }

    pub(super) fn require_loadable(&mut self, value: Value) {
        if self.job.target.variant.is_no_heap && self.graph[value].ty == Type::Reference {
            let is_loadable = self.test(Op::IsLoadable, &[value]);
            self.require(is_loadable);
        }
    }

    /// The holder of a reference must be known to be protected.
    pub(super) fn write(&mut self, place: &Place, value: Value) {
        let &Place { variable, basic, .. } = place;
        let mut inputs = place.inputs.clone();
        inputs.push(value);

        let store_reference = Op::StoreReference { variable, is_checked: !cfg!(feature = "unchecked-stores") };
        if basic != BasicType::Reference {
            self.add(Op::Store(variable, basic), Type::Void, &inputs);
        } else if self.slow_paths.is_some() {
            let is_stored = self.add(store_reference, Type::Condition, &inputs);
            self.require(Test::that(is_stored));
        } else {
            let assumption = self.job.without_scopes.or(Some(self.assumption(Speculation::UsualCase)));
            let state = self.exit_state();
            self.place(Node { assumption, ..Node::new(store_reference, Type::Void, &inputs).with_state(state) });
        }
        if basic == BasicType::Reference && self.job.options.counts_checks {
            self.add(Op::TallyStore, Type::Void, &[]);
        }
        self.end_shared_exit();
    }

    pub(super) fn load_element(&mut self, op: code::Op) {
        let place = self.element(op);
        let value = self.read_checked(&place);
        let component = self.facts(place.inputs[0]).class.and_then(|class| class.component());
        if let (BasicType::Reference, Some(component)) = (place.basic, component) {
            self.learn(value, Facts::of_class(component));
        }
        self.sample_element(&place, value);
        self.produce(value);
    }

    pub(super) fn store_element(&mut self, op: code::Op) {
        let place = self.element(op);
        let array = place.inputs[0];
        let mut value = self.operand(self.instruction().a);

        if op == code::Op::StoreReference {
            self.require_protected(array);
            let fits = self.fits_array(array, value);
            self.require(fits);
        } else if op == code::Op::StoreByte
            && !matches!(self.graph.bits(value), Some(0 | 1))
            && let Some(booleans) = self.job.vm.known.primitive(BasicType::Boolean).class.known_array_class()
        {
            // Arrays of bytes and of booleans share this instruction, and a boolean keeps only its lowest bit.
            let is_boolean = self.test(Op::HasClass(Named(booleans)), &[array]);
            let [bit, all] = [1, -1].map(|mask| self.int(mask));
            let mask = self.select(is_boolean, bit, all);
            value = self.binary(Operator::And, value, mask);
        }
        self.write(&place, value);
    }

    pub(super) fn fits_array(&mut self, array: Value, value: Value) -> Test {
        let component = self.add(Op::Component, Type::Int, &[array]);
        self.test(Op::FitsArray, &[array, value, component])
    }

    pub(super) fn array_length(&mut self) {
        let array = self.operand(self.instruction().b);
        self.require_non_null(array);
        let length = self.add(Op::Length, Type::Int, &[array]);
        self.produce(length);
    }

    pub(super) fn get_field(&mut self, op: code::Op) {
        let place = self.field(op);
        let mut value = self.read(&place);
        if op == code::Op::GetReferent {
            value = self.add(Op::ReadWeak, Type::Reference, &[value]);
        }
        self.require_loadable(value);
        self.learn_field_type(value);
        self.sample_field(&place, value);
        self.produce(value);
    }

    pub(super) fn put_field(&mut self, op: code::Op) {
        let place = self.field(op);
        let mut value = self.operand(self.instruction().a);
        if op == code::Op::PutBoolean {
            value = self.with(Operator::And, value, 1);
        }
        self.write(&place, value);
    }

    /// The static field that the running instruction reads.
    fn static_field(&self) -> Option<FieldRef> {
        let (class, index) = self.instruction().slot();
        let is_reference = Type::of(self.form().result) == Type::Reference;
        // Code is freed with the classes that it is bound to, so the class is alive.
        let mut fields = self.job.vm.classes.get(class)?.fields.iter();
        fields.find(|field| field.is_static() && field.is_reference() == is_reference && field.offset() == index)
    }

    pub(super) fn get_static(&mut self) {
        let ty = Type::of(self.form().result);
        let field = self.static_field();
        if let Some(bits) = field.and_then(|field| field.class().conventions().fixed_static(field)) {
            let constant = self.graph.constant(ty, bits);
            return self.produce(constant);
        }

        self.guarded(|this| {
            let place = this.static_place(this.instruction().slot(), ty);
            let value = this.read_checked(&place);
            this.learn_field_type(value);
            if let Some(field) = field {
                this.sample_static(field, value);
            }
            this.produce(value);
        });
    }

    pub(super) fn put_static(&mut self) {
        let value = self.operand(self.instruction().a);
        let place = self.static_place(self.instruction().slot(), self.graph[value].ty);
        self.write(&place, value);
    }

    /// One of a class's resolved constants, or null if this isolate has not made it.
    pub(super) fn constant_slot(&mut self, slot: (u32, u32)) -> Value {
        let place = self.slot_element(Slot::Constants, slot, BasicType::Reference);
        let value = self.read(&place);
        self.sample_constant(slot, value);
        value
    }

    pub(super) fn get_constant(&mut self) {
        let value = self.constant_slot(self.instruction().slot());
        self.require_non_null(value);
        self.learn(value, Facts { is_unscoped: true, ..Facts::default() });
        self.produce(value);
    }

    pub(super) fn get_mirror(&mut self) {
        let mirror = self.mirror(self.instruction().slot().0);
        self.produce(mirror);
    }

    /// The mirror of the class with this id, which is null until the isolate has made it.
    pub(super) fn mirror(&mut self, class: u32) -> Value {
        let mirror = self.load(Variable::ClassSlot(Slot::Mirror, class), BasicType::Reference, &[]);
        self.require_protected(mirror);
        self.learn(mirror, Facts::of_class(self.job.vm.known.class));
        mirror
    }

    /// Learns what the descriptor of the running instruction's field says of its `value`.
    fn learn_field_type(&mut self, value: Value) {
        let (code, position) = (self.active().code, self.active().position);
        let host = code.method.class();
        if self.graph[value].ty == Type::Reference
            && let Some(body) = code.method.info().code()
            && let Ok((Bytecode::GetField(index) | Bytecode::GetStatic(index), _)) =
                decode(body.bytes(), code.bcis[position].into())
            && let Some(descriptor) = host.file().and_then(|file| file.descriptor_at(index))
        {
            self.learn_declared(value, host, descriptor);
        }
    }

    /// Learns the class of a value that `host` declares with `descriptor`, if that can be told without loading.
    pub(super) fn learn_declared(&mut self, value: Value, host: ClassRef, descriptor: &str) {
        if let Some(class) = self.declared_class(host, descriptor) {
            self.learn(value, Facts::of_class(class));
        }
    }

    fn declared_class(&self, host: ClassRef, descriptor: &str) -> Option<ClassRef> {
        let known = &self.job.vm.known;
        if let Some(component) = descriptor.strip_prefix('[') {
            let component = match BasicType::of(component) {
                BasicType::Reference => self.declared_class(host, component).unwrap_or(known.object),
                basic => known.primitive(basic).class,
            };
            return component.known_array_class();
        }

        // No other class has such a name for `host`. The verifier takes any reference for an interface.
        let name = descriptor.strip_prefix('L')?.strip_suffix(';')?;
        let mut candidates = [host, known.string, known.class, known.thread].into_iter();
        candidates.find(|class| class.name == name && !class.is_interface() && !class.is_hidden)
    }
}
