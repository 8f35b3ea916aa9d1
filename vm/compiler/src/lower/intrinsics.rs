//! Library methods that are a machine instruction or two.

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_core::class::MethodRef;
use atoll_core::library::MachineIntrinsic;
use atoll_core::loaders::slots::{CLASS_BYTES, Slot};
use atoll_jit::{Region, Unary, Value};

use super::Lowering;
use super::state::{Presence, Source};

impl Lowering<'_> {
    /// Lowers the running call of `method` if that is one of them.
    pub(super) fn intrinsic(&mut self, method: MethodRef) -> bool {
        let Some(intrinsic) = method.class().conventions().machine_intrinsic(method) else { return false };
        let Some(kind) = self.form().result else { return false };
        let result = match intrinsic {
            MachineIntrinsic::SquareRoot => self.apply(Unary::SquareRoot),
            MachineIntrinsic::Min => self.choose(Condition::Le, kind),
            MachineIntrinsic::Max => self.choose(Condition::Ge, kind),
            MachineIntrinsic::LeadingZeros => self.count(Unary::LeadingZeros),
            MachineIntrinsic::TrailingZeros => self.count(Unary::TrailingZeros),
            MachineIntrinsic::BitCount => self.count(Unary::BitCount),
            MachineIntrinsic::ReverseBytes => self.apply(Unary::ReverseBytes),
            MachineIntrinsic::Reinterpret => {
                let value = self.operand(self.it().a);
                self.out.reinterpret(value, kind)
            }
            MachineIntrinsic::GetClass if self.has_deoptimized() => return false,
            MachineIntrinsic::GetClass => self.mirror_of_receiver(),
        };
        self.produce(Source::Value(result));
        if kind == Kind::Reference {
            self.learn_presence(self.it().a, Presence::NonNull);
        }
        true
    }

    fn apply(&mut self, operation: Unary) -> Value {
        let value = self.operand(self.it().a);
        self.out.unary(operation, value)
    }

    fn count(&mut self, bits: Unary) -> Value {
        let count = self.apply(bits);
        self.out.convert(count, BasicType::Int)
    }

    fn choose(&mut self, condition: Condition, kind: Kind) -> Value {
        let (left, right) = (self.operand(self.it().a), self.operand(self.it().a + kind.slots() as u16));
        let holds = self.out.test(condition, left, right);
        self.out.select(holds, left, right)
    }

    fn mirror_of_receiver(&mut self) -> Value {
        let object = self.operand(self.it().a);
        let id = self.type_id(object);
        let id = self.out.to_word(id);
        let (table, offset) =
            (self.place_address(Slot::Mirror.place(0)), self.out.with(Operator::Mul, id, CLASS_BYTES.into()));
        let address = self.out.binary(Operator::Add, table, offset);
        let mirror = self.out.load(BasicType::Reference, Region::Vm.at(address, 0));
        self.guard(mirror);
        mirror
    }
}
