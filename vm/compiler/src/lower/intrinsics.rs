//! Intrinsics: library methods that are a machine instruction or two.

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_core::class::MethodRef;
use atoll_core::library::MachineIntrinsic;
use atoll_core::loaders::slots::{CLASS_BYTES, Slot};
use atoll_jit::{Region, Unary, Value};

use super::Lowering;
use super::state::{Nullness, Source};

impl Lowering<'_> {
    /// Lowers the running call of `method` if that is an intrinsic, and returns whether it is.
    pub(super) fn intrinsic(&mut self, method: MethodRef) -> bool {
        let Some(intrinsic) = method.class().conventions().machine_intrinsic(method) else { return false };
        let Some(kind) = self.form().result else { return false };

        let result = match intrinsic {
            MachineIntrinsic::SquareRoot => self.unary_intrinsic(Unary::SquareRoot),
            MachineIntrinsic::Min => self.min_or_max(Condition::Le, kind),
            MachineIntrinsic::Max => self.min_or_max(Condition::Ge, kind),
            MachineIntrinsic::LeadingZeros => self.count(Unary::LeadingZeros),
            MachineIntrinsic::TrailingZeros => self.count(Unary::TrailingZeros),
            MachineIntrinsic::BitCount => self.count(Unary::BitCount),
            MachineIntrinsic::ReverseBytes => self.unary_intrinsic(Unary::ReverseBytes),
            MachineIntrinsic::Reinterpret => {
                let value = self.operand(self.instruction().a);
                self.out.reinterpret(value, kind)
            }
            MachineIntrinsic::GetClass if self.has_deoptimized() => return false,
            MachineIntrinsic::GetClass => self.mirror_of_receiver(),
        };

        self.produce(Source::Value(result));
        if kind == Kind::Reference {
            self.learn_nullness(self.instruction().a, Nullness::NonNull);
        }
        true
    }

    fn unary_intrinsic(&mut self, operation: Unary) -> Value {
        let value = self.operand(self.instruction().a);
        self.out.unary(operation, value)
    }

    fn count(&mut self, bits: Unary) -> Value {
        let count = self.unary_intrinsic(bits);
        self.out.convert(count, BasicType::Int)
    }

    fn min_or_max(&mut self, condition: Condition, kind: Kind) -> Value {
        let first = self.instruction().a;
        let left = self.operand(first);
        let right = self.operand(first + kind.slots() as u16);
        let holds = self.out.test(condition, left, right);
        self.out.select(holds, left, right)
    }

    /// `getClass`: reads the isolate's mirror slot for the receiver's class, and guards that it is filled.
    fn mirror_of_receiver(&mut self) -> Value {
        let object = self.operand(self.instruction().a);
        let id = self.type_id(object);
        let id = self.out.to_word(id);

        let table = self.place_address(Slot::Mirror.place(0));
        let offset = self.out.with(Operator::Mul, id, CLASS_BYTES.into());
        let address = self.out.binary(Operator::Add, table, offset);
        let mirror = self.out.load(BasicType::Reference, Region::Vm.at(address, 0));
        self.guard(mirror);
        mirror
    }
}
