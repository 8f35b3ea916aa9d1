//! Access control, and nests.

use atoll_classfile::access;
use atoll_memory_areas::Ref;

use crate::class::{ClassRef, Origin};
use crate::thread::{Result, Thread};

const ILLEGAL_ACCESS: &str = "java/lang/IllegalAccessError";

/// A field or method, as access control sees it.
pub(super) struct Member {
    /// The class that the reference names, and the one that declares the member.
    pub named: ClassRef,
    pub declaring: ClassRef,
    pub flags: u16,
}

impl Thread {
    pub(super) fn check_class_access(&mut self, host: ClassRef, target: ClassRef) -> Result<()> {
        let target = target.element();
        if host.origin != Origin::Application || target.file().is_none() || host.shares_package_with(target) {
            return Ok(());
        }
        let message = if target.has(access::PUBLIC) {
            let loader = self.loader_of(host)?;
            let Some(refusal) = self.module_refusal(loader, host.package(), target)? else { return Ok(()) };
            format!("class {host} cannot access class {target} because {refusal}")
        } else {
            format!("failed to access class {target} from class {host} ({})", self.describe_homes(target, host))
        };
        Err(self.throw(ILLEGAL_ACCESS, message))
    }

    pub(super) fn check_member_access(
        &mut self,
        host: ClassRef,
        member: &Member,
        describe: impl FnOnce() -> String,
    ) -> Result<()> {
        let (&Member { named, declaring, flags }, has) = (member, |flag| member.flags & flag != 0);
        let is_allowed = if host.origin != Origin::Application || has(access::PUBLIC) || host == declaring {
            true
        } else if has(access::PRIVATE) {
            self.nest_host(host)? == self.nest_host(declaring)?
        } else {
            let is_related = has(access::STATIC) || host.is_subtype_of(named) || named.is_subtype_of(host);
            host.shares_package_with(declaring)
                || (has(access::PROTECTED) && !host.is_interface() && host.is_subtype_of(declaring) && is_related)
        };
        if is_allowed {
            return Ok(());
        }
        let modifier =
            [(access::PRIVATE, "private "), (access::PROTECTED, "protected ")].into_iter().find(|it| flags & it.0 != 0);
        let modifier = modifier.map_or("", |it| it.1);
        let homes = self.describe_homes(host, declaring);
        Err(self.throw(ILLEGAL_ACCESS, format!("class {host} tried to access {modifier}{} ({homes})", describe())))
    }

    /// The host of `class`'s nest. A class whose claim to a nest does not hold is its own host.
    pub fn nest_host(&mut self, class: ClassRef) -> Result<ClassRef> {
        if let Origin::Lambda(host) = class.origin {
            return self.nest_host(host);
        }
        let mirror = self.mirror(class)?;
        if let Some(host) = self.field::<Ref>(mirror, "vmNestHost")?.non_null() {
            return self.class_in(host);
        }
        let Some(name) = class.file().and_then(|file| file.nest_host()).filter(|_| !class.is_hidden) else {
            return Ok(class);
        };
        let claimed = self.loader_of(class).and_then(|loader| self.resolve_name(loader, name));
        let is_member = |host: &ClassRef| {
            host.shares_package_with(class)
                && host.file().is_some_and(|file| file.nest_members().any(|name| name == class.name))
        };
        let host = match self.catch(claimed)? {
            Err(error) if self.class_of(error).descends_from("java/lang/VirtualMachineError") => {
                return Err(self.throw_object(error));
            }
            claimed => claimed.ok().filter(is_member).unwrap_or(class),
        };
        let host_mirror = self.mirror(host)?;
        self.set_field(mirror, "vmNestHost", host_mirror).map(|()| host)
    }
}
