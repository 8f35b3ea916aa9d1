//! Conditions, and what else reads a class.
//!
//! A class lists the ids of supertypes at fixed places, so most type tests are one load and one comparison. A helper
//! searches where the list does not decide.

use std::mem::offset_of;

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_core::class::{Class, ClassRef, Dispatch, MethodRef};
use atoll_core::interpreter::compiled;
use atoll_core::loaders::slots::{Slot, Stage};
use atoll_jit::{self as jit, Region};
use atoll_memory_areas::{self as areas, layout};

use super::Lowering;
use crate::graph::{Comparison, Null, Op, Value};

impl Lowering<'_> {
    /// Ends the block with a branch to the first of the two if `condition` holds.
    pub(super) fn branch_on(&mut self, condition: Value, [yes, no]: [jit::Block; 2]) {
        if let Some(holds) = self.without_branches(condition) {
            return self.out.branch(holds, yes, no);
        }
        let node = &self.graph[condition];
        let object = self.value(node.inputs[0]);
        match node.op {
            Op::IsInstance(class, null) => self.branch_on_type(object, (class.0, null), [yes, no]),
            _ => {
                let [element, component] = [node.inputs[1], node.inputs[2]].map(|input| self.value(input));
                self.branch_on_element([object, element, component], [yes, no]);
            }
        }
    }

    pub(super) fn select(&mut self, value: Value) -> jit::Value {
        let node = &self.graph[value];
        let [then, otherwise] = [node.inputs[1], node.inputs[2]].map(|input| self.value(input));
        if let Some(holds) = self.without_branches(node.inputs[0]) {
            return self.out.select(holds, then, otherwise);
        }

        let [yes, no, done] = [(); 3].map(|()| self.continuation(value));
        self.branch_on(node.inputs[0], [yes, no]);
        for (block, result) in [(yes, then), (no, otherwise)] {
            self.out.enter(block);
            self.out.jump(done, &[result]);
        }
        self.out.enter(done);
        self.out.parameter(done, node.ty.kind())
    }

    /// A value that is not zero if `condition` holds, unless finding that out takes branches.
    fn without_branches(&mut self, condition: Value) -> Option<jit::Value> {
        let node = &self.graph[condition];
        match node.op {
            Op::IsInstance(class, null) if !class.0.is_leaf() || null == Null::Passes => return None,
            Op::FitsArray => return None,
            Op::IsInitialized(class) => {
                let address = self.place_address(Slot::stage_place(class.id));
                let stage = self.out.load(BasicType::Boolean, Region::Vm.at(address, 0));
                return Some(self.out.is(Condition::Eq, stage, Stage::Ready as i64));
            }
            op if !op.is_test() => return Some(self.value(condition)),
            _ => {}
        }

        let left = self.value(node.inputs[0]);
        Some(match node.op {
            Op::Compare(comparison) => {
                let right = self.value(node.inputs[1]);
                match comparison {
                    Comparison::Equal => self.out.test(Condition::Eq, left, right),
                    Comparison::Less => self.out.test(Condition::Lt, left, right),
                    Comparison::Below => self.out.is_below(left, right),
                    Comparison::Float(condition, unordered) => self.out.test_order(condition, left, right, unordered),
                }
            }
            // Null and all common references lie below the heap's.
            Op::IsProtected => self.out.is(Condition::Ge, left, layout::first(areas::Kind::Heap).into()),
            Op::IsUnscoped => self.is_unscoped(left),
            Op::IsLoadable => self.is_loadable(left),
            Op::HasClass(class) | Op::IsInstance(class, _) => self.has_class(left, class.0),
            op => unreachable!("{op:?} takes branches"),
        })
    }

    /// A no-heap thread may not load a heap object that is not lasting.
    fn is_loadable(&mut self, object: jit::Value) -> jit::Value {
        let is_on_heap = self.is_on_heap(object);
        let address = self.block_address(object);
        let flags = self.out.load(BasicType::Boolean, Region::Fields.at(address, layout::FLAGS_BYTE as i32));
        let lasting = self.out.with(Operator::And, flags, layout::LASTING.into());
        let anything = self.out.int(1);
        self.out.select(is_on_heap, lasting, anything)
    }

    /// The id of an object's class, or zero for null.
    pub(super) fn type_id(&mut self, object: jit::Value) -> jit::Value {
        self.load_fixed_word(BasicType::Int, object, 0)
    }

    fn has_class(&mut self, object: jit::Value, class: ClassRef) -> jit::Value {
        let id = self.type_id(object);
        self.out.is(Condition::Eq, id, class.id.into())
    }

    /// The address of the [`Class`] of an object that is not null.
    fn class_of(&mut self, object: jit::Value) -> jit::Value {
        let id = self.type_id(object);
        let id = self.out.to_word(id);
        let offset = self.out.with(Operator::Shl, id, size_of::<usize>().ilog2().into());
        let entry = self.out.with(Operator::Add, offset, self.job.vm.classes.address() as i64);
        self.out.load_word(Region::Vm.at(entry, 0))
    }

    /// Whether `class` lists `target` at `place` among its supertypes.
    fn lists_supertype(&mut self, class: jit::Value, place: usize, target: ClassRef) -> jit::Value {
        let offset = offset_of!(Class, dispatch.supertypes) + place * size_of::<u32>();
        let id = self.out.load(BasicType::Int, Region::Vm.at(class, offset as i32));
        self.out.is(Condition::Eq, id, target.id.into())
    }

    fn branch_on_type(&mut self, object: jit::Value, (target, null): (ClassRef, Null), [yes, no]: [jit::Block; 2]) {
        if target.is_leaf() {
            let has_class = self.has_class(object, target);
            let other = self.out.cold_block();
            self.out.branch(has_class, yes, other);
            self.out.enter(other);
            return self.out.branch(object, no, if null == Null::Passes { yes } else { no });
        }

        match null {
            Null::Passes => self.out.require(object, yes),
            Null::Fails => self.out.require(object, no),
            Null::Excluded => {}
        }
        let class = self.class_of(object);
        if let Some((place, is_decisive)) = target.supertype_place() {
            let is_listed = self.lists_supertype(class, place, target);
            if is_decisive {
                return self.out.branch(is_listed, yes, no);
            }
            let search = self.out.cold_block();
            self.out.branch(is_listed, yes, search);
            self.out.enter(search);
        }
        let target = self.address_of(target);
        let is_subtype = self.call_helper_seldom(compiled::is_subtype as _, [class, target, target]);
        self.out.branch(is_subtype, yes, no);
    }

    pub(super) fn component(&mut self, array: Value) -> jit::Value {
        let array = self.value(array);
        let class = self.class_of(array);
        self.out.load(BasicType::Int, Region::Vm.at(class, offset_of!(Class, dispatch.component) as i32))
    }

    /// Branches on whether `array`, whose component type has the id `component`, can hold `element`.
    fn branch_on_element(&mut self, [array, element, component]: [jit::Value; 3], [yes, no]: [jit::Block; 2]) {
        // Most arrays are of `Object`, or of their elements' own class. Null fits any.
        let takes_all = self.out.is(Condition::Eq, component, self.job.vm.known.object.id.into());
        self.out.forbid(takes_all, yes, &[]);
        let id = self.type_id(element);
        let is_exact = self.out.test(Condition::Eq, id, component);
        self.out.forbid(is_exact, yes, &[]);
        self.out.require(element, yes);

        // Otherwise the element's class mostly lists the component type at that type's place.
        let array = self.class_of(array);
        let class = self.class_of(element);
        let place =
            self.out.load(BasicType::Int, Region::Vm.at(array, offset_of!(Class, dispatch.component_place) as i32));
        let place = self.out.to_word(place);
        let offset = self.out.with(Operator::Mul, place, size_of::<u32>() as i64);
        let address = self.out.binary(Operator::Add, class, offset);
        let listed =
            self.out.load(BasicType::Int, Region::Vm.at(address, offset_of!(Class, dispatch.supertypes) as i32));
        let is_listed = self.out.test(Condition::Eq, listed, component);
        let search = self.out.cold_block();
        self.out.branch(is_listed, yes, search);

        self.out.enter(search);
        let fits = self.call_helper_rarely(compiled::can_store_element as _, [array, class, class]);
        self.out.branch(fits, yes, no);
    }

    pub(super) fn virtual_method(&mut self, receiver: Value, slot: u32) -> jit::Value {
        let receiver = self.value(receiver);
        let class = self.class_of(receiver);
        self.load_table_entry(class, offset_of!(Class, dispatch.vtable), slot as usize)
    }

    /// Looks in the itable at the interface's place. If the class has no method there, a helper searches for it.
    pub(super) fn interface_method(&mut self, value: Value, resolved: MethodRef) -> jit::Value {
        let receiver = self.value(self.graph[value].inputs[0]);
        let class = self.class_of(receiver);
        let interface = resolved.class();
        let search = self.out.cold_block();
        let found = self.continuation(value);

        let (place, _) = interface.supertype_place().expect("an interface has a place");
        let is_listed = self.lists_supertype(class, place, interface);
        self.out.require(is_listed, search);
        let itable = offset_of!(Class, dispatch.itables) + Dispatch::itable_place(interface) * size_of::<usize>();
        let method = self.load_table_entry(class, itable, resolved.index.into());
        self.out.require(method, search);
        self.out.jump(found, &[method]);

        self.out.enter(search);
        let resolved = self.address_of(resolved);
        let method = self.call_helper_seldom(compiled::select_interface_method as _, [class, resolved, resolved]);
        self.out.jump(found, &[method]);

        self.out.enter(found);
        self.out.parameter(found, Kind::Long)
    }

    /// Entry `index` of the table whose address lies at `table_offset` in `class`.
    fn load_table_entry(&mut self, class: jit::Value, table_offset: usize, index: usize) -> jit::Value {
        let table = self.out.load_word(Region::Vm.at(class, table_offset as i32));
        self.out.load_word(Region::Vm.at(table, (index * size_of::<usize>()) as i32))
    }
}
