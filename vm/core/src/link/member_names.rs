//! From a `MemberName` of `java.lang.invoke` to the member that it stands for.

use atoll_memory_areas::Ref;

use super::mirror::class_in;
use crate::class::{ClassRef, FieldRef, MethodRef};
use crate::java;
use crate::thread::{Result, Thread, Thrown};

/// The class and position that `member` is bound to. Methods count up from 1, and fields down from -1.
fn bound_member(thread: &mut Thread, member: Ref) -> Result<(ClassRef, i32)> {
    let member = thread.non_null(member)?;
    if thread.class_of(member) != thread.vm.known.member_name {
        return Err(throw_unbound(thread));
    }
    let index = thread.range.load::<u32>(thread.range.field(member, thread.vm.known.member_index)) as i32;
    let holder = thread.reference_at(member, thread.vm.known.member_holder);
    Ok((class_in(thread, holder)?, index))
}

pub fn throw_unbound(thread: &mut Thread) -> Thrown {
    thread.throw(java::InternalError, "the MemberName stands for no such member")
}

pub fn method_of_member(thread: &mut Thread, member: Ref) -> Result<MethodRef> {
    let (class, index) = bound_member(thread, member)?;
    class.methods.get((index - 1) as usize).ok_or_else(|| throw_unbound(thread))
}

pub fn field_of_member(thread: &mut Thread, member: Ref) -> Result<FieldRef> {
    let (class, index) = bound_member(thread, member)?;
    class.fields.get((-1 - index) as usize).ok_or_else(|| throw_unbound(thread))
}
