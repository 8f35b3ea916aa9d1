//! Access control (JVMS 5.4.4), and nests. Only an application's classes are checked: see [`Origin`].

use atoll_classfile::access;

use super::loaders::loader_of;
use super::mirror::{class_in, mirror_of};
use super::modules::{describe_homes, module_refusal};
use super::resolve::resolve_from;
use crate::class::{ClassRef, Origin};
use crate::java;
use crate::thread::{Result, Thread};

/// A field or method, as access control sees it.
pub(super) struct Member {
    /// The class that the reference names, and the one that declares the member.
    pub named: ClassRef,
    pub declaring: ClassRef,
    pub flags: u16,
}

impl Member {
    fn has(&self, flag: u16) -> bool {
        self.flags & flag != 0
    }
}

/// Checks that `host` may use the class `target`, or if that is an array its element type.
pub(super) fn check_class_access(thread: &mut Thread, host: ClassRef, target: ClassRef) -> Result<()> {
    let target = target.element();
    if host.origin != Origin::Application || target.file().is_none() || host.shares_package_with(target) {
        return Ok(());
    }
    let message = if target.has(access::PUBLIC) {
        let loader = loader_of(thread, host)?;
        let Some(refusal) = module_refusal(thread, loader, host.package(), target)? else { return Ok(()) };
        format!("class {host} cannot access class {target} because {refusal}")
    } else {
        format!("failed to access class {target} from class {host} ({})", describe_homes(thread, target, host))
    };
    Err(thread.throw(java::IllegalAccessError, message))
}

/// Checks that `host` may use `member`, which `describe` names for the error's message.
pub(super) fn check_member_access(
    thread: &mut Thread,
    host: ClassRef,
    member: &Member,
    describe: impl FnOnce() -> String,
) -> Result<()> {
    if is_accessible(thread, host, member)? {
        return Ok(());
    }
    let modifier = if member.has(access::PRIVATE) {
        "private "
    } else if member.has(access::PROTECTED) {
        "protected "
    } else {
        ""
    };
    let homes = describe_homes(thread, host, member.declaring);
    let message = format!("class {host} tried to access {modifier}{} ({homes})", describe());
    Err(thread.throw(java::IllegalAccessError, message))
}

fn is_accessible(thread: &mut Thread, host: ClassRef, member: &Member) -> Result<bool> {
    let &Member { named, declaring, .. } = member;
    if host.origin != Origin::Application || member.has(access::PUBLIC) || host == declaring {
        return Ok(true);
    }
    if member.has(access::PRIVATE) {
        return Ok(nest_host(thread, host)? == nest_host(thread, declaring)?);
    }
    if host.shares_package_with(declaring) {
        return Ok(true);
    }

    // From another package, only a subclass may use a protected member. It must name an instance member through
    // itself, a subclass or a superclass.
    let is_subclass = !host.is_interface() && host.is_subtype_of(declaring);
    let is_related = member.has(access::STATIC) || host.is_subtype_of(named) || named.is_subtype_of(host);
    Ok(member.has(access::PROTECTED) && is_subclass && is_related)
}

/// The host of `class`'s nest. A class whose claim to a nest does not hold is its own host.
pub fn nest_host(thread: &mut Thread, class: ClassRef) -> Result<ClassRef> {
    if let Origin::Lambda(host) = class.origin {
        return nest_host(thread, host);
    }
    let mirror = mirror_of(thread, class)?;
    if let Some(host) = thread.reference_at(mirror, thread.vm.known.class_nest_host).non_null() {
        return class_in(thread, host);
    }
    // A hidden class joins a nest only when it is defined, whatever its file says.
    if class.is_hidden {
        return Ok(class);
    }
    let Some(name) = class.file().and_then(|file| file.nest_host()) else { return Ok(class) };

    let claimed = resolve_from(thread, class, name);
    let host = match thread.catch(claimed)? {
        Ok(host) if has_nest_member(host, class) => host,
        Err(error) if thread.class_of(error).descends_from(java::VirtualMachineError) => {
            return Err(thread.throw_object(error));
        }
        _ => class,
    };

    let host_mirror = mirror_of(thread, host)?;
    thread.set_reference_at(mirror, thread.vm.known.class_nest_host, host_mirror)?;
    Ok(host)
}

fn has_nest_member(host: ClassRef, class: ClassRef) -> bool {
    host.shares_package_with(class)
        && host.file().is_some_and(|file| file.nest_members().any(|name| name == class.name))
}
