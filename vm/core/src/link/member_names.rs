//! From a `MemberName` of `java.lang.invoke` to the member that it stands for.

use atoll_memory_areas::{AddressRange, Ref};

use crate::class::{ClassRef, FieldRef, MethodRef};
use crate::java;
use crate::thread::{Result, Thread, Thrown};
use crate::vm::Core;

/// What a member name keeps of `method`: the id of its class above its position, which counts up from 1.
pub fn key_of_method(method: MethodRef) -> u64 {
    u64::from(method.class_id) << 32 | (u64::from(method.index) + 1)
}

/// The same for a field, whose position counts down from -1.
pub fn key_of_field(field: FieldRef) -> u64 {
    u64::from(field.class().id) << 32 | u64::from(!u32::from(field.index))
}

/// The class and position that `member` is bound to. It keeps that class alive, and no Java code can change its key.
#[inline]
fn bound_member(vm: &Core, range: &AddressRange, member: Ref) -> Option<(ClassRef, i32)> {
    if range.type_id(member) != vm.known.member_name.id {
        return None;
    }
    let key: u64 = range.load(range.field(member, vm.known.member_key));
    Some((vm.classes.get((key >> 32) as u32)?, key as i32))
}

/// The method that `member` stands for, if it is a member name that stands for one.
#[inline]
pub fn bound_method(vm: &Core, range: &AddressRange, member: Ref) -> Option<MethodRef> {
    let (class, position) = bound_member(vm, range, member)?;
    class.methods.get((position - 1) as usize)
}

pub fn throw_unbound(thread: &mut Thread) -> Thrown {
    thread.throw(java::InternalError, "the MemberName stands for no such member")
}

pub fn method_of_member(thread: &mut Thread, member: Ref) -> Result<MethodRef> {
    thread.non_null(member)?;
    bound_method(&thread.vm, &thread.range, member).ok_or_else(|| throw_unbound(thread))
}

pub fn field_of_member(thread: &mut Thread, member: Ref) -> Result<FieldRef> {
    thread.non_null(member)?;
    let bound = bound_member(&thread.vm, &thread.range, member);
    bound.and_then(|(class, position)| class.fields.get(!position as usize)).ok_or_else(|| throw_unbound(thread))
}
