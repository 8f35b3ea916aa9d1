//! Intrinsics: library methods whose meaning the compiler knows.

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::BasicType;
use atoll_core::class::{ClassRef, MethodRef};
use atoll_core::library::Intrinsic;
use atoll_core::loaders::slots::Slot;
use atoll_core::object::STEP_BYTES;
use atoll_jit::{Math, Unary};
use atoll_memory_areas::Element;

use super::Parser;
use crate::graph::{Null, Op, Type, Value, Variable};
use crate::optimize::facts::{Facts, Nullness};

impl Parser<'_> {
    /// Parses the running call of `method` if that is an intrinsic that applies here, and returns whether it has.
    pub(super) fn intrinsic(&mut self, method: MethodRef) -> bool {
        let Some(intrinsic) = method.class().conventions().intrinsic(method) else { return false };
        let arguments = self.arguments(method);
        let ty = Type::of(method.signature().return_type().kind());

        let result = match intrinsic {
            Intrinsic::Box => return false,
            Intrinsic::Nothing => return true,
            Intrinsic::Identity => arguments[0],
            Intrinsic::SquareRoot => self.add(Op::Unary(Unary::SquareRoot), ty, &arguments),
            Intrinsic::Floor => self.add(Op::Math(Math::Floor), ty, &arguments),
            Intrinsic::Ceiling => self.add(Op::Math(Math::Ceil), ty, &arguments),
            Intrinsic::Nearest => self.add(Op::Math(Math::Rint), ty, &arguments),
            Intrinsic::Absolute => self.add(Op::Math(Math::Abs), ty, &arguments),
            Intrinsic::MultiplyHigh => self.add(Op::Math(Math::MultiplyHigh), ty, &arguments),
            Intrinsic::Math(function) => self.add(Op::Function(function as usize), ty, &arguments),
            // Floating-point numbers have rules for NaN and for signed zeros.
            Intrinsic::Min if !ty.is_integer() => self.add(Op::Math(Math::Min), ty, &arguments),
            Intrinsic::Max if !ty.is_integer() => self.add(Op::Math(Math::Max), ty, &arguments),
            Intrinsic::Min => self.min_or_max(arguments[0], Condition::Le, arguments[1]),
            Intrinsic::Max => self.min_or_max(arguments[0], Condition::Ge, arguments[1]),
            Intrinsic::LeadingZeros => self.count(Unary::LeadingZeros, arguments[0]),
            Intrinsic::TrailingZeros => self.count(Unary::TrailingZeros, arguments[0]),
            Intrinsic::BitCount => self.count(Unary::BitCount, arguments[0]),
            Intrinsic::ReverseBytes => self.add(Op::Unary(Unary::ReverseBytes), ty, &arguments),
            Intrinsic::Reinterpret => self.add(Op::Reinterpret, ty, &arguments),
            Intrinsic::ArrayCopy => return self.copy_scalars(method, &arguments),
            Intrinsic::Access(access, basic) => return self.unsafe_access(method, access, basic),

            // The rest have guards. Once those have failed here, the method is called.
            _ if self.is_unusual() => return false,
            Intrinsic::GetClass => self.class_of(arguments[0]),
            Intrinsic::IsInstance => {
                let Some(class) = self.mirrored_class(arguments[0]) else { return false };
                let is_instance = self.is_instance(arguments[1], class, Null::Fails);
                self.boolean(is_instance)
            }
            Intrinsic::CurrentThread => self.current_thread(),
            Intrinsic::CallerClass => {
                // The innermost frame is that of the method that asks.
                let mut callers = self.activations.iter().rev().skip(1).map(|active| active.code.method);
                let caller = callers.find(|&caller| !caller.class().conventions().is_call_plumbing(caller));
                let Some(caller) = caller else { return false };
                self.mirror(caller.class_id)
            }
            Intrinsic::RefersTo => self.refers_to(arguments[0], arguments[1]),
        };
        self.produce(result);
        true
    }

    fn count(&mut self, bits: Unary, value: Value) -> Value {
        let count = self.add(Op::Unary(bits), self.graph[value].ty, &[value]);
        self.convert(count, BasicType::Int)
    }

    fn min_or_max(&mut self, left: Value, condition: Condition, right: Value) -> Value {
        let holds = self.compare(left, condition, right);
        self.select(holds, left, right)
    }

    /// `System.arraycopy`, if both arrays are known to hold the same scalars. All but a short copy between contiguous
    /// ones is left to the method.
    fn copy_scalars(&mut self, method: MethodRef, arguments: &[Value]) -> bool {
        let &[from, from_index, to, to_index, count] = arguments else { return false };
        let class = self.facts(from).class.filter(|&class| Some(class) == self.facts(to).class);
        let Some(Element::Scalar(element_bytes)) = class.and_then(|class| Some(class.array_shape()?.element)) else {
            return false;
        };

        let copy = |this: &mut Self| {
            let limit = this.int(STEP_BYTES as i32 / i32::from(element_bytes) + 1);
            let is_short = this.is_below(count, limit);
            this.require(is_short);
            for (array, index) in [(from, from_index), (to, to_index)] {
                this.require_non_null(array);
                // Both numbers are below 2^31, so their difference does not overflow.
                let length = this.add(Op::ContiguousLength, Type::Int, &[array]);
                let last_start = this.binary(Operator::Sub, length, count);
                let zero = this.int(0);
                for test in [this.compare(index, Condition::Ge, zero), this.compare(index, Condition::Le, last_start)] {
                    this.require(test);
                }
            }
            this.add(Op::Copy(element_bytes), Type::Void, arguments);
            this.end_shared_exit();
        };
        if self.is_unusual() {
            self.with_fallback(copy, |this| this.call_directly(method))
        } else {
            copy(self)
        }
        true
    }

    fn class_of(&mut self, object: Value) -> Value {
        if let Some(class) = self.facts(object).exact_class() {
            return self.mirror(class.id);
        }
        let mirror = self.load(Variable::Mirror, BasicType::Reference, &[object]);
        self.require_protected(mirror);
        self.learn(mirror, Facts::of_class(self.job.vm.known.class));
        mirror
    }

    /// The class that `mirror` stands for, if that is known or a guard on its sample now sees to it.
    pub(super) fn mirrored_class(&mut self, mirror: Value) -> Option<ClassRef> {
        if let Op::Load(Variable::ClassSlot(Slot::Mirror, id), _) = self.graph[mirror].op {
            return self.job.leased_class(id);
        }
        let class = self.sampled_mirror(mirror)?;
        self.hold_id(class);

        // An isolate has one mirror of a class, or none, in which case the slot has null.
        let origin = Some(self.sample(mirror)?.origin);
        let is_null = self.is_null(mirror);
        self.speculate(!is_null, origin);
        let own = self.load(Variable::ClassSlot(Slot::Mirror, class.id), BasicType::Reference, &[]);
        let is_same = self.compare(mirror, Condition::Eq, own);
        self.speculate(is_same, origin);
        Some(class)
    }

    fn refers_to(&mut self, reference: Value, object: Value) -> Value {
        self.require_protected(reference);
        let referent =
            self.load(Variable::Field(self.job.vm.known.referent.offset()), BasicType::Reference, &[reference]);
        let referent = self.add(Op::ReadWeak, Type::Reference, &[referent]);
        let is_same = self.compare(referent, Condition::Eq, object);
        self.boolean(is_same)
    }

    /// A scoped thread may have to be given as its stand-in, which is left to the method.
    fn current_thread(&mut self) -> Value {
        let thread = self.load(Variable::ThreadObject, BasicType::Reference, &[]);
        let is_unscoped = self.test(Op::IsUnscoped, &[thread]);
        self.require(is_unscoped);
        self.require_loadable(thread);
        self.learn(thread, Facts::of_class(self.job.vm.known.thread).and(Facts::at_least(Nullness::Protected)));
        thread
    }
}
