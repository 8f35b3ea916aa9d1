//! The instructions of the register code.
//!
//! A register is 64 bits wide, and is a local or a slot of the operand stack. Unless noted, `a` is the
//! result's register, `b` and `c` are the operands', and `x` is a constant. `Imm` takes `x` for `c`.

use Op::*;
use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::{BasicType, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
#[rustfmt::skip]
pub enum Op {
    Move, Const,

    IntAdd, IntSub, IntMul, IntDiv, IntRem, IntShl, IntShr, IntUshr, IntAnd, IntOr, IntXor,
    IntAddImm, IntSubImm, IntMulImm, IntDivImm, IntRemImm, IntShlImm, IntShrImm, IntUshrImm, IntAndImm, IntOrImm,
    IntXorImm,
    LongAdd, LongSub, LongMul, LongDiv, LongRem, LongShl, LongShr, LongUshr, LongAnd, LongOr, LongXor,
    LongAddImm, LongSubImm, LongMulImm, LongDivImm, LongRemImm, LongShlImm, LongShrImm, LongUshrImm, LongAndImm,
    LongOrImm, LongXorImm,
    FloatAdd, FloatSub, FloatMul, FloatDiv, FloatRem,
    DoubleAdd, DoubleSub, DoubleMul, DoubleDiv, DoubleRem,
    IntNeg, LongNeg, FloatNeg, DoubleNeg,

    IntToLong, IntToFloat, IntToDouble, IntToByte, IntToChar, IntToShort, LongToInt, LongToFloat, LongToDouble,
    FloatToInt, FloatToLong, FloatToDouble, DoubleToInt, DoubleToLong, DoubleToFloat,
    /// `x` is the result for NaN.
    LongCompare, FloatCompare, DoubleCompare,

    /// The low half of `x` is the distance in bytes, the high half the immediate. References compare as ints.
    /// A taken branch backwards is a synchronization point. `a` numbers a conditional branch.
    Goto, IfEq, IfNe, IfLt, IfGe, IfGt, IfLe, IfEqImm, IfNeImm, IfLtImm, IfGeImm, IfGtImm, IfLeImm,
    /// `x` numbers the code's switch table.
    Switch,

    /// `b` is the array, `c` the index, and `a` the value.
    LoadByte, LoadChar, LoadShort, LoadWord, LoadLong, LoadReference,
    StoreByte, StoreShort, StoreWord, StoreLong, StoreReference,
    ArrayLength,

    /// `b` is the object, `x` the field's offset, and `a` the value.
    GetByte, GetChar, GetShort, GetWord, GetLong, GetReference, GetReferent,
    PutBoolean, PutByte, PutShort, PutWord, PutLong, PutReference, PutReferent,

    /// The high half of `x` is a class's id, the low half an index into that class's array in this isolate.
    GetStaticScalar, GetStaticReference, PutStaticScalar, PutStaticReference, GetConstant, GetMirror,
    /// A dynamic constant, which may be a scalar or null.
    GetDynamic,

    /// `x` is a class. `NewMultiArray` has `c` lengths from `b` on.
    New, NewArray, NewMultiArray, CheckCast, InstanceOf,

    /// The `b` arguments lie from `a` on, where the callee's registers begin and the result is left.
    /// `x` is a method, but a vtable slot for `InvokeVirtual`. `c` numbers the call site.
    /// A call is a synchronization point.
    InvokeStatic, InvokeDirect, InvokeVirtual, InvokeInterface,
    /// Calls the invoker in constant slot `x`, with the next slot as a further argument.
    InvokeLinked,
    /// Calls a method-handle primitive. `x` is the `Polymorphic`.
    InvokePolymorphic,
    /// `x` numbers the code's recipe.
    Concatenate,
    /// The whole body of a native method.
    Native,
    /// Tries the code's shortcut on the arguments, and returns if that serves.
    Shortcut,
    Return, ReturnVoid, Throw,

    MonitorEnter, MonitorExit,
    /// Makes the object in `b` finalizable, if its class has a finalizer.
    RegisterFinalizer,
    /// Refuses the object in `a`, unless that in `b` may refer to it.
    CheckStorable,
    /// Brackets code that fills a lazy cache. `b` is the `CacheArea`, and `a` the cache's holder.
    EnterCacheArea, LeaveCacheArea,
    /// The first and the last thing that a method does which runs in the scope of the `ScopedMemory` in `b`.
    EnterScope, LeaveScope,

    /// Resolves the bytecode's symbolic reference, and becomes one of the above.
    Resolve,
}

impl Op {
    /// Whether `x` holds a distance to jump by.
    pub fn is_branch(self) -> bool {
        self.is_among(Goto, IfLeImm)
    }

    /// Whether the next instruction may run after this one.
    pub fn falls_through(self) -> bool {
        !matches!(self, Goto | Switch | Return | ReturnVoid | Throw | Native)
    }

    /// Whether `c` is a second operand's register.
    pub fn has_register_in_c(self) -> bool {
        self.is_among(IntAdd, IntXor)
            || self.is_among(LongAdd, LongXor)
            || self.is_among(FloatAdd, DoubleRem)
            || self.is_among(LongCompare, DoubleCompare)
            || self.is_among(IfEq, IfLe)
            || self.is_among(LoadByte, StoreReference)
    }

    /// Whether it is one of those that [`Op`] lists from `first` to `last`.
    fn is_among(self, first: Self, last: Self) -> bool {
        (first as u8..=last as u8).contains(&(self as u8))
    }

    /// Each family lists its operations in the order of [`Operator`].
    pub fn arithmetic(operator: Operator, kind: Kind, is_immediate: bool) -> Self {
        let family: &[Self] = match (kind, is_immediate) {
            (Kind::Float, _) => &[FloatAdd, FloatSub, FloatMul, FloatDiv, FloatRem],
            (Kind::Double, _) => &[DoubleAdd, DoubleSub, DoubleMul, DoubleDiv, DoubleRem],
            (Kind::Long, false) => {
                &[LongAdd, LongSub, LongMul, LongDiv, LongRem, LongShl, LongShr, LongUshr, LongAnd, LongOr, LongXor]
            }
            (Kind::Long, true) => &[
                LongAddImm,
                LongSubImm,
                LongMulImm,
                LongDivImm,
                LongRemImm,
                LongShlImm,
                LongShrImm,
                LongUshrImm,
                LongAndImm,
                LongOrImm,
                LongXorImm,
            ],
            (_, false) => &[IntAdd, IntSub, IntMul, IntDiv, IntRem, IntShl, IntShr, IntUshr, IntAnd, IntOr, IntXor],
            (_, true) => &[
                IntAddImm, IntSubImm, IntMulImm, IntDivImm, IntRemImm, IntShlImm, IntShrImm, IntUshrImm, IntAndImm,
                IntOrImm, IntXorImm,
            ],
        };
        family[operator as usize]
    }

    /// The inverse of [`Self::arithmetic`].
    pub fn as_arithmetic(self) -> Option<(Operator, Kind, bool)> {
        use Operator::*;
        let families = [
            (IntAdd, Kind::Int, false),
            (IntAddImm, Kind::Int, true),
            (LongAdd, Kind::Long, false),
            (LongAddImm, Kind::Long, true),
            (FloatAdd, Kind::Float, false),
            (DoubleAdd, Kind::Double, false),
        ];
        if self as u8 > DoubleRem as u8 {
            return None;
        }

        // Its family is the last that starts at or before it.
        let (first, kind, is_immediate) = families.into_iter().rfind(|&(first, ..)| first as u8 <= self as u8)?;
        let operators = [Add, Sub, Mul, Div, Rem, Shl, Shr, Ushr, And, Or, Xor];
        Some((operators[self as usize - first as usize], kind, is_immediate))
    }

    pub fn negation(kind: Kind) -> Self {
        match kind {
            Kind::Long => LongNeg,
            Kind::Float => FloatNeg,
            Kind::Double => DoubleNeg,
            Kind::Int | Kind::Reference => IntNeg,
        }
    }

    pub fn comparison(kind: Kind) -> Self {
        match kind {
            Kind::Float => FloatCompare,
            Kind::Double => DoubleCompare,
            _ => LongCompare,
        }
    }

    pub fn conversion(from: Kind, to: BasicType) -> Self {
        match (from, to) {
            (Kind::Long, BasicType::Int) => LongToInt,
            (Kind::Long, BasicType::Float) => LongToFloat,
            (Kind::Long, _) => LongToDouble,
            (Kind::Float, BasicType::Int) => FloatToInt,
            (Kind::Float, BasicType::Long) => FloatToLong,
            (Kind::Float, _) => FloatToDouble,
            (Kind::Double, BasicType::Int) => DoubleToInt,
            (Kind::Double, BasicType::Long) => DoubleToLong,
            (Kind::Double, _) => DoubleToFloat,
            (_, BasicType::Long) => IntToLong,
            (_, BasicType::Float) => IntToFloat,
            (_, BasicType::Double) => IntToDouble,
            (_, BasicType::Byte) => IntToByte,
            (_, BasicType::Char) => IntToChar,
            (_, _) => IntToShort,
        }
    }

    /// The six conditions in the order of [`Condition`], and then the same with an immediate. Opposites are neighbours.
    const BRANCHES: [Self; 12] =
        [IfEq, IfNe, IfLt, IfGe, IfGt, IfLe, IfEqImm, IfNeImm, IfLtImm, IfGeImm, IfGtImm, IfLeImm];

    pub fn branch(condition: Condition, is_immediate: bool) -> Self {
        Self::BRANCHES[condition as usize + if is_immediate { 6 } else { 0 }]
    }

    /// The inverse of [`Self::branch`].
    pub fn as_branch(self) -> Option<(Condition, bool)> {
        use Condition::*;
        if !self.is_among(IfEq, IfLeImm) {
            return None;
        }
        let position = self as usize - IfEq as usize;
        Some(([Eq, Ne, Lt, Ge, Gt, Le][position % 6], position >= 6))
    }

    /// The conditional branch that is taken when this one is not.
    pub fn opposite(self) -> Option<Self> {
        let position = Self::BRANCHES.iter().position(|&op| op == self)?;
        Some(Self::BRANCHES[position ^ 1])
    }

    pub fn array_load(element: BasicType) -> Self {
        match element {
            BasicType::Boolean | BasicType::Byte => LoadByte,
            BasicType::Char => LoadChar,
            BasicType::Short => LoadShort,
            BasicType::Long | BasicType::Double => LoadLong,
            BasicType::Reference => LoadReference,
            _ => LoadWord,
        }
    }

    pub fn array_store(element: BasicType) -> Self {
        match element {
            BasicType::Boolean | BasicType::Byte => StoreByte,
            BasicType::Char | BasicType::Short => StoreShort,
            BasicType::Long | BasicType::Double => StoreLong,
            BasicType::Reference => StoreReference,
            _ => StoreWord,
        }
    }

    pub fn get_field(field: BasicType) -> Self {
        match field {
            BasicType::Boolean | BasicType::Byte => GetByte,
            BasicType::Char => GetChar,
            BasicType::Short => GetShort,
            BasicType::Long | BasicType::Double => GetLong,
            BasicType::Reference => GetReference,
            _ => GetWord,
        }
    }

    pub fn put_field(field: BasicType) -> Self {
        match field {
            BasicType::Boolean => PutBoolean,
            BasicType::Byte => PutByte,
            BasicType::Char | BasicType::Short => PutShort,
            BasicType::Long | BasicType::Double => PutLong,
            BasicType::Reference => PutReference,
            _ => PutWord,
        }
    }
}
