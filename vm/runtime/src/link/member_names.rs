//! From a `MemberName` of `java.lang.invoke` to the member that it stands for.

use atoll_memory_areas::Ref;

use crate::class::{ClassRef, FieldRef, MethodRef};
use crate::thread::{Result, Thread, Thrown};

impl Thread {
    /// The class and position that `member` is bound to. Methods count up from 1, and fields down from -1.
    fn binding(&mut self, member: Ref) -> Result<(ClassRef, i32)> {
        if self.non_null(member).map(|member| self.class_of(member) != self.vm.known.member_name)? {
            return Err(self.throw_unbound());
        }
        let index = self.range.load::<u32>(self.range.field(member, self.vm.known.member_index)) as i32;
        Ok((self.class_in(self.reference_at(member, self.vm.known.member_holder))?, index))
    }

    pub fn throw_unbound(&mut self) -> Thrown {
        self.throw("java/lang/InternalError", "the MemberName stands for no such member")
    }

    pub fn method_of_member(&mut self, member: Ref) -> Result<MethodRef> {
        let (class, index) = self.binding(member)?;
        class.methods.get((index - 1) as usize).ok_or_else(|| self.throw_unbound())
    }

    pub fn field_of_member(&mut self, member: Ref) -> Result<FieldRef> {
        let (class, index) = self.binding(member)?;
        class.fields.get((-1 - index) as usize).ok_or_else(|| self.throw_unbound())
    }
}
