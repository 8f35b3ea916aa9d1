//! One instruction, which any isolate may quicken while others run it.
#![allow(unsafe_code)]

use std::ptr;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering};

use super::Op;
use crate::class::{Class, ClassRef, Method, MethodRef};

/// Linux maps nothing below this. The constant of a `Resolve`, which at most numbers a recipe, is smaller.
const LOWEST_ADDRESS: u64 = 1 << 16;

/// An operation with the constant that resolution found for it.
#[derive(Clone, Copy)]
pub struct Quickened {
    op: Op,
    x: u64,
}

fn takes_class(op: Op) -> bool {
    matches!(op, Op::New | Op::NewArray | Op::NewMultiArray | Op::CheckCast | Op::InstanceOf)
}

fn takes_method(op: Op) -> bool {
    matches!(op, Op::InvokeStatic | Op::InvokeDirect | Op::InvokeInterface)
}

impl Quickened {
    pub fn op(self) -> Op {
        self.op
    }

    pub fn x(self) -> u64 {
        self.x
    }

    pub fn number(op: Op, x: u64) -> Self {
        assert!(!takes_class(op) && !takes_method(op));
        Self { op, x }
    }

    /// An index into one of the arrays that each isolate has for `class`.
    pub fn slot(op: Op, class: ClassRef, index: u32) -> Self {
        Self::number(op, u64::from(class.id) << 32 | u64::from(index))
    }

    pub fn class(op: Op, class: ClassRef) -> Self {
        assert!(takes_class(op));
        Self { op, x: ptr::from_ref(class).expose_provenance() as u64 }
    }

    pub fn method(op: Op, method: MethodRef) -> Self {
        assert!(takes_method(op));
        Self { op, x: ptr::from_ref(method).expose_provenance() as u64 }
    }
}

/// Invariant: `x` is what `op` takes. Only a `Resolve` ever changes.
#[repr(C, align(16))]
pub struct Instruction {
    op: AtomicU8,
    /// How many bytecodes it stands for.
    pub weight: u8,
    pub a: u16,
    pub b: u16,
    pub c: u16,
    x: AtomicU64,
}

impl Instruction {
    pub fn new(Quickened { op, x }: Quickened, weight: u8, a: u16, b: u16, c: u16) -> Self {
        Self { op: AtomicU8::new(op as u8), weight, a, b, c, x: AtomicU64::new(x) }
    }

    #[inline]
    pub fn op(&self) -> Op {
        // SAFETY: only an `Op` is ever stored.
        unsafe { std::mem::transmute(self.op.load(Ordering::Acquire)) }
    }

    #[inline]
    pub fn x(&self) -> u64 {
        self.x.load(Ordering::Relaxed)
    }

    /// The class id and the index of [`Quickened::slot`].
    #[inline]
    pub fn slot(&self) -> (u32, u32) {
        ((self.x() >> 32) as u32, self.x() as u32)
    }

    pub fn class(&self) -> ClassRef {
        assert!(takes_class(self.op()));
        // SAFETY: just checked.
        unsafe { self.class_unchecked() }
    }

    pub fn method(&self) -> MethodRef {
        assert!(takes_method(self.op()));
        // SAFETY: just checked.
        unsafe { self.method_unchecked() }
    }

    /// # Safety
    /// The operation takes a class.
    #[inline]
    pub unsafe fn class_unchecked(&self) -> ClassRef {
        // SAFETY: by the invariant, `x` came from a `ClassRef`.
        unsafe { &*ptr::with_exposed_provenance::<Class>(self.x() as usize) }
    }

    /// # Safety
    /// The operation takes a method.
    #[inline]
    pub unsafe fn method_unchecked(&self) -> MethodRef {
        // SAFETY: by the invariant, `x` came from a `MethodRef`.
        unsafe { &*ptr::with_exposed_provenance::<Method>(self.x() as usize) }
    }

    /// Replaces a `Resolve`. The constant goes first, so whoever sees the operation sees it too.
    ///
    /// Isolates that race here have resolved the same reference, and write the same. Memory safety does not rest on
    /// that: a constant that may be an address is never replaced, and an operation is stored only by a thread whose
    /// constant is in place.
    pub(super) fn quicken(&self, Quickened { op, x }: Quickened) {
        if self.op() != Op::Resolve {
            return;
        }

        let replace = |present: u64| (present == x || present < LOWEST_ADDRESS).then_some(x);
        if self.x.fetch_update(Ordering::Relaxed, Ordering::Relaxed, replace).is_ok() {
            self.op.store(op as u8, Ordering::Release);
        }
    }
}
